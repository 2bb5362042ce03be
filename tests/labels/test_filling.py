"""Filling gaps from the row before or after, which has a loop of its own."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import ppha
import ppha.pandas
import ppha.xarray
from ppha._kernel.labels import carry_forward

from ..support import assert_same_bits, floats, layouts, rngs, rough, with_holes

methods = st.sampled_from(["previous", "next"])
ends = st.sampled_from([None, np.nan])


@given(rngs, floats, layouts, methods, ends, ends, st.sampled_from([1, -1]), st.integers(0, 1))
def test_it_is_the_plain_call_in_the_gaps(rng, dtype, layout, method, left, right, step, axis):
    values = with_holes(rng, rough(rng, rng.integers(1, 7, 2), dtype), rng.random())
    labels = np.cumsum(rng.integers(1, 4, values.shape[axis]))[::step]
    options = {"method": method, "left": left, "right": right}
    plain = ppha.interp(labels, labels, values, axis=axis, nan_policy="omit", **options)
    dim = "xy"[axis]
    filled = xr.DataArray(layout(values), {dim: labels}, ("x", "y")).ppha.interp(dim=dim, **options)
    assert_same_bits(filled.values, np.where(np.isnan(values), plain, values))


def test_a_value_is_carried_through_a_gap_of_many_blocks():
    series = pd.Series(np.nan, range(2**21 + 5), "f4")
    series[[3, 2**20 - 1]] = 7, 8
    assert series.ppha.interp(method="previous", right=None).equals(series.ffill())
    assert series.ppha.interp(method="next", left=None).equals(series.bfill())


def test_a_gap_at_a_repeated_label_takes_the_sample_at_that_label():
    series = pd.Series([1, np.nan, 5], [0, 1, 1])
    assert series.ppha.interp(method="previous").tolist() == [1, 5, 5]


@pytest.mark.parametrize("option", ["monotone", "workers", "extrapolate"])
def test_the_other_options_are_still_checked(option):
    with pytest.raises(TypeError, match=f"{option} must be"):
        pd.Series([1.0, np.nan]).ppha.interp(method="previous", **{option: "yes"})


def test_the_kernel_refuses_a_result_of_another_shape():
    with pytest.raises(ValueError, match="does not match"):
        carry_forward(np.ones((2, 3)), np.ones((2, 2)), False, False)
