"""`sample` and `beziers`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ppha
from ppha import Curve

from .inputs import distances_to_polyline, on_circle, scribble, wander

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]


@pytest.mark.parametrize("way", [{"step": 0.7}, {"size": 77}, {"tolerance": 0.01}])
def test_samples_are_the_curve_at_their_arc_lengths(rng, way):
    curve = Curve(wander(rng, 25, 3), dims=2)
    points, s, tangent, curvature = curve.sample(**way)
    assert (s[0], s[-1]) == (0, curve.length)
    order = rng.permutation(len(s))  # an output does not depend on its neighbours
    assert_array_equal(points[order], curve(s[order]))
    assert_array_equal(tangent[order], curve.tangent(s[order]))
    assert_array_equal(curvature[order], curve.curvature(s[order]))


@pytest.mark.parametrize("step", [0.1, 1, 1.5, 4, 99])
@pytest.mark.parametrize("points", [SQUARE, [*SQUARE, SQUARE[0]]])
@pytest.mark.parametrize("closed", [False, True])
def test_step_is_that_of_refine_curve(points, closed, step):
    options = {"closed": closed, "corners": range(len(points))}
    expected = ppha.refine_curve(points, 0, step=step, **options)
    assert_allclose(Curve(points, **options).sample(step=step).points, expected, atol=1e-14)


def test_step_allows_for_the_rounding_of_coordinates():
    assert len(Curve(np.array([(0, 0), (1.8, 2.4)]) + 5e5).sample(step=0.1).s) == 31


@pytest.mark.parametrize("options", [{}, {"closed": False}, {"spacing": 0.2}], ids=str)
def test_step_allows_for_the_rounding_of_float32_as_refine_curve_does(options):
    for n_steps in range(1, 40):
        points = np.array([(0, 0), (n_steps / 10, 0)], "f4")
        assert len(ppha.refine_curve(points, 0, step=0.1, **options)) == n_steps + 1
        assert len(Curve(points, **options).sample(step=0.1).s) == n_steps + 1
        assert len(ppha.Curves([points], **options)[0].sample(step=0.1).s) == n_steps + 1


def test_a_ring_repeats_its_first_point_if_the_input_did():
    plain, repeated = Curve(SQUARE, closed=True), Curve([*SQUARE, SQUARE[0]])
    assert_allclose(plain.sample(size=8).s, np.arange(8) / 8 * plain.length)
    assert_array_equal(repeated.sample(size=9).points, plain.sample(size=8).points[[*range(8), 0]])
    for way in ({"step": 1}, {"tolerance": 0.1}):
        assert_array_equal(repeated.sample(**way).s[:-1], plain.sample(**way).s)


@pytest.mark.parametrize("tolerance", [1e-3, 0.05, 3])
@pytest.mark.parametrize("make", [wander, scribble])
def test_the_polyline_stays_within_the_tolerance_and_keeps_corners(rng, make, tolerance):
    for dims in (1, 2, 3):
        curve = Curve(make(rng, 15, dims), corners=[6])
        samples = curve.sample(tolerance=tolerance)
        assert curve.stations[6] in samples.s
        shares = np.linspace(0, 1, 60)[:, None]
        between = curve(samples.s[:-1] + shares * np.diff(samples.s))
        for i in range(len(samples.s) - 1):
            assert (
                distances_to_polyline(between[:, i], samples.points[i : i + 2]).max() <= tolerance
            )


@pytest.mark.parametrize("tolerance", [1e-6, 1e-3, 0.02])
def test_a_tolerance_takes_about_the_fewest_points(tolerance):
    circle = Curve(on_circle(np.arange(0, 360, 3)), closed=True)
    fewest = np.pi / np.arccos(1 - tolerance)
    assert fewest * 0.999 <= len(circle.sample(tolerance=tolerance).s) <= 1.03 * fewest + 1
    straight = Curve(np.arange(5000)[:, None] * [3, 4])
    assert len(straight.sample(tolerance=tolerance).s) == 2


def test_beziers_join_and_hold_the_points(rng):
    points = wander(rng, 100)
    beziers = Curve(points).beziers()
    assert len(points) < len(beziers) <= 3 * (len(points) - 1)
    assert_array_equal(beziers[1:, 0], beziers[:-1, 3])
    assert set(map(tuple, points)) <= {*map(tuple, beziers[:, 0]), tuple(beziers[-1, 3])}


def test_an_even_circle_has_one_bezier_to_an_edge():
    assert Curve(on_circle(np.arange(0, 360, 10)), closed=True).beziers().shape == (36, 4, 2)
