"""Back off where arcs cross or pass each other, or miss their area, redrawing only those nearby."""

from functools import cached_property

import numpy as np

from .._engine.pieces import ranges
from .._kernel import geometry as kernel
from .._types import Array
from .blame import Inquiry
from .curves import NO_INDICES, OFF_CENTRE, Curves, as_complex, as_points, curve_of
from .pins import Drawing, PinnedCurves
from .refined import RefinedCurves

_EDGES_IN_A_BOX = 16


class Untangler:
    """Works on one copy of each arc. Those are numbered here from 0, and a pair has one number."""

    def __init__(self, sketch: PinnedCurves) -> None:
        self._sketch, self._options, arcs = sketch, sketch.options, sketch.arcs
        self._arcs = np.sort(arcs.distinct)
        self._curves = curves = arcs.curves.take(self._arcs)
        geometries = sketch.outlines.curve_geometry[arcs.parents]
        self._on_line = arcs.in_any_copy(~sketch.outlines.polygonal[geometries])[self._arcs]
        self._groups = geometries[self._arcs] * (not self._options.shared_borders)
        self._boxes, self._box_starts = _boxes(curves, arcs.scale[self._arcs], self._groups)
        self._box_arcs = curve_of(curves.offsets, self._box_starts)
        self._tree = kernel.BoxTree(self._boxes)

    @cached_property
    def _crossed(self) -> tuple[Array, Array]:
        """The edges that cross in the input, like a road and a bridge; and their two arcs."""
        curves = self._curves
        drawing = Drawing.unrefined(curves)
        inquiry = Inquiry(self._sketch, drawing)
        a, b, joined = drawing.chains(self._groups).contacts(True)
        # The rings of a valid polygon may touch, and must not come to cross there.
        ends = inquiry.contacts(a, b, joined | (not self._options.shared_borders)).ends
        return ends, curve_of(curves.offsets, ends[:, ::2].T)

    def settle(self, raised: Array | None = None) -> Array:
        """Back off until no fault is left near these vertices, or any. Return those pinned."""
        done = [NO_INDICES]
        active = np.arange(len(self._arcs)) if raised is None else self._near(raised, True)
        while active.size:
            n_checked = len(done)
            while active.size:
                done.append(self._sketch.back_off(self._blame(active)))
                active = self._near(done[-1], False)
            # A pin moves the rest of its arc too, if only a little.
            active = self._near(np.concatenate(done[n_checked:]), True)
        return np.concatenate(done)

    def _near(self, vertices: Array, anywhere: bool) -> Array:
        """Return the arcs that hold these vertices, and all they could meet there, or anywhere."""
        chosen = np.zeros(len(self._sketch.pins), bool)
        chosen[vertices] = True
        boxes = np.logical_or.reduceat(chosen[self._curves.vertices], self._box_starts)
        arcs = np.zeros(len(self._arcs), bool)
        arcs[self._box_arcs[boxes]] = True
        if self._options.keep_valid:
            asked = self._boxes[arcs[self._box_arcs] if anywhere else boxes]
            arcs[self._box_arcs[self._tree.query(asked)[1]]] = True
        return np.flatnonzero(arcs)

    def _pair(self, a: Array, b: Array) -> Array:
        number: Array = np.minimum(a, b) * len(self._arcs) + np.maximum(a, b)
        return number

    def _guarded(self, a: Array, b: Array) -> Array:
        """Tell which of these pairs of arcs must be kept apart."""
        guarded: Array = self._on_line[a] | self._on_line[b] | self._options.reshapes
        if guarded.any():
            guarded &= ~np.isin(self._pair(a, b), self._pair(*self._crossed[1]))
        return guarded

    def _blame(self, active: Array) -> Array:
        draft, options = self._sketch.refine_arcs(self._arcs[active]), self._options
        inquiry = Inquiry(self._sketch, drawing := Drawing.of(draft))
        blamed = [_inner_vertices(draft.curves, draft.failed)]
        if options.reshapes and options.half_turn is not None:
            blamed.append(inquiry.blame_off_the_map(options.half_turn))
        if not options.keep_valid:
            return np.concatenate(blamed)

        chains = drawing.chains(self._groups[active])
        contacts = chains.contacts(False)
        a, b = active[curve_of(draft.offsets, np.stack(contacts[:2]))]
        guarded, meeting = self._guarded(a, b), self._pair(a, b)
        ends = inquiry.contacts(*(column[guarded] for column in contacts)).ends
        blamed.append(inquiry.blame_contacts(ends))
        if options.shared_borders and self._on_line.any():
            blamed.append(self._blame_parted(active, meeting))
        if options.reshapes:
            a, b = self._passed(active, draft, chains)
            new = self._guarded(active[a], active[b])
            new &= ~np.isin(self._pair(active[a], active[b]), meeting)
            blamed += inquiry.blame_passing(a[new], b[new]), self._blame_reversed(active, draft)
        return np.concatenate(blamed)

    def _blame_parted(self, active: Array, meeting: Array) -> Array:
        """Blame the edges where a line crossed another arc, if the two no longer meet."""
        ends, arcs = self._crossed
        parents = self._sketch.arcs.parents[self._arcs[arcs]]
        parted = self._on_line[arcs].any(axis=0) & (parents[0] != parents[1])
        parted &= np.isin(arcs, active).all(axis=0) & ~np.isin(self._pair(*arcs), meeting)
        vertices: Array = self._curves.vertices[ends[parted].ravel()]
        return vertices

    def _blame_reversed(self, active: Array, draft: RefinedCurves) -> Array:
        """Blame the loops that now wind the other way, as a horseshoe can under a wide spacing."""
        arcs, chosen = self._sketch.arcs, self._arcs[active]
        before = kernel.areas(*draft.curves[:2], arcs.scale[chosen])
        after = kernel.areas(draft.points, draft.offsets, arcs.scale[chosen])
        loops = np.flatnonzero(arcs.loops[chosen] & (before * after < 0))
        return _inner_vertices(draft.curves, loops[self._guarded(active[loops], active[loops])])

    def _passed(
        self, active: Array, draft: RefinedCurves, chains: kernel.Chains
    ) -> tuple[Array, Array]:
        """Return the arcs that have passed over the start of another, and those others.

        A point on the other's first edge moves to its first segment. It has changed sides if a
        ray from it gains or loses a crossing with the arc, other than by passing one of its ends.
        """
        curves, xy, refined = (
            draft.curves,
            as_complex(draft.curves.points),
            as_complex(draft.points),
        )
        first = draft.offsets[:-1]
        edge = np.minimum(draft.owners(first), curves.offsets[1:] - 2)
        old = xy[edge] + OFF_CENTRE * (xy[edge + 1] - xy[edge])
        new = refined[first] + OFF_CENTRE * (refined[first + 1] - refined[first])
        ends = np.stack([np.c_[as_points(spot), self._groups[active]] for spot in (old, new)])
        others, boxes = self._tree.query(np.hstack([ends.min(axis=0), ends.max(axis=0)]))

        place = np.full(len(self._arcs), -1)
        place[active] = np.arange(len(active))
        arcs = place[self._box_arcs[boxes]]
        has_length = (old != xy[edge]) & (new != refined[first])
        usable = (arcs >= 0) & (arcs != others) & has_length[others]
        pairs = np.sort(others[usable] * len(active) + arcs[usable])
        others, arcs = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], len(active))

        old, new = old[others], new[others]
        passed = kernel.Chains(*curves[:3], active).odd_crossings(arcs, as_points(old))
        passed ^= chains.odd_crossings(arcs, as_points(new))
        for end in (xy[curves.offsets[arcs]], xy[curves.offsets[arcs + 1] - 1]):
            level = (end.imag > old.imag) != (end.imag > new.imag)
            with np.errstate(all="ignore"):
                share = (end - old).imag / (new - old).imag
                passed ^= level & ((end - old).real > share * (new - old).real)
        return arcs[passed], others[passed]


