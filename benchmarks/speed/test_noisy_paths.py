"""Noisy paths, and few Béziers

`splprep` is given the `s` that suits the true noise. For the Béziers it is given the largest `s`
that keeps it within the same distance, which was searched for beforehand and is not timed.
"""

from functools import cache

import numpy as np
import pytest

import ppha
from specimens import traces

NOISE = 0.5


@cache
def road():
    return traces.circuit(np.random.default_rng(0), 1800)


def readings(n_points, n_tracks=1):
    """Return tracks that follow each other along a winding road, with a point every 4 m."""
    points = road().points[: 16 * n_points * n_tracks : 16]
    points = points + np.random.default_rng(0).normal(0, NOISE, points.shape)
    return points.reshape(n_tracks, n_points, 2)


def ours(points, **options):
    return ppha.Curve(points, **{"noise": NOISE, **options}).stations


@pytest.mark.parametrize("n_points", [100, 300, 1000, 10_000])
def test_one_track(compare, n_points):
    splprep = pytest.importorskip("scipy.interpolate").splprep
    (points,) = readings(n_points)
    columns = points.T.copy()
    compare(
        f"`Curve(noise=)`, {n_points:,} points",
        lambda: ours(points),
        "`splprep`",
        lambda: splprep(columns, s=columns.size * NOISE**2)[1],
        faster=1,
        per="point",
    )


@pytest.mark.parametrize("n_points", [100, 1000])
def test_a_batch(compare, n_points):
    splprep = pytest.importorskip("scipy.interpolate").splprep
    batch = readings(n_points, 20_000 // n_points)
    columns = batch.swapaxes(1, 2).copy()
    compare(
        f"`Curves(noise=)`, {len(batch)} tracks of {n_points:,} points",
        lambda: ppha.Curves(batch, noise=NOISE).stations,
        "a loop of `splprep`",
        lambda: sum(len(splprep(each, s=each.size * NOISE**2)[1]) for each in columns),
        faster=1,
        per="point",
    )


def test_fitting_is_linear(compare_own):
    (long,), (short,) = readings(100_000), readings(2000)
    compare_own(
        "`Curve(noise=)`, 100,000 points",
        lambda: ours(long),
        "2,000 points",
        lambda: ours(short),
        within=1.5,
        per="point",
    )


def test_all_the_options(compare_own):
    points = traces.trace(0, traces.with_drop_outs, NOISE, outliers=0.02).points
    compare_own(
        '`Curve(noise="auto", robust=True, max_angle=45)`, a drive',
        lambda: ours(points, noise="auto", robust=True, max_angle=45),
        "`noise` alone",
        lambda: ours(points),
        per="point",
    )


def largest_s(points, tolerance):
    """Find about the largest `s` with which `splprep` passes within the tolerance of each point."""
    interpolate = pytest.importorskip("scipy.interpolate")
    good, bad = 1e-4 * tolerance**2, len(points) * tolerance**2
    for _ in range(10):
        s = np.sqrt(good * bad)
        tck, u = interpolate.splprep(points.T, s=s)
        if np.hypot(*(interpolate.splev(u, tck) - points.T)).max() <= tolerance:
            good = s
        else:
            bad = s
    return good


@pytest.mark.parametrize("tolerance", [0.01, 0.25])
@pytest.mark.parametrize("n_points", [200, 3000])
def test_few_beziers(compare, n_points, tolerance):
    """Both sides start from the points, so ours includes the fitting of the `Curve`."""
    splprep = pytest.importorskip("scipy.interpolate").splprep
    points = road().points[: 16 * n_points : 16].copy()
    columns, s = points.T.copy(), largest_s(points, tolerance)
    n_ours = len(ppha.Curve(points).beziers(tolerance=tolerance))
    n_theirs = len(splprep(columns, s=s)[0][0]) - 7
    compare(
        f"`beziers(tolerance={tolerance})`, {n_points:,} points to {n_ours} cubics",
        lambda: len(ppha.Curve(points).beziers(tolerance=tolerance)) and n_points,
        f"`splprep`, {n_theirs} cubics",
        lambda: splprep(columns, s=s)[1],
        per="point",
    )
