"""Plain small calls take their short cuts.

No result shows which way a call went. But the long way always asks whether its result fits in
memory, and a short cut, whose result is small, never does.
"""

import pickle
from unittest import mock

import numpy as np
import pytest

import ppha
from ppha._base import limits
from ppha._refine import ghosts
from specimens.options import CURVE_SCHEMES, MODES, SCHEMES

dtypes = pytest.mark.parametrize("dtype", ["f4", "f8"])


def goes_the_long_way(function, *arguments, **options):
    with mock.patch.object(limits, "memory_bytes", wraps=limits.memory_bytes) as asked:
        function(*arguments, **options)
    return asked.called


@dtypes
def test_refine(rng, dtype):
    x = rng.random(16).astype(dtype)
    for scheme in SCHEMES:
        for mode in MODES:
            assert not goes_the_long_way(ppha.refine, x, 3, scheme=scheme, mode=mode)
    assert not goes_the_long_way(ppha.refine, x[::-2], axis=-1, workers=2)
    assert goes_the_long_way(ppha.refine, x, 3, nan_policy="split")


@dtypes
@pytest.mark.parametrize("closed", [None, False, True])
def test_refine_curve(rng, dtype, closed):
    points = rng.random((16, 2)).astype(dtype)
    for scheme in CURVE_SCHEMES:
        assert not goes_the_long_way(ppha.refine_curve, points, 3, scheme=scheme, closed=closed)
    assert goes_the_long_way(ppha.refine_curve, points, 3, closed=closed, corners=[5])


@dtypes
@pytest.mark.parametrize("options", [{}, {"monotone": True}, {"extrapolate": True}], ids=str)
def test_interp(rng, dtype, options):
    x = np.linspace(-1, 16, 128)
    xp = np.arange(16.0)
    fp = rng.random(16).astype(dtype)
    assert not goes_the_long_way(ppha.interp, x, xp, fp, **options)
    assert not goes_the_long_way(ppha.interp, 2.5, xp, fp, **options)
    assert goes_the_long_way(ppha.interp, x, xp, np.ma.masked_less(fp, 0.2), **options)


@dtypes
def test_an_unpickled_array_goes_as_any_other(rng, dtype):
    """Its dtype equals numpy's own, but is another object."""
    x = pickle.loads(pickle.dumps(rng.random(16).astype(dtype)))
    with mock.patch.object(ghosts, "array_of_lines", None):
        assert not goes_the_long_way(ppha.refine, x, 3)
        ppha.refine(x, 3, out=np.empty(128, dtype))
