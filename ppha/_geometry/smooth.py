"""Smooth a flat array of geometries: open the collections, find the corners, refine, repair."""

from collections.abc import Callable

import numpy as np
import shapely

from .._types import Array, Settings
from . import corners
from .draft import Draft
from .outlines import Outlines, Type
from .repair import repair


def refine_flat(
    items: Array,
    settings: Settings,
    max_angle: float | None,
    shared_borders: bool,
    keep_valid: bool,
) -> Array:
    def smooth(geometries: Array, places: Array) -> Array:
        outlines = Outlines(geometries, places)
        ids = corners.vertex_ids(outlines, shared_borders)
        pins = np.zeros(len(ids), np.int8)
        if max_angle is not None:
            pins[ids[corners.sharp_turns(outlines, max_angle)]] = corners.CORNER
        if shared_borders:
            pins[ids[corners.junctions(outlines, ids)]] = corners.CORNER
        result = Draft(outlines, pins[ids], settings).build()
        if keep_valid:
            repair(result, outlines, ids, pins, settings, shared_borders)
        return result

    if settings.levels == 0:
        return items.copy()
    result = _map_members(smooth, items, np.arange(len(items)))
    srids = shapely.get_srid(items)
    if (tagged := srids > 0).any():
        result[tagged] = shapely.set_srid(result[tagged], srids[tagged])
    return result


def _map_members(smooth: Callable[[Array, Array], Array], items: Array, places: Array) -> Array:
    """Call `smooth` once, on everything that has lines, at whatever depth of collections."""
    types = np.where(shapely.is_empty(items), Type.MISSING, shapely.get_type_id(items))
    result = items.copy()
    nested = types == Type.GEOMETRYCOLLECTION
    if nested.any():
        members, parents = shapely.get_parts(items[nested], return_index=True)
        flat = _map_members(
            smooth,
            np.concatenate([members, items[~nested]]),
            np.concatenate([places[nested][parents], places[~nested]]),
        )
        result[nested] = shapely.geometrycollections(flat[: len(members)], indices=parents)
        result[~nested] = flat[len(members) :]
        return result
    lined = ~np.isin(types, [Type.MISSING, Type.POINT, Type.MULTIPOINT])
    if lined.any():
        result[lined] = smooth(items[lined], places[lined])
    return result
