"""Rings, corners, `spacing`, carried columns, and what is refused."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ppha
from ppha import Curve, Curves

from .inputs import distances_to_polyline, on_circle, wander

BEND = [(0, 0), (4, 0), (6, 2), (6, 6)]


def test_what_a_ring_is():
    assert Curve([*BEND, BEND[0]]).closed
    assert not Curve([*BEND, BEND[0]], closed=False).closed
    assert not Curve([(0, 0), (1, 0), (0, 0)]).closed
    rounded = Curve(on_circle(np.linspace(0, 360, 25)), closed=True)
    assert_allclose(rounded.sample(size=200).curvature, 1, rtol=0.01)


def test_a_corner_is_an_end_on_both_sides(rng):
    points = wander(rng, 12)
    whole = Curve(points, corners=[5], tangents=((1, 0), (0, 1)))
    parts = Curve(points[:6], tangents=((1, 0), None)), Curve(points[5:], tangents=(None, (0, 1)))
    assert_array_equal(whole.beziers(), np.vstack([part.beziers() for part in parts]))


def test_max_angle_takes_in_all_the_coordinates():
    stairs = [(0, 0, 0), (10, 0, 0), (10, 0, 30), (20, 0, 30)]
    assert Curve(stairs, max_angle=60).stations.tolist() == [0, 10, 40, 50]


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("corners", [None, [0], [1], [40, 150], [-1]])
def test_with_spacing_it_passes_through_the_means(rng, closed, corners):
    noisy = on_circle(np.arange(25, 385, 2), 20) + rng.normal(0, 0.05, (180, 2))
    options = {"closed": closed, "corners": corners, "spacing": 6}
    curve = Curve(noisy, **options)
    assert np.abs(curve.project(ppha.refine_curve(noisy, 0, **options)).offset).max() < 1e-9
    assert_allclose(curve.curvature(np.arange(5, 120)), 1 / 20, rtol=0.5)
    assert curve.stations[0] == 0
    assert (np.diff(curve.stations) >= 0).all()
    assert np.linalg.norm(curve(curve.stations) - noisy, axis=1).max() < 3.1
    for corner in set(corners or ()) - {1}:  # a ring starts at a corner that close to its seam
        assert_array_equal(curve(curve.stations[corner]), noisy[corner])


def test_carried_columns_are_those_of_interp(rng):
    points = np.c_[wander(rng, 20), rng.random(20), rng.random(20).cumsum()]
    curve = Curve(points, dims=2)
    s = np.linspace(-1, curve.length + 1, 999)
    assert_array_equal(curve(s)[:, :2], Curve(points[:, :2])(s))
    assert_array_equal(
        curve(s)[:, 2:], ppha.interp(s, curve.stations, points[:, 2:], monotone=True)
    )
    assert_array_equal(curve(curve.stations), points)
    assert curve.tangent(s).shape == (999, 2)
    assert curve.beziers().shape[1:] == (4, 2)


def test_a_stop_at_one_point_is_kept():
    curve = Curve([(0, 0, 30), (10, 1, 30), (13, 3, 0), (30, 9, 30)], dims=2)
    assert curve(curve.stations[2])[2] == 0
    points = curve.sample(step=0.1).points
    assert 0 <= points[:, 2].min() < points[:, 2].max() <= 30
    steps = np.linalg.norm(np.diff(points[:, :2], axis=0), axis=1)
    assert np.ptp(steps) < 1e-5


def test_a_time_jumps_where_the_track_waits():
    curve = Curve([(0, 0, 0), (1, 0, 1), (1, 0, 5), (1, 0, 9), (2, 0, 10)], dims=2)
    assert_allclose(curve([0.5, 1, 1.5])[:, 2], [0.5, 9, 9.5])


@pytest.mark.parametrize("repeats", [False, True])
def test_a_carried_column_goes_round_a_ring(repeats):
    points = on_circle(np.arange(0, 360 + repeats, 20) % 360)
    curve = Curve(np.c_[points, points[:, 1]], closed=True, dims=2)
    _, y, carried = curve(np.linspace(-7, 7, 99)).T
    assert_allclose(carried, y, atol=0.02)
    assert_array_equal(curve(curve.stations)[:, 2], points[:, 1])


@pytest.mark.parametrize("spacing", [None, 0.3])
def test_a_laps_time_jumps_at_the_seam(spacing):
    degrees = np.arange(0, 361, 5)
    curve = Curve(np.c_[on_circle(degrees), degrees], closed=True, dims=2, spacing=spacing)
    samples = curve.sample(size=200)
    assert samples.points[[0, -1], 2].tolist() == [0, 360]
    assert (np.diff(samples.points[:, 2]) > 0).all()
    assert_allclose(samples.curvature, 1, rtol=0.05)
    assert curve(1.5 * curve.length)[2] == pytest.approx(180, abs=9)


def test_shapes_follow_s_and_missing_values_stay_missing():
    curve = Curve(np.c_[BEND, range(4)], dims=2)
    assert (curve(1).shape, curve.tangent(1).shape) == ((3,), (2,))
    assert isinstance(curve.curvature(1), float)
    s = np.ones((4, 0, 2), "i1")
    assert (curve(s).shape, curve.curvature(s).shape) == ((4, 0, 2, 3), (4, 0, 2))
    for each in (curve, Curve(BEND, closed=True), Curve([(1, 1)])):
        for method in (each, each.tangent, each.curvature):
            assert np.isnan(method([np.nan, np.inf, -np.inf])).all()


@pytest.mark.parametrize("form", ["f2", "f4", ">f8", "i4", "complex", "strided"])
def test_any_numbers_give_the_same_curve(form):
    points = np.array(BEND, float)
    if form == "complex":
        given = points.view(complex)
    else:
        given = np.asfortranarray(points) if form == "strided" else points.astype(form)
    assert_array_equal(Curve(given).beziers(), Curve(points).beziers())


@pytest.mark.parametrize("closes", [False, True])
@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, lambda p: tuple(map(tuple, p))])
def test_plain_points_take_the_short_cut_to_the_same_curve(rng, monkeypatch, closes, form):
    points = wander(rng, 9)[[*range(9), 0 if closes else 8]]
    expected = Curve(points, dims=2)
    monkeypatch.delattr("ppha._paths.curve.read_stack")
    curve = Curve(form(points))
    points[:] = 0
    assert curve.__getstate__() == expected.__getstate__()
    assert_array_equal(curve.sample(size=20).points, expected.sample(size=20).points)


def test_a_list_is_read_as_numpy_reads_it():
    for last in [(6, 6.5), [np.float64(6), 7], (np.float32(0.1), True), (2**40 + 1, 0), np.ones(2)]:
        points = [*BEND[:3], last]
        expected = Curve(np.array(points, float), dims=2).__getstate__()
        assert Curves([points])[0].__getstate__() == expected
        assert Curve(points).__getstate__() == expected


@pytest.mark.parametrize("options", [{}, {"max_angle": 40}, {"closed": True}], ids=str)
@pytest.mark.parametrize(("dtype", "miss"), [("f8", 4e-16), ("f4", 2e-7)])
def test_points_that_differ_only_by_rounding_count_once(options, dtype, miss):
    points = np.array([(0, 0), (1, 0), (2, 0), (2 + miss, miss / 2), (3, 0.5), (4, 2)], dtype)
    assert points[2, 0] != points[3, 0]
    curve, expected = Curve(points, **options), Curve(np.delete(points, 3, 0), **options)
    assert_array_equal(curve.beziers(), expected.beziers())
    assert_array_equal(curve.stations, expected.stations[[0, 1, 2, 2, 3, 4]])


def test_a_straight_that_was_joined_to_an_arc_has_no_kink():
    straight = [(-20, 0), (-10, 0), (0, 0)]
    joined = np.vstack([straight, on_circle(np.arange(-90, 1, 15), 50) + np.array([0, 50])])
    assert np.abs(Curve(joined).sample(size=999).curvature).max() < 0.03


def test_a_curve_keeps_both_its_ends_beside_a_near_repeat():
    points = np.array([(1, 1), (1 + 4e-16, 1), (4, 0), (6, 2), (1, 1 - 2e-16), (1, 1)])
    for closed in (False, True):
        curve = Curve(points, closed=closed)
        assert_array_equal(curve.beziers(), Curve(points[[0, 2, 3, 5]], closed=closed).beziers())


def test_a_curve_that_is_all_in_its_last_digits_keeps_its_points():
    points = np.array(BEND) + 1e15
    assert_array_equal(Curve(points)(Curve(points).stations), points)


def test_a_simplified_line_is_followed():
    line = np.array([(0, 0), (300, 0), (304, 1), (307, 4), (308, 8), (308, 200), (300, 208.0)])
    assert distances_to_polyline(Curve(line).sample(size=999).points, line).max() < 2


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Curve(np.empty((0, 2))), ValueError, "points must hold a point"),
        (lambda: Curve([1, 2, 3]), ValueError, "points must have shape"),
        (lambda: Curve(np.array([(0, 0, 0), (1, 1, np.nan)])), ValueError, "points must be finite"),
        (lambda: Curve([(0, 0), (1, 1e308)]), ValueError, "points must be at most"),
        (lambda: Curve([(0, 0), (1, -1e308)], dims=1), ValueError, "points must be at most"),
        (lambda: Curves([BEND, [(0, 0), (1, 1e308)]]), ValueError, "at most .* in curve 1"),
        (lambda: Curves([BEND, [(0, 0), (1, 1e308)]], dims=1), ValueError, "at most .* in curve 1"),
        (lambda: Curve([(0, 0), (1, 1, 1)]), ValueError, "points must be a rectangular"),
        (lambda: Curve([(0, 0), (1, np.ma.masked)]), ValueError, "points must have no masked"),
        (lambda: Curve(np.broadcast_to(1.0, (10**14, 2))), MemoryError, "shape"),
        (lambda: Curves(np.broadcast_to(1.0, (10**13, 30, 2))), MemoryError, "shape"),
        (lambda: Curve(BEND, dims=3), ValueError, "dims must be at most"),
        (lambda: Curve(BEND, corners=[4]), ValueError, "out of range"),
        (lambda: Curve(BEND, spacing=1e-13), MemoryError, "spacing"),
        (lambda: Curve(BEND, closed=True, tangents=(None, (1, 0))), ValueError, "ring"),
        (lambda: Curve(BEND, tangents=(1, 0)), ValueError, r"tangents\[0\] must be None or"),
        (lambda: Curve(BEND, tangents=[(1, 0)]), ValueError, "tangents must be a pair"),
        (lambda: Curve(BEND, tangents=((0, 0), None)), ValueError, "not zero"),
        (lambda: Curve(BEND, tangents=((1, np.nan), None)), ValueError, "must be finite"),
        (lambda: Curves([BEND], tangents=np.ones((2, 2))), ValueError, r"shape \(1, 2, 2\)"),
        (lambda: Curve(BEND)("1"), TypeError, "s must hold real numbers"),
        (lambda: Curve(BEND)(np.ma.masked_all(2)), ValueError, "s must have no masked"),
        (lambda: Curve(BEND)(np.broadcast_to(1, 10**14)), MemoryError, "shape"),
        (lambda: Curve(BEND).project([1, 2, 3]), ValueError, r"shape \(\.\.\., 2\)"),
        (lambda: Curve(BEND).project(np.broadcast_to(1, (10**14, 2))), MemoryError, "shape"),
        (lambda: Curve(BEND).sample(), TypeError, "one of step, size and tolerance"),
        (lambda: Curve(BEND).sample(step=1, size=2), ValueError, "not both"),
        (lambda: Curve(BEND, corners=[1]).sample(size=9), ValueError, "corners"),
        (lambda: Curve(BEND).sample(size=10**30), MemoryError, "shape"),
        (lambda: Curve(BEND).sample(step=1e-320), MemoryError, "shape"),
        (lambda: Curve(BEND).sample(tolerance=1e-15), ValueError, "tolerance must be at least"),
        (
            lambda: Curves(np.tile(BEND, (30_000, 1, 1))).sample(tolerance=1e-12),
            MemoryError,
            "shape",
        ),
        (lambda: Curves([BEND])[1], IndexError, "out of range"),
        (lambda: Curves([BEND])[0.0], TypeError, "must be an integer"),
        (lambda: Curves([BEND, []])[1], ValueError, "has no points"),
    ],
)
def test_what_is_refused(call, error, words):
    with pytest.raises(error, match=words):
        call()