def _inner_vertices(curves: Curves, chosen: Array) -> Array:
    starts = curves.offsets[chosen] + 1
    vertices: Array = curves.vertices[ranges(starts, curves.offsets[chosen + 1] - starts - 1)]
    return vertices


def _boxes(curves: Curves, margins: Array, groups: Array) -> tuple[Array, Array]:
    """Return boxes that together hold the arcs under any pins, and the first point of each."""
    counts = (np.diff(curves.offsets) - 2) // _EDGES_IN_A_BOX + 1
    arcs = np.repeat(np.arange(len(counts)), counts)
    starts = curves.offsets[arcs] + _EDGES_IN_A_BOX * ranges(np.zeros_like(counts), counts)
    ends = np.minimum(starts + _EDGES_IN_A_BOX, curves.offsets[arcs + 1] - 1)
    boxes = np.empty((len(arcs), 6))
    boxes[:, 2] = boxes[:, 5] = groups[arcs]
    for axis, column in enumerate(curves.points[:, :2].T):
        boxes[:, axis] = np.minimum(np.minimum.reduceat(column, starts), column[ends])
        boxes[:, axis + 3] = np.maximum(np.maximum.reduceat(column, starts), column[ends])
    return boxes + margins[arcs, None] * [-1, -1, 0, 1, 1, 0], starts
