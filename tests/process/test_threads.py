"""Calls from several threads at once give the results of the same calls one by one.

These matter most on free-threaded Python, where nothing else keeps the calls apart.
"""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ppha

from ..support import assert_same_bits, rough

N_THREADS = 6
N_TURNS = 12
RNG = np.random.default_rng(0)
SIGNAL = rough(RNG, 4000)
POSITIONS = np.cumsum(RNG.uniform(0.5, 2, 4000))
POINTS = RNG.normal(size=(400, 2)).cumsum(axis=0)
OFFSETS = [0, 30, 34, 200, 400]


def streamed(k):
    stream = ppha.Stream(1 + k % 3)
    return np.concatenate([stream.push(SIGNAL[: 9 + k]), stream.push(SIGNAL), stream.finish()])


def outline(k):
    shapely = pytest.importorskip("shapely")
    boxes = [shapely.box(0, 0, 9 + k, 9), shapely.box(0, 9, 9 + k, 15)]
    smooth = ppha.refine_geometry(boxes, 2, spacing=2, keep_area=True, shared_borders=True)
    return shapely.get_coordinates(smooth)


# Each takes a number that varies its sizes and options, so that threads ask for different scratch.
CALLS = {
    "short line": lambda k: ppha.refine(SIGNAL[: 9 + k], 1 + k % 4),
    "long line": lambda k: ppha.refine(SIGNAL[k:], 1 + k % 4),
    "channels": lambda k: ppha.refine(SIGNAL.reshape(100, 40)[:, : 2 + k], 2, scheme="monotone"),
    "gaps": lambda k: ppha.refine(np.ma.masked_less(SIGNAL[k:], 0.5), 2),
    "stream": streamed,
    "interp": lambda k: ppha.interp(POSITIONS[:: -1 - k] + 0.3, POSITIONS, SIGNAL),
    "resize": lambda k: ppha.resize(SIGNAL.reshape(50, 80), (70 + k, 90 - k)),
    "curves": lambda k: ppha.refine_curves(POINTS, OFFSETS, 1 + k % 3, scheme="vector")[0],
    "resampled curve": lambda k: ppha.refine_curve(POINTS[k:], 3, size=50 + k),
    "geometry": outline,
    "new Curve": lambda k: ppha.Curve(POINTS[k:]).sample(size=50 + k).points,
    "new Curves": lambda k: ppha.Curves(POINTS + k, OFFSETS).sample(step=3).points,
    "new Interpolator": lambda k: ppha.Interpolator(POSITIONS[k:], SIGNAL[k:])(POSITIONS + 0.3),
}

# How to make an object, and the uses that the threads share out among themselves.
OBJECTS = {
    "Curve": (
        lambda: ppha.Curve(POINTS),
        lambda curve: curve(np.linspace(0, curve.length, 999)),
        lambda curve: curve.curvature(curve.stations),
        lambda curve: curve.tangent(curve.stations / 2),
        lambda curve: curve.sample(tolerance=0.01).points,
        lambda curve: curve.project(POINTS[::9] + 0.1).s,
        lambda curve: curve.beziers(),
    ),
    "Curves": (
        lambda: ppha.Curves(POINTS, OFFSETS),
        lambda curves: curves.sample(size=99).points,
        lambda curves: curves.sample(tolerance=0.01).s,
        lambda curves: curves[2].project(POINTS[::9]).offset,
        lambda curves: curves.length,
    ),
    "Interpolator": (
        lambda: ppha.Interpolator(POSITIONS, SIGNAL),
        lambda f: f(POSITIONS[::-1] + 0.3),
        lambda f: np.array([f(float(x)) for x in POSITIONS[::40] + 0.3]),
        lambda f: f(POSITIONS + 0.1, nu=1),
        lambda f: f.derivative(2)(POSITIONS + 0.2),
        lambda f: f.antiderivative()(POSITIONS),
        lambda f: np.array([f.integrate(9, 999)]),
    ),
}


@pytest.fixture(autouse=True)
def frequent_switches():
    """Where there is a GIL, make it change hands often."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def at_once(call):
    """Return each thread's results of `call(thread, turn)`. They start each turn together."""
    start = threading.Barrier(N_THREADS)

    def turns(thread):
        try:
            for turn in range(N_TURNS):
                start.wait()
                yield call(thread, turn)
        except BaseException:
            start.abort()
            raise

    with ThreadPoolExecutor(N_THREADS) as pool:
        return list(pool.map(list, map(turns, range(N_THREADS))))


def assert_threads_agree(call, alone):
    expected = [alone(thread) for thread in range(N_THREADS)]
    for results, wanted in zip(at_once(call), expected, strict=True):
        for result in results:
            assert_same_bits(result, wanted)


@pytest.mark.parametrize("name", CALLS)
def test_one_function_in_many_threads(name):
    call = CALLS[name]
    assert_threads_agree(lambda k, _: call(k), alone=call)


@pytest.mark.parametrize("name", OBJECTS)
def test_one_object_in_many_threads(name):
    make, *uses = OBJECTS[name]
    # Each turn has a new object, so the threads race for whatever it computes on first use.
    shared = [make() for _ in range(N_TURNS)]
    assert_threads_agree(
        lambda k, turn: uses[k % len(uses)](shared[turn]),
        alone=lambda k: uses[k % len(uses)](make()),
    )


def test_threads_that_start_their_own_threads(rng):
    x = rough(rng, 70_000)
    assert_threads_agree(
        lambda k, _: ppha.refine(x[k:], 4, workers=2)[::97].copy(),
        alone=lambda k: ppha.refine(x[k:], 4)[::97],
    )
