"""The rows for SciPy's interpolators and smoothers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import interpolate, signal

import ppha

from ..support import rough
from .rows import Row

SCIPY = vars(interpolate) | {"savgol_filter": signal.savgol_filter}
STEPWISE = ["nearest", "previous", "next"]
INSIDE, AROUND = np.arange(0, 20.1, 0.25), np.r_[np.arange(-3, 23, 0.25), np.nan]


def awkward(rng):
    """Yield samples that rise with jumps, fall, or are in no order, in one channel or several."""
    distinct = np.r_[0, np.sort(rng.choice(np.arange(1, 20), 9, replace=False)), 20]
    for xp in (
        distinct,
        distinct[::-1],
        rng.permutation(distinct),
        np.insert(distinct, 4, distinct[4]),
    ):
        yield {"xp": xp, "fp": rough(rng, (3, len(xp)))}
        yield {"xp": xp, "fp": rough(rng, len(xp))}


def assert_same_function(row, x, **names):
    assert_allclose(row.ours(**names)(x), row.theirs(**names)(x), 1e-13, 1e-13)


def assert_both_refuse_to_extrapolate(row, **names):
    for function in row.ours(**names), row.theirs(**names):
        with pytest.raises(ValueError, match=r"bounds_error|interpolation range"):
            function(21)


def test_straight_lines(rng):
    row = Row("`interp1d(xp, fp)`", **SCIPY)
    for names in awkward(rng):
        assert_same_function(row, INSIDE + (INSIDE < 20) / 8, **names)
        assert_both_refuse_to_extrapolate(row, **names)


@pytest.mark.parametrize("kind", STEPWISE)
def test_steps(rng, kind):
    row = Row('`interp1d(xp, fp, kind)`, for `"nearest"`, `"previous"` or `"next"`', **SCIPY)
    for names in awkward(rng):
        assert_same_function(row, INSIDE, kind=kind, **names)
        assert_both_refuse_to_extrapolate(row, kind=kind, **names)


@pytest.mark.parametrize("kind", ["linear", *STEPWISE])
@pytest.mark.parametrize(
    "first_cell",
    [
        "`interp1d(xp, fp, kind, bounds_error=False)`",
        "`interp1d(xp, fp, kind, bounds_error=False, fill_value=(a, b))`",
        '`interp1d(xp, fp, kind, fill_value="extrapolate")`',
    ],
)
def test_beyond_the_samples(rng, first_cell, kind):
    for names in awkward(rng):
        b = np.arange(3.0) if names["fp"].ndim == 2 else np.array([9.0])
        assert_same_function(
            Row(first_cell, **SCIPY), AROUND[:-1] + 1 / 8, kind=kind, a=-1, b=b, **names
        )


def test_a_falling_jump_keeps_its_sides_where_interp1d_swaps_them():
    row = Row("`interp1d(xp, fp)`", **SCIPY)
    xp, fp, x = np.array([2, 1, 1, 0]), np.array([7, 10, 0, 1]), [0, 0.5, 1.5, 2]
    ours = row.ours(xp=xp, fp=fp)(x)
    assert_allclose(ours, row.theirs(xp=xp[::-1], fp=fp[::-1])(x))
    assert_allclose(ours, [1, 0.5, 8.5, 7])
    assert_allclose(row.theirs(xp=xp, fp=fp)(x), [1, 5.5, 3.5, 7])


@pytest.fixture
def wave(rng):
    """One period of a sine, unevenly sampled."""
    xp = np.linspace(0, 20, 61)
    xp[1:-1] += rng.uniform(-0.1, 0.1, 59)
    fp = np.sin(xp * np.pi / 10 + 1)
    fp[-1] = fp[0]
    return {"xp": xp, "fp": fp}


@pytest.mark.parametrize(
    ("first_cell", "x"),
    [
        ('`interp1d(xp, fp, "cubic")`', INSIDE),
        ("`PchipInterpolator(xp, fp)`", np.r_[-0.1, INSIDE, 20.1]),
        ("`CubicSpline(xp, fp)`", np.r_[-0.1, INSIDE, 20.1]),
        ('`CubicSpline(xp, fp, bc_type="periodic")`', 3 * AROUND),
        ("`Akima1DInterpolator(xp, fp)`", AROUND),
    ],
)
def test_the_cubics_are_near(wave, first_cell, x):
    row = Row(first_cell, **SCIPY, **wave)
    assert_allclose(row.ours()(x), row.theirs()(x), atol=2e-3)


def test_neither_monotone_cubic_passes_its_samples(rng):
    row = Row(
        "`PchipInterpolator(xp, fp)`", **SCIPY, xp=np.arange(21), fp=[0, 3, 4, 3.9, 0, 0, 2] * 3
    )
    for function in row.ours(), row.theirs():
        assert_allclose([function(INSIDE).min(), function(INSIDE).max()], [0, 4], atol=1e-14)


def test_calculus_and_roots(wave):
    ours, theirs = {"f": ppha.Interpolator(**wave)}, {"f": interpolate.CubicSpline(*wave.values())}
    cell = "`f(x, nu)`, `f.derivative(nu)`, `f.antiderivative(nu)`, `f.integrate(a, b)`"
    for nu in 1, 2:
        row = Row(cell, x=INSIDE, nu=nu, a=17, b=2)
        for number in range(4):
            results = row.ours(number, **ours), row.theirs(number, **theirs)
            assert_allclose(*(f(INSIDE) if callable(f) else f for f in results), atol=5e-3)
    row = Row("`f.roots()`, `f.solve(y)`", y=0.5)
    for number in range(2):
        roots = row.ours(number, **ours), row.theirs(number, **theirs)
        inside = [each[(each >= 0) & (each <= 20)] for each in roots]
        assert len(inside[0]) == 2
        assert_allclose(*inside, atol=1e-4)


@pytest.mark.parametrize(
    ("first_cell", "truth"),
    [
        ("`make_smoothing_spline(x, y)(x)`", np.sin),
        ("`UnivariateSpline(x, y, s=len(x) * sigma**2)(x)`", np.sin),
        ("`savgol_filter(y, window, 3, deriv=1, delta=x[1] - x[0])`", np.cos),
    ],
)
def test_both_smoothers_find_the_signal(rng, first_cell, truth):
    x, sigma = np.linspace(0, 12, 200), 0.1
    noise = rng.normal(size=200)
    y = np.sin(x) + sigma * noise / noise.std()
    row = Row(first_cell, **SCIPY, x=x, y=y, sigma=sigma, window=41)
    unsmoothed = np.gradient(y, x) if truth is np.cos else y
    for result in row.ours(), row.theirs():
        assert np.linalg.norm(result - truth(x)) < np.linalg.norm(unsmoothed - truth(x)) / 2
