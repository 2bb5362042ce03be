"""Paths

Each side fits a curve and then samples its points, tangents and curvature at equal arc lengths.
"""

import numpy as np
import pytest
import shapely

import ppha

from ..accuracy import splines

SIZE = 100  # outputs for each short curve


def roads(n_curves, n_points):
    """Return winding curves, whose steps are between 1 and 5 long at random."""
    rng = np.random.default_rng(0)
    steps = rng.uniform(1, 5, (n_curves, n_points))
    phases = rng.uniform(0, 2 * np.pi, (2, n_curves, 1))
    along = steps.cumsum(axis=1)
    headings = np.sin(along / 11 + phases[0]) + np.sin(along / 29 + phases[1])
    xy = (steps * np.exp(1j * headings)).cumsum(axis=1)
    return np.stack([xy.real, xy.imag], axis=-1)


def test_the_peer_does_the_same_work():
    (points,) = roads(1, 30)
    ours, theirs = ppha.Curve(points).sample(size=SIZE), splines.sampled_spline(points, SIZE)
    np.testing.assert_allclose(ours.points, theirs[0], atol=0.2)
    np.testing.assert_allclose(ours.tangent, theirs[1], atol=0.2)
    assert np.corrcoef(ours.curvature, theirs[2])[0, 1] > 0.9


@pytest.mark.parametrize("n_curves", [500, 2000])
def test_a_batch(compare, n_curves):
    """Fresh pages of memory are much of our time, and how many there are depends on the size."""
    batch = roads(n_curves, 30)
    compare(
        f"{n_curves:,} curves of 30 points, `size={SIZE}`",
        lambda: ppha.Curves(batch).sample(size=SIZE).s,
        "a loop of `CubicSpline`",
        lambda: sum(len(splines.sampled_spline(points, SIZE)[2]) for points in batch),
        faster=30,
    )


@pytest.mark.parametrize(("n_points", "size", "target"), [(30, SIZE, 6), (100_000, 300_000, 3)])
def test_one_curve(compare, n_points, size, target):
    (points,) = roads(1, n_points)
    compare(
        f"one curve of {n_points:,} points, `size={size}`",
        lambda: ppha.Curve(points).sample(size=size).s,
        "`CubicSpline`",
        lambda: splines.sampled_spline(points, size)[2],
        faster=target,
    )


def test_one_curve_from_a_list(compare):
    points = [tuple(point) for point in roads(1, 30)[0].tolist()]
    compare(
        f"one curve of 30 points in a list of tuples, `size={SIZE}`",
        lambda: ppha.Curve(points).sample(size=SIZE).s,
        "`CubicSpline`",
        lambda: splines.sampled_spline(np.array(points), SIZE)[2],
        faster=6,
    )


@pytest.mark.parametrize("n_points", [30, 3000])
def test_project(compare, n_points):
    """The curve and its search tree are made beforehand, as are Shapely's line and points."""
    curve = ppha.Curve(roads(1, n_points)[0])
    rng = np.random.default_rng(0)
    queries = curve(rng.uniform(0, curve.length, 1000)) + rng.normal(0, 2, (1000, 2))
    line = shapely.LineString(curve.sample(tolerance=0.01).points)
    points = shapely.points(queries)
    compare(
        f"`project`, 1,000 points onto a curve of {n_points:,}",
        lambda: curve.project(queries).s,
        "`line_locate_point`, on a line within 0.01",
        lambda: shapely.line_locate_point(line, points),
    )


def test_project_onto_a_hatching(compare):
    """Most branches of the search tree go back and forth across the whole area."""
    along = np.arange(10_000)
    curve = ppha.Curve(np.c_[np.sin(along / 5), along / 10_000] @ [[0.6, 0.8], [-0.8, 0.6]])
    rng = np.random.default_rng(0)
    queries = curve(rng.uniform(0, curve.length, 1000)) + rng.normal(0, 0.01, (1000, 2))
    line = shapely.LineString(curve.sample(tolerance=0.001).points)
    points = shapely.points(queries)
    compare(
        "`project`, 1,000 points onto a slanted hatching of 10,000",
        lambda: curve.project(queries).s,
        "`line_locate_point`, on a line within 0.001",
        lambda: shapely.line_locate_point(line, points),
    )
