"""Lines that lie end to end get the bits that `interp` gives each alone."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from ppha._interp.ragged import interp_ragged

from ..support import assert_same_bits, rngs, rough, tiny_blocks, with_holes
from .inputs import METHODS, among, policies, uneven

OPTIONS = [
    {},
    {"left": -5.0, "right": np.nan},
    {"extrapolate": "tangent"},
    {"monotone": True, "max_gap": 3},
    {"period": 2500},
]


def offsets_of(lines):
    return np.cumsum([0, *map(len, lines)])


def joined(xs, xps, fps, **options):
    x, xp, fp = map(np.concatenate, (xs, xps, fps))
    return interp_ragged(x, offsets_of(xs), xp, fp, offsets_of(xps), **options)


@given(
    rngs,
    st.sampled_from(METHODS),
    policies,
    st.sampled_from(OPTIONS),
    st.sampled_from(["f4", "f8", "c16"]),
    st.sampled_from([(), (3,)]),
    st.sampled_from(["f8", "i8"]),
)
def test_each_line_has_the_bits_of_interp(rng, method, policy, options, dtype, channels, kind):
    options = {"method": method, "nan_policy": policy, **options}
    if method in METHODS[2:] and rng.random() < 0.5:
        options["tolerance"] = 1
    sizes = rng.choice([1, 2, 5, 30, 200], 7)
    xps = [uneven(rng, n)[:: rng.choice([1, 1, -1])].astype(kind) for n in sizes]
    xs = [among(rng, xp, rng.choice([0, 1, 20])).astype(kind) for xp in xps]
    fps = [with_holes(rng, rough(rng, (n, *channels), dtype), rng.choice([0, 0.2])) for n in sizes]
    lines = zip(xs, xps, fps, strict=True)
    expected = np.concatenate([ppha.interp(*line, **options) for line in lines])
    assert_same_bits(joined(xs, xps, fps, **options), expected)
    with tiny_blocks():
        assert_same_bits(joined(xs, xps, fps, **options, workers=2), expected)


def test_a_line_with_no_samples_is_missing():
    result = joined([[0.5], [1, 2], [0.5]], [[0, 1], [], [0, 2]], [[0, 4], [], [0, 4]])
    np.testing.assert_array_equal(result, [2, np.nan, np.nan, 1])


def test_times_of_two_units():
    days = np.datetime64("2026-01-01") + np.array([0, 1, 5])
    noons = days[:2] + np.timedelta64(12, "h")
    options = {"method": "linear", "max_gap": np.timedelta64(2, "D")}
    result = joined([noons, noons], [days, days[:2]], [[0, 2, 3], [4, 8]], **options)
    np.testing.assert_array_equal(result, [1, np.nan, 6, 8])


def test_a_line_out_of_order_is_refused():
    with pytest.raises(ValueError, match="rise or fall"):
        joined([[1], [1]], [[0, 1], [0, 2, 1]], [[0, 1], [0, 1, 2]])
