"""ppha beside its pure-numpy reference, on large and small input."""

from functools import partial

import numpy as np
import pytest

import ppha
from ppha import reference

from ..peers import LEVELS, N, random_walk, repeated, uneven


def samples_and_positions(n_samples, n_positions):
    xp = uneven(n_samples)
    return np.linspace(xp[0], xp[-1], n_positions), xp, random_walk(n_samples)


# The function, the case, what makes its arguments, and the target if there is one.
LARGE = [
    ("refine", "2^20 samples, 4 levels", lambda: (random_walk(N), LEVELS), 25),
    ("refine_curve", "2^18 points, 3 levels", lambda: (random_walk((N // 4, 2)), 3), None),
    ("interp", "2^18 samples to 2^21", lambda: samples_and_positions(N // 4, 2 * N), None),
]
SMALL = [
    ("refine", "16 samples, 3 levels", lambda: (random_walk(16), 3), 4),
    ("refine_curve", "16 points, 3 levels", lambda: (random_walk((16, 2)), 3), None),
    ("interp", "16 samples to 128", lambda: samples_and_positions(16, 128), None),
]
FIELDS = ("name", "case", "arguments", "faster")


def both(name, arguments):
    """Return the call to ppha and to the reference, once they are seen to do the same work."""
    calls = [partial(getattr(module, name), *arguments) for module in (ppha, reference)]
    ours, theirs = (call() for call in calls)
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-9)
    return calls


@pytest.mark.parametrize(FIELDS, LARGE, ids=[name for name, *_ in LARGE])
def test_large(compare, name, case, arguments, faster):
    ours, theirs = both(name, arguments())
    compare(f"{name}, {case}", ours, "numpy reference", theirs, faster=faster)


@pytest.mark.parametrize(FIELDS, SMALL, ids=[name for name, *_ in SMALL])
def test_small(compare, name, case, arguments, faster):
    ours, theirs = map(repeated, both(name, arguments()))
    compare(f"{name}, {case}, per call", ours, "numpy reference", theirs, faster=faster)
