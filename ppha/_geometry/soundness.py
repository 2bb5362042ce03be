"""Which geometries are sound: valid if they are polygons, and simple if they are lines."""

import numpy as np
import shapely

from .._base.types import Array
from .._kernel import geometry as kernel
from .._polylines.ragged import to_offsets
from .outlines import Outlines

# Laps of a track take Shapely, and any search for all crossings, quadratic time.
_MANY_POINTS = 1000
_LAPS = 4  # a curve that is so many times as long as the outline of its box may be laps


def is_sound(geometries: Array, polygonal: Array | bool, asked: Array) -> Array:
    """Tell which of those asked about are sound."""
    sound = asked.copy()
    polygons = asked & polygonal
    if np.count_nonzero(polygons):
        sound[polygons] = shapely.is_valid(geometries[polygons])
    lines = asked ^ polygons
    if np.count_nonzero(lines):
        with np.errstate(all="ignore"):  # GEOS multiplies coordinates
            sound[lines] = shapely.is_simple(geometries[lines])
    return sound


def spoiled(outlines: Outlines, result: Array, asked: Array) -> Array:
    """Tell which of those asked about came sound, and are not so in `result`."""
    unsound: Array = asked ^ is_sound(result, outlines.polygonal, asked)
    if np.count_nonzero(unsound):
        return is_sound(outlines.geometries, outlines.polygonal, unsound)
    return unsound


def is_long_and_crossed(geometries: Array, laps_only: bool = False) -> Array:
    """Tell which geometries have many points and cross themselves, without asking Shapely."""
    result: Array = shapely.get_num_coordinates(geometries) > _MANY_POINTS
    if laps_only and np.count_nonzero(result):  # others are seldom worth the search
        with np.errstate(all="ignore"):
            box_length = shapely.length(shapely.envelope(geometries))
            result &= shapely.length(geometries) > _LAPS * box_length
    if np.count_nonzero(result):
        result[result] = _cross_themselves(geometries[result])
    return result


def _cross_themselves(geometries: Array) -> Array:
    outlines = Outlines(geometries)
    points = shapely.get_coordinates(geometries)
    chains = kernel.Chains(points, to_offsets(outlines.sizes), np.zeros(len(outlines.sizes), bool))
    return kernel.crossed_groups(chains, outlines.curve_geometry, len(geometries))
