"""`spacing` and `max_angle` on plain arrays."""

import subprocess
import sys

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import ppha
from ppha import _checks
from ppha._polylines.controls import refine_shaped
from ppha._polylines.shaping import Shaping
from specimens.options import POINT_SCHEMES

from ..support import assert_same_bits, rngs, schemes

SQUARE = np.array([(0.0, 0), (8, 0), (8, 8), (0, 8), (0, 0)])
shapings = st.sampled_from([(1.5, None), (None, 70), (0.4, 100), (99, 20)])


def refined(points, shaping, levels=2, *, offsets=None, closed=None, corners=None, scheme="ppha"):
    offsets = np.array([0, len(points)], np.intp) if offsets is None else offsets
    closed = None if closed is None else np.broadcast_to(closed, len(offsets) - 1)
    settings = _checks.curve_settings(levels, scheme)
    return refine_shaped(points, offsets, closed, corners, settings, Shaping(*shaping))


@given(rngs, schemes, shapings, st.integers(0, 2), st.integers(2, 3), st.booleans())
def test_a_curve_is_refined_as_geometry_is(rng, scheme, shaping, levels, width, ring):
    points = rng.integers(0, 3, (rng.integers(2, 9), width)).astype(float)
    points[-1] = points[0 if ring else -1]
    options = dict(zip(["spacing", "max_angle"], shaping, strict=True), scheme=scheme)
    line = ppha.refine_geometry(shapely.LineString(points), levels, keep_valid=False, **options)
    assert_same_bits(refined(points, shaping, levels, scheme=scheme)[0], np.array(line.coords))


@given(rngs, shapings, st.integers(0, 2), st.integers(1, 3), st.sampled_from("fdFD"))
def test_a_batch_gives_each_curve_its_own_result(rng, shaping, levels, width, dtype):
    offsets = np.append(0, rng.integers(0, 7, 9).cumsum()).astype(np.intp)
    points = rng.integers(0, 3, (offsets[-1], width)).astype(dtype)
    closed, corners = rng.random(9) < 0.5, rng.random(len(points)) < 0.2
    result, bounds, sharp = refined(
        points, shaping, levels, offsets=offsets, closed=closed, corners=corners
    )
    assert (result.dtype, bounds.dtype, bounds[-1]) == (dtype, np.int64, len(result))
    for i in range(9):
        rows, out = slice(*offsets[i : i + 2]), slice(*bounds[i : i + 2])
        alone = refined(points[rows], shaping, levels, closed=closed[i], corners=corners[rows])
        assert_same_bits(result[out], alone[0])
        own = sharp[(sharp >= out.start) & (sharp < out.stop)]
        assert (own - out.start).tolist() == alone[2].tolist()
        kept = set(map(tuple, result[own]))
        assert kept >= set(map(tuple, points[rows][corners[rows]]))


@pytest.mark.parametrize("shaping", [(3, None), (None, 60), (3, 60)])
def test_other_forms_of_one_ring(shaping):
    expected, _, sharp = refined(SQUARE, shaping)
    assert expected[sharp].tolist() == (SQUARE.tolist() if shaping[1] else [])
    assert_same_bits(refined(SQUARE[:-1], shaping, closed=True)[0], expected[:-1])
    assert_same_bits(refined(SQUARE.view(complex), shaping)[0], expected.view(complex))
    assert_same_bits(refined(SQUARE.astype("f4"), shaping)[0], expected.astype("f4"))
    assert refined(SQUARE, shaping, closed=False)[0][[0, -1]].tolist() == [[0, 0]] * 2


def test_a_corner_on_a_repeat_or_at_either_end_of_a_ring_counts():
    for corner, place in ((2, [8, 0]), (5, [0, 0])):
        points = np.insert(SQUARE, 1, SQUARE[1], axis=0)
        result, _, sharp = refined(points, (3, None), corners=np.arange(6) == corner)
        assert result[sharp].tolist() == [place] * 2


@pytest.mark.parametrize("scheme", POINT_SCHEMES)
def test_a_scheme_takes_its_lengths_in_every_column(scheme):
    points = np.c_[SQUARE, [0, 30, 0, -9, 5]]
    expected = ppha.refine_curve(points, 2, scheme=scheme)
    assert_same_bits(refined(points, (None, 180), scheme=scheme)[0], expected)


def test_one_column_lies_along_the_x_axis():
    assert refined(np.c_[[0.0, 1, 8]], (2, None), 0)[0].ravel().tolist() == [0, 2, 4, 6, 8]


def test_what_is_too_large_is_refused():
    with pytest.raises(MemoryError, match="raise spacing"):
        refined(SQUARE, (1e-15, None))
    with pytest.raises(ValueError, match=r"points must be at most 1e\+300"):
        refined(SQUARE * 1e301, (None, 60))


def test_shapely_is_not_imported():
    code = "import sys, ppha._polylines.controls; sys.exit('shapely' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
