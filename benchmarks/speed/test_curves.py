"""Curves and geometry, 2-D float64 at 3 levels."""

from functools import cache, partial
from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapelysmooth import chaikin_smooth
from skimage.measure import subdivide_polygon

import ppha

from ..accuracy.splines import catmull_rom, cubic_spline
from ..peers import random_walk, repeated

# A loop costs the same for each curve, so it is timed on this many.
LOOP_CURVES = 500


@cache
def tracks(n_curves=100_000):
    offsets = np.r_[0, np.random.default_rng(0).integers(5, 61, n_curves).cumsum()]
    return random_walk((offsets[-1], 2)), offsets


def as_lines(points, offsets):
    return shapely.from_ragged_array(shapely.GeometryType.LINESTRING, points, (offsets,))


@cache
def lines(n_lines):
    return as_lines(*tracks(n_lines))


@cache
def polygons(n_polygons):
    """Return valid, star-shaped outlines of 5 to 60 vertices, with radii that vary by 40 %."""
    rng = np.random.default_rng(0)
    sizes = rng.integers(5, 61, n_polygons)
    owner = np.repeat(np.arange(n_polygons), sizes)
    angle = 2 * np.pi * (np.arange(len(owner)) + 0.5 * rng.random(len(owner))) / sizes[owner]
    xy = rng.uniform(0.6, 1, (len(owner), 1)) * np.c_[np.cos(angle), np.sin(angle)]
    centres = 3 * np.c_[np.divmod(owner, 300)]
    return shapely.polygons(shapely.linearrings(xy + centres, indices=owner))


def n_points(geometries):
    return int(shapely.get_num_coordinates(geometries).sum())


def chaikin_loop(geometries):
    return lambda: n_points([chaikin_smooth(each, 3) for each in geometries[:LOOP_CURVES]])


def many_curves(**options):
    return len(ppha.refine_curves(*tracks(), 3, **options)[0])


def one_curve(**options):
    return len(ppha.refine_curve(tracks()[0], 3, **options))


def smooth(n_polygons, **options):
    return n_points(ppha.refine_geometry(polygons(n_polygons), 3, **options))


@pytest.mark.parametrize("keep_valid", [False, True])
def test_lines(compare, keep_valid):
    def ours():
        return n_points(ppha.refine_geometry(lines(20_000), 3, keep_valid=keep_valid))

    loop = chaikin_loop(lines(20_000))
    compare(f"20,000 Shapely lines, {keep_valid=}", ours, "shapelysmooth", loop)


def test_raw_arrays_beside_a_loop_over_shapely_objects(compare):
    """Not like for like: only the peer reads and builds Shapely objects."""
    case, peer = "100,000 curves as raw arrays", "shapelysmooth on Shapely lines"
    compare(case, many_curves, peer, chaikin_loop(lines(20_000)), faster=50)


def test_lines_with_measures(compare_own):
    points, offsets = tracks(5000)
    raised = as_lines(np.c_[points, np.arange(len(points))], offsets)
    measured = shapely.from_wkt([text.replace(" Z ", " M ") for text in shapely.to_wkt(raised)])

    def refined(geometries):
        return lambda: n_points(ppha.refine_geometry(geometries, 3, keep_valid=False))

    case = "5,000 Shapely lines with M"
    compare_own(case, refined(measured), "with Z", refined(raised), cost=True)


def test_one_small_curve(compare):
    points, known, wanted = random_walk((16, 2)), np.arange(16.0), np.linspace(0, 15, 128)
    ours = repeated(ppha.refine_curve, points, 3)
    theirs = repeated(np.interp, wanted, known, points[:, 0].copy())
    compare("refine_curve on 16 points", ours, "np.interp", theirs, faster=0.3, per="call")


def test_one_small_polygon(compare):
    polygon = shapely.Point(0, 0).buffer(1, quad_segs=4)
    ours, theirs = (repeated(each, polygon, 3) for each in (ppha.refine_geometry, chaikin_smooth))
    compare("refine_geometry on a 16-gon", ours, "shapelysmooth", theirs, within=1.5, per="call")


def test_one_small_line(compare):
    line = shapely.LineString(shapely.Point(0, 0).buffer(1, quad_segs=4).exterior.coords[:-1])
    ours, theirs = (repeated(each, line, 3) for each in (ppha.refine_geometry, chaikin_smooth))
    compare("refine_geometry on a line of 16 points", ours, "shapelysmooth", theirs, per="call")


def test_many_curves_beside_one(compare_own):
    compare_own("100,000 curves", many_curves, "one long curve", one_curve, within=3)


@pytest.mark.parametrize("scheme", ["vector", "through"])
@pytest.mark.parametrize("refine", [one_curve, many_curves])
def test_rules_for_points(compare_own, refine, scheme):
    case = f"{refine.__name__.replace('_', ' ')}, {scheme}"
    compare_own(case, partial(refine, scheme=scheme), "monotone", refine, within=1.5)


@pytest.mark.parametrize("scheme", ["vector", "through"])
@pytest.mark.parametrize("peer", ["Catmull-Rom", "CubicSpline"])
@pytest.mark.parametrize("case", ["one long curve", "25,000 curves"])
def test_beside_splines(compare, case, peer, scheme):
    points, offsets = tracks(25_000)
    offsets = offsets[[0, -1]] if case == "one long curve" else offsets

    def ours():
        return len(ppha.refine_curves(points, offsets, 3, scheme=scheme)[0])

    def theirs():
        if peer == "Catmull-Rom":
            return len(catmull_rom(points, offsets, 3))
        return sum(len(cubic_spline(points[a:b], 3)) for a, b in pairwise(offsets[:LOOP_CURVES]))

    compare(f"{case}, {scheme}", ours, peer, theirs)


def test_one_curve(compare):
    points = tracks(25_000)[0]  # the result is still far larger than any cache

    def ours():
        return len(ppha.refine_curve(points, 3))

    def three_times():
        return len(subdivide_polygon(subdivide_polygon(subdivide_polygon(points))))

    compare("one long curve", ours, "subdivide_polygon", three_times, faster=12)


@pytest.mark.parametrize(("keep_valid", "faster"), [(False, 20), (True, 6)])
def test_polygons(compare, keep_valid, faster):
    ours = partial(smooth, 20_000, keep_valid=keep_valid)
    loop = chaikin_loop(polygons(20_000))
    compare(f"20,000 polygons, {keep_valid=}", ours, "shapelysmooth", loop, faster=faster)


@pytest.mark.parametrize(("n", "shared_borders"), [(3_000, False), (1_000, True)])
def test_ten_times_the_polygons(compare_own, n, shared_borders):
    many, few = (partial(smooth, count, shared_borders=shared_borders) for count in (10 * n, n))
    case = f"{10 * n:,} polygons, {shared_borders=}"
    compare_own(case, many, "a tenth as many", few, cost=True)
