"""Other people's recordings of a stream.

``readers`` give named signals over time. Under a ``reading``, ``binding`` picks one interface's
signals and turns them into ``events``. ``judge`` aligns those with the model, and explains a
difference. ``search`` tries other readings.
"""
