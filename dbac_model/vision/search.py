"""The search of a whole picture, at all scales at once.

| Stage | Does |
|---|---|
| ``spectrum`` | Guesses a grid in a small window, with no hint of its scale |
| ``seeds`` | Fits that grid to the edges, and reads about 14x14 cells |
| ``placing`` | Looks their windows up, to propose a place |
| ``growth`` | Follows the sheet outwards, while it shows what the code has there |
| ``mesh`` | Reads every cell that was reached |
| ``evidence`` | Decides whether they confirm the place |
| ``corners`` | Measures the corners |

Those that read cells leave out the ones that ``covers`` takes for hidden.
What a piece covers is then left out, and the search goes on for other pieces and pages.
"""

from collections.abc import Iterator

import numpy as np

from ..patterns import Pattern
from .claims import Claims
from .corners import confirmed_corners
from .covers import LARGE
from .evidence import is_evidence, is_plain, second_look
from .grids import is_mirrored, narrow_sides
from .growth import grow
from .mesh import Mesh, count_around, mesh_of
from .picture import Floats
from .placing import Proposal, decoded, looked_up, reconsidered
from .printed import Printed
from .pyramid import Pyramid
from .results import Outcome, PhotoDecoding, PhotoPiece
from .seeds import Seed, read_seeds
from .spectrum import SIDE, guess_grids, windows_to_try

_FIRST_BATCH, _BATCH = 24, 96  # windows that are tried at once
_LEAST_RADIUS = 7  # of a seed
_LEAST_CELLS = 56  # that a seed must show clearly
_LEAST_CORNERS = 12  # of a piece
_MOST_LOOKS = 3  # second looks at one piece
_LEAD = 4  # cells by which a place must beat its rivals
_FEW_SEEDS = 12  # that failed, for the decoder to be worth its time
_LARGE_SEEDS = 3  # that the decoder is given
_FAILURES = 2  # seeds that may lead nowhere, before their area is given up


class Search:
    """The search of one picture, with what it has found and tried so far."""

    def __init__(self, printed: Printed, grey: Floats) -> None:
        self._printed = printed
        self._pyramid = Pyramid(grey)
        self._claims = Claims(grey.shape)
        self._pieces: list[PhotoPiece] = []
        self._outcome: Outcome = "no grid"  # if no piece is found
        self._failed: list[Seed] = []

    def run(self) -> PhotoDecoding:
        for seed in self._seeds():
            proposed = looked_up(self._printed, seed)
            if not (proposed and not is_plain(seed.cells) and self._follow(proposed)):
                self._failed.append(seed)
        if self._failed and not self._pieces:
            self._last_resort()
        if not self._pieces:
            return PhotoDecoding(self._outcome)
        by_size = sorted(self._pieces, key=lambda piece: -len(piece.pixels))
        return PhotoDecoding("found", tuple(by_size))

    def _seeds(self) -> Iterator[Seed]:
        """Seeds in the parts of the picture that are still unexplained when they are due."""
        radius = max(_LEAST_RADIUS, max(self._printed.code.window) // 2 + 3)
        windows = windows_to_try(self._pyramid)
        count = _FIRST_BATCH
        while len(windows):
            grids = guess_grids(self._pyramid, windows[:count])
            for found in read_seeds(self._pyramid, grids, radius):
                seed = found.without(self._claims)
                if seed.clear_cells >= _LEAST_CELLS and not self._is_given_up(seed):
                    yield seed
            windows = windows[count:]
            count = _BATCH
            x, y = ((windows[:, 1:] + SIDE / 2) * 2 ** windows[:, :1]).astype(np.float32).T
            windows = windows[~self._claims.hold(x, y)]

    def _is_given_up(self, seed: Seed) -> bool:
        """Whether seeds that were as good and as large have failed near this one.

        The more have failed, the further "near" reaches, so that a wall of tiles is soon done with.
        """
        like = [each.grid for each in self._failed if each.promise > 0.8 * seed.promise]
        grids = np.array(like, np.float32).reshape(-1, 3, 3)
        side = seed.side
        same_size = np.abs(np.log(narrow_sides(grids) / side)) < 0.4
        cells_away = np.linalg.norm(grids[:, :2, 2] - seed.grid[:2, 2], axis=1) / side
        near = cells_away < _LEAST_RADIUS + len(self._failed)
        return bool(np.count_nonzero(same_size & near) >= _FAILURES)

    def _last_resort(self) -> None:
        """Give the decoder the best seeds, where look-ups have not had chances enough."""
        if self._outcome == "ambiguous":
            return
        self._outcome = "foreign"
        by_promise = sorted(self._failed, key=lambda seed: -seed.promise)
        # Large cells that are partly covered may show no whole window.
        chosen = [seed for seed in by_promise if seed.side > LARGE][:_LARGE_SEEDS]
        # In anyone's array a window may be too common to look up.
        is_untried = len(self._failed) <= _FEW_SEEDS or isinstance(self._printed.code, Pattern)
        if is_untried and by_promise[0].side <= LARGE:
            chosen.insert(0, by_promise[0])
        for seed in chosen:
            if not is_plain(seed.cells) and self._follow(decoded(self._printed, seed)):
                return

    def _follow(self, proposed: list[Proposal]) -> bool:
        """Grow each proposal, and keep the best as a piece if it is confirmed and has no equal."""
        # While a second look prefers another place, that one is grown instead.
        for _ in range(_MOST_LOOKS):
            rivals = self._grown(proposed)
            if not rivals:
                return False
            best = rivals[0]
            seed = second_look(best)
            proposed = reconsidered(self._printed, seed) if seed else []
            if not proposed or any(map(best.includes, proposed)):
                break
        else:
            return False
        if not is_evidence(best):
            return False
        if len(rivals) > 1 and best.score - rivals[1].score < _LEAD:
            self._outcome = "ambiguous"
            return False
        return self._keep(best)

    def _grown(self, proposed: list[Proposal]) -> list[Mesh]:
        """Those that grow at all, the best first."""
        grown = []
        for proposal in proposed:
            nodes = grow(self._pyramid, proposal, self._claims)
            if len(nodes.offsets):
                grown.append(mesh_of(self._pyramid, proposal.anchor, nodes))
        return sorted(grown, key=lambda each: -each.score)

    def _keep(self, mesh: Mesh) -> bool:
        """Measure its corners, and make it a piece if enough of them are confirmed."""
        corners, confirmed = confirmed_corners(self._pyramid, mesh)
        pixels = corners[confirmed]
        confirmed[confirmed] = ~self._claims.hold(pixels.real, pixels.imag)
        if np.count_nonzero(confirmed) < _LEAST_CORNERS:
            return False
        self._claims.add(corners, (count_around(confirmed, 3) > 0) & np.isfinite(corners))

        offsets = np.argwhere(confirmed)
        first = offsets.min(axis=0)
        anchor = mesh.anchor.moved(*first.tolist())
        pixels = corners[confirmed]
        piece = PhotoPiece(
            anchor.codeword,
            anchor.row,
            anchor.column,
            mirrored=is_mirrored(mesh.nodes.grids[0]),
            pixels=np.stack([pixels.real, pixels.imag], axis=1),
            offsets=offsets - first,
            sides=(self._printed.code.rows, self._printed.code.columns),
        )
        self._pieces.append(piece)
        return True
