"""Smooth a flat array of geometries: open the collections, and take the rest in batches."""

from collections.abc import Callable
from functools import partial

import numpy as np
import shapely
from shapely import GeometryType

from .._engine import blocks, threads
from .._types import Array, Settings
from .capacity import STORED, require_fit
from .options import GeometryOptions
from .outlines import LINE, MULTILINE, MULTIPOLYGON, POLYGON, is_sound
from .repair import smooth

_BATCH_POINTS = 1 << 19
_COLLECTION = GeometryType.GEOMETRYCOLLECTION.value
_PASSED_THROUGH = [GeometryType.MISSING, GeometryType.POINT, GeometryType.MULTIPOINT]
_ALWAYS_WHOLE = {LINE, GeometryType.LINEARRING.value, POLYGON, MULTIPOLYGON}


def refine_flat(items: Array, settings: Settings, options: GeometryOptions) -> Array:
    if settings.levels == 0 and options.spacing is None:
        return items.copy()
    work = partial(_smooth_in_batches, settings=settings, options=options)
    result = _map_members(work, items, np.arange(len(items)), options.keep_valid)
    srids = shapely.get_srid(items)
    if np.count_nonzero(srids):
        tagged = srids > 0
        result[tagged] = shapely.set_srid(result[tagged], srids[tagged])
    return result


def _smooth_in_batches(
    geometries: Array, places: Array, settings: Settings, options: GeometryOptions
) -> Array:
    """Take a cache's worth at a time, unless shared borders tie the geometries together."""
    if options.spacing is None:
        sizes = shapely.get_num_coordinates(geometries)
    else:
        sizes = _expected_steps(geometries, options.spacing, options.half_turn) + 1
    n_controls, factor = sum(sizes.tolist()), settings.grid.factor
    if options.shared_borders or n_controls * factor < _BATCH_POINTS:
        return smooth(geometries, places, settings, options)

    require_fit(n_controls, STORED, settings, options.spacing)
    batches = blocks.by_size(sizes.astype(np.intp) * factor, _BATCH_POINTS)
    result = np.empty_like(geometries)
    each = settings._replace(workers=1) if len(batches) > 1 else settings

    def work(batch: slice) -> None:
        result[batch] = smooth(geometries[batch], places[batch], each, options)

    threads.run(work, batches, settings.workers, int(n_controls) * factor)
    return result


def _expected_steps(geometries: Array, spacing: float, half_turn: float | None) -> Array:
    """Count 0 where Shapely's length overflows or may include a jump. Each batch checks again."""
    with np.errstate(all="ignore"):
        lengths = shapely.length(geometries)
        usable = np.isfinite(lengths)
        if half_turn is not None:
            usable &= np.ptp(shapely.bounds(geometries)[:, ::2], axis=1) <= half_turn
        return np.where(usable, lengths / spacing, 0)


def _map_members(
    work: Callable[[Array, Array], Array], items: Array, places: Array, keep_valid: bool
) -> Array:
    """Call `work` once, on everything that has lines, at whatever depth of collections."""
    types, empty = shapely.get_type_id(items), shapely.is_empty(items)
    if len(items) and _ALWAYS_WHOLE.issuperset(types.tolist()) and not np.count_nonzero(empty):
        return work(items, places)
    types[empty] = GeometryType.MISSING
    result = items.copy()
    nested = types == _COLLECTION
    if keep_valid and (bundles := types == MULTILINE).any():
        # Lines that cross each other are not simple together, but each can stay so alone.
        nested[bundles] = ~is_sound(items[bundles], ~bundles[bundles])
    if nested.any():
        members, parents = shapely.get_parts(items[nested], return_index=True)
        parents = np.flatnonzero(nested)[parents]
        flat = _map_members(
            work,
            np.concatenate([members, items[~nested]]),
            np.concatenate([places[parents], places[~nested]]),
            keep_valid,
        )
        members, result[~nested] = np.split(flat, [len(members)])
        for kind, collect in (
            (_COLLECTION, shapely.geometrycollections),
            (MULTILINE, shapely.multilinestrings),
        ):
            if (chosen := types[parents] == kind).any():
                collect(members[chosen], indices=parents[chosen], out=result)
        return result
    if (lined := ~np.isin(types, _PASSED_THROUGH)).any():
        result[lined] = work(items[lined], places[lined])
    return result
