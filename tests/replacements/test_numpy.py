"""The rows for `np.interp`."""

import astropy.units as u
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ppha

from ..support import rough, with_holes
from .rows import Row

DAYS = np.arange(3).astype("M8[D]")


def awkward(rng):
    """Return positions on, between and beyond samples that have jumps."""
    xp = np.sort(rng.integers(0, 40, 30)).astype(float)
    return {"x": rng.permutation(np.r_[-np.inf, np.arange(-2, 42, 0.25), np.nan, np.inf]), "xp": xp}


def test_the_same_numbers(rng):
    row = Row("`np.interp(x, xp, fp)`, for the same numbers")
    for _ in range(20):
        names = awkward(rng) | {"fp": with_holes(rng, rough(rng, 30))}
        assert_allclose(row.ours(**names), row.theirs(**names), 1e-14, 1e-14)


def test_a_smooth_curve(rng):
    row = Row("`np.interp(x, xp, fp)`, for a smooth curve")
    for _ in range(20):
        names = awkward(rng)
        names["fp"] = np.where(rng.random(30) < 0.1, np.nan, np.sin(names["xp"] / 10))
        assert_allclose(row.ours(**names), row.theirs(**names), atol=0.1)


# For each input: the arguments, what numpy gives or raises, and what ppha does.
DIFFERENCES = [
    ("`xp` out of order, or NaN", (0.5, [0, 2, 1], [0, 2, 1]), 0.5, (ValueError, "index")),
    ("`xp` out of order, or NaN", (0.5, [0, 1, np.nan], [0, 1, 2]), 0.5, (ValueError, "index 2")),
    ("a falling `xp`", (0.5, [2, 1, 0], [4, 2, 0]), 0, 1),
    (
        "two of `xp` whole periods apart",
        (0.5, [0, 1, 2, 5], [0, 1, 2, 1], None, None, 4),
        0.5,
        (ValueError, "period"),
    ),
    ("two of `xp` whole periods apart", (0.5, [0, 1, 4], [0, 1, 0], None, None, 4), 0.5, 0.5),
    ("text, or an infinite `period`", (["0.5"], [0, 1], [0, 1]), 0.5, (TypeError, "x must")),
    (
        "text, or an infinite `period`",
        (0.5, [0, 1], [0, 1], None, None, np.inf),
        0.5,
        (ValueError, "period"),
    ),
    ("datetimes and durations", (DAYS[1], DAYS[::2], [0, 2]), (TypeError, "cast"), 1),
    ("a mask", (0.5, [0, 1], np.ma.masked_equal([0, 9], 9)), 4.5, np.nan),
    ("integer positions above 2^53", (2**60 + 1, [2**60, 2**60 + 1024], [0, 1024]), 0, 1),
    ("a unit on `x` and on `xp`", (30 * u.min, [0, 1] * u.h, [0, 8]), 4, 4),
]


@pytest.mark.parametrize(("first_cell", "arguments", "theirs", "ours"), DIFFERENCES)
def test_a_difference(first_cell, arguments, theirs, ours):
    cells = Row(first_cell).cells[1:]
    calls = (lambda: np.interp(*arguments), lambda: ppha.interp(*arguments, method="linear"))
    for call, expected, cell in zip(calls, (theirs, ours), cells, strict=True):
        if isinstance(expected, tuple):
            assert "an error" in cell
            with pytest.raises(expected[0], match=expected[1]):
                call()
        else:
            assert_array_equal(np.ma.filled(call(), np.nan), expected)


def test_infinite_ends():
    Row("`xp` that starts or ends at an infinity")
    arguments = np.arange(-2, 4, 0.5), [-np.inf, 0, 2, np.inf], [1, 1, 0.5, 0]
    assert_array_equal(ppha.interp(*arguments, method="linear"), np.interp(*arguments))
    with pytest.raises(ValueError, match="xp must"):
        ppha.interp(*arguments)


@pytest.mark.parametrize(("dtype", "theirs", "ours"), ["fdf", "edf", "FDF"])
def test_precision(dtype, theirs, ours):
    Row("float32, float16 or complex64 `fp`")
    arguments = [0.5], [0, 1], np.ones(2, dtype)
    assert (np.interp(*arguments).dtype, ppha.interp(*arguments).dtype) == (theirs, ours)


def test_a_unit_on_one_side():
    Row("a unit on only one of `x` and `xp`")
    arguments = 0.5 * u.min, [0, 1], [0, 8]
    with pytest.raises(u.UnitsError):
        np.interp(*arguments)
    with pytest.warns(UserWarning, match="unit"):
        assert ppha.interp(*arguments) == 4


def test_a_unit_on_the_samples():
    Row("a unit on `fp`")
    arguments = 0.5, [0, 1], [0, 8] * u.m
    assert ppha.interp(*arguments) * u.m == np.interp(*arguments) == 4 * u.m
