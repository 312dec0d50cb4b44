"""A picture at every scale, so that large cells cost no more to read than small ones."""

import cv2
import numpy as np
from numpy.typing import NDArray

from .picture import Floats

_SMALLEST_SIDE = 24  # of a level
_MOST_ROWS = 1 << 14  # that cv2.remap is given at once


class Pyramid:
    """Level n is the picture, smoothed and halved n times. Its pixel i lies on pixel i * 2^n."""

    def __init__(self, grey: Floats) -> None:
        self.levels = [grey]
        while min(self.levels[-1].shape) >= 2 * _SMALLEST_SIDE:
            self.levels.append(np.asarray(cv2.pyrDown(self.levels[-1]), np.float32))

    def level_for(self, sides: Floats, least: float) -> NDArray[np.intp]:
        """For each length in pixels, the highest level at which it still takes ``least``."""
        halvings = np.log2(np.fmax(sides / least, 1))
        return np.asarray(np.minimum(halvings, len(self.levels) - 1), np.intp)

    def sample(self, x: Floats, y: Floats, levels: NDArray[np.intp]) -> Floats:
        """The grey at points (n, k) of the whole picture, or NaN outside it.

        Each of the n rows is read from its own level.
        """
        grey = np.empty(x.shape, np.float32)
        for level in np.unique(levels).tolist():
            chosen = np.flatnonzero(levels == level)
            for start in range(0, len(chosen), _MOST_ROWS):
                rows = chosen[start : start + _MOST_ROWS]
                grey[rows] = cv2.remap(
                    self.levels[level],
                    x[rows] * 0.5**level,
                    y[rows] * 0.5**level,
                    cv2.INTER_LINEAR,
                    borderValue=(np.nan,),
                )
        return grey
