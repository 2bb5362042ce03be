"""The rows for `ndimage.zoom` and OpenCV, which say which alignment equals which."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import ppha

from .rows import Row

shapes = pytest.mark.parametrize("shape", [(41, 67), (16, 24), (7, 11), (1, 50)], ids=str)
WAVES = np.add.outer(np.sin(np.arange(16) / 5), np.cos(np.arange(24) / 5))


def zooming(first_cell, a, shape):
    return Row(first_cell, ndimage=ndimage, a=a, shape=shape, factor=np.divide(shape, a.shape))


@shapes
@pytest.mark.parametrize(
    "first_cell",
    [
        '`ndimage.zoom(a, factor, order=1, mode="nearest")`',
        '`ndimage.zoom(a, factor, order=1, mode="nearest", grid_mode=True)`',
    ],
)
def test_zoom_with_straight_lines(rng, first_cell, shape):
    row = zooming(first_cell, rng.random((16, 24)), shape)
    assert_allclose(row.ours(), row.theirs(), atol=1e-13)


# In these shapes no output lies midway between two samples, where SciPy's rounding is the CPU's.
@pytest.mark.parametrize("shape", [(48, 72), (16, 24), (32, 8)], ids=str)
@pytest.mark.parametrize("dtype", ["?", "u1", "i4", "f4"])
@pytest.mark.parametrize(
    "first_cell",
    [
        '`ndimage.zoom(a, factor, order=0, mode="nearest")`',
        '`ndimage.zoom(a, factor, order=0, mode="nearest", grid_mode=True)`',
    ],
)
def test_zoom_of_labels(rng, first_cell, dtype, shape):
    row = zooming(first_cell, rng.integers(0, 4, (16, 24)).astype(dtype), shape)
    assert_array_equal(row.ours(), row.theirs(), strict=True)


@shapes
@pytest.mark.parametrize(
    "first_cell",
    ["`ndimage.zoom(a, factor)`", '`ndimage.zoom(a, factor, mode="nearest", grid_mode=True)`'],
)
def test_the_cubic_of_zoom_has_the_same_grid(first_cell, shape):
    row = zooming(first_cell, WAVES, shape)
    assert np.median(abs(row.ours() - row.theirs())) < 2e-3
    assert_allclose(row.ours(), row.theirs(), atol=0.08)


@pytest.fixture
def cv2():
    return pytest.importorskip("cv2")


@shapes
@pytest.mark.parametrize(("dtype", "error"), [("u1", 1), ("f4", 1e-3)])
def test_opencv_with_straight_lines(cv2, rng, shape, dtype, error):
    a = rng.integers(0, 256, (16, 24, 3)).astype(dtype)
    row = Row("`cv2.resize(a, (w, h))`", cv2=cv2, a=a, h=shape[0], w=shape[1])
    assert row.ours().dtype == row.theirs().dtype
    assert_allclose(row.ours().astype(float), row.theirs(), 0, error)


@shapes
def test_the_cubic_of_opencv_has_the_same_grid(cv2, shape):
    a = (128 + 60 * WAVES).astype("u1")
    first_cell = "`cv2.resize(a, (w, h), interpolation=cv2.INTER_CUBIC)`"
    row = Row(first_cell, cv2=cv2, a=a, h=shape[0], w=shape[1])
    assert_allclose(row.ours().astype(float), row.theirs(), 0, 3)


def test_opencv_picks_the_same_samples_but_for_ties(cv2):
    row = Row("`cv2.resize(a, (w, h), interpolation=cv2.INTER_NEAREST_EXACT)`", cv2=cv2, h=1)
    for n, w in 1 + np.argwhere(np.ones((30, 50))):
        names = {"a": np.arange(n, dtype="u1")[None], "w": int(w)}
        is_tie = (2 * np.arange(w) + 1) * n % (2 * w) == 0
        assert (abs(row.ours(**names).astype(int) - row.theirs(**names)) <= is_tie).all()


def test_the_plain_nearest_of_opencv_equals_neither_alignment(cv2):
    a = np.arange(9, dtype="u1")[None]
    theirs = cv2.resize(a, (14, 1), interpolation=cv2.INTER_NEAREST)
    for align in "centers", "corners":
        assert (ppha.resize(a, (1, 14), method="nearest", align=align) != theirs).any()
