"""Plants small faults in a copy of the source, one at a time, and sees whether the tests notice.

    make mutants
    python benchmarks/mutants.py proofs decoder   # only these areas
    python benchmarks/mutants.py proofs 3fa9c1    # only this mutant of them
    SEED=1 python benchmarks/mutants.py proofs    # a sample that no test was written for

The changes are Cosmic Ray's. They are made inside functions, but not in annotations or the text of
errors. Each area takes those with the lowest hashes, so the sample stays put as the code changes.
A mutant meets the tests that run its line: the quickest case of each first, within a budget.
A survivor needs a new test, or an entry in equivalent_mutants.toml that says why none can see it.
"""

import ast
import hashlib
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import tomllib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator
from coverage import CoverageData

ROOT = Path(__file__).parent.parent
BUDGET = 20  # seconds of tests for one mutant
# A mutant that needs more counts as caught. The time is that of the processor, so that a busy
# machine catches no more than a quiet one; the wait is for a mutant that hangs without computing.
SECONDS, BYTES, WAIT = 90, 6 << 30, 600
JOBS = int(os.environ.get("JOBS", os.cpu_count()))
SEED = os.environ.get("SEED")

BINARY = "Add_Sub Sub_Add Mul_Add FloorDiv_Mul Mod_FloorDiv LShift_RShift RShift_LShift"
BINARY += " BitAnd_BitOr BitOr_BitAnd BitXor_BitOr"
COMPARISONS = "Eq_NotEq NotEq_Eq Lt_LtE LtE_Lt Gt_GtE GtE_Gt"
OTHERS = "NumberReplacer AddNot ReplaceAndWithOr ReplaceOrWithAnd ReplaceTrueWithFalse"
OTHERS += (
    " ReplaceFalseWithTrue ReplaceUnaryOperator_Delete_USub ReplaceUnaryOperator_Delete_Invert"
)
OPERATORS = [f"core/ReplaceBinaryOperator_{name}" for name in BINARY.split()]
OPERATORS += [f"core/ReplaceComparisonOperator_{name}" for name in COMPARISONS.split()]
OPERATORS += [f"core/{name}" for name in OTHERS.split()]


class Area(NamedTuple):
    """So many mutants from these folders, against the tests that these patterns name."""

    count: int
    folders: str
    tests: str = "tests"


AREAS = {
    "model": Area(90, "dbac_model/codes dbac_model/factors dbac_model/registers dbac_model/verify"),
    "hardware": Area(80, "hdl/dbac_hdl/parts hdl/dbac_hdl/cores hdl/dbac_hdl/streams"),
    "comparison": Area(50, "sim/dbac_sim/expected sim/dbac_sim/simulate dbac_model/interface"),
    "proofs": Area(
        50,
        "dbac_model/proofs dbac_model/logic sim/dbac_sim/formal",
        "tests/sim/test_prove*.py tests/model/test_proofs.py tests/model/test_logic.py "
        "tests/model/test_decide.py tests/model/test_word_operations.py tests/hdl/test_pipeline.py",
    ),
    "writer": Area(
        50,
        "hdl/dbac_hdl/exporting/verilog",
        "tests/hdl/test_verilog*.py tests/hdl/test_export.py tests/hdl/test_own_components.py",
    ),
    "captures": Area(50, "sim/dbac_sim/captures", "tests/sim/captures"),
    "decoder": Area(
        50,
        "dbac_model/decoding",
        "tests/model/test_chance.py tests/model/test_decode*.py tests/model/test_likely.py "
        "tests/model/test_patterns.py tests/model/test_runs.py tests/model/test_repeats.py "
        "tests/model/test_blind_spots.py tests/model/pseudorandom/test_information_sets.py "
        "tests/cli/test_locate.py tests/cli/test_camera.py",
    ),
}
LEFT_OUT = "test_build or test_backends or test_paper_tables or test_docs or million or icebreaker"


class Mutant(NamedTuple):
    name: str
    area: str
    path: str
    line: int
    operator: str
    occurrence: int

    def source(self, root):
        text = (root / self.path).read_text()
        return mutate_code(text, get_operator(self.operator)(), self.occurrence)


def spans(text):
    """Where the bodies of functions are, and the parts of them to leave alone."""
    bodies, spared = [], []
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.FunctionDef):
            bodies += node.body
            spared += [node.returns] * bool(node.returns)
        elif isinstance(node, ast.Raise | ast.Assert):
            spared.append(node)
        elif isinstance(node, ast.AnnAssign | ast.arg) and node.annotation:
            spared.append(node.annotation)
        elif isinstance(node, ast.keyword) and node.arg == "strict":
            spared.append(node)
    return [
        [((x.lineno, x.col_offset), (x.end_lineno, x.end_col_offset)) for x in nodes]
        for nodes in (bodies, spared)
    ]


def candidates(root, area, path):
    text = (root / path).read_text()
    (bodies, spared), lines, nodes = spans(text), text.split("\n"), list(ast_nodes(get_ast(text)))
    seen = Counter()
    for name in OPERATORS:
        operator = get_operator(name)()
        places = (start for node in nodes for start, _ in operator.mutation_positions(node))
        for occurrence, at in enumerate(places):
            if any(a <= at < b for a, b in bodies) and not any(a <= at < b for a, b in spared):
                key = f"{Path(path).name} {name} {lines[at[0] - 1].strip()}"
                seen[key] += 1
                digest = hashlib.sha256(f"{key} {seen[key]}".encode()).hexdigest()[:6]
                yield Mutant(digest, area, path, at[0], name, occurrence)


