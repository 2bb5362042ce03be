"""Pin the vertices at fault, and refine again, until what was valid or simple is so.

Each round pins some vertex more firmly, and an outline whose vertices are all frozen is the
input itself. So the rounds end.
"""

from itertools import count

import numpy as np
import shapely

from .._engine.pieces import to_offsets
from .._types import Array
from .blame import Inquiry
from .coverage import invalid_edges
from .curves import NO_INDICES, as_complex, curve_of
from .globe import off_the_map
from .outlines import Outlines, is_sound
from .pins import Drawing, PinnedCurves
from .untangle import Untangler
from .watch import Watch

# Shapely reports one fault of a polygon at a time. After this many rounds, search for them all.
_QUICK_ROUNDS = 4
# It also walks the whole shell for each hole. From this many rings on, our own search is faster.
_MANY_RINGS = 50


def finish(pinned: PinnedCurves) -> Array:
    """Return the refined geometries, with the promises of the pinned's options kept."""
    options, outlines = pinned.options, pinned.outlines
    in_network = options.shared_borders and options.keep_valid and not outlines.polygonal.all()
    untangler = Untangler(pinned) if options.reshapes or in_network else None
    if untangler:
        untangler.settle()
    drawing = pinned.draw()
    result = pinned.build(drawing, outlines)
    if options.keep_valid or options.half_turn is not None:
        _mend(result, pinned, drawing, untangler)
    return result


def _mend(
    result: Array, pinned: PinnedCurves, drawing: Drawing, untangler: Untangler | None
) -> None:
    """Let Shapely judge `result`, which was built from `drawing`, and mend it in place."""
    options, outlines = pinned.options, pinned.outlines
    as_coverage = options.keep_valid and options.shared_borders and not options.reshapes
    coverage = _Coverage(pinned) if as_coverage else None
    changed, watch = np.arange(len(result)), Watch(pinned)
    for n_rounds in count():
        suspects = changed if options.keep_valid else changed[:0]
        if len(drawing.offsets) > _MANY_RINGS:
            suspects = suspects[~_cleared(pinned, watch, suspects)]
        faulty, reasons = _spoiled(pinned, result, suspects, first=not n_rounds)
        if faulty.size:
            if len(faulty) < len(changed):
                drawing = pinned.draw(faulty)
            thorough = options.reshapes or n_rounds >= _QUICK_ROUNDS
            blamed = _blame_unsound(pinned, watch, drawing, faulty, reasons, thorough)
        elif coverage and (misfits := coverage.misfits(result)).size:
            blamed = coverage.blame(result, misfits)
        elif not (blamed := _blame_off_the_map(pinned, result)).size:
            return

        raised = pinned.back_off(blamed)
        if not raised.size:
            if faulty.size and not outlines.polygonal[faulty].any():
                return  # the lines are simple, at a size where GEOS overflows
            raise RuntimeError("no pinning keeps this geometry valid; pass keep_valid=False")
        if untangler:
            raised = np.append(raised, untangler.settle(raised))
        watch.pinned(raised)
        changed = pinned.geometries_at(raised)
        drawing = pinned.draw(changed)
        result[changed] = pinned.build(drawing, Outlines(outlines.geometries[changed]))


def _spoiled(
    pinned: PinnedCurves, result: Array, suspects: Array, first: bool
) -> tuple[Array, Array]:
    """Return those that came sound and are not so now, and Shapely's reasons for the polygons."""
    polygonal = pinned.outlines.polygonal
    if first:  # most are sound, and this test, unlike that with reasons, lets other threads run
        suspects = suspects[~is_sound(result[suspects], polygonal[suspects])]
    if not suspects.size:
        return suspects, suspects
    suspects = suspects[pinned.came_sound(suspects)]
    polygonal = polygonal[suspects]
    reasons = shapely.is_valid_reason(result[suspects[polygonal]])
    sound = np.zeros_like(polygonal)
    sound[polygonal] = reasons == "Valid Geometry"
    if not first:
        sound[~polygonal] = is_sound(result[suspects[~polygonal]], polygonal[~polygonal])
    return suspects[~sound], reasons[~sound[polygonal]]


