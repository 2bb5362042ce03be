"""Questions to paths

The curves and their search trees are made beforehand, unless the row says otherwise. So are
Shapely's lines and points. Shapely gives only the arc length, where `project` gives the offset too.
"""

import numpy as np
import pytest
import shapely

import ppha

from .roads import roads

N_LANES = 5000
ON_POLYLINES = "`line_locate_point`, on the given polylines"


def traffic(lanes, n_each):
    """Return so many points beside each lane, and the lane of each."""
    rng = np.random.default_rng(0)
    index = np.arange(len(lanes)).repeat(n_each)
    s = rng.random(len(index)) * lanes.length[index]
    return lanes(s, index) + rng.normal(0, 2, (len(index), 2)), index


def test_the_peer_does_the_same_work():
    given = roads(50, 30)
    lanes = ppha.Curves(given)
    queries, index = traffic(lanes, 20)
    theirs = shapely.line_locate_point(shapely.linestrings(given)[index], shapely.points(queries))
    assert np.median(np.abs(lanes.project(queries, index).s - theirs)) < 0.2


@pytest.mark.parametrize(("n_each", "target"), [(20, {"faster": 1}), (1, {"within": 2})])
def test_points_on_their_own_curves(compare, n_each, target):
    given = roads(N_LANES, 30)
    lanes = ppha.Curves(given)
    queries, index = traffic(lanes, n_each)
    lines, points = shapely.linestrings(given)[index], shapely.points(queries)
    compare(
        f"`project`, {n_each} point(s) on each of {N_LANES:,} curves of 30",
        lambda: lanes.project(queries, index).s,
        ON_POLYLINES,
        lambda: shapely.line_locate_point(lines, points),
        per="point",
        **target,
    )


def test_the_first_call(compare):
    given = roads(N_LANES, 30)
    lanes = ppha.Curves(given)
    queries, index = traffic(lanes, 1)
    lines, points = shapely.linestrings(given), shapely.points(queries)
    compare(
        f"the first `project`, which builds the trees, 1 point on each of {N_LANES:,} curves",
        lambda: lanes[:].project(queries, index).s,
        ON_POLYLINES,
        lambda: shapely.line_locate_point(lines, points),
        cost=True,
        per="point",
    )


def test_one_point_on_one_curve(compare):
    (given,) = roads(1, 30)
    curve, query = ppha.Curve(given), given[11] + (1, 2)
    line, point = shapely.LineString(given), shapely.Point(query)
    compare(
        "`project`, one point on one `Curve` of 30",
        lambda: len([curve.project(query) for _ in range(100)]),
        ON_POLYLINES,
        lambda: len([shapely.line_locate_point(line, point) for _ in range(100)]),
        within=2,
        per="call",
    )


def test_the_nearest_curve(compare):
    given = roads(N_LANES, 30) + np.random.default_rng(1).uniform(0, 3000, (N_LANES, 1, 2))
    lanes = ppha.Curves(given)
    queries, _ = traffic(lanes, 1)
    lines, points = shapely.linestrings(given), shapely.points(queries)
    tree = shapely.STRtree(lines)
    compare(
        f"`project`, onto the nearest of {N_LANES:,} curves of 30",
        lambda: lanes.project(queries).s,
        "`STRtree.nearest`, and then `line_locate_point`",
        lambda: shapely.line_locate_point(lines[tree.nearest(points)], points),
        per="point",
    )


def test_a_point_at_an_arc_length_on_each_curve(compare):
    given = roads(N_LANES, 30)
    lanes, lines, index = ppha.Curves(given), shapely.linestrings(given), np.arange(N_LANES)
    s = np.random.default_rng(0).random(N_LANES) * lanes.length
    compare(
        f"`curves(s, index)`, 1 arc length on each of {N_LANES:,} curves of 30",
        lambda: len(lanes(s, index)),
        "`line_interpolate_point`, on the given polylines",
        lambda: shapely.line_interpolate_point(lines, s),
        per="point",
    )


@pytest.mark.parametrize("n_points", [30, 3000])
def test_project(compare, n_points):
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
        per="point",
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
        per="point",
    )
