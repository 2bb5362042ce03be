"""Time two things turn about, so that a noisy machine slows both alike, and report the ratio."""

import importlib.util
import re
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import ppha

from . import report
from .peers import kernel

SPEED = Path(__file__).parent / "speed"
LACKING = re.compile(r"No module named '(\w+)")


def pytest_addoption(parser):
    parser.addoption("--seconds", type=float, default=0.5, help="time each row for about so long")
    parser.addoption("--markdown", metavar="FILE", help="also save the tables")
    parser.addoption("--plot", metavar="FILE", help="save the plot of speed against size")
    # Write --before=DIR: after a space, pytest would load the conftest.py that it finds in DIR.
    parser.addoption("--before", metavar="DIR", help="compare with this built checkout of ppha")


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _skipped_if_lacking((yield), collector.path)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _skipped_if_lacking((yield), item.path)


def _skipped_if_lacking(outcome, path):
    """Skip a benchmark of speed that needs a library which is not installed, and name that."""
    lacking = LACKING.search(outcome.longreprtext) if path.is_relative_to(SPEED) else None
    if lacking and not importlib.util.find_spec(lacking[1]):
        report.LACKING.add(lacking[1])
        outcome.outcome = "skipped"
        outcome.longrepr = (str(path), 0, f"needs {lacking[1]}")
    return outcome


@pytest.hookimpl(optionalhook=True)
def pytest_benchmark_group_stats(config):
    """Leave out pytest-benchmark's own tables, which have no peers, unless pytest is given -v."""
    return None if config.get_verbosity() > 0 else []


def pytest_terminal_summary(terminalreporter, config):
    if not (report.PEERS or report.OWN or report.MEMORY or report.LACKING):
        return
    tables = report.tables()
    terminalreporter.write_line(f"\n{tables}")
    if path := config.getoption("--markdown", None):
        Path(path).write_text(tables, "utf-8")
    if report.SIZES:
        report.plot_sizes(config.getoption("--plot"))


def _seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


@pytest.fixture
def compare(benchmark, request):
    """Time ppha beside a peer. The row goes in a table named by the module's docstring."""
    return partial(_time_both, benchmark, request, report.PEERS)


@pytest.fixture
def compare_own(benchmark, request):
    """Time ppha beside itself, on another shape, size or option."""
    return partial(_time_both, benchmark, request, report.OWN)


@pytest.fixture(scope="session")
def before(request):
    """Import the other checkout beside this one."""
    folder = request.config.getoption("--before", None) or pytest.skip("needs --before=DIR")
    for isa in ppha.build_info()["available"]:
        kernel(ppha, isa)  # first, because a Cython module claims its compiled name if it is free
    importlib.import_module("ppha._kernel.geometry")
    spec = importlib.util.spec_from_file_location("before", Path(folder, "ppha/__init__.py"))
    module = sys.modules["before"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _time_both(
    benchmark, request, tables, case, ours, against, other,
    *, faster=None, within=None, cost=False, per="output",
):  # fmt: skip
    """Time `ours`, with `other` run before each round.

    Each call returns its result, or the number of its outputs, and `per` says what those are.
    Give `faster` or `within` for a target on how many times faster, or slower, ours is.
    """
    if benchmark.disabled:
        pytest.skip("benchmarks are disabled")
    sizes = []
    first_round = _seconds(lambda: sizes.extend(_count(call()) for call in (ours, other)))
    seconds = request.config.getoption("--seconds")
    # The first round may have paid for imports and caches, so judge by a second if that is cheap.
    one_round = first_round if first_round > 2 * seconds else _seconds(ours) + _seconds(other)
    rounds = 3 if one_round > seconds / 2 else min(max(int(seconds / one_round), 5), 500)
    other_times = []
    benchmark.group = case
    benchmark.pedantic(ours, setup=lambda: other_times.append(_seconds(other)), rounds=rounds)
    our_costs = np.array(benchmark.stats.stats.data) * 1e9 / sizes[0]
    other_costs = np.array(other_times) * 1e9 / sizes[1]
    speedups = other_costs / our_costs
    middle = np.argsort(speedups)[rounds // 2]  # one round, so that the times agree with the ratio
    row = report.Speed(
        case,
        per,
        float(our_costs[middle]),
        against,
        float(other_costs[middle]),
        faster,
        within,
        cost or within is not None or (faster is None and bool(speedups[middle] < 0.1)),
        tuple(np.percentile(speedups, [25, 75]).tolist()),
    )
    benchmark.extra_info.update(row._asdict())
    tables[request.module.__doc__.splitlines()[0]].append(row)


def _count(result):
    return result if isinstance(result, int) else np.size(result)
