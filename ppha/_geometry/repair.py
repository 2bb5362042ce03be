"""Pin the vertices at fault, and refine again, until what was valid is valid.

Each round pins some vertex more firmly, and an outline whose vertices are all frozen is the
input itself. So the rounds end.
"""

from itertools import count

import numpy as np
import shapely
from shapely import GeometryType

from .._engine.pieces import ranges
from .._types import Array, Settings
from .blame import Inquiry
from .corners import CORNER, FROZEN
from .draft import Draft
from .outlines import Outlines, as_complex

# Shapely reports one fault of a geometry at a time. After this many rounds, search for them all.
_QUICK_ROUNDS = 4


def repair(
    result: Array,
    outlines: Outlines,
    ids: Array,
    pins: Array,
    settings: Settings,
    shared_borders: bool,
) -> None:
    """Mend `result` in place. `pins` holds the pin of each vertex id, and is raised in place."""
    inputs = outlines.geometries
    bounds = outlines.offsets[outlines.geometry_curves]
    guarded = np.isin(outlines.types, [GeometryType.POLYGON, GeometryType.MULTIPOLYGON])
    coverage = _valid_coverage(inputs, guarded) if shared_borders else np.empty(0, np.intp)

    def redraft(chosen: Array) -> tuple[Draft, Array]:
        vertices = ranges(bounds[chosen], np.diff(bounds)[chosen])
        part = Outlines(inputs[chosen], outlines.places[chosen])
        return Draft(part, pins[ids[vertices]], settings), vertices

    changed = np.arange(len(result))
    for n_rounds in count():
        changed = changed[guarded[changed]]
        invalid = changed[~shapely.is_valid(result[changed])]
        guarded[invalid] = shapely.is_valid(inputs[invalid])
        invalid = invalid[guarded[invalid]]
        if invalid.size:
            draft, vertices = redraft(invalid)
            blamed = _blame_invalid(Inquiry(draft), result[invalid], n_rounds >= _QUICK_ROUNDS)
        else:
            faults, geometries, spots = _coverage_faults(result[coverage])
            if not faults.size:
                return
            involved, geometries = np.unique(geometries, return_inverse=True)
            draft, vertices = redraft(coverage[involved])
            apart = np.zeros(len(spots), bool)
            blamed = Inquiry(draft).blame_nearest(faults, geometries, spots, apart)

        raised = _raise_pins(pins, ids, vertices[blamed], outlines)
        if not raised.size:
            raise RuntimeError("no pinning keeps this geometry valid; pass keep_valid=False")
        changed = np.unique(np.searchsorted(bounds, raised, "right") - 1)
        result[changed] = redraft(changed)[0].build()


def _raise_pins(pins: Array, ids: Array, blamed: Array, outlines: Outlines) -> Array:
    """Pin the blamed vertices one step more firmly, and return all the vertices affected."""
    earlier = pins.copy()
    pins[ids[blamed]] += 1  # once each, however often blamed
    frozen = np.flatnonzero(((pins == FROZEN) & (earlier < FROZEN))[ids])
    for side in outlines.neighbours if frozen.size else ():
        pins[ids[side[frozen]]] = np.maximum(pins[ids[side[frozen]]], CORNER)
    return np.flatnonzero((pins != earlier)[ids])


def _blame_invalid(inquiry: Inquiry, invalid: Array, thorough: bool) -> Array:
    # A reason reads like "Self-intersection[3.5 2]".
    reasons = [reason.rstrip("]").split("[") for reason in shapely.is_valid_reason(invalid)]
    spots = np.array([complex(*map(float, place.split()[:2])) for _, place in reasons])
    crossed = np.array(["intersection" in kind for kind, _ in reasons])
    numbers = np.arange(len(invalid))
    blamed = [inquiry.blame_nearest(numbers, numbers, spots, ~crossed)]
    if thorough:
        blamed += map(inquiry.blame_crossings, numbers[crossed])
        blamed += map(inquiry.blame_misplaced, numbers[~crossed])
    return np.concatenate(blamed)


def _valid_coverage(inputs: Array, polygonal: Array) -> Array:
    """Return the polygons that are valid, and fit their neighbours, before refining."""
    valid = np.flatnonzero(polygonal & shapely.is_valid(inputs))
    fitting: Array = valid[~_invalid_edges(inputs[valid])[1]]
    return fitting


def _invalid_edges(polygons: Array) -> tuple[Array, Array]:
    edges = shapely.coverage_invalid_edges(polygons) if len(polygons) > 1 else polygons[:0]
    faulty = np.zeros(len(polygons), bool)
    faulty[: len(edges)] = shapely.get_num_coordinates(edges) > 0
    return edges, faulty


def _coverage_faults(polygons: Array) -> tuple[Array, Array, Array]:
    """Return, for each polygon at each stretch of border that misfits: fault, polygon, spot."""
    edges, faulty = _invalid_edges(polygons)
    if not faulty.any():
        return (np.empty(0, np.intp),) * 3
    lines = shapely.get_parts(edges[faulty])
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    spots = as_complex(shapely.get_coordinates(middles))
    faults, geometries = shapely.STRtree(polygons).query(lines, "intersects")
    return faults, geometries, spots[faults]
