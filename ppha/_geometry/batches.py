"""Smooth a flat array of geometries: open the collections, and take the rest in batches."""

from typing import NamedTuple

import numpy as np
import shapely

from .._base.types import Array, Settings
from .._engine import threads
from .._polylines.ragged import divide, to_offsets
from .._polylines.shaping import require_fit
from .building import COLLECTION, LINE, MULTILINE, MULTIPOLYGON, POLYGON, RING, collect
from .options import GeometryOptions
from .repair import smooth
from .soundness import is_long_and_crossed, is_sound

_BATCH_POINTS = 1 << 19
_STORED = 3  # the numbers that GEOS keeps for a point
_NEVER_OPENED = {LINE, RING, POLYGON, MULTIPOLYGON}


class _Members(NamedTuple):
    """The members of the collections at one depth."""

    items: Array  # their indices
    parents: Array  # the index of the collection that each came from
    kinds: Array  # and its type


class _Opened(NamedTuple):
    """Items in which each collection has become None, and its members have been appended."""

    items: Array
    places: Array  # the given item that each is in
    depths: list[_Members]


def refine_flat(items: Array, settings: Settings, options: GeometryOptions) -> Array:
    """Return the smoothed items, which may be any geometries, or None."""
    if settings.levels == 0 and options.spacing is None:
        return items.copy()
    if len(items) and _NEVER_OPENED.issuperset(_types(items).tolist()):
        result = _smooth_in_batches(items, np.arange(len(items)), settings, options)
    else:
        result = _smooth_mixed(items, settings, options)
    srids = shapely.get_srid(items)
    if np.count_nonzero(srids):
        result[srids != 0] = shapely.set_srid(result[srids != 0], srids[srids != 0])
    return result


def _smooth_mixed(items: Array, settings: Settings, options: GeometryOptions) -> Array:
    """Open the collections, smooth all that has lines, and put the collections together again."""
    result, places, depths = _opened(items, options.keep_valid)
    chosen = np.isin(_types(result), [*_NEVER_OPENED, MULTILINE])
    if chosen.any():
        result[chosen] = _smooth_in_batches(result[chosen], places[chosen], settings, options)
    for members in reversed(depths):
        collect(result[members.items], members.parents, members.kinds, result)
    return result[: len(items)]


def _types(items: Array) -> Array:
    """Return the types, with that of a point for what is empty, as it too passes through."""
    return np.asarray(shapely.get_type_id(items) * ~shapely.is_empty(items))


def _opened(items: Array, keep_valid: bool) -> _Opened:
    depths: list[_Members] = []
    items = items.copy()
    places = newest = np.arange(len(items))
    while True:
        types = _types(items[newest])
        to_open = types == COLLECTION
        if keep_valid:
            to_open |= _crossed_multilines(items[newest], types)
        if not to_open.any():
            return _Opened(items, places, depths)
        members, which = shapely.get_parts(items[newest[to_open]], return_index=True)
        parents = newest[to_open][which]
        newest = len(items) + np.arange(len(members))
        depths.append(_Members(newest, parents, types[to_open][which]))
        items = np.append(items, members)
        items[parents] = None
        places = np.append(places, places[parents])


def _crossed_multilines(items: Array, types: Array) -> Array:
    """Tell which are lines that are not simple together. Each can stay so alone."""
    multilines: Array = types == MULTILINE
    if not multilines.any():
        return multilines
    undecided = multilines.copy()
    undecided[multilines] = ~is_long_and_crossed(items[multilines])
    return multilines & ~is_sound(items, polygonal=False, asked=undecided)


def _smooth_in_batches(
    geometries: Array, places: Array, settings: Settings, options: GeometryOptions
) -> Array:
    """Take a cache's worth at a time, unless shared borders tie the geometries together."""
    if options.shared_borders:
        return smooth(geometries, places, settings, options)
    if options.spacing is None:
        sizes = shapely.get_num_coordinates(geometries)
    else:
        sizes = _expected_steps(geometries, options.spacing, options.half_turn) + 1
    n_controls = sum(sizes.tolist())  # in Python, where it cannot wrap round
    factor = settings.grid.factor
    if n_controls * factor < _BATCH_POINTS:
        return smooth(geometries, places, settings, options)

    require_fit(n_controls, _STORED, settings.levels, options.spacing)
    batches = divide(to_offsets(sizes.astype(np.intp) * factor), _BATCH_POINTS)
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
            west, _, east, _ = shapely.bounds(geometries).T
            usable &= east - west <= half_turn
        return np.where(usable, lengths / spacing, 0)
