"""`interp` reads its arguments as `numpy.interp` does, and takes times too."""

import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha

from ..support import assert_same_bits, rngs, rough, tiny_blocks

XP, FP = [0, 1, 3, 4, 6, 7], [5.0, 1, 4, 4, 9, 2]
HOURS = np.datetime64("2026-03-01T00") + np.array(XP)
nan, inf = np.nan, np.inf


@pytest.mark.parametrize(
    "x",
    [
        *(2.5, 2, True, np.float32(1.5), np.array(2.5), nan, [], [[]], (3, 0.5), range(-2, 9)),
        *([inf, -inf, nan, 7, 0], np.arange(24.0).reshape(2, 3, 4).T / 3, np.uint8([200, 3])),
        pd.Series([1.5, 9]),
    ],
    ids=repr,
)
@pytest.mark.parametrize("ends", [(), (-1,), (None, nan), (inf, 3)])
@pytest.mark.parametrize("gain", [2, 2 - 1j])
def test_on_a_straight_line_it_is_numpys(x, ends, gain):
    arguments = x, XP, np.multiply(XP, gain), *ends
    result, expected = ppha.interp(*arguments), np.interp(*arguments)
    assert (type(result), result.dtype) == (type(expected), expected.dtype)
    assert result.shape == expected.shape
    np.testing.assert_allclose(result, expected, 1e-15)


def test_one_sample_is_a_constant():
    assert ppha.interp([1, 2, 3], [2], [7]).tolist() == [7, 7, 7]
    assert ppha.interp([1, 2, 3], [2], [7], 0, 9).tolist() == [0, 7, 9]


def test_the_shape_of_x_takes_the_place_of_the_axis(rng):
    fp, x = rough(rng, (2, 6, 3)), rng.uniform(0, 7, (4, 5))
    flat = ppha.interp(x.ravel(), XP, fp, axis=-2)
    out = np.empty((2, 4, 5, 3), order="F")
    assert_same_bits(ppha.interp(x, XP, fp, axis=1, out=out), flat.reshape(out.shape))
    assert_same_bits(ppha.interp(x[0, 0], XP, fp, axis=1), flat[:, 0])


def test_left_is_below_the_least_of_falling_positions():
    x = [-1, 0.5, 5, 8]
    assert_same_bits(ppha.interp(x, XP[::-1], FP[::-1], -5, 50), ppha.interp(x, XP, FP, -5, 50))


def test_a_masked_position_gives_a_masked_value():
    result = ppha.interp(np.ma.masked_equal([1, -999, 3], -999), XP, FP)
    assert result.tolist() == [1, None, 4]


@given(rngs, st.integers(1, 12), st.sampled_from([int, float]), st.sampled_from([360, -360]))
def test_a_period_repeats_the_samples(rng, n, kind, period):
    xp, fp = np.sort(rng.choice(360, n, replace=False)).astype(kind), rough(rng, n)
    x, laps = rng.integers(-1000, 1000, 50).astype(kind), 360 * np.arange(-9, 9)
    expected = ppha.interp(x, np.add.outer(laps, xp).ravel(), np.tile(fp, len(laps)))
    order = rng.permutation(n)
    scattered = (xp + 360 * rng.integers(-2, 3, n))[order]
    with tiny_blocks():
        assert_same_bits(ppha.interp(x, scattered, fp[order], 1, 2, period), expected)


def test_a_sample_may_close_the_period():
    xp, x = np.linspace(0, 2 * np.pi, 33), np.linspace(-7, 7, 200)
    result = ppha.interp(x, xp, np.cos(xp), period=2 * np.pi)
    np.testing.assert_allclose(result, np.cos(x), atol=1e-4)


def test_a_closing_sample_keeps_its_own_value():
    xp, fp = [0, 90, 180, 270, 360], [1, 2, 3, 4, 9]
    np.testing.assert_array_equal(ppha.interp(xp, xp, fp, period=360), fp)


