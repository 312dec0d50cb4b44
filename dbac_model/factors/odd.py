"""Perfect factors whose cycles all have odd weight."""

from dataclasses import dataclass, field
from time import monotonic
from typing import Literal

from .. import limits
from ..errors import DbacError
from ..sequences import de_bruijn_of_complexity, preimages
from .affine import perfect_factor
from .certificate import odd_certificate_fault
from .cover import LONGEST_K, search_odd_factor
from .doubled import DoubledFactor
from .factor import PerfectFactor, check_exists
from .listed import ListedFactor
from .refute import refute_odd_factor


@dataclass(frozen=True)
class FactorSearch:
    """How a search ended, and why. ``factor`` is set if it was found.

    ``certificate`` is set if "none exists" rests on one that ``odd_certificate_fault`` accepted.
    """

    outcome: Literal["found", "none exists", "not decided"]
    reason: str
    factor: PerfectFactor | None = None
    certificate: tuple[str, ...] | None = field(default=None, repr=False)


def odd_factor(n: int, k: int, *, seconds: float = 60) -> FactorSearch:
    """Look for a PF(n, k) of odd weight: by the paper's two techniques, then with a SAT solver.

    Where the solver finds none, a second search writes a certificate of that, which is checked.

    Args:
        n: The length of the tuples.
        k: The cycles have 2^k bits.
        seconds: For both searches. With 0 the solver is not used, and need not be installed.

    >>> odd_factor(6, 3).reason
    'only the odd cycle 00000001 holds 6 zeros in a row, and it holds them twice'
    """
    n, k = check_exists(n, k)
    if not seconds >= 0:
        raise DbacError(f"the time limit must be at least 0 seconds, not {seconds}")
    if n == (1 << k) - 1:
        return FactorSearch("found", "the cycles of the CSR", perfect_factor(n, k))
    if n == k:
        return FactorSearch("none exists", "a de Bruijn sequence has even weight")
    if n == (1 << k) - 2:
        only = "0" * (n + 1) + "1"
        reason = f"only the odd cycle {only} holds {n} zeros in a row, and it holds them twice"
        return _certified(n, k, ("0" * n,), reason)
    if by_sums := _by_running_sums(n, k):
        return by_sums

    # An odd PF(n - 2^(k-1), k - 1) doubles into the one that is wanted.
    shorter_n = n - (1 << (k - 1))
    can_double = shorter_n >= k
    if can_double:
        shorter = odd_factor(shorter_n, k - 1, seconds=0)
        if shorter.factor:
            return _doubled(shorter.factor)

    neither = "neither of the paper's techniques applies"
    if not seconds:
        return FactorSearch("not decided", f"{neither}, and no search ran")
    if k <= LONGEST_K:
        return _searched(n, k, seconds)
    if can_double and k - 1 == LONGEST_K:
        shorter = _searched(shorter_n, k - 1, seconds)
        if shorter.factor:
            return _doubled(shorter.factor)
    reason = f"{neither}, and the search takes cycles of at most {1 << LONGEST_K} bits"
    return FactorSearch("not decided", reason)


def _by_running_sums(n: int, k: int) -> FactorSearch | None:
    """Each running sum adds 1 to the linear complexity, and odd weight means complexity 2^k.

    So n - k sums of a de Bruijn sequence give an odd PF(n, k), if it lacks just that much.
    """
    if k < 3 or (1 << n) > limits.SCAN_CELLS:
        return None
    sums = n - k
    complexity = (1 << k) - sums
    start = de_bruijn_of_complexity(k, complexity)
    if start is None:
        return None
    reason = f"D^-{sums} of a de Bruijn sequence of complexity {complexity}"
    return FactorSearch("found", reason, ListedFactor(preimages([start], sums)))


def _doubled(shorter: PerfectFactor) -> FactorSearch:
    reason = f"D^-{shorter.length} of an odd PF({shorter.n},{shorter.k})"
    return FactorSearch("found", reason, DoubledFactor.of(shorter))


def _searched(n: int, k: int, seconds: float) -> FactorSearch:
    deadline = monotonic() + seconds
    cycles = search_odd_factor(n, k, deadline)
    if cycles is None:
        return FactorSearch("not decided", f"the solver used up its {seconds:g} seconds")
    if cycles:
        return FactorSearch("found", "exact cover by a SAT solver", ListedFactor(cycles))
    if cases := refute_odd_factor(n, k, deadline):
        count = "1 case" if len(cases) == 1 else f"{len(cases):,} cases"
        reason = f"a certificate of {count}, which an independent checker accepted"
        return _certified(n, k, cases, reason)
    reason = f"the SAT solver's word alone; no certificate was found within {seconds:g} seconds"
    return FactorSearch("none exists", reason)


def _certified(n: int, k: int, cases: tuple[str, ...], reason: str) -> FactorSearch:
    if fault := odd_certificate_fault(n, k, cases):
        return FactorSearch("not decided", f"the checker rejects the certificate: {fault}")
    return FactorSearch("none exists", reason, certificate=cases)
