"""Paths

Each side fits a curve and then samples its points, tangents and curvature at equal arc lengths.
"""

import numpy as np
import pytest

import ppha

from ..accuracy import splines
from .roads import roads

SIZE = 100  # outputs for each short curve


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


@pytest.mark.parametrize("closed", [False, True])
def test_a_carried_column(compare_own, closed):
    plain = roads(2000, 30)
    timed = np.dstack([plain, np.random.default_rng(1).random((2000, 30)).cumsum(axis=1)])
    compare_own(
        f"2,000 {'rings' if closed else 'curves'} of 30 points, with a carried column",
        lambda: ppha.Curves(timed, closed=closed, dims=2).sample(size=SIZE).s,
        "the same without it",
        lambda: ppha.Curves(plain, closed=closed).sample(size=SIZE).s,
        within=1.5,
    )
