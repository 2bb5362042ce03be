"""`nan_policy` and masked arrays."""

from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from specimens.memory import peak_allocation
from specimens.options import MODES, OPEN_MODES, PADDED_MODES

from .. import support
from ..support import assert_same_bits, rngs, rough, schemes

GAPPY = np.array([1, 2, 3, np.nan, 5, 6, 7, 8])
split_modes = st.sampled_from(OPEN_MODES)


def run_by_run(lane, levels, **options):
    gap = np.nan * (1 + 1j) if lane.dtype.kind == "c" else np.nan
    parts = []
    for finite, samples in groupby(lane, np.isfinite):
        run = np.array(list(samples))
        part = np.full(len(run) << levels, gap, lane.dtype)
        if finite:
            refined = ppha.refine(run, levels, **options)
            part[: len(refined)] = refined
        parts.append(part)
    return np.concatenate(parts)[: len(ppha.positions(len(lane), levels, **options))]


@given(st.data(), rngs, schemes, split_modes, st.integers(0, 2), support.out_layouts)
def test_split_refines_each_run_alone(data, rng, scheme, mode, levels, out_layout):
    shape, axes = data.draw(support.shapes_and_axes(mode, most=7))
    dtype = data.draw(st.sampled_from(["f4", "f8", "c16"]))
    x = expected = support.with_holes(rng, rough(rng, shape, dtype), 0.15)
    options = {"scheme": scheme, "mode": mode}
    for axis in axes:
        expected = np.apply_along_axis(run_by_run, axis, expected, levels, **options)
    options |= {"axis": axes, "nan_policy": "split"}
    assert_same_bits(ppha.refine(data.draw(support.layouts)(x), levels, **options), expected)
    out = out_layout(np.zeros_like(expected))
    with support.tiny_blocks():
        ppha.refine(x, levels, out=out, workers=2, **options)
    assert_same_bits(out, expected)


@given(rngs, split_modes, st.integers(1, 9), st.sampled_from([0, 0.05, 0.5, 1]))
def test_split_has_no_seams_between_blocks(rng, mode, levels, share):
    x = support.with_holes(rng, rough(rng, 3 + (2000 >> levels)), share)
    with support.tiny_blocks():
        result = ppha.refine(x, levels, mode=mode, nan_policy="split")
    assert_same_bits(result, run_by_run(x, levels, mode=mode))


def test_gaps_do_not_grow():
    expected = ppha.positions(8, 2, start=1)
    expected[12:16] = np.nan
    assert_same_bits(ppha.refine(GAPPY, 2, nan_policy="split"), expected)
    masked = ppha.refine(np.ma.masked_invalid(GAPPY), 2)
    assert_same_bits(masked, np.ma.masked_invalid(expected))


@given(rngs, schemes, st.integers(0, 3), st.integers(1, 40), st.sampled_from([0, 0.05, 0.4]))
def test_a_run_across_the_seam_of_periodic_data_is_one_run(rng, scheme, levels, n, share):
    x = support.with_holes(rng, rough(rng, n), share)
    options = {"scheme": scheme, "mode": "wrap"}
    if np.isfinite(x).all():
        expected = ppha.refine(x, levels, **options)
    else:
        expected = run_by_run(np.tile(x, 3), levels, scheme=scheme)[n << levels : 2 * n << levels]
    assert_same_bits(ppha.refine(x, levels, nan_policy="split", **options), expected)
    with support.tiny_blocks():
        masked = ppha.refine(np.ma.masked_invalid(x), levels, **options)
    assert_same_bits(masked, np.ma.masked_invalid(expected))


@pytest.mark.parametrize("mode", MODES)
def test_a_mask_that_hides_nothing_changes_nothing(rng, mode):
    x = rough(rng, (9, 8))
    result = ppha.refine(np.ma.array(x, mask=False), 2, axis=(0, 1), mode=mode)
    assert_same_bits(result, np.ma.array(ppha.refine(x, 2, axis=(0, 1), mode=mode)))


