"""`project` on one curve, against brute force."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppha import Curve

from .inputs import along_beziers, distances_to_polyline, on_circle, scribble, wander

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("make", [wander, scribble])
def test_project_finds_the_nearest_point(rng, make, closed):
    for dims in (1, 2, 3):
        points = make(rng, 20, dims)
        curve = Curve(points, closed=closed, corners=[3, 11])
        queries = points.repeat(6, axis=0) + rng.normal(size=(120, dims)) ** 3
        s, offset = curve.project(queries)
        assert ((s >= 0) & (s <= curve.length)).all()
        assert_allclose(np.abs(offset), np.linalg.norm(curve(s) - queries, axis=1), atol=1e-10)
        fine = along_beziers(curve.beziers(), 100)
        nearest = np.linalg.norm(queries[:, None] - fine, axis=2).min(axis=1)
        assert (np.abs(offset) <= nearest + 1e-7).all()


def test_project_undoes_a_step_to_the_side(rng):
    angles = np.cumsum(rng.uniform(1, 9, 60))
    curve = Curve(on_circle(angles, 50) + np.array([5e5, 4e6]))
    s, offset = rng.uniform(0, curve.length, (4, 50)), rng.uniform(-9, 9, (4, 50))
    left = curve.tangent(s)[..., ::-1] * (-1, 1)
    found = curve.project(curve(s) + offset[..., None] * left)
    assert_allclose(found.s, s, atol=1e-7)
    assert_allclose(found.offset, offset, atol=1e-7)


@pytest.mark.parametrize("start", [0, 1])
def test_all_round_a_sharp_corner_is_its_outside(start):
    triangle = np.roll([(0, 0), (-10, 1), (-10, -1)], start, axis=0)
    curve = Curve(triangle, closed=True, max_angle=1)
    s, offset = curve.project(on_circle(np.linspace(-80, 80, 9)))
    assert (s == curve.stations[start]).all()
    assert_allclose(offset, -1)


def test_project_takes_any_point():
    curve = Curve(SQUARE)
    s, offset = curve.project([(np.nan, 0), (0, np.inf), (3e300, 4e300), (4, 0)])
    assert np.isnan([s[:2], offset[:2]]).all()
    assert_allclose(np.abs(offset[2:]), [5e300, 0], atol=1e-12)
    assert curve.project(np.empty((0, 2))).s.shape == (0,)


@pytest.mark.parametrize("degrees", [0, 30, 90, 120])
@pytest.mark.parametrize("dims", [2, 3])
def test_project_finds_the_nearest_stroke_of_a_hatching(rng, degrees, dims):
    along = np.arange(300)
    turned = (np.sin(along / 2) + 1j * along / 300) * np.exp(1j * np.radians(degrees))
    curve = Curve(np.c_[turned.real, turned.imag, np.cos(along) / 9][:, :dims])
    queries = rng.uniform(-1, 1, (60, dims))
    expected = distances_to_polyline(queries, along_beziers(curve.beziers(), 20))
    assert_allclose(np.abs(curve.project(queries).offset), expected, atol=2e-4)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("width", [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8])
def test_all_round_a_near_cusp_is_its_outside(rng, width, way):
    for lean in (0, *10 ** rng.uniform(-11, -0.3, 60)):
        points = np.array([(-1, -width), (0, 0), (-1 - lean, width), (-3, 0)])[::way]
        queries = on_circle(rng.uniform(-85, 85, 500)) * 10 ** rng.uniform(0, 4, (500, 1))
        assert (way * Curve(points, closed=True).project(queries).offset < 0).all()


def test_road_coordinates_go_both_ways_beyond_the_ends(rng):
    road = Curve(on_circle(np.arange(0, 91, 10), 50))
    s, offset = rng.uniform(-40, road.length + 40, 300), rng.uniform(-9, 9, 300)
    for near in (None, s + rng.normal(0, 20, 300), "previous"):
        found = road.project(road(s, offset=offset), near=near, extend=True)
        assert_allclose(found, (s, offset), atol=1e-7)
    assert Curve([(0, 0), (20, 0)]).project((25, 1), extend=True) == (25, 1)


@pytest.mark.parametrize("dims", [2, 3])
def test_extend_finds_the_nearest_point_of_the_curve_and_its_tangents(rng, dims):
    for _ in range(9):
        points = wander(rng, 8, dims)
        curve, queries = Curve(points), points.mean(axis=0) + rng.normal(0, 6, (40, dims))
        fine = [curve(-999), *along_beziers(curve.beziers(), 200), curve(curve.length + 999)]
        s, offset = curve.project(queries, extend=True)
        assert_allclose(np.abs(offset), distances_to_polyline(queries, np.array(fine)), atol=1e-3)
        assert_allclose(np.abs(offset), np.linalg.norm(curve(s) - queries, axis=1))
    ring = Curve(points, closed=True)
    assert_array_equal(ring.project(queries, extend=True), ring.project(queries))


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("make", [wander, scribble])
def test_near_gets_ever_closer_until_it_cannot(rng, make, closed):
    for dims in (1, 2, 3):
        points = make(rng, 14, dims)
        curve = Curve(points, closed=closed, corners=[3, 11])
        near = np.r_[curve.stations, rng.uniform(0, curve.length, 46)]
        queries = points[rng.integers(0, 14, 60)] + rng.normal(size=(60, dims))
        s, offset = curve.project(queries, near=near)
        slack = 1e-7 * curve.length

        def distances(s, curve=curve, queries=queries):
            s = s if closed else s.clip(0, curve.length)
            return np.linalg.norm(curve(s) - queries, axis=-1)

        assert_allclose(np.abs(offset), distances(s), atol=slack)
        assert (distances(s + np.array([[-1e-5], [1e-5]])) > np.abs(offset) - 1e-9).all()
        laps = np.array([-1, 0, 1])[:, None] * closed * curve.length
        on_the_ways = distances(np.linspace(near, s + laps, 400))
        assert (np.diff(on_the_ways, axis=0) < slack).all(axis=0).any(axis=0).all()


def test_a_drive_stays_on_its_branch_through_a_crossing(rng):
    angles = np.radians(np.arange(30, 390, 10))
    eight = Curve(50 * np.c_[np.sin(angles), np.sin(2 * angles)], closed=True)
    s = np.arange(0.25, 2 * eight.length, 0.5)
    drive = eight(s, offset=1.5)
    assert np.abs(eight.project(drive).s - s % eight.length).max() > 99
    drive[40] = np.nan  # a lost fix
    found = np.delete(eight.project(drive, near="previous"), 40, axis=1)
    assert_allclose(found[0], np.delete(s, 40) % eight.length, atol=1e-7)
    assert_allclose(found[1], 1.5)


def test_near_passes_the_slivers_of_a_long_curve(rng):
    x = np.cumsum(np.exp(3 * rng.normal(size=3000)))
    road = Curve(np.c_[x, 1e3 * np.sin(x / 1e5)])
    assert road.project(road(road.length), near=0).s == pytest.approx(road.length)


def test_a_start_that_is_not_finite_gives_nan():
    assert np.isnan(Curve(SQUARE).project((1, 1), near=[np.nan, np.inf])).all()


def test_project_looks_past_a_cusp_at_the_end_of_a_cubic(rng):
    for trial in range(300):
        dims = 1 + trial % 3
        curve = Curve(scribble(rng, 2 + trial % 4, dims), closed=True)
        queries = rng.uniform(-1, 3, (20, dims))
        nearest = np.linalg.norm(queries[:, None] - curve.sample(size=99).points, axis=2).min(
            axis=1
        )
        assert (np.abs(curve.project(queries).offset) <= nearest + 1e-9).all()
