"""`spacing` and `max_angle` on plain arrays, and the control points that they choose."""

import warnings

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import ppha
from ppha._polylines.controls import control_points
from ppha._polylines.ragged import Polylines
from ppha._polylines.shaping import Shaping
from specimens.options import CURVE_SCHEMES, POINT_SCHEMES

from ..support import assert_same_bits, rngs, run_python, schemes

SQUARE = np.array([(0.0, 0), (8, 0), (8, 8), (0, 8), (0, 0)])
shapings = st.sampled_from(
    [
        {"spacing": 1.5},
        {"max_angle": 70},
        {"spacing": 0.4, "max_angle": 100},
        {"spacing": 99, "max_angle": 20},
    ]
)


def rows_in(points):
    return set(map(tuple, np.asarray(points).tolist()))


def one_curve(points, closed=None, corners=None, **shaping):
    offsets = np.array([0, len(points)], np.intp)
    closed = None if closed is None else np.array([closed])
    return control_points(
        Polylines(np.asarray(points, float), offsets, closed, corners), Shaping(**shaping)
    )


@given(rngs, schemes, shapings, st.integers(0, 2), st.integers(2, 3), st.booleans())
def test_a_curve_is_refined_as_geometry_is(rng, scheme, shaping, levels, width, ring):
    points = rng.integers(0, 3, (rng.integers(2, 9), width)).astype(float)
    points[-1] = points[0 if ring else -1]
    options = {**shaping, "scheme": scheme}
    line = ppha.refine_geometry(shapely.LineString(points), levels, keep_valid=False, **options)
    assert_same_bits(ppha.refine_curve(points, levels, **options), np.array(line.coords))


@given(rngs, shapings, st.integers(0, 2), st.integers(1, 3), st.sampled_from("fdFD"))
def test_a_batch_gives_each_curve_its_own_result(rng, shaping, levels, width, dtype):
    offsets = np.append(0, rng.integers(0, 7, 9).cumsum())
    points = rng.integers(0, 3, (offsets[-1], width)).astype(dtype)
    closed, corners = rng.random(9) < 0.5, rng.random(len(points)) < 0.2
    result, bounds = ppha.refine_curves(
        points, offsets, levels, closed=closed, corners=corners, **shaping
    )
    assert (result.dtype, bounds.dtype, bounds[-1]) == (dtype, np.int64, len(result))
    for i in range(9):
        rows, own = slice(*offsets[i : i + 2]), result[bounds[i] : bounds[i + 1]]
        options = {**shaping, "closed": closed[i], "corners": corners[rows]}
        assert_same_bits(own, ppha.refine_curve(points[rows], levels, **options))
        assert rows_in(own) >= rows_in(points[rows][corners[rows]])


@pytest.mark.parametrize(("spacing", "max_angle"), [(3, None), (None, 60), (3, 60)])
def test_other_forms_of_one_ring(spacing, max_angle):
    def refined(points, **options):
        return ppha.refine_curve(points, 2, spacing=spacing, max_angle=max_angle, **options)

    expected = refined(SQUARE)
    assert rows_in(expected) & rows_in(SQUARE) == (rows_in(SQUARE) if max_angle else set())
    assert_same_bits(refined(SQUARE[:-1], closed=True), expected[:-1])
    assert_same_bits(refined(SQUARE.view(complex)), expected.view(complex))
    assert_same_bits(refined(SQUARE.astype("f4")), expected.astype("f4"))
    assert refined(SQUARE, closed=False)[[0, -1]].tolist() == [[0, 0]] * 2


def test_a_corner_on_a_repeat_or_at_either_end_of_a_ring_counts():
    points = np.insert(SQUARE, 1, SQUARE[1], axis=0)
    for corner, place in ((2, [8, 0]), (5, [0, 0])):
        shaped = one_curve(points, corners=np.arange(6) == corner, spacing=3).curves
        assert shaped.points[shaped.corners].tolist() == [place] * 2


@pytest.mark.parametrize("scheme", POINT_SCHEMES)
def test_without_dims_a_scheme_takes_its_lengths_in_every_column(scheme):
    points = np.c_[SQUARE, [0, 30, 0, -9, 5]]
    expected = ppha.refine_curve(points, 2, scheme=scheme)
    assert_same_bits(ppha.refine_curve(points, 2, scheme=scheme, max_angle=180), expected)


def test_one_column_lies_along_the_x_axis():
    assert ppha.refine_curve([[0], [1], [8]], 0, spacing=2).ravel().tolist() == [0, 2, 4, 6, 8]


def test_with_dims_a_spacing_is_measured_in_space():
    peak = [(0, 0, 0), (1, 0, 30), (2, 0, 0)]
    assert ppha.refine_curve(peak, 3, spacing=2)[:, 2].max() < 16
    assert ppha.refine_curve(peak, 3, spacing=2, dims=3)[:, 2].max() == pytest.approx(29, abs=0.1)


def test_with_dims_a_turn_is_measured_in_space():
    step = [(0, 0, 0), (10, 0, 0), (10, 0, 30), (20, 0, 30)]
    assert not rows_in(ppha.refine_curve(step, 3, max_angle=60)) & rows_in(step[1:3])
    assert rows_in(ppha.refine_curve(step, 3, max_angle=60, dims=3)) >= rows_in(step)


@given(rngs, shapings, st.integers(3, 6))
def test_a_plane_curve_turned_into_space_has_the_same_controls(rng, shaping, dims):
    flat = rng.normal(size=(12, 2)).cumsum(axis=0)
    axes = np.linalg.qr(rng.normal(size=(dims, 2)))[0].T
    expected, turned = one_curve(flat, **shaping), one_curve(flat @ axes, dims=dims, **shaping)
    np.testing.assert_allclose(turned.curves.points, expected.curves.points @ axes, atol=1e-12)
    np.testing.assert_array_equal(turned.curves.corners, expected.curves.corners)


