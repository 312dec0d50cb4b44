"""Checking video frames against a test card or a raster, and saying what became of them.

``sources`` turns any capture into shots, ``diagnosis`` explains one shot that differs, ``order``
follows the frames' numbers, and ``check`` puts the three together.
"""
