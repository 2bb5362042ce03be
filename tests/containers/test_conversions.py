"""Containers that numpy alone would convert wrongly, or too slowly."""

import numpy as np
import pandas as pd
import pytest

import ppha

from ..support import assert_same_bits


@pytest.mark.parametrize(
    "numbers",
    [range(5), range(9, -20, -7), range(2**40, 2**40 + 4), range(-(2**63), 2**63 - 1, 2**62 + 1)],
)
def test_a_range_is_its_numbers(numbers):
    assert_same_bits(ppha.refine(numbers), ppha.refine(list(numbers)))
    assert_same_bits(ppha.refine([numbers] * 2, axis=1), ppha.refine([list(numbers)] * 2, axis=1))


@pytest.mark.parametrize("x", [range(10**14), range(10**30), [range(10**14)]])
def test_a_range_too_long_for_memory_is_refused_at_once(x):
    with pytest.raises(MemoryError, match=r"x is a range of 10+ numbers"):
        ppha.refine(x)


def test_a_null_in_a_dictionary_encoded_array_is_a_gap():
    pa = pytest.importorskip("pyarrow")
    encoded = pa.array([1.0, None, 2, 2]).dictionary_encode()
    for x in (encoded, pa.chunked_array([encoded])):
        np.testing.assert_array_equal(ppha.refine(x, 0), [1, np.nan, 2, 2])


def test_sparse_times_are_times():
    days = pd.arrays.SparseArray(np.array(["2024-01-01", "2024-01-03"], "M8[ns]"))
    assert ppha.interp(np.datetime64("2024-01-02"), days, [0, 4]) == 2


def test_masked_booleans_become_any_integer():
    result = ppha.resize(np.ma.array([True, True, False], mask=[0, 0, 1]), 3, dtype="u8")
    assert result.tolist() == [1, 1, None]
