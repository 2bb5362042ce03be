"""`sample` between a `start` and a `stop`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ppha import Curve, Curves

from .inputs import assert_alike, distances_to_polyline, mixed_batch, on_circle, scribble, wander

WAYS = [{"step": 0.9}, {"size": 13}, {"tolerance": 0.02}]
LINE = [(0, 0), (12, 0)]
SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_the_part_from_end_to_end_is_the_whole(rng, way):
    points = wander(rng, 20)
    for curve in (Curve(points), Curve([*points, points[0]])):
        assert_alike(curve.sample(**way, start=0, stop=curve.length), curve.sample(**way))


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_a_part_has_both_its_ends_on_any_ring(way):
    ring = Curve(SQUARE, closed=True)
    assert ring.sample(**way).s[-1] < ring.length
    assert ring.sample(**way, start=0).s[[0, -1]].tolist() == [0, ring.length]


def test_a_part_is_cut_off_where_an_open_curve_ends():
    line = Curve(LINE)
    assert line.sample(step=3, start=7, stop=50).s.tolist() == [7, 9.5, 12]
    assert line.sample(size=2, start=-3, stop=1).s.tolist() == [0, 1]
    assert line.sample(step=1, start=20).s.tolist() == [12]
    assert line.sample(tolerance=1, stop=-1).s.tolist() == [0]
    assert line.sample(size=3, start=5, stop=5).s.tolist() == [5, 5, 5]


def test_a_step_allows_for_the_rounding_of_the_bounds():
    line = Curve([(0, 0), (5000, 0)])
    assert {len(line.sample(step=0.1, start=s, stop=s + 0.3).s) for s in np.arange(99) * 41.7} == {
        4
    }


def test_a_smooth_seam_is_passed_in_equal_steps():
    ring = Curve(on_circle(np.arange(0, 360, 10)), closed=True)
    for start, stop in ((5.5, 1), (5.5, 1 + ring.length), (5.5 - ring.length, 1)):
        expected = np.linspace(start, start + 1 + ring.length - 5.5, 5)
        assert_allclose(ring.sample(step=0.5, start=start, stop=stop).s, expected)
        assert_allclose(ring.sample(size=5, start=start, stop=stop).s, expected)


@pytest.mark.parametrize("way", [{"step": 99}, {"tolerance": 1e-3}], ids=str)
def test_the_corners_of_every_lap_are_kept_with_the_tangent_that_leaves(rng, way):
    corners = rng.normal(size=(7, 2))
    ring = Curve(corners, closed=True, corners=range(7))
    samples = ring.sample(**way, start=-3 * ring.length + 1e-3, stop=4 * ring.length - 1e-3)
    assert_allclose(samples.points[1:-1], np.tile(corners, (7, 1))[1:], atol=1e-12)
    leaving = np.tile(ring.tangent(ring.stations), (7, 1))
    assert_allclose(samples.tangent[:-1], leaving, atol=1e-12)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("make", [wander, scribble])
def test_a_part_keeps_its_step_its_tolerance_and_its_corners(rng, make, closed):
    for _ in range(12):
        curve = Curve(make(rng, 9), closed=closed, corners=[3, 6])
        start, stop = np.sort(rng.uniform(-closed, 1 + closed, 2)) * curve.length
        corners = curve.stations[[3, 6]] + curve.length * np.array([[-1], [0], [1]])
        corners = np.unique(corners[(start < corners) & (corners < stop)])
        by_step = curve.sample(step=0.7, start=start, stop=stop)
        by_tolerance = curve.sample(tolerance=0.01, start=start, stop=stop)
        for points, s, *_ in (by_step, by_tolerance):
            assert (s[0], s[-1]) == (start, stop)
            assert (np.diff(s) > 0).all()
            assert_array_equal(points, curve(s))
            assert_allclose(np.abs(s - corners[:, None]).min(axis=1), 0, atol=1e-12)
        assert len(by_step.s) == 1 + np.ceil(np.diff([start, *corners, stop]) / 0.7).sum()
        between = curve(s[:-1] + np.linspace(0, 1, 30)[:, None] * np.diff(s))
        for i in range(len(s) - 1):
            assert distances_to_polyline(between[:, i], points[i : i + 2]).max() <= 0.01


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("way", WAYS, ids=str)
def test_each_curve_of_a_batch_has_its_own_part(rng, way):
    lines, closed = mixed_batch(rng, 3)
    curves = Curves(lines, closed=closed, dims=2, workers=2)
    starts = rng.uniform(-1, 1, len(lines)) * curves.length
    *fields, offsets = curves.sample(**way, start=starts, stop=starts + 5)
    for i, (curve, start) in enumerate(zip(curves, starts, strict=True)):
        expected = curve.sample(**way, start=start, stop=start + 5)
        assert_alike([field[offsets[i] : offsets[i + 1]] for field in fields], expected)


def test_an_empty_curve_may_start_at_the_nan_that_it_answers():
    curves = Curves([LINE, []])
    s = curves.project((3, 1), [0, 1]).s
    assert curves.sample(step=2, start=s, stop=s + 3).offsets.tolist() == [0, 3, 3]


@pytest.mark.parametrize(
    ("closed", "bounds", "words"),
    [
        (False, {"start": 5, "stop": 4}, "stop must not be less than start"),
        (False, {"start": np.nan}, "start must be finite"),
        (True, {"stop": np.inf}, "stop must be finite"),
        (True, {"start": -1e300}, "laps from 0"),
        (False, {"stop": [1, 2]}, "stop must be one arc length"),
    ],
)
def test_what_is_refused(closed, bounds, words):
    with pytest.raises(ValueError, match=words):
        Curve(SQUARE, closed=closed).sample(step=1, **bounds)