def _blame_off_the_map(pinned: PinnedCurves, result: Array) -> Array:
    if (half_turn := pinned.options.half_turn) is None:
        return NO_INDICES
    corners = off_the_map(shapely.bounds(result).reshape(-1, 2), half_turn)
    if not (beyond := np.unique(np.flatnonzero(corners) // 2)).size:
        return NO_INDICES
    return Inquiry(pinned, pinned.draw(beyond)).blame_off_the_map(half_turn)


def _curve_bounds(pinned: PinnedCurves, geometries: Array) -> Array:
    """Return the offsets that divide the curves of a drawing among its geometries."""
    return to_offsets(np.diff(pinned.outlines.geometry_curves)[geometries])


def _cleared(pinned: PinnedCurves, watch: Watch, geometries: Array) -> Array:
    """Tell which of these are polygons of many rings, and as valid as they came.

    They are if their rings nest as before, and meet at most where they did. Only parts can have
    met twice, and so come to cross at those very vertices; they are cleared if they do not meet.
    """
    outlines = pinned.outlines
    cleared: Array = outlines.polygonal[geometries]
    cleared &= np.diff(outlines.geometry_curves)[geometries] >= _MANY_RINGS
    if (tried := geometries[cleared]).size:
        drawing, bounds = pinned.draw(tried), _curve_bounds(pinned, tried)
        inquiry = Inquiry(pinned, drawing)
        contacts = watch.contacts(drawing, np.arange(len(tried)).repeat(np.diff(bounds)))
        near, meet = (
            np.isin(np.arange(len(tried)), curve_of(drawing.offsets[bounds], segments))
            for segments in (contacts[0], inquiry.contacts(*contacts).ends[:, 0])
        )
        clear = ~np.where(shapely.get_num_geometries(outlines.geometries[tried]) > 1, near, meet)
        for i in np.flatnonzero(clear):
            clear[i] = not inquiry.misplaced(*bounds[i : i + 2])[0].size
        cleared[cleared] = clear
    return cleared


def _blame_unsound(
    pinned: PinnedCurves,
    watch: Watch,
    drawing: Drawing,
    faulty: Array,
    reasons: Array,
    thorough: bool,
) -> Array:
    inquiry, bounds = Inquiry(pinned, drawing), _curve_bounds(pinned, faulty)
    polygonal = pinned.outlines.polygonal[faulty]
    polygons = np.flatnonzero(polygonal)
    # A reason reads like "Self-intersection[3.5 2]".
    parsed = [text.rstrip("]").split("[") for text in reasons]
    spots = np.array([complex(*map(float, place.split()[:2])) for _, place in parsed])
    apart = np.array(["intersection" not in kind for kind, _ in parsed], bool)
    blamed = [inquiry.blame_nearest(polygons, bounds[polygons], bounds[polygons + 1], spots, apart)]

    crossed = ~polygonal
    if thorough:
        crossed[polygons] = ~apart
        blamed += (
            inquiry.blame_passing(*inquiry.misplaced(*bounds[i : i + 2])) for i in polygons[apart]
        )
    if crossed.any():
        groups = np.repeat(np.arange(len(faulty)), np.diff(bounds))
        ends, overlap = inquiry.contacts(*watch.contacts(drawing, groups))
        geometries = groups[curve_of(drawing.offsets, ends[:, 0])]
        wanted = crossed[geometries] & ~(overlap & polygonal[geometries])
        blamed.append(inquiry.blame_contacts(ends[wanted]))
    return np.concatenate(blamed)


class _Coverage:
    """The polygons that are valid, and fit their neighbours, before refining."""

    def __init__(self, pinned: PinnedCurves) -> None:
        self._pinned = pinned
        polygons = np.flatnonzero(pinned.outlines.polygonal)
        self._members, self._all_fitted = polygons[pinned.came_sound(polygons)], False

    def misfits(self, result: Array) -> Array:
        """Return the stretches of border that no longer fit, as lines."""
        edges = invalid_edges(result[self._members])[1]
        if edges.size and not self._all_fitted:  # the input is worth checking only now
            pinned, self._all_fitted = self._pinned, True
            aligned = pinned.build(Drawing.unrefined(pinned.curves), pinned.outlines)
            if (unfit := invalid_edges(aligned[self._members])[0]).size:
                self._members = np.delete(self._members, unfit)
                return self.misfits(result)
        lines: Array = shapely.get_parts(edges)
        return lines

    def blame(self, result: Array, lines: Array) -> Array:
        middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
        spots = as_complex(shapely.get_coordinates(middles))
        faults, geometries = shapely.STRtree(result[self._members]).query(lines, "intersects")
        involved, geometries = np.unique(self._members[geometries], return_inverse=True)
        bounds = _curve_bounds(self._pinned, involved)
        inquiry = Inquiry(self._pinned, self._pinned.draw(involved))
        return inquiry.blame_nearest(
            faults, bounds[geometries], bounds[geometries + 1], spots[faults]
        )
