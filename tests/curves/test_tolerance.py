"""`tolerance`: few points, whose polyline stays near the refined curve."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ppha
from specimens.options import CURVE_SCHEMES

from ..support import assert_same_bits, curve_schemes, rngs, rough

RECTANGLE = [[0, 0], [4, 0], [4, 2], [0, 2], [0, 0]]


def distances(points, polyline):
    """Return the distance of each point from the nearest edge of a polyline."""
    edges, offsets = np.diff(polyline, axis=0), points[:, None] - polyline[:-1]
    along = (offsets * edges).sum(axis=2) / np.maximum((edges**2).sum(axis=1), 1e-300)
    return np.linalg.norm(offsets - along.clip(0, 1)[..., None] * edges, axis=2).min(axis=1)


def worst_stray(points, tolerance):
    """Thin a polyline, and return the largest distance of a point from the chord across it."""
    numbered = np.c_[points, np.arange(len(points))]
    thinned = ppha.refine_curve(numbered, 0, tolerance=tolerance, dims=points.shape[1])
    kept = thinned[:, -1].astype(int)
    assert_same_bits(thinned, numbered[kept])
    assert kept[[0, -1]].tolist() == [0, len(points) - 1]
    return max(distances(points[a : b + 1], points[[a, b]]).max() for a, b in pairwise(kept))


@given(rngs, st.integers(1, 4), st.integers(0, 3), st.sampled_from([0.01, 0.3, 1, 2.5, 20]))
def test_every_point_is_near_the_chord_across_it(rng, width, levels, tolerance):
    points = rough(rng, (rng.integers(4, 40), width)) - 2
    points = points.cumsum(axis=0) if rng.random() < 0.5 else points
    assert worst_stray(ppha.refine_curve(points, levels), tolerance) <= tolerance * (1 + 1e-12)


@given(rngs, curve_schemes, st.booleans())
def test_it_thins_the_refined_curve(rng, scheme, closed):
    points = rough(rng, (9, 2))[[*range(9), 0]]
    refined = ppha.refine_curve(points, 3, scheme=scheme, closed=closed)
    result = ppha.refine_curve(points, 3, scheme=scheme, closed=closed, tolerance=0.1)
    assert_same_bits(result, ppha.refine_curve(refined, 0, tolerance=0.1))


@pytest.mark.parametrize("scheme", CURVE_SCHEMES)
@pytest.mark.parametrize("tolerance", [1e-3, 0.2])
@pytest.mark.parametrize("width", [2, 3])
def test_it_stays_near_the_limit_curve(scheme, tolerance, width):
    rng = np.random.default_rng(width)
    ring = (rng.normal(size=(6, width)) * rng.lognormal(size=(6, 1)))[[*range(6), 0]]
    result = ppha.refine_curve(ring, None, scheme=scheme, tolerance=tolerance)
    worst = distances(ppha.refine_curve(ring, 12, scheme=scheme)[::13], result).max()
    assert tolerance / 2 < worst <= tolerance


def worst_miss(points, tolerance, **options):
    """Return how far the limit curve strays from the result, in tolerances."""
    # A carried column numbers the edges, and so tells which chord lies across a point.
    options["dims"] = dims = points.shape[1]
    numbered = np.c_[points, np.arange(len(points))]
    result = ppha.refine_curve(numbered, None, closed=False, tolerance=tolerance, **options)
    dense = ppha.refine_curve(numbered, 14, closed=False, **options)  # 13 is too far off the limit
    across = np.searchsorted(result[1:-1, -1], dense[:, -1])
    starts, chords = result[across, :dims], np.diff(result[:, :dims], axis=0)[across]
    offsets = dense[:, :dims] - starts
    along = (offsets * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-300)
    return np.linalg.norm(offsets - along.clip(0, 1)[:, None] * chords, axis=1).max() / tolerance


@pytest.mark.parametrize("scheme", CURVE_SCHEMES)
def test_the_limit_of_random_curves_keeps_the_tolerance(scheme):
    misses = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        shape = 5, 2 + seed % 2
        uneven = (rng.normal(size=shape) * rng.lognormal(0, 1.5, (5, 1))).cumsum(axis=0)
        points = uneven if seed % 3 else rng.integers(0, 30, shape)
        tolerance = np.ptp(points) * 10 ** rng.uniform(-7.5, -4)
        misses.append(worst_miss(points, tolerance, scheme=scheme))
    assert 0.9 < max(misses) <= 1


def test_second_differences_that_only_halve_are_followed():
    points = np.array([(27, 22), (28, 29), (12, 14), (3, 2), (22, 17)])
    assert worst_miss(points, 1e-4, scheme="pph") <= 1


@pytest.mark.parametrize("scheme", ["pph", "four-point", "through"])
def test_rounding_is_not_taken_for_a_bend(scheme):
    points = np.array([(0, 0), (3, 4), (6, 0), (7, 9)]) / 100 + 4e6
    assert len(ppha.refine_curve(points, None, scheme=scheme, tolerance=1.5e-8)) < 3000


@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("tolerance", [0.01, 0.1, 1])
def test_it_leaves_fewer_points_than_shapely(width, tolerance):
    shapely = pytest.importorskip("shapely")
    points = np.zeros((300, width))
    points[:, :2] = np.random.default_rng(0).normal(size=(300, 2)).cumsum(axis=0)
    dense = shapely.LineString(ppha.refine_curve(points, 5, scheme="vector"))
    simplified = shapely.simplify(dense, tolerance, preserve_topology=False)
    result = ppha.refine_curve(points, 5, scheme="vector", tolerance=tolerance)
    assert len(result) < 0.9 * len(simplified.coords)


@pytest.mark.parametrize("levels", [0, 3, 15, None])
@pytest.mark.parametrize("tolerance", [1e-12, 0.01, 100])
def test_a_rectangle_keeps_its_corners_and_no_more(levels, tolerance):
    result = ppha.refine_curve(RECTANGLE, levels, max_angle=60, tolerance=tolerance)
    assert result.tolist() == RECTANGLE


def test_a_ring_repeats_its_first_point_only_if_the_input_did():
    repeated = ppha.refine_curve(RECTANGLE, None, tolerance=0.01)
    result = ppha.refine_curve(RECTANGLE[:-1], None, closed=True, tolerance=0.01)
    assert_same_bits(result, repeated[:-1])


@pytest.mark.parametrize("width", [2, 3])
def test_a_curve_that_doubles_back_keeps_its_turn(width):
    points = np.outer([0, 5, 10, 7, 4], np.eye(width)[0])
    assert ppha.refine_curve(points, 0, tolerance=1)[:, 0].tolist() == [0, 10, 4]
    assert ppha.refine_curve(points, 0, tolerance=6.1)[:, 0].tolist() == [0, 4]


@pytest.mark.parametrize("width", [2, 3])
def test_a_long_noisy_line_is_thinned_across_many_refills(width):
    points = np.random.default_rng(0).normal(size=(25_000, width))
    points[:, 0] = np.arange(len(points))
    assert worst_stray(points, 3.5) <= 3.5


@pytest.mark.parametrize("factor", [2.0**-900, 2.0**900])
@pytest.mark.parametrize("levels", [3, None])
def test_the_unit_does_not_matter(factor, levels):
    points = rough(np.random.default_rng(0), (12, 2))
    result = ppha.refine_curve(points * factor, levels, tolerance=0.05 * factor)
    assert_same_bits(result / factor, ppha.refine_curve(points, levels, tolerance=0.05))


@pytest.mark.parametrize(("n", "expected"), [(0, 0), (1, 1), (2, 2), (5, 2)])
@pytest.mark.parametrize("levels", [2, None])
def test_a_curve_of_no_length(n, expected, levels):
    result = ppha.refine_curve(np.ones((n, 2)), levels, tolerance=1)
    assert_same_bits(result, np.ones((expected, 2)))


def test_a_tolerance_that_float32_cannot_hold_is_refused():
    points = np.add(RECTANGLE, (390_000, 3_950_000)).astype("f4")
    with pytest.raises(ValueError, match=r"tolerance must be at least .* or use float64"):
        ppha.refine_curve(points, None, tolerance=0.01)


def test_a_tolerance_that_asks_for_too_many_points_is_refused():
    points = np.random.default_rng(0).random((100_000, 2))
    with pytest.raises(MemoryError, match="raise tolerance"):
        ppha.refine_curve(points, None, tolerance=1e-14)
