"""`beziers(tolerance=)`."""

import numpy as np
import pytest

import ppha
from specimens import traces

from ..support import assert_same_bits
from .inputs import along_beziers, distances_to_polyline, on_circle, scribble, wander

N_STEPS = 48  # along each cubic, for the brute force


def farthest(ours, theirs):
    """Return the largest distance from some cubics to others, less what sampling could add."""
    bend = 6 * np.linalg.norm(np.diff(theirs, 2, axis=1), axis=2).max()
    distances = distances_to_polyline(along_beziers(ours, 23), along_beziers(theirs, N_STEPS))
    return distances.max() - bend / (8 * N_STEPS**2)


def gap(ours, theirs):
    return max(farthest(ours, theirs), farthest(theirs, ours))


def directions(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


@pytest.mark.parametrize("dims", [1, 2, 3, 5])
@pytest.mark.parametrize("make", [wander, scribble])
def test_the_tolerance_holds_both_ways(make, dims):
    rng = np.random.default_rng(dims)
    n_exact = n_few = 0
    for _ in range(12):
        curve = ppha.Curve(make(rng, 12, dims), closed=bool(rng.random() < 0.3))
        tolerance = curve.length * 10 ** rng.uniform(-3, -0.5)
        exact, few = curve.beziers(), curve.beziers(tolerance=tolerance)
        assert gap(exact, few) <= tolerance
        assert len(few) <= len(exact)
        assert_same_bits(few[1:, 0], few[:-1, 3])
        assert_same_bits(few[[0, -1], [0, 3]], exact[[0, -1], [0, 3]])
        n_exact, n_few = n_exact + len(exact), n_few + len(few)
    assert n_few < n_exact


@pytest.mark.parametrize("at", range(40, 60, 3))
def test_a_narrow_bump_is_kept_wherever_it_lies(at):
    """Any fixed set of places to check would step over it."""
    points = np.c_[np.arange(100.0), np.zeros(100)]
    points[at, 1] = 0.105
    curve = ppha.Curve(points)
    assert farthest(curve.beziers()[at - 3 : at + 8], curve.beziers(tolerance=0.1)) <= 0.1
    assert len(curve.beziers(tolerance=0.1)) > len(curve.beziers(tolerance=0.11)) == 1


def test_a_curve_that_runs_back_over_itself_is_followed():
    curve = ppha.Curve([(0, 0), (8, 0), (2, 0), (10, 0)])
    x = along_beziers(curve.beziers(tolerance=0.01), 200)[:, 0]
    assert np.abs(np.diff(x)).sum() == pytest.approx(curve.length, abs=0.05)


def test_the_tolerance_is_used():
    curve = ppha.Curve(traces.circuit(np.random.default_rng(0), 3).points[::40])
    assert 0.08 < gap(curve.beziers(), curve.beziers(tolerance=0.1)) <= 0.1


@pytest.mark.parametrize("closed", [False, True])
def test_corners_stay_and_no_kink_is_added(closed):
    angles = np.arange(0, 360, 3)
    points = on_circle(angles) * (2 + np.abs(np.sin(np.radians(angles - 30))))[:, None]
    curve = ppha.Curve(points, closed=closed, corners=[10, 40, 70])  # 40 makes no turn
    few = curve.beziers(tolerance=0.01)
    is_corner = (few[:, None, 0] == points[[10, 40, 70]]).all(axis=2).any(axis=1)
    assert is_corner.sum() == 3
    assert len(few) < 12
    leaving = directions(few[:, 1] - few[:, 0])
    arriving = np.roll(directions(few[:, 3] - few[:, 2]), 1, axis=0)
    is_smooth = ~is_corner
    is_smooth[0] = closed
    np.testing.assert_allclose(leaving[is_smooth], arriving[is_smooth], atol=1e-9)
    np.testing.assert_allclose(leaving[0], curve.tangent(0), atol=1e-9)


def test_a_parabola_takes_one_cubic():
    x = np.linspace(-1, 1, 200)
    assert len(ppha.Curve(np.c_[x, x * x]).beziers(tolerance=1e-3)) == 1


def test_a_dense_circle_takes_few():
    circle = ppha.Curve(on_circle(np.arange(0, 360, 0.01)), closed=True)
    few = circle.beziers(tolerance=3e-4)
    assert len(few) == 4
    assert np.abs(np.linalg.norm(along_beziers(few, 99), axis=1) - 1).max() <= 3e-4


def test_a_road_takes_a_quarter_as_many_cubics_as_edges():
    road = ppha.Curve(traces.circuit(np.random.default_rng(1), 30).points[::16])
    assert 4 * len(road.beziers(tolerance=0.1)) <= len(road.sample(tolerance=0.1).s) - 1


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**900])
def test_units_do_not_matter(scale):
    points = wander(np.random.default_rng(0), 30)
    few = ppha.Curve(points * scale).beziers(tolerance=0.3 * scale)
    assert_same_bits(few / scale, ppha.Curve(points).beziers(tolerance=0.3))


def test_a_far_origin_costs_nothing():
    points = on_circle(np.arange(0, 180, 5), 10)
    near, far = (ppha.Curve(points + shift).beziers(tolerance=1e-3) for shift in (0, 5e6))
    assert len(far) == len(near)
    assert gap(far - 5e6, ppha.Curve(points).beziers()) <= 1e-3


def test_extreme_tolerances():
    curve = ppha.Curve(wander(np.random.default_rng(0), 30))
    assert_same_bits(curve.beziers(tolerance=1e-300), curve.beziers())
    assert np.isfinite(few := curve.beziers(tolerance=1e300)).all()
    assert len(few) <= 3


@pytest.mark.parametrize("workers", [1, 2])
def test_a_batch_has_the_bits_of_its_curves(workers):
    rng = np.random.default_rng(0)
    batch = [wander(rng, n) for n in (40, 0, 1, 2, 5000, 0, 3000, 7, 0)]
    controls, offsets = ppha.Curves(batch, max_angle=80, workers=workers).beziers(tolerance=0.2)
    assert offsets[-1] == len(controls)
    for points, cubics in zip(batch, np.split(controls, offsets[1:-1]), strict=True):
        if len(points):
            assert_same_bits(cubics, ppha.Curve(points, max_angle=80).beziers(tolerance=0.2))
        else:
            assert not len(cubics)


@pytest.mark.parametrize("points", [[(0, 0)], [(0, 0), (1, 1)]])
@pytest.mark.parametrize(
    ("tolerance", "error"),
    [(0, ValueError), (-1, ValueError), (np.nan, ValueError), ("1", TypeError), ([1], TypeError)],
)
def test_a_bad_tolerance_is_refused(points, tolerance, error):
    with pytest.raises(error, match="tolerance must"):
        ppha.Curve(points).beziers(tolerance=tolerance)
