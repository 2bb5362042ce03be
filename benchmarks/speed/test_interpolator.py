"""`Interpolator`, which is made once, outside the timing. So is its peer, if that is an object."""

from functools import partial

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline, PchipInterpolator, interp1d

import ppha

from ..peers import random_walk, repeated, uneven
from .test_interp import N, problem

HOURS_A_YEAR = 8760


def one_by_one(function, xp, *arguments):
    """Return a loop of scalar calls all over the table, whose output is one call."""
    positions = np.random.default_rng(0).uniform(xp[0], xp[-1], 500).tolist()
    if arguments:
        fp = arguments[0]
        return lambda: len([function(x, xp, fp) for x in positions])
    return lambda: len([function(x) for x in positions])


@pytest.mark.parametrize(("n", "method"), [(100, "cubic"), (N, "cubic"), (100, "linear")])
def test_a_scalar(compare, n, method):
    xp, fp = uneven(n), random_walk(n)
    ours = one_by_one(ppha.Interpolator(xp, fp, method=method), xp)
    case = f"one position in {n:,} samples, {method}"
    compare(case, ours, "np.interp", one_by_one(np.interp, xp, fp), faster=2, per="call")


def test_three_columns(compare):
    xp, fp = uneven(HOURS_A_YEAR), random_walk((HOURS_A_YEAR, 3))
    ours, theirs = (one_by_one(each(xp, fp), xp) for each in (ppha.Interpolator, PchipInterpolator))
    compare("one position, three columns", ours, "PCHIP", theirs, faster=4, per="call")


def test_a_period(compare):
    xp, fp = uneven(HOURS_A_YEAR), random_walk(HOURS_A_YEAR)
    fp[-1] = fp[0]
    ours = one_by_one(ppha.Interpolator(xp, fp, period=xp[-1] - xp[0]), 10 * xp)
    theirs = one_by_one(CubicSpline(xp, fp, bc_type="periodic"), 10 * xp)
    compare("one position, with a period", ours, "cubic spline", theirs, faster=4, per="call")


def test_derivatives(compare):
    x, xp, fp = problem(N, 4)
    ours, theirs = (partial(each(xp, fp), x, 1) for each in (ppha.Interpolator, PchipInterpolator))
    compare("the derivative, 2^18 samples, 4 sorted outputs each", ours, "PCHIP", theirs)


def test_a_scalar_derivative(compare):
    xp, fp = uneven(HOURS_A_YEAR), random_walk(HOURS_A_YEAR)
    ours, theirs = (
        one_by_one(each(xp, fp).derivative(), xp) for each in (ppha.Interpolator, PchipInterpolator)
    )
    compare("the derivative at one position", ours, "PCHIP", theirs, faster=2, per="call")


@pytest.mark.parametrize("n_intervals", [10, HOURS_A_YEAR - 2])
def test_an_integral(compare, n_intervals):
    xp, fp = uneven(HOURS_A_YEAR), random_walk(HOURS_A_YEAR)
    limits = float(xp[0] + 0.1), float(xp[n_intervals] + 0.1)
    ours, theirs = (
        repeated(each(xp, fp).integrate, *limits) for each in (ppha.Interpolator, PchipInterpolator)
    )
    compare(
        f"integrate over {n_intervals:,} intervals", ours, "PCHIP", theirs, faster=1, per="call"
    )


@pytest.mark.parametrize("n", [16, 200, HOURS_A_YEAR])
def test_make_and_ask_once(compare, n):
    x, xp, fp = problem(n, 1)
    ours = repeated(lambda: ppha.Interpolator(xp, fp, method="linear", bounds_error=True)(x))
    theirs = repeated(lambda: interp1d(xp, fp)(x))
    case = f"make it of {n:,} samples, and ask once, linear"
    compare(case, ours, "interp1d", theirs, faster=1, per="call")


@pytest.mark.parametrize(("n", "outputs_each"), [(16, 8), (N, 1), (N, 12)])
def test_an_array(compare_own, n, outputs_each):
    x, xp, fp = problem(n, outputs_each)
    ours, theirs = partial(ppha.Interpolator(xp, fp), x), partial(ppha.interp, x, xp, fp)
    compare_own(f"{n:,} samples to {len(x):,}", ours, "interp", theirs, faster=1)


def test_an_ode(compare):
    """A room follows a year of hourly weather for a week. The solver chooses its own steps."""
    hours = np.arange(float(HOURS_A_YEAR))
    day = np.sin(2 * np.pi * hours / 24)
    noise = np.random.default_rng(0).normal(0, 0.3, (HOURS_A_YEAR, 3))
    table = np.c_[10 + 5 * day, 4 + day, 300 * day.clip(0)] + noise

    def solved(kind):
        weather = kind(hours, table)  # which is timed here, as part of the job

        def warming(hour, inside):
            outside, wind, sun = weather(hour)
            return (0.1 + 0.01 * wind) * (outside - inside) + 0.002 * sun

        assert solve_ivp(warming, (0, 168), [20.0], rtol=1e-6, max_step=1).success
        return 1

    ours, theirs = partial(solved, ppha.Interpolator), partial(solved, PchipInterpolator)
    compare("solve_ivp on 8,760 hours of three columns", ours, "PCHIP", theirs, faster=1, per="run")
