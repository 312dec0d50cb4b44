"""Which cases of a test make test runs, by its mark. make long-test runs all the others.

    no mark            every case
    sweep              the first
    sweep(every=8)     the cases 0, 8, 16 ...
    sweep("icarus")    those with that word in their id
    long               none

make quick runs the first of those, unless the test is marked as slow or needs an outside tool.
"""

from collections import defaultdict

import pytest

_QUICK_EXAMPLES = 3


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="the first case of each test that is not slow"
    )


@pytest.hookimpl(tryfirst=True)  # before -m chooses by the marks
def pytest_collection_modifyitems(config, items):
    cases_of = defaultdict(list)
    for item in items:
        if not item.get_closest_marker("long"):
            cases_of[item.nodeid.partition("[")[0]].append(item)

    firsts = []
    for cases in cases_of.values():
        sample = _sample(cases)
        firsts += sample[:1]
        for case in set(cases) - set(sample):
            case.add_marker("long")

    if config.getoption("quick"):
        items[:] = [item for item in firsts if not _is_slow(item)]
        for item in items:
            _try_few_examples(item.function)


def _sample(cases):
    """Those cases of one test that make test runs."""
    sweep = cases[0].get_closest_marker("sweep")
    if sweep is None:
        return cases
    if sweep.args:
        return [case for case in cases if any(word in case.callspec.id for word in sweep.args)]
    return cases[:: sweep.kwargs.get("every", len(cases))]


def _is_slow(item):
    return any(item.get_closest_marker(name) for name in ("slow", "needs"))


def _try_few_examples(function):
    """A profile would not reach the tests that set their own number."""
    from hypothesis import settings

    own = getattr(function, "_hypothesis_internal_use_settings", None)
    if own is not None:
        function._hypothesis_internal_use_settings = settings(own, max_examples=_QUICK_EXAMPLES)