@pytest.mark.parametrize("period", [2**62, 10**30])
def test_a_long_integer_period_does_not_overflow(period):
    arguments = np.array([-0.1, 0.4]) * float(period), np.array([0, 0.25, 0.5]) * float(period)
    expected = ppha.interp([-0.1, 0.4], [0, 0.25, 0.5], [1, 2, 4], period=1)
    np.testing.assert_allclose(ppha.interp(*arguments, [1, 2, 4], period=period), expected)


def test_a_gap_is_bridged_across_the_seam():
    fp = np.array([nan, 1, 2, 3, 4, 3, 2, nan])
    expected = ppha.interp([0, 7], [1, 2, 3, 4, 5, 6], fp[1:7], period=8)
    assert_same_bits(ppha.interp([0, 7], range(8), fp, period=8, nan_policy="omit"), expected)


def test_hours_into_five_minutes(rng):
    hours, fp = np.arange("2026-03-01", "2026-03-02", dtype="M8[h]"), rough(rng, 24)
    result = ppha.interp(np.arange(hours[0], hours[-1] + 1, np.timedelta64(5, "m")), hours, fp)
    assert_same_bits(result[::12], fp)
    assert_same_bits(result, ppha.interp(range(0, 1440, 5), range(0, 1440, 60), fp))


@pytest.mark.parametrize(
    "origin", [np.datetime64("2026-12-21", "ns"), np.timedelta64(10**18, "ns")]
)
def test_nanoseconds_are_not_rounded(rng, origin):
    xp, fp = 30 + 100 * np.arange(50), rough(rng, 50)
    x = (origin + 1000 * np.arange(6)).astype(origin.dtype.str.replace("ns", "us"))
    assert_same_bits(ppha.interp(x, origin + xp, fp), ppha.interp(1000 * np.arange(6), xp, fp))


def test_large_integers_are_not_rounded():
    big, x = 2**60, np.arange(8)
    assert_same_bits(ppha.interp(big + x, big + np.array(XP), FP), ppha.interp(x, XP, FP))
    assert ppha.interp(float(big), big - 3 + np.array(XP), FP) == 4


@pytest.mark.parametrize(
    ("x", "xp"),
    [
        (datetime.datetime(2026, 3, 1, 2, 30), HOURS),
        (pd.Timestamp("2026-03-01 02:30"), pd.DatetimeIndex(HOURS)),
        (pd.Timestamp("2026-03-01 03:30", tz="Europe/Paris"), pd.DatetimeIndex(HOURS, tz="UTC")),
        (datetime.timedelta(minutes=150), pd.Series(pd.to_timedelta(XP, "h"))),
    ],
)
def test_times_as_python_and_pandas_hold_them(x, xp):
    assert ppha.interp(x, xp, FP) == pytest.approx(ppha.interp(2.5, XP, FP), 1e-15)


@pytest.mark.parametrize(
    "duration", [np.timedelta64(90, "m"), datetime.timedelta(hours=1.5), pd.Timedelta("90min")]
)
def test_max_gap_as_a_duration(duration):
    x = np.array(["2026-03-01T00:30", "2026-03-01T02:00", "NaT"], "M8[m]")
    np.testing.assert_array_equal(ppha.interp(x, HOURS, FP, max_gap=duration), [3, nan, nan])


