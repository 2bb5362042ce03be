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
ROUNDS = 12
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
}


@pytest.fixture(autouse=True)
def frequent_switches():
    """Where there is a GIL, make it change hands often."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def at_once(call):
    """Return each thread's results of `call(thread)`. The threads start each round together."""
    start = threading.Barrier(N_THREADS)

    def rounds(thread):
        try:
            for _ in range(ROUNDS):
                start.wait()
                yield call(thread)
        except BaseException:
            start.abort()
            raise

    with ThreadPoolExecutor(N_THREADS) as pool:
        return list(pool.map(list, map(rounds, range(N_THREADS))))


def assert_threads_agree(call, alone):
    expected = [alone(thread) for thread in range(N_THREADS)]
    for results, wanted in zip(at_once(call), expected, strict=True):
        for result in results:
            assert_same_bits(result, wanted)


@pytest.mark.parametrize("name", CALLS)
def test_one_function_in_many_threads(name):
    assert_threads_agree(CALLS[name], alone=CALLS[name])


def test_threads_that_start_their_own_threads(rng):
    x = rough(rng, 70_000)
    assert_threads_agree(
        lambda k: ppha.refine(x[k:], 4, workers=2)[::97].copy(),
        alone=lambda k: ppha.refine(x[k:], 4)[::97],
    )
