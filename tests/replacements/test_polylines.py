"""The rows for resampling and smoothing polylines."""

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from skimage.measure import subdivide_polygon

import ppha

from .rows import Row

RING = np.array([(0, 0), (4, 0), (7, 1), (8, 4), (5, 6), (4, 3), (1, 5), (0, 0)], float)


def assert_same_ring(ours, theirs):
    """Compare the points of two rings, which may start at different ones."""
    ours, theirs = ours[:-1], theirs[:-1]
    start = np.hypot(*(ours - theirs[0]).T).argmin()
    assert_allclose(np.roll(ours, -start, 0), theirs, atol=1e-12)


def apart(ours, theirs):
    return shapely.hausdorff_distance(ours, theirs, densify=0.2)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_dipy(rng, dtype):
    theirs = pytest.importorskip("dipy.tracking.streamline").set_number_of_points
    streamlines = [rng.normal(size=(n, 3)).cumsum(0).astype(dtype) for n in (2, 7, 20, 90)]
    streamlines[2][5] = streamlines[2][4]
    names = {"set_number_of_points": theirs, "streamlines": streamlines}
    row = Row("dipy's `set_number_of_points(p, 20)`", **names)
    for p in streamlines:
        assert_allclose(row.ours(p=p), row.theirs(p=p), atol=1e-4)
    row = Row("dipy's `set_number_of_points(streamlines, 20)`", **names)
    assert_allclose(row.ours(), row.theirs(), atol=1e-4)


def test_simplify(rng):
    p = rng.normal(size=(30, 2)).cumsum(0) * 3
    line = shapely.linestrings(ppha.refine_curve(p, 6))
    names = {"simplify": shapely.simplify, "line": line, "p": p}
    row = Row("Shapely's `simplify(line, 0.1)`, after smoothing", **names)
    assert len(row.ours()) < 1.2 * len(row.theirs().coords)
    for thinned in shapely.linestrings(row.ours()), row.theirs():
        assert shapely.hausdorff_distance(thinned, line) < 0.101


def test_scikit_image():
    first_cell = "scikit-image's `subdivide_polygon(p, degree=2)`, three times"
    row = Row(first_cell, subdivide_polygon=subdivide_polygon)
    theirs = row.theirs(p=row.theirs(p=row.theirs(p=RING)))
    assert row.ours(p=RING).shape == theirs.shape
    assert apart(shapely.linestrings(row.ours(p=RING)), shapely.linestrings(theirs)) < 0.6
    assert_same_ring(ppha.refine_curve(RING, 3, scheme="chaikin"), theirs)


def test_shapelysmooth():
    names = vars(pytest.importorskip("shapelysmooth")) | {"g": shapely.polygons(RING)}
    row = Row("shapelysmooth's `chaikin_smooth(g, 3)`", **names)
    assert apart(row.ours(), row.theirs()) < 0.6
    chaikin = ppha.refine_geometry(names["g"], 3, scheme="chaikin")
    assert_same_ring(*map(shapely.get_coordinates, (chaikin, row.theirs())))


def test_smoothify():
    theirs = pytest.importorskip("smoothify").smoothify
    x, y = 2 * (np.argwhere(np.hypot(*np.ogrid[-12:13, -12:13]) < 11.3).T - 12)
    g = shapely.union_all(shapely.box(x - 1, y - 1, x + 1, y + 1))
    row = Row("smoothify's `smoothify(g, segment_length=pixel)`", smoothify=theirs, g=g, pixel=2)
    assert apart(row.ours(), row.theirs()) < 2
    assert_allclose([row.ours().area, row.theirs().area], g.area, rtol=1e-3)


def test_our_side_of_the_rows_for_programs_that_pip_cannot_install():
    g = shapely.polygons(RING)
    row = Row("PostGIS's `ST_ChaikinSmoothing(g, 3)`", g=g)
    assert shapely.get_num_coordinates(row.ours()) == 8 * (len(RING) - 1) + 1
    row = Row("the same with `preserveEndPoints`, for a ring", p=RING)
    assert row.ours()[[0, -1]].tolist() == [[0, 0], [0, 0]]
    row = Row("QGIS's *Smooth*: 3 iterations, offset 0.25, maximum node angle 60", g=g)
    kept = {*map(tuple, shapely.get_coordinates(row.ours()))} & {*map(tuple, RING)}
    assert kept == {(0, 0), (8, 4), (5, 6), (4, 3), (1, 5)}
