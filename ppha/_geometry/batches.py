"""Smooth a flat array of geometries: open the collections, and take the rest in batches."""

import numpy as np
import shapely

from .._engine import blocks, threads
from .._polylines.shaping import require_fit
from .._types import Array, Settings
from .options import GeometryOptions
from .outlines import COLLECTION, MULTILINE, NEVER_OPENED, collect, is_sound, is_tangle
from .repair import smooth

_BATCH_POINTS = 1 << 19
_STORED = 3  # the numbers that GEOS keeps for a point


def refine_flat(items: Array, settings: Settings, options: GeometryOptions) -> Array:
    if settings.levels == 0 and options.spacing is None:
        return items.copy()
    places, types, srids = np.arange(len(items)), _types(items), shapely.get_srid(items)
    if len(items) and NEVER_OPENED.issuperset(types.tolist()):
        result = _smooth_in_batches(items, places, settings, options)
    else:
        result, places, opened = _opened(items, options.keep_valid)
        if (lined := np.isin(_types(result), [*NEVER_OPENED, MULTILINE])).any():
            result[lined] = _smooth_in_batches(result[lined], places[lined], settings, options)
        for members, parents, kinds in reversed(opened):
            collect(result[members], parents, kinds, result)
        result = result[: len(items)]
    if np.count_nonzero(srids):
        result[srids > 0] = shapely.set_srid(result[srids > 0], srids[srids > 0])
    return result


def _types(items: Array) -> Array:
    return np.asarray(shapely.get_type_id(items) * ~shapely.is_empty(items))  # empty is as a point


def _opened(items: Array, keep_valid: bool) -> tuple[Array, Array, list[tuple[Array, ...]]]:
    """Leave None for each collection and append its members, and so on with those.

    Return all that, the item that each is in, and for each depth what `collect` needs to undo it.
    """
    opened: list[tuple[Array, ...]] = []
    items, places, newest = items.copy(), np.arange(len(items)), np.arange(len(items))
    while True:
        types = _types(items[newest])
        nested = types == COLLECTION
        if keep_valid and (bundles := types == MULTILINE).any():
            # Lines that cross each other are not simple together, but each can stay so alone.
            nested[bundles] = is_tangle(items[newest[bundles]])
            nested |= bundles & ~is_sound(items[newest], False, bundles & ~nested)
        if not nested.any():
            return items, places, opened
        members, which = shapely.get_parts(items[newest[nested]], return_index=True)
        parents, newest = newest[nested][which], len(items) + np.arange(len(members))
        items, places = np.append(items, members), np.append(places, places[parents])
        items[parents] = None
        opened.append((newest, parents, types[nested][which]))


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

    require_fit(n_controls, _STORED, settings.levels, options.spacing)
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
