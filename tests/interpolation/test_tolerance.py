"""`tolerance`: a step reaches only so far from its sample."""

import pickle

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import nan
from numpy.testing import assert_array_equal

import ppha

from ..support import assert_same_bits, rngs, rough, tiny_blocks, with_holes
from .inputs import FP, HOURS, XP, among, uneven

ARGUMENTS = [1, 2, 5, 60], [0, 6], [1, 2]


def test_a_reading_is_forgotten():
    assert_array_equal(ppha.interp(*ARGUMENTS, method="previous", tolerance=2), [1, 1, nan, nan])


@given(rngs, st.sampled_from(["nearest", "previous", "next"]), st.sampled_from([0, 0.3, 2]))
def test_it_agrees_with_pandas(rng, method, tolerance):
    xp = uneven(rng, 40)
    x, fp = among(rng, xp, 400), with_holes(rng, rough(rng, (40, rng.choice([1, 9]))))
    word = {"previous": "ffill", "next": "bfill"}.get(method, method)
    options = {"method": method, "tolerance": tolerance, "extrapolate": True, "nan_policy": "omit"}
    result = ppha.interp(x, xp, fp, **options)
    for values, samples in zip(result.T, fp.T, strict=True):
        kept = pd.Series(samples, xp)[np.isfinite(samples)]
        assert_array_equal(values, kept.reindex(x, method=word, tolerance=tolerance))

    f = ppha.Interpolator(xp, fp, **options)
    assert_same_bits(np.array([f(each) for each in x[:20]]), result[:20])
    with tiny_blocks():
        assert_same_bits(ppha.interp(x, xp[::-1], fp[::-1], **options), result)
        assert_same_bits(
            ppha.interp(x, np.broadcast_to(xp[:, None], fp.shape), fp, **options), result
        )


@pytest.mark.parametrize("right", [7, [7, 7]])
def test_an_end_that_is_given_wins(right):
    x, fp = [-9, -1, 3, 60], np.ma.array([[1, 1], [2, 2]])
    result = ppha.interp(x, [0, 6], fp, right=right, method="nearest", tolerance=2)
    assert result[:, 0].tolist() == [None, 1, None, 7]


def test_it_reaches_over_the_seam_of_a_period():
    result = ppha.interp([1, 3], [5, 9], [1, 2], period=10, method="previous", tolerance=2)
    assert_array_equal(result, [2, nan])


@pytest.mark.parametrize("tolerance", [np.timedelta64(90, "m"), pd.Timedelta("90min"), "PT1.5H"])
def test_it_is_a_duration_beside_times(tolerance):
    x = HOURS[1] + np.array([90, 91], "m8[m]")
    options = {"method": "previous", "tolerance": tolerance}
    f = pickle.loads(pickle.dumps(ppha.Interpolator(HOURS, FP, **options)))
    for result in (ppha.interp(x, HOURS, FP, **options), f(x)):
        assert_array_equal(result, [1, nan])


def test_it_is_converted_to_the_unit_of_xp():
    result = ppha.interp([1.4, 1.6] * u.km, XP * u.km, FP, method="previous", tolerance=500 * u.m)
    assert_array_equal(result, [1, nan])


def test_only_a_pickle_with_it_needs_the_new_version():
    states = [
        ppha.Interpolator(XP, FP, method="next", tolerance=t).__getstate__() for t in (None, 0)
    ]
    assert [state["version"] for state in states] == [1, 2]


@pytest.mark.parametrize(
    ("method", "tolerance", "error", "message"),
    [
        ("cubic", 1, ValueError, "tolerance needs method='nearest'"),
        ("linear", 1, ValueError, "tolerance needs method='nearest'"),
        ("next", -1, ValueError, "tolerance must not be negative"),
        ("next", nan, ValueError, "tolerance must be finite"),
        ("next", np.timedelta64(1, "s"), TypeError, "tolerance must be a real number"),
    ],
)
def test_refusals(method, tolerance, error, message):
    with pytest.raises(error, match=message):
        ppha.interp(1, XP, FP, method=method, tolerance=tolerance)
    with pytest.raises(error, match=message):
        ppha.Interpolator(XP, FP, method=method, tolerance=tolerance)


def test_there_is_no_calculus_with_it():
    with pytest.raises(ValueError, match="cannot be used with tolerance"):
        ppha.Interpolator(XP, FP, method="next", tolerance=1).integrate(0, 1)
