"""`resize(method="nearest")`: which samples it picks, and that it keeps them as they are."""

import platform
from functools import partial

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import ppha
from specimens.memory import peak_allocation

from ..support import layouts, out_layouts, rngs, rough, tiny_blocks, with_holes

nearest = partial(ppha.resize, method="nearest")
aligns = st.sampled_from(["centers", "corners"])
IDS = np.array([[2**63 - 1, 2**53 + 1, -(2**63)], [0, -(2**53) - 1, 7]])


def assert_equal(actual, expected):
    np.testing.assert_array_equal(actual, expected, strict=True)


def picked(x, size, axes, align="centers"):
    for axis, m in zip(axes, size, strict=True):
        x = x.take(nearest(np.arange(x.shape[axis]), m, align=align), axis)
    return x


@pytest.mark.parametrize("align", ["centers", "corners"])
def test_it_picks_what_zoom_picks(align):
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    for n, size in 1 + np.argwhere(np.ones((40, 70))):
        rows, outputs = np.arange(n), np.arange(size)
        expected = ndimage.zoom(rows, size / n, None, 0, "nearest", grid_mode=align == "centers")
        # Elsewhere SciPy may fuse a product with a sum, which rounds a tie in another way.
        halves = (2 * outputs + 1) * n, 2 * size
        if align == "corners":
            halves = 2 * outputs * (n - 1) + size - 1, 2 * max(size - 1, 1)
        counts = is_x86 | (np.mod(*halves) != 0)
        assert_equal(nearest(rows, size, align=align)[counts], expected[counts])


@given(rngs, st.sampled_from("?bBhqQefdD"), layouts, out_layouts, st.permutations(range(3)), aligns)
def test_every_dtype_is_copied_in_any_layout(rng, dtype, layout, out_layout, axes, align):
    x = rough(rng, rng.integers(1, [20, 12, 7]), dtype)
    axes = tuple(axes[: rng.integers(1, 4)])
    size = tuple(rng.integers(1, 22, len(axes)))
    expected = picked(x, size, axes, align)
    assert_equal(nearest(layout(x), size, axis=axes, align=align), expected)
    out = out_layout(np.zeros_like(expected))
    with tiny_blocks():
        nearest(layout(x), size, axis=axes, align=align, out=out, workers=2)
    assert_equal(out, expected)


def test_long_labels_are_kept_in_every_container(tmp_path):
    expected = IDS.repeat(2, 0).repeat(3, 1)
    assert_equal(nearest(IDS, (4, 9)), expected)
    lazy = nearest(da.from_array(IDS, 1), (4, 9))
    assert lazy.dtype == IDS.dtype
    assert_equal(lazy.compute(), expected)
    xr.DataArray(IDS).to_netcdf(tmp_path / "ids.nc")
    with xr.open_dataarray(tmp_path / "ids.nc") as stored:
        assert_equal(nearest(stored, (4, 9)), expected)


@pytest.mark.parametrize("dtype", ["?", "u1", "i8"])
def test_a_mask_goes_with_its_samples(rng, dtype):
    x = np.ma.MaskedArray(rough(rng, (9, 11), dtype), rng.random((9, 11)) < 0.3, fill_value=1)
    expected = picked(x, (20, 7), (0, 1))
    for result in nearest(x, (20, 7)), nearest(da.from_array(x, 4), (20, 7)).compute():
        assert_equal(result.mask, expected.mask)
        assert_equal(result.filled(), expected.filled(1))


def test_another_dtype_is_rounded_and_clipped_exactly():
    assert_equal(nearest(IDS, IDS.shape, dtype="u8"), IDS.clip(0).astype("u8"))
    assert_equal(nearest(IDS, IDS.shape, dtype="i1"), IDS.clip(-128, 127).astype("i1"))
    assert_equal(nearest([[-3, 1.6, 300]], (1, 3), dtype="u1"), np.array([[0, 2, 255]], "u1"))
    assert_equal(nearest([True], 2, dtype=bool), np.array([True, True]))


def test_each_policy():
    x = np.array([1, np.inf, np.nan, 4])
    assert_equal(nearest(x, 8), x.repeat(2))
    assert_equal(nearest(x, 8, nan_policy="split"), np.repeat([1, np.nan, np.nan, 4], 2))
    assert_equal(nearest(x, 8, nan_policy="omit"), np.repeat([1.0, 4], 4))
    with pytest.raises(ValueError, match="x must be finite"):
        nearest(x, 8, nan_policy="raise")
    ids = np.ma.MaskedArray(IDS, [[0, 1, 0], [1, 1, 1]])
    filled = nearest(ids, 6, axis=1, nan_policy="omit")
    assert filled.tolist() == [IDS[0, [0, 2]].repeat(3).tolist(), [None] * 6]


@given(rngs)
def test_gaps_are_left_out_as_interp_leaves_them_out(rng):
    x = with_holes(rng, rough(rng, (15, 7)), 0.4)
    expected = x
    for axis, size in enumerate([45, 21]):  # three outputs to a sample make no tie at a cell's edge
        rows = 3 * np.arange(x.shape[axis]) + 1
        options = {"method": "nearest", "nan_policy": "omit", "axis": axis}
        expected = ppha.interp(range(size), rows, expected, **options)
    with tiny_blocks():
        assert_equal(nearest(x, (45, 21), nan_policy="omit"), expected)
    assert_equal(nearest(da.from_array(x, 4), (45, 21), nan_policy="omit").compute(), expected)


def test_an_axis_that_shrinks_goes_first():
    x = np.ma.MaskedArray(np.arange(3000).reshape(1, -1))
    assert peak_allocation(lambda: nearest(x, (3000, 1))) < 10 * x.nbytes


def test_a_very_long_row_is_taken_in_blocks():
    out = np.empty((1, 2**23), "u1")
    assert peak_allocation(lambda: nearest(np.eye(2, dtype="u1"), out.shape, out=out)) < out.nbytes
    assert out.sum() == 2**22
