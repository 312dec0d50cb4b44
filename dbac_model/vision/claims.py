"""The part of the picture that is already explained, so that nothing is found twice."""

import cv2
import numpy as np
from numpy.typing import NDArray

from .picture import Floats


class Claims:
    def __init__(self, shape: tuple[int, ...]) -> None:
        self._claimed = np.zeros(shape, np.uint8)

    def add(self, corners: NDArray[np.complex64], chosen: NDArray[np.bool_]) -> None:
        """Claim what lies between the chosen corners of a mesh. Both are (rows, columns)."""
        outlines, _ = cv2.findContours(chosen.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
        polygons = []
        for outline in outlines:
            columns, rows = outline[:, 0].T.astype(np.intp)
            points = corners[rows, columns]
            polygons.append(np.rint([points.real, points.imag]).T.astype(np.int32, order="C"))
        cv2.fillPoly(self._claimed, polygons, (1,))

    def hold(self, x: Floats, y: Floats) -> NDArray[np.bool_]:
        """Whether each point is claimed. One outside the picture counts as its nearest pixel."""
        height, width = self._claimed.shape
        rows = y.clip(0, height - 1).round().astype(np.intp)
        columns = x.clip(0, width - 1).round().astype(np.intp)
        return np.asarray(self._claimed[rows, columns] > 0)
