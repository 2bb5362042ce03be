"""Smooth a flat array of geometries: open the collections, find the corners, refine, repair."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from shapely import GeometryType

from .. import _grid
from .._engine import blocks, threads
from .._engine.memory import require_room
from .._types import Array, Settings
from . import corners
from .draft import Draft
from .outlines import Outlines
from .repair import repair

_BATCH_POINTS = 1 << 19


class Options(NamedTuple):
    max_angle: float | None
    shared_borders: bool
    keep_valid: bool


def refine_flat(items: Array, settings: Settings, options: Options) -> Array:
    if settings.levels == 0:
        return items.copy()
    smooth = partial(_smooth_in_batches, settings=settings, options=options)
    result = _map_members(smooth, items, np.arange(len(items)))
    srids = shapely.get_srid(items)
    if (tagged := srids > 0).any():
        result[tagged] = shapely.set_srid(result[tagged], srids[tagged])
    return result


def _smooth_in_batches(
    geometries: Array, places: Array, settings: Settings, options: Options
) -> Array:
    """Take a cache's worth at a time, unless shared borders tie the geometries together."""
    sizes = shapely.get_num_coordinates(geometries).astype(np.intp)
    _grid.indexable(int(sizes.sum()), settings.levels)
    n_points = int(sizes.sum()) << settings.levels
    require_room((n_points, 3), np.dtype(np.float64))  # GEOS stores three numbers for a point
    batches = blocks.by_size(sizes << settings.levels, _BATCH_POINTS)
    if options.shared_borders or len(batches) == 1:
        return _smooth(geometries, places, settings, options)

    result = np.empty_like(geometries)
    serial = settings._replace(workers=1)

    def work(batch: slice) -> None:
        result[batch] = _smooth(geometries[batch], places[batch], serial, options)

    threads.run(work, batches, settings.workers, n_points)
    return result


def _smooth(geometries: Array, places: Array, settings: Settings, options: Options) -> Array:
    outlines = Outlines(geometries, places)
    ids = corners.vertex_ids(outlines, options.shared_borders)
    pins = np.zeros(len(ids), np.int8)
    if options.max_angle is not None:
        pins[ids[corners.sharp_turns(outlines, options.max_angle)]] = corners.CORNER
    if options.shared_borders:
        pins[ids[corners.junctions(outlines, ids)]] = corners.CORNER
    result = Draft(outlines, pins[ids], settings).build()
    if options.keep_valid:
        repair(result, outlines, ids, pins, settings, options.shared_borders)
    return result


def _map_members(smooth: Callable[[Array, Array], Array], items: Array, places: Array) -> Array:
    """Call `smooth` once, on everything that has lines, at whatever depth of collections."""
    types = np.where(shapely.is_empty(items), GeometryType.MISSING, shapely.get_type_id(items))
    result = items.copy()
    nested = types == GeometryType.GEOMETRYCOLLECTION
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
    lined = ~np.isin(types, [GeometryType.MISSING, GeometryType.POINT, GeometryType.MULTIPOINT])
    if lined.any():
        result[lined] = smooth(items[lined], places[lined])
    return result