def sample(root, areas):
    for name in areas:
        count, folders, _ = AREAS[name]
        paths = (path for x in folders.split() for path in (root / x).rglob("*.py"))
        found = (m for path in paths for m in candidates(root, name, str(path.relative_to(root))))
        yield from sorted(found, key=lot)[:count]


def lot(mutant):
    """Its place in the draw. Its name is the same under every seed."""
    if SEED is None:
        return mutant.name
    return hashlib.sha256(f"{SEED} {mutant.name}".encode()).hexdigest()


def pytest(folder, *words, **options):
    path = os.pathsep.join(str(folder / part) for part in ("", "hdl", "sim"))
    command = [sys.executable, "-m", "pytest", "-m", "", *words]  # the long cases too
    return subprocess.Popen(command, cwd=folder, env={**os.environ, "PYTHONPATH": path}, **options)


class Suite:
    """One run with no mutant: which tests reach each line, and how long they take."""

    def __init__(self, root, areas):
        patterns = {pattern for name in areas for pattern in AREAS[name].tests.split()}
        words = sorted(str(path.relative_to(root)) for x in patterns for path in root.glob(x))
        words += ["-n", str(JOBS), "-k", f"not ({LEFT_OUT})", "--durations=0", "--durations-min=0"]
        words += ["--cov=.", "--cov-context=test", "--cov-report="]
        run = pytest(root, *words, stdout=subprocess.PIPE, text=True)
        log = run.communicate()[0]
        if run.returncode:
            raise SystemExit(log[-2000:] + "the tests fail with no mutant in them")
        self.seconds = {name: float(x) for x, name in re.findall(r"([\d.]+)s call +(.*)", log)}
        self.root, self.coverage = root, CoverageData(root / ".coverage")
        self.coverage.read()

    def tests(self, mutant):
        contexts = self.coverage.contexts_by_lineno(str(self.root / mutant.path))
        near = (contexts.get(mutant.line - up) for up in range(4))  # a statement may be wrapped
        names = {context.rpartition("|")[0] for context in next(filter(None, near), ())}
        cases, order = Counter(), []
        for name in sorted(names & self.seconds.keys(), key=lambda x: (self.seconds[x], x)):
            cases[name.partition("[")[0]] += 1
            order.append((cases[name.partition("[")[0]] * (self.seconds[name] + 0.02), name))
        chosen = [name for _, name in sorted(order)]
        spent = accumulate(self.seconds[name] + 0.02 for name in chosen)
        # A result that is cached is credited to its first test alone, so the digests always run.
        within = (name for name, total in zip(chosen, spent, strict=True) if total <= BUDGET)
        return [*within, "tests/model/test_digests.py"]


def survives(root, mutant, tests):
    with TemporaryDirectory() as folder:
        ignored = shutil.ignore_patterns(".*")
        copy = Path(shutil.copytree(root, Path(folder, "copy"), ignore=ignored))
        (copy / mutant.path).write_text(mutant.source(root))
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        run = pytest(copy, "-x", "--tb=no", *tests, start_new_session=True, **quiet)
        resource.prlimit(run.pid, resource.RLIMIT_DATA, (BYTES, BYTES))
        resource.prlimit(run.pid, resource.RLIMIT_CPU, (SECONDS, SECONDS))
        try:
            return run.wait(WAIT) == 0
        except subprocess.TimeoutExpired:
            os.killpg(run.pid, signal.SIGKILL)
            run.wait()
            return False


def main(arguments):
    areas = [name for name in arguments if name in AREAS] or list(AREAS)
    wanted = [name for name in arguments if name not in AREAS]
    equivalent = tomllib.loads(Path(__file__).with_name("equivalent_mutants.toml").read_text())
    with TemporaryDirectory() as folder, ThreadPoolExecutor(JOBS) as pool:
        ignored = shutil.ignore_patterns(".*", "__pycache__", "build", "dist")
        root = Path(shutil.copytree(ROOT, Path(folder, "tree"), ignore=ignored))
        suite, tally = Suite(root, areas), Counter()
        mutants = [x for x in sample(root, areas) if not wanted or x.name in wanted]
        tests = [suite.tests(mutant) for mutant in mutants]
        # A test that cannot even be named on a command line would catch every mutant.
        (root / "all.txt").write_text("\n".join(sorted(set().union(*tests))))
        if pytest(root, "--collect-only", "@all.txt", stdout=subprocess.DEVNULL).wait():
            raise SystemExit("some of the chosen tests cannot be run by name")
        survived = pool.map(partial(survives, root), mutants, tests)
        for mutant, alive in zip(mutants, survived, strict=True):
            fate = (
                "caught" if not alive else "equivalent" if mutant.name in equivalent else "SURVIVED"
            )
            tally[mutant.area, fate] += 1
            change = mutant.source(root).split("\n")[mutant.line - 1].strip()
            print(f"{mutant.name} {fate}: {mutant.path}:{mutant.line}: {change}", flush=True)
    print("\n| Area | Mutants | Caught | Equivalent | Survived |\n|---|---|---|---|---|")
    for area in areas:
        counts = [tally[area, fate] for fate in ("caught", "equivalent", "SURVIVED")]
        print("| " + " | ".join(map(str, [area, sum(counts), *counts])) + " |")
    return any(fate == "SURVIVED" for _, fate in tally)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
