"""One module for each command, each with a ``command``. A module loads only when it is used."""
