"""From a photograph to a place. ``search.py`` runs the stages, and says what each is for."""
