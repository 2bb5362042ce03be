"""Lay out the pieces of curves: as a table for a tracer, or as the runs that refine them."""

from cython cimport floating
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .arrays cimport Lines, address_of, view_lines
from .cutting cimport Cutter, Piece, cutter_of, next_piece, vertex_at
from .interrupts cimport spend
from .points cimport distance, view_rows
from .ragged cimport CLOSED, OPEN, UNSAID, closure_of, flag, index, makes_ring, require
from .runs cimport Run, Table, add, new_table

import numpy as np

cdef object empty = np.empty, ndarray = np.ndarray
cdef object INDEX = np.dtype(np.intp), INT64 = np.dtype(np.int64)

cdef enum:
    GROUP = 32  # numbers that are looked at together, in a few vectors

# What `runs` reads, and what it has written so far.
cdef struct Layout:
    index factor
    index first_between
    index on_stop  # 1 if the grid has an output on each stop, which a run leaves out
    const flag* frozen  # NULL if there is none
    Table runs
    index* stops  # pairs of a point, and its row in the result
    index n_stops
    index n_points
    index n_rows  # of the result


cpdef bint divides(const index[:] offsets, index n_points) noexcept:
    """Tell whether the offsets divide so many points into curves."""
    cdef index i
    cdef index n_curves = offsets.shape[0] - 1
    cdef bint sound = n_curves >= 0 and offsets[0] == 0 and offsets[n_curves] == n_points
    for i in range(n_curves):
        sound &= offsets[i] <= offsets[i + 1]
    return sound


def count_filled(const index[:] offsets):
    """Count the curves that have a point."""
    cdef index i
    cdef index count = 0
    for i in range(offsets.shape[0] - 1):
        count += offsets[i] < offsets[i + 1]
    return count


