"""The problems and comparisons that the tests of interpolation share."""

import numpy as np
from hypothesis import strategies as st

from ..support import rngs, rough

METHODS = ["cubic", "linear", "nearest", "previous", "next"]
XP, FP = np.array([0.0, 1, 3, 4, 6, 7]), np.array([5.0, 1, 4, 4, 9, 2])
HOURS = np.datetime64("2026-03-01T00") + XP.astype(int)

sizes = st.sampled_from([1, 2, 3, 4, 5, 6, 7, 9, 20, 300, 700])
dtypes = st.sampled_from(["f4", "f8", "c8", "c16", "i2", "?"])
policies = st.sampled_from(["propagate", "split", "omit"])


def uneven(rng, n):
    """Return rising positions whose steps differ up to fifty times."""
    return np.cumsum(rng.choice([0.25, 1, 1, 3], n) * rng.uniform(0.5, 2, n)) - 7


def among(rng, xp, size=None):
    """Return positions on, between and beyond the samples, in one of several orders."""
    size = rng.choice([1, 5, 40, 3000]) if size is None else size
    x = rng.uniform(xp.min() - 1, xp.max() + 1, size)
    x = np.where(rng.random(size) < 0.2, rng.choice(xp, size), x)
    return [x, np.sort(x), np.sort(x), np.sort(x)[::-1]][rng.integers(4)]


def dense(xp):
    """Return rows of rising positions, one for each interval, crowded towards both its ends."""
    near = np.geomspace(1e-17, 0.5, 40)
    x = xp[:-1, None] + np.diff(xp)[:, None] * np.r_[0, near, 1 - near[::-1]]
    return x.clip(xp[:-1, None], xp[1:, None])


@st.composite
def problems(draw, dtype=dtypes):
    """Draw x, xp, fp and an axis."""
    rng, n = draw(rngs), draw(sizes)
    shape = draw(st.lists(st.sampled_from([1, 2, 3, 5, 19]), max_size=2))
    axis = draw(st.integers(0, len(shape)))
    xp = uneven(rng, n)[:: draw(st.sampled_from([1, 1, -1]))]
    x = among(rng, xp, 40 if len(shape) == 2 else None)
    return x, xp, rough(rng, (*shape[:axis], n, *shape[axis:]), draw(dtype)), axis


def assert_near(actual, expected, scale=10):
    assert (actual.dtype, actual.shape) == (expected.dtype, expected.shape)
    np.testing.assert_allclose(actual, expected, 0, 200 * np.finfo(actual.dtype).eps * scale)


def assert_pieces_in_range(values, fp):
    assert (values >= np.minimum(fp[:-1], fp[1:])[:, None]).all()
    assert (values <= np.maximum(fp[:-1], fp[1:])[:, None]).all()
