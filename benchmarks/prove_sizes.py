"""Proves that codes are codes: every size up to a number of window cells, or a seeded sample.

python benchmarks/prove_sizes.py --max-bits 25 --count 200
python benchmarks/prove_sizes.py --max-bits 64 --count 96 --seconds 2
"""

import argparse
import random
import time
from collections import Counter
from functools import partial
from multiprocessing import Pool

from dbac_model import atlas, design, prove_code
from dbac_model.recipes.networks import base_of

FAULTS = ("refuted", "failed")


def proved(size, seconds):
    """The size, how it ended, and the seconds that this took."""
    started, code = time.process_time(), design(str(size))
    proof = prove_code(code, seconds=seconds)
    kind = base_of(code).steps[0].name.partition("@")[2]
    outcome = "failed" if proof.failed else proof.outcome
    return size, (outcome, proof.method or f"from @{kind}"), time.process_time() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--max-bits", type=int, default=25)
    parser.add_argument("--count", type=int)
    parser.add_argument("--seconds", type=float, default=120, help="for each size")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    sizes = list(atlas(arguments.max_bits))
    sizes = random.Random(0).sample(sizes, arguments.count) if arguments.count else sizes
    ends = Counter()
    with Pool(arguments.jobs) as pool:
        results = list(pool.imap(partial(proved, seconds=arguments.seconds), sizes, 16))
    for size, end, _ in results:
        ends[end] += 1
        if end[0] in FAULTS:
            print(f"{size}: {end[0]}")
    for (outcome, method), count in sorted(ends.items()):
        print(f"{count:6} {outcome}, {method}")
    slowest = max((x for x in results if x[1][0] == "proved"), key=lambda x: x[2])
    print(f"{len(sizes)} sizes; the slowest proof, of {slowest[0]}, took {slowest[2]:.1f} s")
    return any(outcome in FAULTS for outcome, _ in ends)


if __name__ == "__main__":
    raise SystemExit(main())