def test_a_period_as_a_duration():
    x = np.datetime64("2031-07-09T02:30")
    result = ppha.interp(x, HOURS, FP, period=np.timedelta64(1, "D"))
    assert result == pytest.approx(ppha.interp(2.5, XP, FP, period=24), 1e-15)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"xp": [0, 1, 3, 2, 6, 7]}, ValueError, "rise or fall throughout; got 2 at index 3"),
        ({"xp": [0, 1, 1, 4, 1, 7]}, ValueError, "rise or fall throughout; got 1 at index 4"),
        ({"xp": [7, 6, 4, 5, 1, 0]}, ValueError, "rise or fall throughout; got 5 at index 3"),
        ({"xp": [0, 1, 3, 4, 6, -1]}, ValueError, "rise or fall throughout; got -1 at index 5"),
        ({"xp": [0, nan, 3, 4, 6, 7]}, ValueError, "no missing .* got nan at index 1"),
        ({"xp": [0, 1, 3, 4, 6, inf]}, ValueError, "got inf at index 5"),
        ({"xp": np.ma.masked_equal(XP, 4)}, ValueError, "masked value at index 3"),
        ({"xp": [-1.7e308, 1.7e308], "fp": [0, 1]}, ValueError, "steps that float64 can hold"),
        ({"x": HOURS[:2], "xp": np.where(np.eye(6)[2], None, HOURS).astype("M8[h]")},
         ValueError, "got NaT at index 2"),
        ({"xp": XP[:4]}, ValueError, "same length .* got 4 and 6, so index 4"),
        ({"xp": [XP]}, ValueError, r"xp must have shape \(n,\)"),
        ({"xp": [], "fp": []}, ValueError, "n >= 1"),
        ({"x": [1j, 2]}, TypeError, "x must hold real numbers"),
        ({"x": ["1", "2"]}, TypeError, "x must hold real numbers"),
        ({"x": np.uint64([1, 2**63])}, ValueError, "x must fit in int64"),
        ({"xp": HOURS}, TypeError, "both be numbers, both datetimes or both durations"),
        ({"x": HOURS[:2], "xp": pd.DatetimeIndex(HOURS, tz="UTC")}, TypeError, "time zone"),
        ({"x": HOURS[:2].astype("M8[ns]"), "xp": HOURS + 10**7}, ValueError, "xp must fit in"),
        ({"x": HOURS[:2], "xp": HOURS, "max_gap": 2}, TypeError, "max_gap must be a duration"),
        ({"max_gap": np.timedelta64(2, "h")}, TypeError, "max_gap must be a real number"),
        ({"max_gap": 0}, ValueError, "max_gap must be positive"),
        ({"max_gap": nan}, ValueError, "max_gap must be finite"),
        ({"period": 0}, ValueError, "period must not be zero"),
        ({"period": 6}, ValueError, "xp must not repeat within the period; got 6 at index 4"),
        ({"left": 1j}, TypeError, "left must be a real number"),
        ({"right": [1, 2]}, TypeError, "right must be a real number"),
        ({"axis": 1}, ValueError, "axis 1 is out of range"),
        ({"monotone": "yes"}, TypeError, "monotone must be True or False"),
        ({"nan_policy": "drop"}, ValueError, "nan_policy must be one of"),
        ({"fp": [1, 2, nan, 4, 5, 6], "nan_policy": "raise"}, ValueError, "fp must .* index 2"),
        ({"fp": list("abcdef")}, TypeError, "fp must hold"),
        ({"x": [1, 2, 3]}, ValueError, "out must have the result's shape"),
    ],
)  # fmt: skip
def test_a_refusal_names_the_rule_and_leaves_out_alone(change, error, message):
    out = np.full(2, 77.0)
    with pytest.raises(error, match=message):
        ppha.interp(**{"x": [1, 2], "xp": XP, "fp": FP, "out": out, **change})
    assert out.tolist() == [77, 77]


def test_a_fault_at_the_edge_of_a_block_is_found():
    for i in range(1, 200):
        xp = np.arange(200)
        xp[i] = xp[i - 1] - 1
        with tiny_blocks(), pytest.raises(ValueError, match=f"at index {i},"):
            ppha.interp(0, xp, xp)


@pytest.mark.parametrize("name", ["x", "xp", "fp"])
def test_out_may_overlap_no_argument(name):
    arguments = {each: np.arange(6.0) for each in ("x", "xp", "fp")}
    with pytest.raises(ValueError, match=f"out must not overlap {name}$"):
        ppha.interp(**arguments, out=arguments[name])
