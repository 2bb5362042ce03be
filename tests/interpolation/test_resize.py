"""`resize`: its grid, its two ways through the kernel, and its gaps."""

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import ppha
from ppha import _kernel
from specimens.memory import peak_allocation

from ..support import assert_same_bits, layouts, out_layouts, rngs, rough, tiny_blocks, with_holes
from .inputs import assert_near, dtypes

SHAPINGS = [{}, {"monotone": True}, {"method": "linear"}]


def by_interp(x, size, axes, **options):
    for axis, m in zip(axes, size, strict=True):
        n = x.shape[axis]
        centers = (2 * np.arange(m) + 1) * n - m, 2 * m * np.arange(n)
        x = ppha.interp(*centers, x, axis=axis, **options)
    return x


def test_corners_are_the_end_samples():
    assert ppha.resize([0, 3, 6, 9], 10, align="corners").tolist() == list(range(10))


@pytest.mark.parametrize(("align", "grid_mode"), [("centers", True), ("corners", False)])
@pytest.mark.parametrize("size", [(1, 2), (3, 50), (31, 9)])
def test_the_grid_is_that_of_zoom(align, grid_mode, size):
    plane = np.add.outer(np.arange(7.0), 10 * np.arange(9.0))
    zoom = np.divide(size, plane.shape)
    expected = ndimage.zoom(plane, zoom, order=1, mode="nearest", grid_mode=grid_mode)
    assert_near(ppha.resize(plane, size, align=align), expected, 100)


@pytest.mark.parametrize(("align", "grid_mode"), [("centers", True), ("corners", False)])
@pytest.mark.parametrize("size", [(1, 2), (3, 50), (31, 9)])
def test_straight_lines_are_those_of_zoom(rng, align, grid_mode, size):
    x = rough(rng, (7, 9))
    zoom = np.divide(size, x.shape)
    expected = ndimage.zoom(x, zoom, order=1, mode="nearest", grid_mode=grid_mode)
    assert_near(ppha.resize(x, size, method="linear", align=align), expected, 100)


@given(rngs, dtypes, layouts, out_layouts, st.permutations(range(3)), st.sampled_from(SHAPINGS))
def test_it_is_interp_axis_after_axis(rng, dtype, layout, out_layout, axes, shaping):
    x = rough(rng, rng.integers(1, [20, 12, 7]), dtype)
    size, axes = tuple(rng.integers(1, 22, 2)), tuple(axes[:2])
    expected = by_interp(x, size, axes, **shaping)
    out = out_layout(np.zeros_like(expected))
    assert_same_bits(ppha.resize(x, size, axis=axes, **shaping), expected)
    with tiny_blocks():
        ppha.resize(layout(x), size, axis=axes, **shaping, out=out, workers=2)
    assert_same_bits(out, expected)


def test_an_image_keeps_its_channels_and_a_block_its_range():
    image = np.zeros((8, 8, 3), np.uint8)
    image[3:5, 3:5] = 255
    result = ppha.resize(image, (27, 30))
    assert (result.shape, result.min(), result.max()) == ((27, 30, 3), 0, 255)


def test_the_same_size_changes_nothing(rng):
    x = rough(rng, (9, 11), "f4")
    assert_same_bits(ppha.resize(x, x.shape), x)


def test_a_mask_is_kept_in_memory_and_in_dask(rng):
    hidden = rng.random((20, 30)) < 0.1
    x = np.ma.MaskedArray(np.where(hidden, -999, 5.0), hidden, fill_value=-9)
    result = ppha.resize(x, (60, 90))
    assert set(result.compressed()) == {5}
    assert result.fill_value == -9
    np.testing.assert_array_equal(result.mask[1::3, 1::3], hidden)
    assert_same_bits(ppha.resize(da.from_array(x, 7), (60, 90)).compute(), result)


