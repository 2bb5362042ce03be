"""`interp` in the place of `np.interp`, as other libraries call it."""

import pickle
from functools import partial

import numpy as np
import pytest

import ppha

from ..peers import random_walk, repeated, uneven


def problem(n, n_outputs):
    xp = uneven(n)
    return np.linspace(xp[0], xp[-1], n_outputs), xp, random_walk(n)


def beside_numpy(compare, case, x, xp, fp):
    """Both are called from a function, so that neither pays for packing its keywords."""
    ours = repeated(lambda: ppha.interp(x, xp, fp, method="linear"))
    theirs = repeated(lambda: np.interp(x, xp, fp))
    compare(f"linear, {case}", ours, "np.interp", theirs, faster=1, per="call")


@pytest.mark.parametrize("n_outputs", [16, 128])
def test_16_samples(compare, n_outputs):
    beside_numpy(compare, f"16 samples to {n_outputs}", *problem(16, n_outputs))


def test_one_position(compare):
    beside_numpy(compare, "one position in 200", 77.7, uneven(200), random_walk(200))


def as_series(*arrays):
    return map(pytest.importorskip("pandas").Series, arrays)


def with_a_mask(x, xp, fp):
    return np.ma.MaskedArray(x, np.random.default_rng(0).random(len(x)) < 0.1), xp, fp


CONTAINERS = {
    "Series": as_series,
    "masked positions": with_a_mask,
    "a range": lambda x, xp, fp: (np.linspace(0, len(xp) - 1, len(x)), range(len(xp)), fp),
    "unpickled arrays": lambda *arrays: pickle.loads(pickle.dumps(arrays)),
    "lists": lambda *arrays: map(np.ndarray.tolist, arrays),
}


@pytest.mark.parametrize("kind", CONTAINERS)
@pytest.mark.parametrize(("n", "n_outputs"), [(16, 128), (1000, 1000), (1000, 20_000)])
def test_containers(compare, kind, n, n_outputs):
    arguments = CONTAINERS[kind](*problem(n, n_outputs))
    beside_numpy(compare, f"{kind}, {n:,} samples to {n_outputs:,}", *arguments)


@pytest.mark.parametrize("degrees", [0, 1, 45, 89, 90, 135, 179])
@pytest.mark.parametrize("side", [128, 1200])
def test_back_projection(compare, side, degrees):
    """The positions rise or fall along each row, as in scikit-image's `iradon`."""
    rows, columns = np.mgrid[:side, :side] - side // 2
    x = columns * np.cos(np.radians(degrees)) - rows * np.sin(np.radians(degrees))
    arguments = x, np.arange(side) - side // 2, random_walk(side), 0, 0
    ours = partial(ppha.interp, *arguments, method="linear")
    case = f"linear, {side}² positions at {degrees}°"
    compare(case, ours, "np.interp", partial(np.interp, *arguments), faster=1.2)


@pytest.mark.parametrize("samples_each", [3, 5, 8, 12, 20])
def test_the_cubic_with_few_outputs(compare, samples_each):
    arguments = problem(1 << 18, (1 << 18) // samples_each)
    ours, theirs = (partial(each, *arguments) for each in (ppha.interp, np.interp))
    case = f"the cubic, one sorted output for every {samples_each} of 2^18 samples"
    compare(case, ours, "np.interp", theirs, faster=1)
