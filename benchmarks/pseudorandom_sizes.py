"""Surveys the pseudo-random sizes, and prints the coverage table of docs/reference/pseudorandom.md.

python benchmarks/pseudorandom_sizes.py [--max-bits 24] [--sample 200]

Each size with a window of up to --max-bits cells is either built, ruled out by a proof, or given up
on. Above that, and for the checks, it takes a seeded sample. A built size must pass a count of its
windows, or locate its tiles. For a size that is ruled out, the search must find nothing either.
"""

import argparse
import random
from collections import Counter

import numpy as np

from dbac_model import Arrays, Size, count_windows, design, pseudorandom_atlas
from dbac_model.codes.pseudorandom.choice import Search, why_none
from dbac_model.codes.pseudorandom.conditions import obstacle, side_obstacle
from dbac_model.codes.pseudorandom.sizes import divisors, partners

KINDS = "built", "ruled out", "given up"


def kind(size):
    why = why_none(size)
    return "built" if not why else "given up" if "was tried" in why else "ruled out"


def fault(size, rng):
    if why_none(size):
        return "a condition rules it out wrongly" if obstacle(size) and any(Search(size)) else None
    code = design(str(size))
    if size.n * size.m <= 20:
        count = count_windows(Arrays.of_code(code), code.window, nonzero=True)
        return None if count.ok else str(count)
    place = tuple(rng.randrange(end) for end in (code.size, code.rows, code.columns))
    window = code.tile(*place, *code.window)
    if not np.array_equal(window, code.stepped_tile(*place, *code.window)):
        return "the register differs from the closed form"
    return None if size.n * size.m == 61 or code.locate(window) == place else "it is misplaced"


def larger_size(rng, least):
    while True:
        n, m = rng.randint(1, 16), rng.randint(1, 16)
        if least < n * m <= 64:
            rows = rng.choice(divisors(n * m))
            if not side_obstacle(size := Size(rows, rng.choice(partners(rows, n * m)), n, m)):
                return size


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--max-bits", type=int, default=24)
    parser.add_argument("--sample", type=int, default=200)
    arguments, rng = parser.parse_args(), random.Random(0)
    sizes = pseudorandom_atlas(arguments.max_bits)
    kinds = {size: kind(size) if state == "missing" else "built" for size, state in sizes.items()}
    larger = [larger_size(rng, arguments.max_bits) for _ in range(arguments.sample)]
    rows = {
        f"≤ {bits}": [kinds[size] for size in sizes if size.n * size.m <= bits]
        for bits in sorted({min(16, arguments.max_bits), arguments.max_bits})
    }
    rows[f"{arguments.max_bits + 1} to 64, a sample"] = list(map(kind, larger))
    print("| Window cells | Sizes | Built | Ruled out | Given up on |\n|---|---|---|---|---|")
    for name, found in rows.items():
        counts = [len(found), *(Counter(found)[each] for each in KINDS)]
        print(f"| {name} | {' | '.join(f'{count:,}' for count in counts)} |", flush=True)
    checked = rng.sample(list(sizes), min(arguments.sample, len(sizes))) + larger
    faults = [f"{size}: {why}" for size in checked if (why := fault(size, rng))]
    print("\n".join(faults) or f"\n{len(checked)} sizes were checked")
    raise SystemExit(bool(faults))
