"""How close `Curve` and its rivals come to a known curve, in place and in curvature."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from . import splines

LEVELS = 4
N_DRAWS = 15  # of random points, and of roads
METHODS = {
    name: splines.METHODS[name]
    for name in (
        "`Curve`",
        "chordal spline",
        "centripetal spline",
        '`"vector"`',
        '`"through"`',
        '`"monotone"`',
    )
}


class Polyline(NamedTuple):
    """The inner points of a dense polyline, as complex numbers, and its shape at each."""

    points: np.ndarray
    tangents: np.ndarray
    curvatures: np.ndarray
    lengths: np.ndarray

    @classmethod
    def through(cls, points):
        xy = points @ [1, 1j]
        before, after = np.diff(xy)[:-1], np.diff(xy)[1:]
        lengths = (abs(before) + abs(after)) / 2
        tangents = np.sqrt(after / before) * before
        return cls(xy[1:-1], tangents / abs(tangents), np.angle(after / before) / lengths, lengths)


class Errors(NamedTuple):
    distance: float  # RMS
    curvature: float  # RMS, as a share of the true RMS curvature
    peak: float  # the largest curvature, over the true largest


def errors(method, true_points, given):
    true, found = Polyline.through(true_points), Polyline.through(method(given, LEVELS))
    tree = KDTree(true_points[1:-1])
    nearest = tree.query(np.c_[found.points.real, found.points.imag])[1]
    away = (found.points - true.points[nearest]) / true.tangents[nearest]
    distances = away.imag - true.curvatures[nearest] * away.real**2 / 2

    def rms(values, line):
        return np.sqrt(np.average(values**2, weights=line.lengths))

    return Errors(
        rms(distances, found),
        rms(found.curvatures - true.curvatures[nearest], found) / rms(true.curvatures, true),
        abs(found.curvatures).max() / abs(true.curvatures).max(),
    )


def road(rng):
    """Return a point for each metre of ten straights and ten bends, which ease in and out."""
    turns = []
    for _ in range(10):
        straight, bend = rng.integers(5, 400), rng.integers(15, 150)
        easing = np.sqrt(np.sin(np.pi * (np.arange(bend) + 0.5) / bend))
        angle = rng.uniform(0.2, 2) * rng.choice([-1, 1])
        turns += [np.zeros(straight), angle * easing / easing.sum()]
    xy = np.exp(1j * np.concatenate(turns).cumsum()).cumsum()
    return np.c_[xy.real, xy.imag]


def even_trefoils(n):
    return [(splines.trefoil(9999), splines.trefoil(n))]


def uneven_trefoils(n):
    rng, true = np.random.default_rng(0), splines.trefoil(9999)
    rows = (np.sort(rng.choice(9999, n, replace=False)) for _ in range(N_DRAWS))
    return [(true, true[[*each, each[0]]]) for each in rows]


def simplified_roads(tolerance):
    rng = np.random.default_rng(0)
    roads = (road(rng) for _ in range(N_DRAWS))
    return [(each, np.array(shapely.LineString(each).simplify(tolerance).coords)) for each in roads]


INPUTS = {
    "48 even": partial(even_trefoils, 48),
    "48 random": partial(uneven_trefoils, 48),
    "192 random": partial(uneven_trefoils, 192),
    "roads, 0.25 m": partial(simplified_roads, 0.25),
    "roads, 1 m": partial(simplified_roads, 1),
}


@cache
def median_errors(name, method):
    return Errors(*np.median([errors(method, *pair) for pair in INPUTS[name]()], axis=0))
