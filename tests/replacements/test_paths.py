"""The rows for `splprep`, and for Shapely's questions to lines."""

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from scipy import interpolate

import ppha

from .rows import Row

SCIPY = vars(interpolate)
FINE = np.linspace(0, 1, 2001)


def ellipse(angles):
    return np.column_stack([3 * np.cos(angles), 2 * np.sin(angles)])


def apart(first, second):
    return shapely.hausdorff_distance(shapely.linestrings(first), shapely.linestrings(second))


def traced(tck):
    return np.transpose(interpolate.splev(FINE[::5], tck))


@pytest.fixture
def p(rng):
    return ellipse(np.linspace(0, 4, 41) + rng.uniform(-0.03, 0.03, 41))


def test_a_curve_through_the_points(p):
    row = Row("`splprep(p.T, s=0)`, `CubicSpline(u, p)`", **SCIPY, p=p)
    tck, u = row.theirs()
    ours = row.ours().sample(size=400).points
    assert apart(ours, traced(tck)) < 1e-3
    assert apart(ours, row.theirs(1, u=u)(FINE[::5])) < 1e-3


def test_a_ring():
    p = ellipse(np.radians(np.arange(0, 361, 9) % 360))
    row = Row("`splprep(p.T, s=0, per=True)`", **SCIPY, p=p)
    curve = row.ours()
    assert apart(curve(FINE[::5] * curve.length), traced(row.theirs()[0])) < 1e-3


def test_both_find_a_noisy_path(rng):
    truth, noise = ellipse(np.linspace(0, 4, 100)), rng.normal(size=(100, 2))
    p = truth + 0.01 * noise / noise.std()
    row = Row("`splprep(p.T, s=p.size * sigma**2)`", **SCIPY, p=p, sigma=0.01)
    line = shapely.linestrings(ellipse(np.linspace(-0.1, 4.1, 400)))
    as_given = shapely.distance(shapely.points(p), line).mean()
    for points in row.ours().sample(size=400).points, traced(row.theirs()[0]):
        assert shapely.distance(shapely.points(points), line).mean() < as_given


def test_the_questions_to_a_curve(p):
    tck, u = interpolate.splprep(p.T, s=0)
    speeds = np.hypot(*interpolate.splev(FINE, tck, der=1))
    lengths = np.r_[0, np.cumsum(speeds[1:] + speeds[:-1])] * FINE[1] / 2
    inside = slice(25, None, 50)
    names = SCIPY | {"tck": tck, "curve": ppha.Curve(p), "u": FINE[inside], "s": lengths[inside]}

    row = Row("`u`, the parameter at each point", **names)
    assert_allclose(row.ours(), np.interp(row.theirs(u=u), FINE, lengths), atol=1e-3)
    row = Row("`splev(u, tck)`", **names)
    assert_allclose(row.ours().T, row.theirs(), atol=1e-3)
    row = Row("`splev(u, tck, der=1)`, scaled to length 1", **names)
    assert_allclose(row.ours().T, row.theirs() / np.hypot(*row.theirs()), atol=5e-3)

    row = Row("the curvature, from `splev(u, tck, der=1)` and `splev(u, tck, der=2)`", **names)
    (dx, dy), (ddx, ddy) = row.theirs(0), row.theirs(1)
    assert_allclose(row.ours(), (dx * ddy - dy * ddx) / np.hypot(dx, dy) ** 3, rtol=0.1)

    row = Row(
        "a table of lengths, to space new points evenly", **names, n=9, step=lengths[-1] / 7.9
    )
    even = interpolate.splev(np.interp(np.linspace(0, lengths[-1], 9), lengths, FINE), tck)
    assert_allclose(row.ours(0).points.T, even, atol=1e-3)
    assert_allclose(row.ours(1).points.T, even, atol=1e-3)


def test_the_questions_to_many_lines(rng, p):
    lines = np.array([shapely.linestrings(each) for each in (p, p[::-1] + 9, 2 * p[:30])])
    index = rng.integers(0, 3, 20)
    s = rng.random(20) * shapely.length(lines[index])
    names = vars(shapely) | {"lines": lines, "index": index}
    row = Row("Shapely's `line_interpolate_point(lines[index], s)`", **names, s=s)
    assert_allclose(row.ours(), shapely.get_coordinates(row.theirs()), atol=0.03)
    q = row.ours() + rng.normal(0, 0.1, (20, 2))
    row = Row("Shapely's `line_locate_point(lines[index], points(q))`", **names, q=q)
    assert_allclose(row.ours(), row.theirs(), atol=0.03)
