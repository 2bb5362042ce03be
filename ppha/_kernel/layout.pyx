"""Cut curves into runs, at their ends and corners."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .arrays cimport Lines, address_of, view_lines
from .points cimport distance, view_rows
from .ragged cimport closure_of, flag, index, makes_ring, require
from .runs cimport Run, Table, add, new_table

import numpy as np

cdef object empty = np.empty, INDEX = np.dtype(np.intp), INT64 = np.dtype(np.int64)

cdef struct Curve:
    index first  # its first row
    index n_distinct  # its points, without a last that repeats a ring's first
    bint is_ring
    bint repeats  # it is a ring whose last point is its first again

# What `pieces` reads, and what it has written so far.
cdef struct Layout:
    index factor
    index first_between
    index on_stop  # 1 if the grid has an output on each stop, which a run leaves out
    const flag* corners  # NULL if there is none
    const flag* frozen  # likewise
    Table runs
    index* stops  # pairs of a point, and its row in the result
    index n_stops
    index* order  # the given row of each point; NULL with no corner
    index n_points
    index n_rows  # of the result


cdef int check_offsets(const index[:] offsets, index n_points) except -1:
    cdef index i
    cdef index n_curves = offsets.shape[0] - 1
    cdef bint sound = n_curves >= 0 and offsets[0] == 0 and offsets[n_curves] == n_points
    for i in range(n_curves):
        sound &= offsets[i] <= offsets[i + 1]
    if not sound:
        raise ValueError("the offsets do not divide the points")
    return 0


cdef inline bint meets(const Lines* points, index first, index size, double slack) noexcept:
    cdef index last = first + size - 1
    cdef double leaving, arriving, shorter
    cdef double allowed = 0
    if size < 2:
        return False
    if slack:
        leaving, arriving = distance(points, first, first + 1), distance(points, last - 1, last)
        shorter = min(leaving, arriving)
        # Between edges of wildly different lengths, a tiny one may be meant.
        if slack * max(leaving, arriving) < shorter:
            allowed = slack * shorter
    return distance(points, first, last) <= allowed


def ends_meet(points, const index[:] offsets, double slack):
    """Tell which curves end where they start, give or take `slack` times the edges there."""
    cdef Lines rows
    cdef index i
    view_rows(points, &rows)
    check_offsets(offsets, rows.n_rows)
    result = empty(offsets.shape[0] - 1, bool)
    cdef flag* flags = <flag*>address_of(result)
    for i in range(offsets.shape[0] - 1):
        flags[i] = meets(&rows, offsets[i], offsets[i + 1] - offsets[i], slack)
    return result


cdef inline index first_corner(const Layout* layout, const Curve* ring) noexcept:
    """Return how many points into a ring its first corner is, or -1 if it has none."""
    cdef index i
    if not layout.corners:
        return -1
    if ring.repeats and layout.corners[ring.first + ring.n_distinct]:
        return 0
    for i in range(ring.n_distinct):
        if layout.corners[ring.first + i]:
            return i
    return -1


cdef inline void add_run(
    Layout* layout, index start, index length, index first, index count, bint periodic
) noexcept:
    """Add a run whose samples begin `start` points into the present curve."""
    cdef Run run = Run(
        start=layout.n_points + start, length=length, first=first, count=count,
        target=layout.n_rows, periodic=periodic,
    )
    add(&layout.runs, run)
    layout.n_rows += count


cdef inline void add_stop(Layout* layout, index point) noexcept:
    layout.stops[2 * layout.n_stops] = layout.n_points + point
    layout.stops[2 * layout.n_stops + 1] = layout.n_rows
    layout.n_stops += 1
    layout.n_rows += 1


cdef inline void add_whole_ring(Layout* layout, const Curve* ring) noexcept:
    cdef index size = ring.n_distinct + ring.repeats
    cdef index i
    # The output after the last is the first again.
    cdef index count = ring.n_distinct * layout.factor + ring.repeats
    add_run(layout, start=0, length=ring.n_distinct, first=0, count=count, periodic=True)
    if layout.order:
        for i in range(size):
            layout.order[layout.n_points + i] = ring.first + i
    layout.n_points += size


cdef inline void add_piece(Layout* layout, index start, index end) noexcept:
    cdef index count = (end - start) * layout.factor - layout.on_stop
    add_run(layout, start, end - start + 1, layout.first_between, count, periodic=False)


cdef inline void add_pieces(Layout* layout, const Curve* curve, index shift) noexcept:
    """Add an open curve, or a ring that is unrolled from the corner `shift` points into it."""
    cdef index last = curve.n_distinct + curve.is_ring - 1
    cdef bint shows_last = curve.repeats or not curve.is_ring
    cdef index i, vertex
    cdef index stop = 0, stop_vertex = 0  # the latest
    for i in range(last + 1):
        vertex = curve.first + shift + i
        if shift + i >= curve.n_distinct:
            vertex -= curve.n_distinct
        if layout.order:
            layout.order[layout.n_points + i] = vertex
        if 0 < i < last and not (layout.corners and layout.corners[vertex]):
            continue
        if i and not (layout.frozen and (layout.frozen[stop_vertex] or layout.frozen[vertex])):
            add_piece(layout, stop, i)
        if i < last or shows_last:
            add_stop(layout, i)
        stop, stop_vertex = i, vertex
    layout.n_points += last + 1


cdef inline index count_flags(const flag[::1] flags) noexcept:
    cdef index i
    cdef index count = 0
    if flags is not None:
        for i in range(flags.shape[0]):
            count += flags[i] != 0
    return count


def pieces(
    points, const index[:] offsets, const flag[:] closed, const flag[::1] corners,
    const flag[::1] frozen, grid,
):
    """Cut curves at their ends and corners, as `_polylines.pieces` describes.

    Return the runs; the stops that are shown, each with its row in the result; the result's
    offsets; and the order of the points that all these refer to, or None if it is the given one.
    """
    cdef Lines rows
    view_rows(points, &rows)
    check_offsets(offsets, rows.n_rows)
    cdef index n_curves = offsets.shape[0] - 1
    if (
        (closed is not None and closed.shape[0] != n_curves)
        or (corners is not None and corners.shape[0] != rows.n_rows)
        or (frozen is not None and frozen.shape[0] != rows.n_rows)
    ):
        raise ValueError("the flags do not match the curves")

    cdef index n_corners = count_flags(corners)
    cdef Layout layout
    runs = new_table(&layout.runs, n_curves + n_corners)
    stops = empty((2 * n_curves + n_corners, 2), INDEX)
    order = empty(rows.n_rows + n_curves, INDEX) if n_corners else None
    new_offsets = empty(n_curves + 1, INT64)
    layout.factor = grid.factor
    layout.first_between = grid.first_between
    layout.on_stop = grid.keeps_samples
    layout.corners = &corners[0] if n_corners else NULL
    layout.frozen = &frozen[0] if frozen is not None and rows.n_rows else NULL
    layout.stops = <index*>address_of(stops)
    layout.order = <index*>address_of(order) if n_corners else NULL
    layout.n_stops = layout.n_points = layout.n_rows = 0

    cdef int64_t* bounds = <int64_t*>address_of(new_offsets)
    cdef bint is_unrolled = False, closes
    cdef index i, size, shift
    cdef Curve curve
    bounds[0] = 0
    for i in range(n_curves):
        size = offsets[i + 1] - offsets[i]
        closes = meets(&rows, offsets[i], size, 0)
        curve.first = offsets[i]
        curve.is_ring = makes_ring(closure_of(closed, i), size, closes)
        curve.repeats = curve.is_ring and closes
        curve.n_distinct = size - curve.repeats
        shift = first_corner(&layout, &curve) if curve.is_ring else 0
        if shift < 0:
            add_whole_ring(&layout, &curve)
        else:
            add_pieces(&layout, &curve, shift)
            is_unrolled |= curve.is_ring
        bounds[i + 1] = layout.n_rows
    order = order[:layout.n_points] if is_unrolled else None
    return runs[:layout.runs.size], stops[:layout.n_stops], new_offsets, order


def copy_stops(points, const index[:, ::1] stops, out):
    """Copy each stop's point to its row of `out`."""
    cdef Lines source, target
    view_rows(points, &source)
    require(view_lines(out, 0, 0, True, &target) and stops.shape[1] == 2)
    require(source.n_channels == target.n_channels and source.itemsize == target.itemsize)
    cdef index i, _column
    cdef const char* point
    cdef char* row
    for i in range(stops.shape[0]):
        require(0 <= stops[i, 0] < source.n_rows and 0 <= stops[i, 1] < target.n_rows)
        point = source.data + stops[i, 0] * source.row_stride
        row = target.data + stops[i, 1] * target.row_stride
        for _column in range(source.n_channels):
            if source.itemsize == sizeof(double):
                memcpy(row, point, sizeof(double))
            else:
                memcpy(row, point, sizeof(float))
            point += source.channel_stride
            row += target.channel_stride
