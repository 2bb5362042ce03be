"""Time two things turn about, so that a noisy machine slows both alike, and report the ratio."""

import statistics
import time

import numpy as np
import pytest

from . import report

SECONDS_PER_ROW = 2


def pytest_addoption(parser):
    parser.addoption("--plot", metavar="FILE", help="save the plot of speed against size")


def pytest_terminal_summary(terminalreporter, config):
    terminalreporter.write_line(report.tables())
    if config.getoption("--plot", None):
        report.plot_sizes(config.getoption("--plot"))


def _seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


@pytest.fixture
def compare(benchmark):
    """Return a function that times `ours`, with `other` run before each round.

    Costs are per output: each call returns its result, or the number of its outputs. Give
    `faster` or `within` for a target on how many times faster, or slower, ours is.
    """
    if benchmark.disabled:
        pytest.skip("benchmarks are disabled")

    def run(case, ours, against, other, *, faster=None, within=None, cost=False):
        sizes = [n if isinstance(n, int) else np.size(n) for n in (ours(), other())]
        rounds = min(max(int(SECONDS_PER_ROW / (_seconds(ours) + _seconds(other))), 5), 200)
        other_times = []
        benchmark.group = case
        benchmark.pedantic(ours, setup=lambda: other_times.append(_seconds(other)), rounds=rounds)
        our_costs = np.array(benchmark.stats.stats.data) * 1e9 / sizes[0]
        other_costs = np.array(other_times) * 1e9 / sizes[1]
        row = report.Speed(
            case,
            statistics.median(our_costs),
            against,
            statistics.median(other_costs),
            statistics.median(other_costs / our_costs),
            faster,
            within,
            cost or within is not None,
        )
        benchmark.extra_info.update(row._asdict())
        report.SPEEDS.append(row)

    return run
