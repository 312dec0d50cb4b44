"""Checks the rule of docs/reference/conjecture.md with the real steps, which know nothing of it.

    python benchmarks/verify_rule.py steps --max-bits 100   # every size: do the steps allow it?
    python benchmarks/verify_rule.py sample --count 1000    # the same, up to the largest window
    python benchmarks/verify_rule.py count --max-bits 20    # every size: count all windows
    python benchmarks/verify_rule.py planned --max-bits 64  # the sizes that the planner gives it
    python benchmarks/verify_rule.py cores --max-bits 64 --count 20  # simulate a sample of those

"Allow" means that each lift knows its parent's parity from the complexities that the steps track,
and that each join goes by rule. "Planned" sizes make the round trip of verify_sizes.py, and must
have lookup and locator cores, and a generator unless their columns are too tall.
"""

import argparse
import random
import runpy
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path

from dbac_model import DbacError, Size, design, hardware_obstacle, join, lift, limits, transpose
from dbac_model.recipes.lift_rule import plan_by_rule
from dbac_model.recipes.networks import locator_obstacle
from dbac_model.recipes.planner import _direct_or_searched, feasible_sizes


@cache
def script(name):
    return runpy.run_path(str(Path(__file__).with_name(name)))


def window_fault(code):
    return script("verify_sizes.py")["fault"](code)


@lru_cache(1 << 15)
def built(recipe):
    """``design``, but no step may fall back on reading cells. Plans share their first steps."""
    before, _, step = recipe.rpartition("+")
    if not before:
        return design(recipe)
    parent = built(before)
    if step == "transpose":
        return transpose(parent)
    if step == "lift":
        known = parent._column_complexity  # noqa: SLF001
        if not (known.slack or known.odd):
            raise DbacError(f"the parity of the columns of {before} is not known")
        return lift(parent)
    times = int(step.removeprefix("join:"))
    if times > parent._joins_left:  # noqa: SLF001
        raise DbacError(f"{before} has no rule for {times} joins")
    return join(parent, times)


def step_fault(size, recipe=None):
    recipe = recipe or plan_by_rule(size)
    try:
        if len(recipe) > 1000:  # from the base up, since it may be too deep for recursion
            for end in (i for i, letter in enumerate(recipe) if letter == "+"):
                built(recipe[:end])
        code = built(recipe)
    except DbacError as error:
        return str(error)
    if recipe.count("+") > limits.RECIPE_STEPS:
        return "its plan has too many steps"
    return None if code.shape == size else f"its plan builds {code.shape}"


def count_fault(size):
    return step_fault(size) or window_fault(built(plan_by_rule(size)))


def planned_fault(size):
    code = design(str(size))
    streams = hardware_obstacle(code) if size.rows <= limits.HARDWARE_ROWS else None
    return step_fault(size) or window_fault(code) or locator_obstacle(code) or streams


def core_fault(size):
    from dbac_sim import cross_check

    if size.rows <= limits.HARDWARE_ROWS:
        result = cross_check(design(str(size)), cycles=200, stall=True)
        if not result.ok:
            return str(result.first or result.misplaced)
    _, _, fault = script("simulate_sizes.py")["simulated"](size)
    return fault


def random_size(rng, max_bits=limits.WINDOW_CELLS):
    """A possible size, often at or near an end of the range of each side."""

    def between(low, high):
        near = min(rng.randrange(3), high - low)
        return rng.choice([low + near, high - near, rng.randint(low, high)])

    n = between(2, min(limits.WINDOW_SIDE, max_bits // 2))
    m = between(2, min(limits.WINDOW_SIDE, max_bits // n))
    k = between(n.bit_length(), n * m - m.bit_length())
    size = Size(1 << k, 1 << between(m.bit_length(), n * m - k), n, m)
    return size.transposed() if rng.getrandbits(1) else size


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=["steps", "sample", "count", "planned", "cores"])
    parser.add_argument("--max-bits", type=int, default=16)
    parser.add_argument("--count", type=int, default=100)
    options, rng = parser.parse_args(), random.Random(0)
    sizes = feasible_sizes(options.max_bits)
    if options.check == "sample":
        sizes = (random_size(rng) for _ in range(options.count))
    if options.check == "cores":
        sizes = list(sizes)
        rng.shuffle(sizes)
    if options.check in ("planned", "cores"):
        sizes = (size for size in sizes if not _direct_or_searched(size))
    if options.check == "cores":
        sizes = islice(sizes, options.count)
    checks = {"count": count_fault, "planned": planned_fault, "cores": core_fault}
    check = checks.get(options.check, step_fault)
    checked = faults = 0
    for size in sizes:
        checked += 1
        if fault := check(size):
            faults += 1
            print(f"{size}: {fault}", flush=True)
    print(f"{checked} sizes: {faults} faults")
    return bool(faults)


if __name__ == "__main__":
    raise SystemExit(main())
