"""Time two things turn about, so that a noisy machine slows both alike, and report the ratio."""

import importlib.util
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import ppha

from . import report
from .peers import kernel

SECONDS_PER_ROW = 2


def pytest_addoption(parser):
    parser.addoption("--plot", metavar="FILE", help="save the plot of speed against size")
    # Write --before=DIR: after a space, pytest would load the conftest.py that it finds in DIR.
    parser.addoption("--before", metavar="DIR", help="compare with this built checkout of ppha")


def pytest_terminal_summary(terminalreporter, config):
    if report.PEERS or report.OWN or report.MEMORY:
        terminalreporter.write_line(report.tables())
    if config.getoption("--plot", None):
        report.plot_sizes(config.getoption("--plot"))


def _seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


@pytest.fixture
def compare(benchmark, request):
    """Time ppha beside a peer. The row goes in a table named by the module's docstring."""
    return partial(_time_both, benchmark, report.PEERS[request.module.__doc__.splitlines()[0]])


@pytest.fixture
def compare_own(benchmark, request):
    """Time ppha beside itself, on another shape, size or option."""
    return partial(_time_both, benchmark, report.OWN[request.module.__doc__.splitlines()[0]])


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
    benchmark, table, case, ours, against, other, *, faster=None, within=None, cost=False
):
    """Time `ours`, with `other` run before each round.

    Costs are per output: each call returns its result, or the number of its outputs. Give
    `faster` or `within` for a target on how many times faster, or slower, ours is.
    """
    if benchmark.disabled:
        pytest.skip("benchmarks are disabled")
    sizes = [n if isinstance(n, int) else np.size(n) for n in (ours(), other())]
    rounds = min(max(int(SECONDS_PER_ROW / (_seconds(ours) + _seconds(other))), 5), 200)
    other_times = []
    benchmark.group = case
    benchmark.pedantic(ours, setup=lambda: other_times.append(_seconds(other)), rounds=rounds)
    our_costs = np.array(benchmark.stats.stats.data) * 1e9 / sizes[0]
    other_costs = np.array(other_times) * 1e9 / sizes[1]
    speedups = other_costs / our_costs
    middle = np.argsort(speedups)[rounds // 2]  # one round, so that the times agree with the ratio
    row = report.Speed(
        case,
        float(our_costs[middle]),
        against,
        float(other_costs[middle]),
        faster,
        within,
        cost or within is not None,
        tuple(np.percentile(speedups, [25, 75]).tolist()),
    )
    benchmark.extra_info.update(row._asdict())
    table.append(row)