@pytest.mark.parametrize(
    ("x", "size", "options", "error", "message"),
    [
        ([1, 2], -1, {}, ValueError, "size must be at least 0"),
        ([1, 2], 2.5, {}, TypeError, "size must be an integer"),
        ([1, 2], (3, 4), {}, ValueError, "size must have a length for each axis"),
        ([[1, 2]], 3, {"axis": (0, 1)}, ValueError, "size must have a length for each axis"),
        ([1, 2], (), {}, ValueError, "size must have a length for each axis"),
        ([], 3, {}, ValueError, "x must have a sample"),
        ([1, 2], 3, {"align": "center"}, ValueError, "align must be one of"),
        ([1, 2], 3, {"method": "previous"}, ValueError, "'cubic', 'linear', 'nearest'; got"),
        ([1, 2], 3, {"method": "nearest", "dtype": "what"}, TypeError, "dtype must be"),
        ([1, 2], 10**13, {"method": "nearest"}, MemoryError, "bytes"),
        ([1, 2], 10**13, {}, MemoryError, "bytes"),
        ([1, 2], 10**30, {}, ValueError, "is too large"),
    ],
)
def test_refusals(x, size, options, error, message):
    with pytest.raises(error, match=message):
        ppha.resize(x, size, **options)


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("channels", [(), (3,), (8,), (9,)], ids=str)
@pytest.mark.parametrize("size", [(171, 2500), (64, 301), (9, 31), (1, 1), (200, 7)], ids=str)
def test_an_image_of_many_patches_has_the_bits_of_interp(rng, dtype, channels, size):
    x = with_holes(rng, rough(rng, (2, 70, 300, *channels), dtype), 0.001)
    for method in ("cubic", "linear"):
        expected = by_interp(x, size, (1, 2), method=method)
        assert_same_bits(ppha.resize(x, size, axis=(1, 2), method=method), expected)


def test_an_image_needs_no_copy_between_its_axes(rng):
    x, out = rough(rng, (500, 2000), "f4"), np.empty((1500, 2000), "f4")
    ppha.resize(x, out.shape, out=out)  # which leaves scratch to borrow
    assert peak_allocation(lambda: ppha.resize(x, out.shape, out=out)) < out.nbytes / 50


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize(
    "lengths", [(8, 4, 9, 6), (8, 3, 9, 5), (7, 4, 9, 5), (8, 4, 0, 5), (8, 4, 1, 5)], ids=str
)
def test_the_kernel_refuses_positions_that_do_not_match(lengths):
    positions = [np.arange(float(n)) for n in lengths]
    with pytest.raises(ValueError, match="not match"):
        _kernel.interp.resize_planes(
            positions[:2], positions[2:], np.ones((4, 5)), np.ones((8, 9)), 0, False
        )


def test_a_thin_island_stays():
    x = np.array([np.nan, np.nan, 7, np.nan, np.nan])
    expected = [None] * 4 + [7, 7] + [None] * 4
    assert ppha.resize(np.ma.masked_invalid(x), 10).tolist() == expected
    np.testing.assert_array_equal(ppha.resize(x, 10, nan_policy="split"), np.array(expected, float))


@given(rngs, st.integers(1, 12), st.integers(1, 12), st.integers(1, 40), st.integers(1, 40))
def test_an_output_is_missing_only_if_its_cell_is(rng, n, m, height, width):
    x = with_holes(rng, rough(rng, (n, m)), 0.4)
    missing = ~np.isfinite(x)
    # An output on the border of two cells takes the earlier.
    cells = [((2 * np.arange(b) + 1) * a - 1) // (2 * b) for a, b in ((n, height), (m, width))]
    with tiny_blocks():
        split = ppha.resize(x, (height, width), nan_policy="split")
    masked = ppha.resize(np.ma.MaskedArray(x, missing), (height, width))
    np.testing.assert_array_equal(np.isnan(split), missing[np.ix_(*cells)])
    np.testing.assert_array_equal(masked.filled(np.nan), split)
    np.testing.assert_array_equal(masked.mask, np.isnan(split))


def test_the_other_policies():
    x = [0, 2, np.nan, 6, 8]
    assert np.isnan(ppha.resize(x, 9, align="corners")[1::2]).all()
    assert ppha.resize(x, 9, align="corners", nan_policy="omit") == pytest.approx(range(9))
    with pytest.raises(ValueError, match=r"x must be finite with nan_policy='raise'.*index 2"):
        ppha.resize(x, 9, nan_policy="raise")
    with pytest.raises(ValueError, match="nan_policy must be one of"):
        ppha.resize(x, 9, nan_policy="drop")
