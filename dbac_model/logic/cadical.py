"""``Cadical``: the SAT solver of python-sat, run in turns between which Ctrl-C is seen."""

from collections.abc import Sequence


class Cadical:
    """Variables count from 1, and a negative literal is a variable's inverse.

    >>> solver = Cadical()
    >>> solver.add([1, 2])
    >>> solver.add([-1])
    >>> solver.solve(conflicts=100), solver.model()
    (True, [-1, 2])
    >>> solver.solve(conflicts=100, assumptions=[-2])
    False
    """

    def __init__(self) -> None:
        from pysat.solvers import Cadical195

        self._solver = Cadical195()

    def add(self, clause: Sequence[int]) -> None:
        """Demand that one of these literals is true."""
        self._solver.add_clause(clause)

    def solve(self, *, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
        """Whether all clauses and assumptions can hold. None if so many conflicts do not tell."""
        from pysolvers import cadical195_solve_lim

        # On the main thread, python-sat's own solve_limited takes over SIGINT, and its handler
        # jumps out of the solver from whichever thread the signal hits. That can hang or crash.
        # Told that this is another thread, it leaves the signal to Python.
        on_main_thread = False
        self._solver.conf_budget(conflicts)
        status = cadical195_solve_lim(self._solver.cadical, list(assumptions), on_main_thread)
        answer: bool | None = None if status == 0 else status > 0
        self._solver.status = answer  # get_model asks for it
        return answer

    def model(self) -> list[int]:
        """The true literal of each variable, after ``solve`` has said True."""
        literals: list[int] = self._solver.get_model()
        return literals