@given(rngs, shapings, st.integers(1, 4), st.sampled_from(CURVE_SCHEMES))
def test_a_reversed_curve_has_the_reversed_bits(rng, shaping, dims, scheme):
    points, options = rng.normal(size=(9, 4)), {**shaping, "dims": dims, "scheme": scheme}
    forth, back = (ppha.refine_curve(each, 2, **options) for each in (points, points[::-1]))
    assert_same_bits(back[::-1], forth)


def test_a_curve_that_retraces_itself_reverses_up_to_rounding():
    result = ppha.refine_curve([(0.1, 0.2), (7.3, 3.1), (0.1, 0.2)], 2, spacing=1.3)
    np.testing.assert_allclose(result[::-1], result, rtol=0, atol=1e-14)


@given(rngs, shapings, st.integers(1, 3), st.sampled_from(CURVE_SCHEMES), st.booleans())
def test_carried_columns_shape_nothing_and_stay_in_range(rng, shaping, dims, scheme, closed):
    place = rng.normal(size=(9, dims))
    pressure = rng.choice([0, 0, 0.02, 0.9, 1, 1], 9)
    time = rng.choice([0, 0.1, 50], 9).cumsum()
    options = {**shaping, "dims": dims, "scheme": scheme, "closed": closed}
    result = ppha.refine_curve(np.c_[place, pressure, time], 3, **options)
    assert_same_bits(result[:, :dims], ppha.refine_curve(place, 3, **options))
    assert pressure.min() <= result[:, -2].min() <= result[:, -2].max() <= pressure.max()
    assert closed or np.diff(result[:, -1]).min() >= 0


@given(rngs, shapings, st.booleans())
def test_each_given_point_has_a_place_beside_it(rng, shaping, closed):
    points = rng.integers(0, 9, (rng.integers(1, 12), 2)).astype(float)
    offsets = np.array([0, len(points)], np.intp)
    controls = one_curve(points, closed, **shaping).from_first_points(Polylines(points, offsets))
    shaped = controls.curves
    places, rows = controls.places, np.arange(len(shaped.points))
    assert abs(places[0]) <= 0.5
    assert (np.diff(places) >= 0).all()
    if shaped.closed[0]:
        places = places % rows[-1]
    found = np.column_stack([np.interp(places, rows, column) for column in shaped.points.T])
    assert np.hypot(*(found - points).T).max() <= shaping.get("spacing", 0)


@given(rngs, st.sampled_from([0.1, -77.7, 1e6]))
def test_a_path_that_retraces_itself_has_one_length_anywhere(rng, shift):
    there = 3 * rng.normal(size=(rng.integers(2, 30), 2)).cumsum(axis=0)
    for points, spacing in ((there, rng.uniform(0.3, 2)), (np.array([(0, 0), (3, 4), (6, 0)]), 3)):
        palindrome = np.r_[points, points[-2::-1]]
        here, moved = (
            ppha.Curve(palindrome + by, closed=False, spacing=spacing) for by in (0, shift)
        )
        assert moved.length == pytest.approx(here.length, rel=1e-6)


def road_with_a_stop(seed):
    x = np.r_[0:100, [100] * 300, 101:201]
    return np.c_[x, 0 * x] + np.random.default_rng(seed).normal(0, 0.3, (len(x), 2))


@pytest.mark.parametrize("spacing", [3, 15, 30])
@pytest.mark.parametrize(
    "call",
    [
        ppha.Curve,
        ppha.refine_curve,
        lambda points, spacing: ppha.refine_curve(points, None, size=9, spacing=spacing),
    ],
)
def test_a_noisy_stop_gets_a_warning(call, spacing):
    for seed in range(10):
        with pytest.warns(UserWarning, match=r"curve 0 turns .* near \[(99|100)\..* noise"):
            call(road_with_a_stop(seed), spacing=spacing)


@pytest.mark.parametrize("call", [ppha.Curves, ppha.refine_curves])
def test_the_warning_names_its_curve(call):
    with pytest.warns(UserWarning, match="curve 2 turns"):
        call([SQUARE, [(0, 0)], road_with_a_stop(0)], corners=[[1, 2], None, None], spacing=15)


@pytest.mark.parametrize("spacing", [0.7, 2, 4, 8, 30, 200])
def test_clean_outlines_and_real_corners_get_no_warning(spacing):
    measure, data = (pytest.importorskip(f"skimage.{name}") for name in ("measure", "data"))
    outlines = measure.find_contours(data.horse(), 0.5) + measure.find_contours(data.coins(), 110)
    hairpin, comb = [(0, 0), (50, 0), (0, 0.01)], [(i / 5, 40 * (i % 2)) for i in range(6)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ppha.refine_curves([*outlines, SQUARE, hairpin, comb], spacing=spacing)


def test_what_is_too_large_is_refused():
    with pytest.raises(MemoryError, match="raise spacing"):
        ppha.refine_curve(SQUARE, 2, spacing=1e-15)
    with pytest.raises(ValueError, match=r"points must be at most 1e\+300"):
        ppha.refine_curve(SQUARE * 1e301, 2, max_angle=60)


def test_shapely_is_not_imported():
    call = "ppha.refine_curve([(0, 0), (3, 4)], spacing=1, max_angle=9)"
    assert (
        run_python("-c", f"import sys, ppha; {call}; print('shapely' in sys.modules)").stdout
        == "False\n"
    )
