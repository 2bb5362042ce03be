"""The curve is that of the rule, and has the rule's properties."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppha import Curve, reference

from ..support import ROOT
from .inputs import along_beziers, on_circle, scribble, wander

VECTORS = json.loads((ROOT / "tests/data/vectors-spline.json").read_text())


@pytest.mark.parametrize("kind", [Curve, reference.Curve], ids=["kernel", "reference"])
@pytest.mark.parametrize("case", VECTORS, ids=lambda case: case["name"])
def test_vectors(case, kind):
    curve = kind(case["points"], closed=case.get("closed", False), tangents=case.get("tangents"))
    assert_allclose(curve.length, case["length"], rtol=1e-8)
    assert_allclose(curve.stations, case["stations"], rtol=1e-8)
    assert_allclose(curve(case["s"]), case["at_s"], atol=2e-7)
    assert_allclose(curve.tangent(case["s"]), case["tangent"], atol=1e-7)
    assert_allclose(curve.curvature(case["s"]), case["curvature"], atol=1e-7)


@pytest.mark.usefixtures("every_build")
@pytest.mark.parametrize("dims", [2, 3, 5])
@pytest.mark.parametrize("closed", [False, True])
def test_the_kernel_agrees_with_the_reference(rng, dims, closed):
    for n in (4, 5, 6, 9, 70):
        points = wander(rng, n, dims).repeat(rng.integers(1, 3, n), axis=0)
        options = {"closed": closed, "corners": rng.integers(0, len(points), n % 3)}
        if not closed and n % 2:
            options["tangents"] = points[-1] - points[0], points[-1] - points[1]
        ours, plain = Curve(points, **options), reference.Curve(points, **options)
        s = rng.uniform(-0.2, 1.2, 150) * plain.length
        assert_allclose(ours.stations, plain.stations, rtol=1e-7)
        assert_allclose(ours(s), plain(s), atol=1e-7 * plain.length)
        assert_allclose(ours.tangent(s), plain.tangent(s), atol=1e-4)
        assert_allclose(ours.curvature(s), plain.curvature(s), rtol=1e-3, atol=1e-5)


def test_a_circle_at_alternating_steps_has_its_curvature():
    curve = Curve(on_circle(np.cumsum([10, 20] * 12), 5), closed=True)
    assert_allclose(curve.sample(size=999).curvature, 1 / 5, rtol=0.02)


def test_the_first_heading_of_a_quarter_circle():
    points = on_circle(np.arange(0, 91, 15))
    x, y = Curve(points).tangent(0)
    assert abs(np.degrees(np.arctan2(y, x)) - 90) < 0.125
    curve = Curve(points, tangents=((0, 7), (-1e-300, 0)))
    assert_allclose(curve.tangent([0, curve.length]), [(0, 1), (-1, 0)], atol=1e-15)


def test_a_point_at_every_five():
    assert_allclose(Curve([(0, 0), (12, 0)])([0, 5, 10]), [(0, 0), (5, 0), (10, 0)], atol=1e-14)


def test_new_points_can_crowd_at_the_nose_of_an_airfoil():
    def half_thickness(x):  # NACA 0012
        return 0.6 * (0.2969 * np.sqrt(x) - x * np.polyval([0.1036, -0.2843, 0.3516, 0.126], x))

    x = np.linspace(1, 0, 21) ** 2
    upper = np.c_[x, half_thickness(x)]
    curve = Curve(np.vstack([upper, upper[-2::-1] * (1, -1)]), closed=False)
    crowded = curve(curve.stations[20] * np.sin(np.linspace(0, np.pi / 2, 60)))
    assert_array_equal(crowded[-1], (0, 0))
    assert np.linalg.norm(crowded[-2]) < 1e-3
    assert_allclose(crowded[:-1, 1], half_thickness(crowded[:-1, 0]), atol=5e-4)


def test_float32_at_map_coordinates_gives_a_smooth_float64_curve():
    points = (on_circle(np.arange(0, 91, 15), 50) + np.array([390_000, 3_950_000])).astype("f4")
    samples = Curve(points).sample(step=0.1)
    assert samples.points.dtype == np.float64
    edges = np.diff(samples.points @ [1, 1j])
    assert np.abs(np.angle(edges[1:] / edges[:-1], deg=True)).max() < 0.2


@pytest.mark.parametrize(("gap", "error"), [(40, 0.35), (70, 0.7)])
def test_a_long_gap_between_close_points_of_an_arc_stays_round(gap, error):
    curve = Curve(on_circle(np.cumsum([0, 1, 0.2, 0.5, gap, 0.1, 1, 0.4])))
    assert_allclose(curve.curvature(np.linspace(0.02, curve.length - 0.02, 999)), 1, rtol=error)


def test_the_swing_before_a_right_angle():
    curve = Curve([(-3, 0), (-2, 0), (-1, 0), (0, 0), (0, 1), (0, 2), (0, 3)])
    assert round(-curve.sample(size=999).points[:, 1].min(), 2) == 0.08


def test_the_curve_stays_by_a_long_edge():
    points = [(0, 0), (100, 0), (103, 1), (105, 3), (106, 6), (106, 100)]
    curve = Curve(points)
    assert np.abs(curve(np.linspace(0, 100, 500))[:, 1]).max() < 0.15


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("make", [wander, scribble])
def test_the_stations_give_the_points_exactly(rng, make, closed):
    for dims in (1, 2, 3):
        points = 1e6 + make(rng, 200, dims) / 3
        curve = Curve(points, closed=closed, corners=[7])
        assert curve.stations[0] == 0
        assert_array_equal(curve(curve.stations), points)


def test_a_point_keeps_its_station_however_close_it_is_to_the_last():
    zigzag = np.c_[np.arange(2000) % 2, np.arange(2000)[::-1] / 2000]
    points = np.vstack([zigzag, (0, 0), (1e-14, 1e-14), (1, -1)])  # below the rounding of s
    curve = Curve(points)
    assert_array_equal(curve(curve.stations), points)


@pytest.mark.parametrize("make", [wander, scribble])
def test_s_is_arc_length(rng, make):
    for dims in (1, 2, 3):
        curve = Curve(make(rng, 12, dims))
        fine = along_beziers(curve.beziers(), 8000)
        s = np.append(0, np.linalg.norm(np.diff(fine, axis=0), axis=1).cumsum())
        assert_allclose(curve.length, s[-1], rtol=1e-7)
        assert_allclose(curve(s[::37]), fine[::37], atol=1e-7 * curve.length, rtol=0)


@pytest.mark.parametrize("miss", [0, 1e-9, 1e-5, 1e-3, 0.1])
def test_s_is_arc_length_near_a_cusp(miss):
    curve = Curve([(0, 0), (3, 0), (1, miss)])
    fine = along_beziers(curve.beziers(), 30_000)
    s = np.append(0, np.linalg.norm(np.diff(fine, axis=0), axis=1).cumsum())
    assert_allclose(curve(s), fine, atol=1e-7 * curve.length, rtol=0)


@pytest.mark.parametrize("closed", [False, True])
def test_rotation_reversal_and_a_far_origin_change_only_rounding(rng, closed):
    points = wander(rng, 40, 3)
    points = np.vstack([points, points[:1]]) if closed else points
    curve = Curve(points, corners=[9])
    s = rng.uniform(0, curve.length, 200)
    turn = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    assert_allclose(Curve(points @ turn, corners=[9])(s), curve(s) @ turn, atol=1e-7)
    assert_allclose(Curve(points[::-1], corners=[-10])(curve.length - s), curve(s), atol=1e-7)
    assert_allclose(Curve(points + 4e6, corners=[9])(s) - 4e6, curve(s), atol=1e-4)


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**-30, 2.0**900])
def test_units_do_not_matter(rng, scale):
    points = wander(rng, 20)
    plain, scaled = Curve(points), Curve(points * scale)
    ours, expected = scaled.sample(tolerance=0.01 * scale), plain.sample(tolerance=0.01)
    assert_array_equal(ours.points, expected.points * scale)
    assert_array_equal(ours.tangent, expected.tangent)
    assert_allclose(ours.curvature * scale, expected.curvature, atol=1e-30)
    near = points + 0.3
    assert_array_equal(scaled.project(near * scale), np.multiply(plain.project(near), scale))


def test_the_tangent_and_the_curvature_are_continuous_but_at_corners(rng):
    curve = Curve(wander(rng, 30), closed=True, corners=[4])
    smooth = np.delete(curve.stations, 4)
    assert_allclose(curve.tangent(smooth - 1e-10), curve.tangent(smooth), atol=1e-6)
    assert_allclose(curve.curvature(smooth - 1e-10), curve.curvature(smooth), 1e-4, 1e-6)


def test_a_corner_has_the_tangent_that_leaves():
    square = Curve([(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)], max_angle=60)
    assert square.stations.tolist() == [0, 2, 4, 6, 8]
    assert square.tangent(square.stations).tolist() == [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 0]]


def test_a_ring_wraps_and_an_open_curve_goes_straight_on(rng):
    points = on_circle(np.arange(0, 360, 40))
    ring, arc = Curve(points, closed=True), Curve(points)
    s = rng.uniform(0, ring.length, 9)
    for laps in (-3, 1):
        assert_allclose(ring(s + laps * ring.length), ring(s), atol=1e-13)
    assert_allclose(arc(-2), points[0] - 2 * arc.tangent(0))
    assert_allclose(arc(arc.length + 2), points[-1] + 2 * arc.tangent(arc.length))
    assert arc.curvature([-1, arc.length + 1]).tolist() == [0, 0]
    assert (arc.curvature([0, arc.length]) > 0.5).all()


def test_curvature_has_a_sign_only_in_the_plane():
    clockwise = on_circle(np.arange(0, -360, -10), 4)
    assert Curve(clockwise).curvature(9) == pytest.approx(-1 / 4, rel=0.01)
    assert Curve(np.c_[clockwise, np.ones(36)]).curvature(9) == pytest.approx(1 / 4, rel=0.01)
    assert Curve([[0], [1], [3]]).curvature(2) == 0


@pytest.mark.parametrize("closed", [None, True])
def test_repeats_and_cusps_give_unit_tangents(rng, closed):
    for trial in range(150):
        points = scribble(rng, 2 + trial % 7, 1 + trial % 3)
        curve = Curve(points, closed=closed)
        s = np.r_[curve.stations, curve.sample(tolerance=0.01).s, -1, curve.length + 1]
        assert np.isfinite(curve(s)).all()
        assert not np.isnan(curve.curvature(s)).any()
        assert_allclose(np.linalg.norm(curve.tangent(s), axis=1), float(curve.length > 0))


def test_a_cusp_has_the_tangent_that_leaves_and_no_radius():
    curve = Curve([(0, 0), (3, 4), (0, 0)])
    assert curve.length == pytest.approx(10)
    assert_allclose(curve.tangent(curve.stations[1]), (-0.6, -0.8))
    assert curve.curvature(curve.stations[1]) == np.inf


@pytest.mark.parametrize("n", [1, 2, 5])
def test_a_curve_that_never_moves(n):
    curve = Curve([(1, 2)] * n)
    assert (curve.length, curve.stations.tolist()) == (0, [0] * n)
    assert curve([-1, 0, 3]).tolist() == [[1, 2]] * 3
    assert (curve.tangent(0).tolist(), curve.curvature(0)) == ([0, 0], 0)
    assert curve.sample(size=3).points.tolist() == [[1, 2]] * 3
    assert curve.sample(step=1).points.tolist() == curve.sample(tolerance=1).points.tolist()
    assert curve.project((4, 6)) == (0, 5)
    assert curve.beziers().shape == (0, 4, 2)
