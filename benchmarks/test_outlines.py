"""Outlines traced from rasters, at 3 levels. An output is a point, or where it says a polygon."""

from functools import partial

import numpy as np
import pytest
import shapely
import skimage

import ppha
from tests.shapes import jagged, polygonised

from .outlines import by_smoothify
from .test_curves import n_points

FOR_TRACED = {"spacing": 4, "keep_area": True}
IDS = ["plain", "traced"]


def described(case, options):
    return ", ".join([case, *(f"{k}={v!r}" for k, v in options.items())])


def thresholded(photograph):
    return polygonised(photograph > 110, photograph > 110)


def smooth(polygons, **options):
    return n_points(ppha.refine_geometry(polygons, 3, **options))


def test_a_traced_photograph(compare):
    polygons = thresholded(skimage.data.coins()[160:230, :200])  # a few coins: the peer is slow
    ours = partial(ppha.refine_geometry, polygons, 3, **FOR_TRACED)

    def theirs():
        return len([by_smoothify(polygon) for polygon in polygons])

    assert shapely.is_valid(ours()).all()
    compare("traced polygons, per polygon", ours, "smoothify", theirs, faster=20)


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
