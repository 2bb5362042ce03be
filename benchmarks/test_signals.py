"""`refine` beside its peers, and beside itself on other shapes."""

import timeit
from functools import partial

import numpy as np
import pytest

import ppha

from . import report
from .peers import LEVELS, N, numba_loop, on_build, random_walk, upsamplers

HEADLINE = "2^20 float64, 4 levels"
X = random_walk(N)
PEERS = upsamplers(X, LEVELS)
headline = partial(ppha.refine, X, LEVELS)


def test_the_numba_loop_is_the_same_rule():
    np.testing.assert_allclose(numba_loop(X[:99], 3), ppha.refine(X[:99], 3, mode="edge"))


@pytest.mark.parametrize("peer", PEERS)
def test_peers(compare, peer):
    targets = {"np.full": {"within": 1.5}, "numpy reference": {"faster": 25}}
    compare(HEADLINE, headline, peer, PEERS[peer], **targets.get(peer, {"faster": 3}))


@pytest.mark.parametrize("isa", ppha.build_info()["available"])
def test_builds(compare, isa):
    compare(
        f"the same, {isa} build", on_build(isa, headline), "np.full", PEERS["np.full"], cost=True
    )


@pytest.mark.parametrize(
    ("case", "dtype", "options", "target"),
    [
        ("float32", "f4", {}, {"faster": 1.8}),
        ("monotone", "f8", {"scheme": "monotone"}, {"within": 1.25}),
        ("workers=2", "f8", {"workers": 2}, {"faster": 1.6}),
        ("reused out", "f8", {"out": np.empty(N << LEVELS)}, {}),
    ],
)
def test_options(compare, case, dtype, options, target):
    ours = partial(ppha.refine, X.astype(dtype), LEVELS, **options)
    compare(f"the same, {case}", ours, "first row", headline, **target)


@pytest.mark.parametrize(
    ("shape", "axis", "levels", "within"),
    [
        ((1 << 23,), 0, 1, 1.3),
        ((16,), 0, 20, 1.3),
        *[((N // width, width), 0, LEVELS, 1.5) for width in (2, 3, 8, 1024)],
        ((100_000, 32), 1, LEVELS, 1.5),
        ((10 * N,), 0, LEVELS, 1.2),
    ],
    ids=str,
)
def test_shapes(compare, shape, axis, levels, within):
    ours = partial(ppha.refine, random_walk(shape, axis=axis), levels, axis=axis)
    compare(f"{shape}, axis={axis}, levels={levels}", ours, "first row", headline, within=within)


def test_the_limit_at_ten_times_the_size(compare):
    fill = partial(np.full, 10 * N << LEVELS, 1.0)
    compare("np.full, ten times the size", fill, "np.full", PEERS["np.full"], cost=True)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("kind", ["flat", "stepped", "spiky"])
def test_no_slow_path(compare, kind, dtype):
    i = np.arange(1 << 14)
    x = {"flat": 0 * i, "stepped": i // 16 % 2, "spiky": i % 16 == 0}[kind].astype(dtype)
    ours, rough = (partial(ppha.refine, each, 10) for each in (x, random_walk(i.size, dtype)))
    compare(f"{kind} {dtype}, 10 levels", ours, "random walk", rough, cost=True)


def test_image(compare):
    cv2 = pytest.importorskip("cv2")
    cv2.setNumThreads(1)
    image = random_walk((1024, 1024), np.float32)
    ours = partial(ppha.refine, image, 2, axis=(0, 1))
    cubic = partial(cv2.resize, image, (4096, 4096), interpolation=cv2.INTER_CUBIC)
    compare("1024² float32 image, 2 levels", ours, "OpenCV cubic", cubic, within=1)


def repeated(call):
    return lambda: sum(call().size for _ in range(50))


def test_small_call(compare):
    ours, theirs = (repeated(partial(f, X[:16], 3)) for f in (ppha.refine, ppha.reference.refine))
    compare("16 samples, 3 levels", ours, "numpy reference", theirs, faster=4)


@pytest.mark.parametrize("n", [1 << 10, 1 << 16, 1 << 17])
def test_workers_on_small_input(compare, n):
    two, one = (repeated(partial(ppha.refine, X[:n], LEVELS, workers=count)) for count in (2, 1))
    compare(f"{n} samples, workers=2", two, "one worker", one, cost=True)


def warm_seconds(call):
    return timeit.repeat(call, number=1, repeat=2)[1]


@pytest.mark.parametrize("n", [4**power for power in range(2, 11)])
def test_sizes_for_the_plot(request, n):
    if not request.config.getoption("--plot", None):
        pytest.skip("needs --plot FILE")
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
