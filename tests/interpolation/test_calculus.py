"""Derivatives and integrals of an `Interpolator`, held to its own values."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from ppha import Interpolator

from ..support import assert_same_bits, rngs, rough, tiny_blocks
from .inputs import FP, HOURS, METHODS, XP, uneven

nan, inf = np.nan, np.inf
PERIOD = 130.0
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)  # exact up to degree 7
ENDS = [
    {},
    {"left": [2, -3], "right": 1.5},
    {"extrapolate": True},
    {"extrapolate": "tangent"},
    {"period": PERIOD},
]


@st.composite
def functions(draw):
    """Draw an Interpolator of two channels, and every position at which a piece may end."""
    rng, n = draw(rngs), draw(st.sampled_from([1, 2, 3, 6, 20]))
    xp = uneven(rng, n)
    xp[n // 2] = xp[n // 2 - 1] if n > 3 and draw(st.booleans()) else xp[n // 2]
    fp = rough(rng, (n, 2), draw(st.sampled_from(["f8", "c16"])))
    if n > 2 and draw(st.booleans()):
        fp[rng.integers(n, size=2), [0, 1]] = nan
    options = {"method": draw(st.sampled_from(["cubic", *METHODS])), **draw(st.sampled_from(ENDS))}
    if options["method"] in ("previous", "next"):  # which would be missing at one end
        options.pop("extrapolate", None)
    laps = np.add.outer(PERIOD * np.arange(-3, 4), xp).ravel()
    middles = [(laps[:-skip] + laps[skip:]) / 2 for skip in (1, 2, 3)]
    breaks = np.unique(np.concatenate([laps, *middles]))
    return Interpolator(xp, fp, nan_policy="omit", **options), breaks, xp


def by_quadrature(f, a, b, breaks):
    edges = np.r_[a, breaks[(breaks > a) & (breaks < b)], b]
    half = np.diff(edges)[:, None] / 2
    values = f(edges[:-1, None] + half * (1 + NODES))
    return np.einsum("ij,ijc->c", half * WEIGHTS, values)


@given(functions(), rngs, st.integers(0, 2))
def test_integrals_are_those_of_the_values(function, rng, n_integrals):
    f, breaks, xp = function
    for _ in range(n_integrals):
        f = f.antiderivative()
    reach = rng.choice([3, 250])
    a, b = np.sort(rng.uniform(xp[0] - reach, xp[-1] + reach, 2))
    expected = by_quadrature(f, a, b, breaks)
    tolerance = {"rtol": 1e-9, "atol": 1e-11 * PERIOD ** (n_integrals + 1)}
    assert_allclose(f.integrate(a, b), expected, **tolerance)
    assert_allclose(f.integrate(b, a), -expected, **tolerance)
    assert_allclose(np.diff(f.antiderivative()([a, b]), axis=0)[0], expected, **tolerance)


@given(functions(), st.integers(1, 4))
def test_derivatives_are_those_of_the_values(function, nu):
    f, breaks, _ = function
    wide = np.diff(breaks) > 0.01
    x, h = (breaks[:-1] + breaks[1:])[wide] / 2, 1e-5
    expected = (f(x + h, nu - 1) - f(x - h, nu - 1)) / (2 * h)
    assert_allclose(f(x, nu), expected, rtol=1e-5, atol=1e-4)
    assert_same_bits(f.derivative(nu)(x), f(x, nu))
    assert_same_bits(f(x[0], nu), f(x, nu)[0])
    assert_same_bits(f.antiderivative()(x, nu + 1), f(x, nu))


@given(functions(), rngs, st.integers(-1, 1))
def test_the_ppoly_has_the_same_values(function, rng, nu):
    f, _, xp = function
    if len(xp) > 1:
        f = f.antiderivative() if nu < 0 else f.derivative(nu)
        x = rng.uniform(xp[0], xp[-1], 40)
        assert_allclose(f.to_ppoly()(x), f(x), rtol=1e-9, atol=1e-9)


@pytest.mark.usefixtures("every_build")
def test_a_cubic_polynomial_is_exact():
    xp, x = np.array([1, 1.5, 2.5, 3, 4, 4.5, 6]), np.linspace(1.5, 4.4, 30)
    f = Interpolator(xp, xp**3)
    for nu, expected in enumerate([x**3, 3 * x**2, 6 * x, 6, 0, 0]):
        assert_allclose(f(x, nu), expected, 1e-11)
    assert f.integrate(1.5, 4) == pytest.approx((4**4 - 1.5**4) / 4, 1e-14)
    assert f(2.0, 10**9) == 0


@pytest.mark.parametrize("kind", [float, int])
def test_at_a_sample_the_derivative_is_to_its_right_but_for_the_last(kind):
    xp = np.array([0, 1, 1, 3, 4], kind)
    f = Interpolator(xp, [0, 1, 5, 9, 6], method="linear")
    assert f(np.array([-1, 0, 1, 3, 4, 5], kind), 1).tolist() == [0, 1, 2, -3, -3, 0]
    shortened = Interpolator(xp, [0, 1, 5, 9, nan], method="linear", nan_policy="omit")
    assert shortened(kind(3), 1) == 2


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("fp", "options"),
    [
        ([1, 1, nan, 1, 1], {"nan_policy": "split"}),
        ([1, 1, nan, 1, 1], {"nan_policy": "omit", "max_gap": 1}),
        (np.ma.masked_equal([1, 1, 9, 1, 1], 9), {}),
    ],
)
def test_a_gap_is_missing_and_spoils_nothing_else(method, fp, options):
    f = Interpolator(range(5), fp, method=method, **options)
    assert_array_equal(np.ma.filled(f([0.5, 1.5, 2.5, 3], 1), nan), [0, nan, nan, 0])
    assert_array_equal(np.ma.filled(f.antiderivative()([-1, 1, 1.5, 4]), nan), [-1, 1, nan, nan])
    assert (f.integrate(0, 1), f.integrate(3, 9)) == (1, 6)
    across = f.integrate(0.5, 3.5)
    assert across is np.ma.masked if np.ma.isMaskedArray(fp) else np.isnan(across)


def test_nearest_is_integrated_up_to_the_middle_beside_a_nan():
    f = Interpolator([-8, 0, 4, 8], [-3, nan, 4, 6], method="nearest")
    assert (f.integrate(-8, -4), f.integrate(2, 8)) == (-12, 28)


def test_a_gap_in_a_period_spoils_only_what_crosses_it():
    f = Interpolator([0, 1, 5, 6], np.ones(4), period=7, max_gap=2)
    assert f.integrate(75.5, 77.5) == 2
    assert np.isnan(f.integrate(75.5, 84.5))
    assert f.antiderivative()(0.5) == 0.5


def test_a_closing_sample_and_a_million_periods():
    xp = np.linspace(0, 2 * np.pi, 201)
    f = Interpolator(xp, 1 + np.cos(xp), period=2 * np.pi)
    far = 2e6 * np.pi + 1
    assert f.integrate(0, far) == pytest.approx(far + np.sin(1), abs=1e-2)
    assert f.antiderivative()(-far) == pytest.approx(-far - np.sin(1), abs=1e-2)
    assert f(far, 1) == pytest.approx(-np.sin(1), abs=1e-4)
    assert f.to_ppoly()(far) == pytest.approx(f(far))


def test_infinite_and_missing_limits():
    f = Interpolator([0, 2], [3, 3], left=0, right=0)
    assert f.integrate(-inf, inf) == 6
    assert Interpolator([0, 2], [3, 3]).integrate(0, inf) == inf
    for limits in ((nan, 1), (1, nan)):
        assert np.isnan(f.integrate(*limits))
    assert np.isnan(f(nan, 1))


def test_a_small_integral_is_not_lost_beside_a_large_one():
    xp = np.linspace(0, 100, 2001)
    assert Interpolator(xp, np.exp(-xp)).integrate(80, 100) == pytest.approx(np.exp(-80), 1e-6, 0)


@pytest.mark.parametrize(
    ("unit", "method", "period"), list(itertools.product("hms", ["cubic", "nearest"], [None, 24]))
)
def test_over_times_they_are_per_second(unit, method, period):
    hours = np.array([-2, 0, 2, 5, 7, 60])
    x = (HOURS[0] + hours).astype(f"M8[{unit}]")
    duration = period and np.timedelta64(period, "h")
    f = Interpolator(HOURS, FP, period=duration, method=method)
    plain = Interpolator(3600 * XP, FP, period=period and 3600 * period, method=method)
    assert_allclose(f(x, 1), plain(3600 * hours, 1), 1e-12, 1e-18)
    assert_allclose(f.antiderivative()(x), plain.antiderivative()(3600 * hours), 1e-12)
    assert f.integrate(x[0], HOURS[2]) == pytest.approx(plain.integrate(-7200, 10800), 1e-12)
    assert f.to_ppoly()(9000) == pytest.approx(plain(9000.001), 1e-5)
    assert np.isnan(f(np.datetime64("NaT", unit), 1))


def test_months_have_no_seconds():
    with pytest.raises(TypeError, match="per second"):
        Interpolator(np.array([0, 1], "m8[M]"), [1, 2])(np.timedelta64(1, "M"), 1)


def test_shapes_dtypes_blocks_and_out(rng):
    fp, x = rough(rng, (2, 6, 3), "f4"), rng.uniform(-1, 8, (400, 30))
    f = Interpolator(XP, fp, axis=1)
    out = np.empty((2, 400, 30, 3), "f4", order="F")
    with tiny_blocks():
        assert f(x, 1, out=out, workers=2) is out
    assert_same_bits(out[1, :, :, 2], Interpolator(XP, fp[1, :, 2])(x, 1))
    assert (f.integrate(0, 1).shape, f.integrate(0, 1).dtype) == ((2, 3), np.float32)
    assert f.to_ppoly()([1, 2, 3, 4]).shape == (2, 4, 3)


def test_scipy_finds_the_roots_and_nothing_beyond_the_samples():
    xp = np.linspace(0.5, 10, 60)
    ppoly = Interpolator(xp, np.sin(xp)).to_ppoly()
    assert_allclose(ppoly.roots(), np.pi * np.arange(1, 4), atol=1e-5)
    assert np.isnan(ppoly(11))
    with pytest.raises(ValueError, match="two or more positions"):
        Interpolator([1], [2]).to_ppoly()


class TestFarApart:
    """Limits and positions of very different sizes or units."""

    DAYS, Y = np.datetime64("2026-01-01") + np.arange(4), (1, 2, 4, 3)

    def test_an_integer_limit_is_not_rounded_beside_a_float(self):
        k = 179 * 10**16
        f = Interpolator(np.arange(4) * 100 + k, self.Y, right=0)
        assert f.integrate(k + 100, np.inf) == pytest.approx(670.83, abs=0.01)
        assert f.integrate(np.inf, k + 100) == pytest.approx(-670.83, abs=0.01)

    @pytest.mark.parametrize(("far", "expected"), [("9999-12-31", 579_600), ("1000", -126_000)])
    def test_a_limit_need_not_fit_the_unit_of_the_other(self, far, expected):
        f = Interpolator(self.DAYS, self.Y, left=0, right=0)
        near, far = self.DAYS[1], np.datetime64(far, "D")
        assert f.integrate(near.astype("M8[ns]"), far) == pytest.approx(f.integrate(near, far))
        assert f.integrate(far, near.astype("M8[ns]")) == pytest.approx(-f.integrate(near, far))
        assert f.integrate(near, far) == pytest.approx(expected)

    def test_periods_may_span_more_than_int64(self):
        f = Interpolator(self.DAYS, self.Y, period=np.timedelta64(4, "D"))
        long_ago = np.datetime64("1700-01-01")
        expected = f.antiderivative()(long_ago)
        assert expected == pytest.approx(-2.57e10, 0.01)
        assert f.antiderivative()(long_ago.astype("M8[ns]")) == pytest.approx(expected)
        assert f.integrate(self.DAYS[0], long_ago.astype("M8[ns]")) == pytest.approx(expected)

    def test_a_ppoly_may_span_more_than_int64(self):
        xp = np.array(["1700", "1900", "2200"], "M8[D]")
        fine, coarse = (
            Interpolator(each, [1, 2, 0]).to_ppoly() for each in (xp.astype("M8[ns]"), xp)
        )
        np.testing.assert_allclose(fine.x, coarse.x)
        np.testing.assert_allclose(fine.c, coarse.c)

    def test_breakpoints_that_would_merge_are_refused(self):
        with pytest.raises(ValueError, match="stay apart as float64"):
            Interpolator(np.arange(4) * 100 + 179 * 10**16, self.Y).to_ppoly()

    @pytest.mark.parametrize("method", METHODS)
    @pytest.mark.parametrize("xp", [[-1e9, 1e9], [-1e9, 0, 1e9]])
    def test_a_short_integral_in_a_long_interval(self, xp, method):
        f = Interpolator(xp, np.ones(len(xp)), method=method)
        assert f.integrate(0, 1e-9) == 1e-9
        assert f.integrate(-1e-9, 1e-9) == 2e-9

    def test_neither_unit_need_be_a_multiple_of_the_other(self):
        f = Interpolator(np.array([0, 4], "m8[6h]"), [1, 1])
        assert f.integrate(np.timedelta64(1, "2h"), np.timedelta64(1, "3h")) == 3600
