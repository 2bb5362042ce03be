"""Each main call beside its pure-numpy reference, and beside straight lines by `np.interp`.

This file needs no library but numpy. `np.interp` makes as many outputs from the same samples. It
does less work, so it is a yardstick and no rival.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pytest

import ppha
from ppha import reference

from ..peers import LEVELS, N, random_walk, repeated, uneven


class Case(NamedTuple):
    samples: np.ndarray
    call: Callable  # takes `ppha` or `reference`
    faster: float | None = None  # the target beside the reference
    agreement: float = 1e-9


def refine(n, levels, faster):
    x = random_walk(n)
    return Case(x, lambda module: module.refine(x, levels), faster)


def refine_curve(n):
    points = random_walk((n, 2))
    return Case(points, lambda module: module.refine_curve(points, 3))


def interp(n):
    xp, fp = uneven(n), random_walk(n)
    x = np.linspace(xp[0], xp[-1], 8 * n)
    return Case(fp, lambda module: module.interp(x, xp, fp))


def curve(n):
    points = np.c_[uneven(n), random_walk(n) / 3]
    s = np.linspace(0, ppha.Curve(points).length, 8 * n)
    return Case(points, lambda module: module.Curve(points)(s), agreement=1e-5)


def smooth(n):
    y = np.sin(np.linspace(0, 9, n)) + np.random.default_rng(0).normal(0, 0.1, n)
    return Case(y, lambda module: module.smooth(y), agreement=1e-6)


LARGE = {
    "refine, 2^20 samples, 4 levels": partial(refine, N, LEVELS, faster=25),
    "refine_curve, 2^18 points, 3 levels": partial(refine_curve, N // 4),
    "interp, 2^18 samples to 2^21": partial(interp, N // 4),
    "Curve, fit 1,000 points and give 8,000": partial(curve, 1000),
    "smooth, 128 samples": partial(smooth, 128),
}
# The references of these two solve dense systems, so they cannot take long input.
LONG = {
    "Curve, fit 2^17 points and give 2^20": partial(curve, N // 8),
    "smooth, 2^17 samples": partial(smooth, N // 8),
}
SMALL = {
    "refine, 16 samples, 3 levels": partial(refine, 16, 3, faster=4),
    "refine_curve, 16 points, 3 levels": partial(refine_curve, 16),
    "interp, 16 samples to 128": partial(interp, 16),
    "Curve, fit 16 points and give 128": partial(curve, 16),
    "smooth, 16 samples": partial(smooth, 16),
}
CASES = LARGE | LONG | SMALL


def timed(compare, name, ours, against, theirs, **target):
    if name in SMALL:
        compare(name, repeated(ours), against, repeated(theirs), per="call", **target)
    else:
        compare(name, ours, against, theirs, per="number", **target)


@pytest.mark.parametrize("name", LARGE | SMALL)
def test_the_reference(compare, name):
    case = CASES[name]()
    ours, theirs = partial(case.call, ppha), partial(case.call, reference)
    np.testing.assert_allclose(ours(), theirs(), rtol=0, atol=case.agreement)
    timed(compare, name, ours, "numpy reference", theirs, faster=case.faster)


@pytest.mark.parametrize("name", CASES)
def test_straight_lines(compare, name):
    case = CASES[name]()
    ours, n = partial(case.call, ppha), len(case.samples)
    x, xp = np.linspace(0, n - 1, len(ours())), np.arange(float(n))
    fp = case.samples.ravel() if case.samples.ndim == 1 else case.samples.view(complex).ravel()
    # For a plane curve, numpy's quickest way is one call on complex numbers.
    timed(compare, name, ours, "np.interp", lambda: np.interp(x, xp, fp).view(float))