@given(st.data(), rngs, schemes, st.integers(0, 2), st.sampled_from(["f4", "i2", "c16"]))
def test_a_mask_is_a_gap_whatever_lies_under_it(data, rng, scheme, levels, dtype):
    mode = data.draw(st.sampled_from(PADDED_MODES))
    shape, axes = data.draw(support.shapes_and_axes(mode, most=7))
    x = np.ma.array(rough(rng, shape, dtype), mask=rng.random(shape) < 0.2)
    kept = x.copy()
    holes = np.where(x.mask, np.nan, ppha.refine(x.data, 0))
    expected = ppha.refine(holes, levels, axis=axes, scheme=scheme, mode=mode, nan_policy="split")
    with support.tiny_blocks():
        result = ppha.refine(x, levels, axis=axes, scheme=scheme, mode=mode)
    assert_same_bits(result, np.ma.array(expected, mask=np.isnan(expected)))
    assert not np.shares_memory(result.mask, x.mask)
    assert_same_bits(x, kept)


def test_nan_policy_applies_to_the_unmasked_samples():
    x = np.ma.array(np.r_[np.inf, GAPPY], mask=[True] + [False] * 8, fill_value=-9)
    for policy in ("propagate", "split"):
        result = ppha.refine(x, nan_policy=policy)
        assert result.mask.tolist() == [True] * 2 + [False] * 16
        assert result.fill_value == -9
        assert_same_bits(result.data[2:], ppha.refine(GAPPY, nan_policy=policy))
    with pytest.raises(ValueError, match="nan at index 4"):
        ppha.refine(x, nan_policy="raise")


def test_no_mask_is_lost_or_left_over():
    x = np.ma.masked_equal([1, 2, 0, 4], 0)
    expected = ppha.refine(x)
    assert_same_bits(ppha.refine([x, x], axis=1)[1], expected)
    plain = np.zeros(8)
    assert_same_bits(ppha.refine(x, out=plain), expected)
    assert_same_bits(plain, expected.data)
    for out in (np.ma.masked_all(8), np.ma.masked_all(8).harden_mask()):
        assert ppha.refine(x, out=out) is out
        assert_same_bits(out, expected)
        assert not ppha.refine(x.data, out=out).mask.any()


@pytest.mark.parametrize("order", ["C", "F"])
def test_raise_names_the_first_index_and_writes_nothing(order):
    x, out = np.ones((40, 30), order=order), np.zeros((80, 30))
    assert_same_bits(ppha.refine(x, nan_policy="raise"), ppha.refine(x))
    x[31, 7], x[33, 2] = -np.inf, np.nan
    with support.tiny_blocks(), pytest.raises(ValueError, match=r"-inf at index \(31, 7\)"):
        ppha.refine(x, nan_policy="raise", out=out)
    assert not out.any()


def test_valid_cannot_split_and_says_why():
    with pytest.raises(ValueError, match=r"nan_policy='split'.*lose its ends"):
        ppha.refine(GAPPY, mode="valid", nan_policy="split")
    with pytest.raises(ValueError, match=r"masked array.*lose its ends"):
        ppha.refine(np.ma.masked_invalid(GAPPY), mode="valid")


@pytest.mark.parametrize("policy", ["propagate", "raise", "split"])
@pytest.mark.parametrize(("shape", "axis"), [((1 << 22,), 0), ((2048, 2048), (0, 1))])
def test_file_to_file_makes_no_full_size_copy(rng, tmp_path, policy, shape, axis):
    samples = rng.integers(0, 99, shape, "i2")
    expected = ppha.refine(samples, axis=axis)
    np.save(tmp_path / "x.npy", samples)
    x = np.load(tmp_path / "x.npy", mmap_mode="r")
    out = np.lib.format.open_memmap(tmp_path / "out.npy", "w+", float, expected.shape)
    peak = peak_allocation(lambda: ppha.refine(x, axis=axis, nan_policy=policy, out=out))
    assert peak < 8 * x.size * 0.75
    assert np.array_equal(out, expected)
