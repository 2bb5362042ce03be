"""Straight lines and steps, held to numpy and SciPy."""

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import interp1d

import ppha

from ..support import assert_same_bits, floats, rngs, rough, tiny_blocks, with_holes
from .inputs import among, policies, problems, sizes, uneven

STEPS = ["nearest", "previous", "next"]
steps = st.sampled_from(STEPS)
methods = st.sampled_from(["linear", *STEPS])
nan, inf = np.nan, np.inf


def with_jumps(rng, n):
    return np.cumsum(rng.choice([0, 0.1, 1, 1, 2.5], n)) - 7


def unfused_numpy(x, xp, fp, *ends, **options):
    """Return `np.interp`, or skip if this numpy rounds a product and a sum as one."""
    if np.interp(0.1, [0, 1], [-1, 9]) != 10 * 0.1 - 1:
        pytest.skip("this numpy was built with fused multiply-add")
    with np.errstate(all="ignore"):
        return np.interp(x, xp, fp, *ends, **options)


@given(rngs, sizes, st.sampled_from([(), (-3.5,), (None, inf)]), st.sampled_from([0, 0.2]))
def test_linear_gives_the_bits_of_numpy(rng, n, ends, share):
    xp = with_jumps(rng, n + 1)
    fp = with_holes(rng, rough(rng, n + 1) * rng.choice([1, -1, 1e307], n + 1), share)
    x = with_holes(rng, among(rng, xp), share / 100)
    expected = unfused_numpy(x, xp, fp, *ends)
    assert_same_bits(ppha.interp(x, xp, fp, *ends, method="linear"), expected)
    way = -1 if xp[0] < xp[-1] else 1
    with tiny_blocks():
        assert_same_bits(ppha.interp(x, xp[::way], fp[::way], *ends, method="linear"), expected)


@given(rngs, sizes)
def test_with_a_period_too(rng, n):
    xp, fp, x = rng.uniform(-400, 400, n), rough(rng, n), rng.uniform(-999, 999, 99)
    expected = unfused_numpy(x, xp, fp, period=360)
    assert_same_bits(ppha.interp(x, xp, fp, period=360, method="linear"), expected)


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("n_outputs", [30, 300, 1000, 12_000])
@pytest.mark.parametrize("is_sorted", [True, False])
def test_linear_on_every_way_of_locating(rng, n_outputs, is_sorted):
    xp, fp = uneven(rng, 1000), with_holes(rng, rough(rng, 1000), 0.02)
    x = rng.uniform(xp[0] - 5, xp[-1] + 5, n_outputs)
    x = np.sort(x) if is_sorted else x
    assert_same_bits(ppha.interp(x, xp, fp, method="linear"), unfused_numpy(x, xp, fp))


@given(rngs, sizes, steps, st.sampled_from([int, float]))
def test_steps_agree_with_interp1d(rng, n, method, kind):
    xp = (10 * with_jumps(rng, n + 1)).astype(kind) * (0.1 if kind is float else 1)
    fp = with_holes(rng, rough(rng, n + 1))
    ties = (xp[:-1] / 2 + xp[1:] / 2).astype(kind)
    x = np.r_[among(rng, xp).astype(kind), np.sort(np.r_[xp, ties])].clip(xp[0], xp[-1])
    expected = interp1d(xp, fp, method, assume_sorted=True)(x)
    assert_same_bits(ppha.interp(x, xp, fp, method=method), expected)
    with tiny_blocks():
        assert_same_bits(ppha.interp(x, xp, fp, method=method, workers=2), expected)


@pytest.mark.parametrize("method", ["nearest", "next"])
def test_the_first_of_many_repeats_is_found_from_a_window(method):
    xp, fp = np.repeat(np.arange(10.0), 30), np.arange(300)
    with tiny_blocks():
        assert ppha.interp([4.0], xp, fp, method=method) == 120


def test_nearest_compares_large_integers_exactly():
    xp = 2**62 + np.array([0, 4])
    assert ppha.interp(xp[0] + np.arange(5), xp, [1, 2], method="nearest").tolist() == [
        1,
        1,
        1,
        2,
        2,
    ]


