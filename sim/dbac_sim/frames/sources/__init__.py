"""From any capture to shots, one at a time.

``opening`` tells the kinds apart. ``pictures`` reads those that hold whole frames. In a waveform,
``names`` finds the video signals, ``signals`` samples their pixels, and ``assembly`` cuts those
into lines and frames.
"""
