"""Outlines traced from rasters, at 3 levels."""

from functools import partial
from unittest import mock

import numpy as np
import pytest
import shapely
import skimage

import ppha
from specimens.shapes import jagged, laps, polygonised

from ..accuracy.outlines import by_smoothify
from .test_curves import n_points

FOR_TRACED = {"spacing": 4, "keep_area": True}
IDS = ["plain", "traced"]


def described(case, options):
    return ", ".join([case, *(f"{k}={v!r}" for k, v in options.items())])


def thresholded(photograph):
    return polygonised(photograph > 110, photograph > 110)


def classes():
    return polygonised(skimage.data.camera() // 64)


def smooth(polygons, **options):
    return n_points(ppha.refine_geometry(polygons, 3, **options))


def test_a_traced_photograph(compare):
    polygons = thresholded(skimage.data.coins()[160:230, :200])  # a few coins: the peer is slow
    ours = partial(ppha.refine_geometry, polygons, 3, **FOR_TRACED)

    def theirs():
        return len([by_smoothify(polygon) for polygon in polygons])

    assert shapely.is_valid(ours()).all()
    compare("traced polygons", ours, "smoothify", theirs, faster=20, per="polygon")


@pytest.mark.parametrize(("options", "within"), [({}, None), (FOR_TRACED, 1.3)], ids=IDS)
def test_ten_times_the_coverage(compare_own, options, within):
    labels = skimage.data.camera()[100:260, 200:400] // 64
    many, few = (
        partial(smooth, polygonised(np.tile(labels, tiles)), shared_borders=True, **options)
        for tiles in ((2, 5), (1, 1))
    )
    case = described("a traced coverage", options)
    compare_own(case, many, "a tenth of it", few, within=within, cost=True)


@pytest.mark.parametrize("options", [{}, FOR_TRACED], ids=IDS)
def test_an_outline_with_many_faults(compare_own, options):
    polygon = jagged(5000)
    guarded, raw = (partial(smooth, polygon, keep_valid=flag, **options) for flag in (True, False))
    compare_own(described("a jagged outline", options), guarded, "keep_valid=False", raw, cost=True)


@pytest.mark.parametrize("options", [{}, {"shared_borders": True}], ids=["alone", "shared"])
@pytest.mark.parametrize("kind", [shapely.LineString, shapely.Polygon], ids=["line", "polygon"])
@pytest.mark.parametrize("against", ["keep_valid=False", "9,000 points"])
def test_laps_that_cross_themselves(compare_own, against, kind, options):
    few, many = (partial(smooth, kind(laps(n)), spacing=10, **options) for n in (9000, 100_000))
    case = described(f"points of laps as a {kind.__name__}", {"spacing": 10, **options})
    if against == "keep_valid=False":
        compare_own(f"9,000 {case}", few, against, partial(few, keep_valid=False), within=5)
    else:
        compare_own(f"100,000 {case}", many, against, few, within=1.3)


def test_the_search_for_open_borders(compare_own):
    ours = partial(smooth, classes(), shared_borders=True)

    def unchecked():
        with mock.patch.multiple("ppha._geometry.borders", _HAIR=0, _warn_of_gaps=mock.DEFAULT):
            return ours()

    compare_own("traced classes", ours, "no search for open borders", unchecked, within=1.1)


def test_a_fixed_frame(compare_own):
    free = partial(smooth, classes(), shared_borders=True, **FOR_TRACED)
    framed = partial(free, fixed=shapely.box(0, 0, 512, 512))
    compare_own("traced classes in a fixed frame", framed, "without", free, cost=True)


def test_long_slanted_fixed_lines(compare_own):
    def hatched(side):
        x, y = np.divmod(np.arange(side * side), side)
        shifts = np.linspace(-side / 2, side / 2, 5 * side) + 0.01
        lines = [shapely.LineString([(shift, 0), (shift + side, side)]) for shift in shifts]
        return partial(smooth, shapely.box(x, y, x + 0.5, y + 0.5), fixed=lines)

    case = "10,000 boxes under 500 long slanted fixed lines"
    compare_own(case, hatched(100), "2,500 under 250", hatched(50), within=1.3)