@pytest.mark.parametrize("method", STEPS)
def test_steps_hold_their_ends_or_extrapolate_as_interp1d_does(method):
    arguments = [-9, 9], [0, 1], [3.0, 5.0]
    assert ppha.interp(*arguments, method=method).tolist() == [3, 5]
    expected = interp1d(*arguments[1:], method, fill_value="extrapolate")(arguments[0])
    for extrapolate in (True, "tangent"):
        assert_same_bits(ppha.interp(*arguments, method=method, extrapolate=extrapolate), expected)


@pytest.mark.parametrize("method", ["cubic", "linear", *STEPS])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("odd", [inf, -inf, nan, -nan])
def test_a_gap_in_one_channel_changes_nothing_in_another(method, dtype, odd):
    xp, x = np.arange(12), np.arange(-1, 13, 0.5)
    fp = np.ma.MaskedArray(np.c_[xp, xp], np.c_[xp < 0, xp == 9], dtype)
    fp[[0, 6], 0] = odd
    both = ppha.interp(x, xp, fp, method=method)
    assert_same_bits(both.data[:, 0], ppha.interp(x, xp, fp.data[:, 0], method=method))


@given(problems(), methods, policies, rngs)
def test_each_channel_is_as_if_alone(problem, method, policy, rng):
    x, xp, fp, axis = problem
    fp = with_holes(rng, fp) if fp.dtype.kind == "f" else fp
    options = {"method": method, "nan_policy": policy, "max_gap": 5.5}
    with tiny_blocks():
        whole = np.moveaxis(ppha.interp(x, xp, fp, axis=axis, **options), axis, 0)
    lines = np.moveaxis(fp, axis, 0).reshape(len(xp), -1)
    channel = rng.integers(lines.shape[1])
    alone = ppha.interp(x, xp, lines[:, channel], **options)
    assert_same_bits(whole.reshape(len(x), -1)[:, channel], alone)


@pytest.mark.parametrize(
    ("method", "bridged"), [("linear", 3), ("nearest", 2), ("previous", 2), ("next", 6)]
)
class TestGaps:
    X, XP, FP = [1, 1.5, 2, 3], [0, 1, 2, 3], [1, 2, nan, 6]

    def test_split_and_a_mask_leave_a_gap(self, method, bridged):
        expected = [2, nan, nan, 6]
        split = ppha.interp(self.X, self.XP, self.FP, method=method, nan_policy="split")
        np.testing.assert_array_equal(split, expected)
        masked = ppha.interp(self.X, self.XP, np.ma.masked_invalid(self.FP), method=method)
        assert masked.tolist() == [2, None, None, 6]

    @pytest.mark.parametrize(("max_gap", "is_bridged"), [(2, True), (1.9, False)])
    def test_omit_bridges_it_up_to_max_gap(self, method, bridged, max_gap, is_bridged):
        options = {"method": method, "nan_policy": "omit", "max_gap": max_gap}
        result = ppha.interp([1, 1.5, 3], self.XP, self.FP, **options)
        np.testing.assert_array_equal(result, [2, bridged if is_bridged else nan, 6])


@given(problems(floats), methods)
def test_times_own_positions_and_dask_give_the_same_bits(problem, method):
    x, xp, fp, axis = problem
    x, xp = (np.round(100 * each).astype("i8") for each in (x[:100], xp))
    options = {"method": method, "axis": axis}
    expected = ppha.interp(x, xp, fp, **options)
    assert_same_bits(ppha.interp(x.view("M8[s]"), xp.view("M8[s]"), fp, **options), expected)
    own = np.broadcast_to(xp.reshape((-1,) + (1,) * (fp.ndim - axis - 1)), fp.shape)
    assert_same_bits(ppha.interp(x, own, fp, **options), expected)
    lazy = ppha.interp(x, xp, da.from_array(fp, 200), **options)
    assert_same_bits(lazy.compute(scheduler="sync"), expected)


def test_an_unknown_method_is_refused():
    with pytest.raises(
        ValueError, match=r"method must be one of 'cubic', 'linear', .* got 'akima'"
    ):
        ppha.interp(0.5, [0, 1], [0, 1], method="akima")
