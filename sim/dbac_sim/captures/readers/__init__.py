"""One module for each kind of recording. ``sniff`` tells them apart by their content.

``vcd``, ``wellen``, ``table`` and ``sigrok`` give ``Waves``, which are named signals over time.
``words``, ``binary``, ``uart`` and ``scoreboard`` hold data alone, and give transfers at once.
``line`` finds the bits of a line that has no clock, and ``clockless`` does that for ``Waves``.
"""
