"""`refine`, beside its peers and beside itself on other shapes."""

import timeit
from functools import partial

import numpy as np
import pytest

import ppha

from .. import report
from ..peers import (
    LEVELS,
    SHAPES,
    N,
    numba_loop,
    on_build,
    opencv_cubic,
    random_walk,
    repeated,
    upsamplers,
)

HEADLINE = "2^20 float64, 4 levels"
X = random_walk(N)
PEERS = upsamplers(X, LEVELS)
headline = partial(ppha.refine, X, LEVELS)


def test_the_numba_loop_is_the_same_rule():
    np.testing.assert_allclose(numba_loop(X[:99], 3), ppha.refine(X[:99], 3, mode="edge"))


@pytest.mark.parametrize("peer", [name for name in PEERS if name != "numpy reference"])
def test_peers(compare, peer):
    """The reference has a table of its own, in test_reference.py."""
    target = {"within": 1.5} if peer == "np.full" else {"faster": 3}
    compare(HEADLINE, headline, peer, PEERS[peer], **target)


def test_image(compare):
    """This is a known loss. The target for images is in test_before.py."""
    image = random_walk((1024, 1024), np.float32)
    ours, cubic = partial(ppha.refine, image, 2, axis=(0, 1)), opencv_cubic(image, 4096)
    compare("1024² float32 image, 2 levels", ours, "OpenCV cubic", cubic, cost=True)


def test_small_call(compare):
    x = X[:16]
    ours = repeated(ppha.refine, x, 3)
    linear = repeated(np.interp, ppha.positions(16, 3), np.arange(16.0), x)
    compare("16 samples, 3 levels", ours, "np.interp", linear, faster=0.6, per="call")


@pytest.mark.parametrize("isa", ppha.build_info()["available"][:-1])
def test_builds(compare_own, isa):
    compare_own(f"{isa} build", on_build(isa, headline), HEADLINE, headline, cost=True)


@pytest.mark.parametrize(
    ("case", "dtype", "options", "target"),
    [
        ("float32", "f4", {}, {"faster": 1.8}),
        ("workers=2", "f8", {"workers": 2}, {"faster": 1.6}),
        ("reused out", "f8", {"out": np.empty(N << LEVELS)}, {}),
        ("monotone", "f8", {"scheme": "monotone"}, {"within": 1.25}),
        ("pph", "f8", {"scheme": "pph"}, {"within": 1}),
        ("four-point", "f8", {"scheme": "four-point"}, {"within": 1}),
    ],
)
def test_options(compare_own, case, dtype, options, target):
    ours = partial(ppha.refine, X.astype(dtype), LEVELS, **options)
    compare_own(case, ours, HEADLINE, headline, **target)


@pytest.mark.parametrize(("shape", "axis", "levels", "within"), SHAPES, ids=str)
def test_shapes(compare_own, shape, axis, levels, within):
    ours = partial(ppha.refine, random_walk(shape, axis=axis), levels, axis=axis)
    compare_own(f"{shape}, {axis=}, {levels=}", ours, HEADLINE, headline, within=within)


@pytest.mark.parametrize("width", [1024, 4096])
def test_rows_that_share_a_set_of_the_cache(compare_own, width):
    ours, usual = (partial(ppha.refine, random_walk((N // n, n)), LEVELS) for n in (width, 1000))
    compare_own(f"{width:,} channels", ours, "1,000 channels", usual, within=1.5)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("kind", ["flat", "stepped", "spiky"])
def test_no_slow_path(compare_own, kind, dtype):
    i = np.arange(1 << 14)
    x = {"flat": 0 * i, "stepped": i // 16 % 2, "spiky": i % 16 == 0}[kind].astype(dtype)
    ours, rough = (partial(ppha.refine, each, 10) for each in (x, random_walk(i.size, dtype)))
    compare_own(f"{kind} {dtype}, 10 levels", ours, "random walk", rough, cost=True)


@pytest.mark.parametrize("n", [1 << 10, 1 << 16, 1 << 17])
def test_workers_on_small_input(compare_own, n):
    two, one = (partial(ppha.refine, X[:n], LEVELS, workers=count) for count in (2, 1))
    compare_own(f"{n:,} samples, workers=2", two, "one worker", one, cost=True)


def warm_seconds(call):
    return timeit.repeat(call, number=1, repeat=2)[1]


@pytest.mark.parametrize("n", [4**power for power in range(2, 11)])
def test_sizes_for_the_plot(request, n):
    if not request.config.getoption("--plot", None):
        pytest.skip("needs --plot=FILE")
    timers = {
        f"ppha, {isa}": on_build(isa, partial(warm_seconds, partial(ppha.refine, X[:n], LEVELS)))
        for isa in ppha.build_info()["available"]
    }
    timers |= {
        name: partial(warm_seconds, call) for name, call in upsamplers(X[:n], LEVELS).items()
    }
    rounds = [[timer() for timer in timers.values()] for _ in range(min(N // 16 // n + 3, 100))]
    for name, seconds in zip(timers, np.median(rounds, axis=0), strict=True):
        report.SIZES[name][n] = seconds * 1e9 / (n << LEVELS)
