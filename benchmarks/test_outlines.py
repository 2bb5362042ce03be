"""Outlines traced from rasters, at 3 levels. An output is a point, or where it says a polygon."""

from functools import partial

import numpy as np
import pytest
import shapely
import skimage

import ppha
from tests.shapes import polygonised

from .outlines import by_smoothify
from .test_curves import n_points

FOR_TRACED = {"spacing": 4, "keep_area": True}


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


def test_ten_times_the_coverage(compare):
    labels = skimage.data.camera()[100:260, 200:400] // 64
    many, few = (
        partial(smooth, polygonised(np.tile(labels, tiles)), shared_borders=True, **FOR_TRACED)
        for tiles in ((2, 5), (1, 1))
    )
    compare("a traced coverage", many, "a tenth of it", few, within=1.3)


@pytest.mark.parametrize("options", [{}, FOR_TRACED], ids=["plain", "traced"])
def test_an_outline_with_many_faults(compare, options):
    rng, n = np.random.default_rng(0), 5000
    star = rng.normal(n / 6, 3, n) * np.exp(2j * np.pi * np.sort(rng.random(n)))
    polygon = shapely.Polygon(np.c_[star.real, star.imag])
    guarded, raw = (partial(smooth, polygon, keep_valid=flag, **options) for flag in (True, False))
    case = ", ".join(["a jagged outline", *(f"{k}={v!r}" for k, v in options.items())])
    compare(case, guarded, "keep_valid=False", raw, cost=True)
