"""What happened to one frame, in five steps. ``explain`` runs them.

1. ``anchors`` finds a few patches of the capture in the original, and so its frame and its turn.
2. ``colours`` learns from those patches how the channels and bits are wired.
3. ``trace`` follows the lines down, and finds where each pixel came from.
4. ``geometry`` tells that map as moves, drops, repeats, swaps and tears.
5. ``residue`` paints the picture that all this predicts, and names whatever still differs.
"""