cdef bint are_finite(const floating* numbers, index count) except -1:
    cdef floating sums[GROUP]  # of x - x, which is 0 or NaN
    cdef index group, k, work = 0
    for k in range(GROUP):
        sums[k] = 0
    for group in range(count // GROUP):
        for k in range(GROUP):
            sums[k] += numbers[group * GROUP + k] - numbers[group * GROUP + k]
        spend(&work, 1)
    for k in range(count // GROUP * GROUP, count):
        sums[k % GROUP] += numbers[k] - numbers[k]
    for k in range(GROUP):
        if sums[k] != 0:
            return False
    return True


def are_rows(points, index most_columns):
    """Tell whether this is a plain array of real floats, in a few columns, that we can read."""
    cdef Lines rows
    if type(points) is not ndarray or points.ndim != 2 or points.dtype.kind != "f":
        return False
    return view_lines(points, 0, 0, False, &rows) and 0 < rows.n_channels <= most_columns


def is_packed_and_finite(points):
    """Tell whether the points are real floats in C order, and all finite."""
    cdef Lines rows
    if not (
        view_lines(points, 0, 0, False, &rows)
        and rows.channel_stride == rows.itemsize
        and rows.row_stride == rows.n_channels * rows.itemsize
    ):
        return False
    if rows.itemsize == sizeof(float):
        return are_finite(<const float*>rows.data, rows.n_rows * rows.n_channels)
    return are_finite(<const double*>rows.data, rows.n_rows * rows.n_channels)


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
    require(divides(offsets, rows.n_rows))
    result = empty(offsets.shape[0] - 1, bool)
    cdef flag* flags = <flag*>address_of(result)
    for i in range(offsets.shape[0] - 1):
        flags[i] = meets(&rows, offsets[i], offsets[i + 1] - offsets[i], slack)
    return result


def ring_form(points, closed):
    """Tell whether one curve is a ring, and whether it is one that repeats its first point."""
    cdef Lines rows
    view_rows(points, &rows)
    cdef bint closes = meets(&rows, 0, rows.n_rows, 0)
    closure = UNSAID if closed is None else CLOSED if closed else OPEN
    cdef bint is_ring = makes_ring(closure, rows.n_rows, closes)
    return is_ring, is_ring and closes


cdef index count_flags(const flag[::1] flags, index n_points) except -1:
    cdef index i
    cdef index count = 0
    if flags is not None:
        require(flags.shape[0] == n_points)
        for i in range(n_points):
            count += flags[i] != 0
    return count


cdef inline void list_walk(const Cutter* cutter, index* order) noexcept:
    """Write the rows that a cutter walks along."""
    cdef index i
    for i in range(cutter.n_edges + 1):
        order[i] = vertex_at(cutter, i)


def pieces(
    points, const index[:] offsets, const flag[:] closed, const flag[::1] corners,
    const flag[:] hides_last, bint refines,
):
    """Cut curves for a tracer. Unless it `refines`, a ring is walked as an open curve is.

    Return a table with a row for each `Piece`, and the first piece of each curve. Also return the
    order of the points that the table refers to, or None if it is the given one.
    """
    cdef Lines rows
    view_rows(points, &rows)
    require(divides(offsets, rows.n_rows))
    cdef index n_curves = offsets.shape[0] - 1, n_corners = count_flags(corners, rows.n_rows)
    require(closed is None or closed.shape[0] == n_curves)
    require(hides_last is None or hides_last.shape[0] == n_curves)
    table = empty((n_curves + n_corners, sizeof(Piece) // sizeof(index)), INDEX)
    first_pieces = empty(n_curves + 1, INDEX)
    cdef Piece* piece = <Piece*>address_of(table)
    cdef index* bounds = <index*>address_of(first_pieces)
    order = None
    cdef index* walked = NULL

    cdef index i, size, n_pieces = 0, n_points = 0
    cdef bint closes, is_ring, shows_last
    cdef Cutter cutter
    bounds[0] = 0
    for i in range(n_curves):
        size = offsets[i + 1] - offsets[i]
        closes = (refines or closed is not None) and meets(&rows, offsets[i], size, 0)
        is_ring = makes_ring(closure_of(closed, i), size, closes) and (refines or not closes)
        shows_last = (closes or not is_ring) and not (hides_last is not None and hides_last[i])
        cutter = cutter_of(offsets[i], size, is_ring, closes, &corners[0] if n_corners else NULL)
        if not refines:
            cutter.shift, cutter.is_whole_ring = 0, False
        if not walked and (cutter.shift or cutter.n_edges == size):
            order = np.arange(rows.n_rows + n_curves, dtype=INDEX)
            walked = <index*>address_of(order)
        if walked:
            list_walk(&cutter, walked + n_points)
            if is_ring and closes:  # its own last point, in which a zero may have another sign
                walked[n_points + cutter.n_edges - cutter.shift] = offsets[i + 1] - 1
        if size == 1:
            piece[n_pieces] = Piece(start=n_points, n_edges=0, periodic=0, seam=0, shows_last=0)
            n_pieces += 1
        while next_piece(&cutter):
            piece[n_pieces] = Piece(
                start=n_points + cutter.start, n_edges=cutter.end - cutter.start,
                periodic=cutter.is_whole_ring, seam=0,
                shows_last=shows_last and cutter.end == cutter.n_edges,
            )
            n_pieces += 1
        n_points += cutter.n_edges + 1
        bounds[i + 1] = n_pieces
    return table[:n_pieces], first_pieces, order[:n_points] if walked else None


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


cdef inline void add_curve(Layout* layout, Cutter* cutter, bint shows_last) noexcept:
    """Add the runs of a curve, and its stops: the ends of the pieces."""
    cdef index n_edges = cutter.n_edges
    if cutter.is_whole_ring:  # the output after the last is the first again
        add_run(layout, 0, n_edges, 0, n_edges * layout.factor + shows_last, periodic=True)
        return
    while next_piece(cutter):
        add_stop(layout, cutter.start)
        if not is_frozen(layout, cutter):
            n_edges = cutter.end - cutter.start
            add_run(
                layout, cutter.start, n_edges + 1, layout.first_between,
                n_edges * layout.factor - layout.on_stop, periodic=False,
            )
    if shows_last and cutter.n_edges >= 0:
        add_stop(layout, cutter.n_edges)


cdef inline bint is_frozen(const Layout* layout, const Cutter* cutter) noexcept:
    cdef index start = vertex_at(cutter, cutter.start), end = vertex_at(cutter, cutter.end)
    return layout.frozen and (layout.frozen[start] or layout.frozen[end])


def runs(
    points, const index[:] offsets, const flag[:] closed, const flag[::1] corners,
    const flag[::1] frozen, grid,
):
    """Cut curves for refining, as `_curves.refining` describes.

    Return the runs; the stops that are shown, each with its row in the result; the result's
    offsets; and the order of the points that all these refer to, or None if it is the given one.
    """
    cdef Lines rows
    view_rows(points, &rows)
    require(divides(offsets, rows.n_rows))
    cdef index n_curves = offsets.shape[0] - 1, n_corners = count_flags(corners, rows.n_rows)
    require(closed is None or closed.shape[0] == n_curves)
    require(frozen is None or frozen.shape[0] == rows.n_rows)

    cdef Layout layout
    table = new_table(&layout.runs, n_curves + n_corners)
    stops = empty((2 * n_curves + n_corners, 2), INDEX)
    order = empty(rows.n_rows + n_curves, INDEX) if n_corners else None
    new_offsets = empty(n_curves + 1, INT64)
    layout.factor = grid.factor
    layout.first_between = grid.first_between
    layout.on_stop = grid.keeps_samples
    layout.frozen = &frozen[0] if frozen is not None and rows.n_rows else NULL
    layout.stops = <index*>address_of(stops)
    layout.n_stops = layout.n_points = layout.n_rows = 0

    cdef index* walked = <index*>address_of(order) if n_corners else NULL
    cdef int64_t* bounds = <int64_t*>address_of(new_offsets)
    cdef bint is_unrolled = False, closes, is_ring
    cdef index i, size
    cdef Cutter cutter
    bounds[0] = 0
    for i in range(n_curves):
        size = offsets[i + 1] - offsets[i]
        closes = meets(&rows, offsets[i], size, 0)
        is_ring = makes_ring(closure_of(closed, i), size, closes)
        cutter = cutter_of(offsets[i], size, is_ring, closes, &corners[0] if n_corners else NULL)
        add_curve(&layout, &cutter, closes or not is_ring)
        if walked:
            list_walk(&cutter, walked + layout.n_points)
            if cutter.is_whole_ring and closes:  # its last point stands for itself
                walked[layout.n_points + size - 1] = offsets[i + 1] - 1
        is_unrolled |= is_ring and not cutter.is_whole_ring
        layout.n_points += size if cutter.is_whole_ring else cutter.n_edges + 1
        bounds[i + 1] = layout.n_rows
    order = order[:layout.n_points] if is_unrolled else None
    return table[:layout.runs.size], stops[:layout.n_stops], new_offsets, order


cdef int view_points_and_result(points, out, Lines* source, Lines* target) except -1:
    view_rows(points, source)
    require(view_lines(out, 0, 0, True, target))
    return require(source.n_channels == target.n_channels and source.itemsize == target.itemsize)


cdef inline int copy_point(
    const Lines* source, index point, const Lines* target, index row,
) except -1:
    require(0 <= point < source.n_rows and 0 <= row < target.n_rows)
    cdef const char* number = source.data + point * source.row_stride
    cdef char* place = target.data + row * target.row_stride
    cdef index _column
    for _column in range(source.n_channels):
        if source.itemsize == sizeof(double):
            memcpy(place, number, sizeof(double))
        else:
            memcpy(place, number, sizeof(float))
        number += source.channel_stride
        place += target.channel_stride
    return 0


def copy_stops(points, const index[:, ::1] stops, out):
    """Copy each stop's point to its row of `out`."""
    cdef Lines source, target
    cdef index i
    view_points_and_result(points, out, &source, &target)
    require(stops.shape[1] == 2)
    for i in range(stops.shape[0]):
        copy_point(&source, stops[i, 0], &target, stops[i, 1])


def copy_ends(points, out):
    """Copy the first point and the last to the ends of `out`."""
    cdef Lines source, target
    view_points_and_result(points, out, &source, &target)
    copy_point(&source, 0, &target, 0)
    copy_point(&source, source.n_rows - 1, &target, target.n_rows - 1)
