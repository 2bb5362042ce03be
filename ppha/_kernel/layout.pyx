"""Cut curves into runs, at their ends and corners."""

from .arrays cimport Lines, address_of
from .points cimport distance, view_rows
from .runs cimport Run, Table, add, new_table

import numpy as np

ctypedef unsigned char flag

cdef object empty = np.empty, INDEX = np.dtype(np.intp), INT64 = np.dtype(np.int64)


cdef int check_offsets(const Py_ssize_t[:] offsets, Py_ssize_t n_points) except -1:
    cdef Py_ssize_t i, n_curves = offsets.shape[0] - 1
    cdef bint sound = n_curves >= 0 and offsets[0] == 0 and offsets[n_curves] == n_points
    for i in range(n_curves):
        sound &= offsets[i] <= offsets[i + 1]
    if not sound:
        raise ValueError("the offsets do not divide the points")
    return 0


cdef inline bint meets(const Lines* points, Py_ssize_t low, Py_ssize_t size, double slack) noexcept:
    cdef Py_ssize_t last = low + size - 1
    cdef double out, back
    if size >= 2 and slack:  # between edges of wildly different lengths, a tiny one may be meant
        out, back = distance(points, low, low + 1), distance(points, last - 1, last)
        slack *= min(out, back) if slack * max(out, back) < min(out, back) else 0
    return size >= 2 and distance(points, low, last) <= slack


def ends_meet(points, const Py_ssize_t[:] offsets, double slack):
    """Tell which curves end where they start, give or take `slack` times the edges there."""
    cdef Lines rows
    cdef Py_ssize_t i
    view_rows(points, &rows)
    check_offsets(offsets, rows.n_rows)
    result = empty(offsets.shape[0] - 1, bool)
    cdef flag* flags = <flag*>address_of(result)
    for i in range(offsets.shape[0] - 1):
        flags[i] = meets(&rows, offsets[i], offsets[i + 1] - offsets[i], slack)
    return result


def pieces(
    points, const Py_ssize_t[:] offsets, const flag[:] closed, const flag[:] corners,
    const flag[:] frozen, grid,
):
    """Cut curves at their ends and corners, as `_polylines.pieces` describes.

    Return the runs; the stops that are shown, each with its row in the result; the result's
    offsets; and the order of the points that all these refer to, or None if it is the given one.
    """
    cdef Py_ssize_t factor = grid.factor, first_between = grid.first_between
    cdef Py_ssize_t on_stop = grid.keeps_samples  # an output that would repeat the stop
    cdef Py_ssize_t n_curves = offsets.shape[0] - 1, n_corners = 0, n_shown = 0, base = 0, row = 0
    cdef Py_ssize_t curve, low, size, period, shift, j, vertex, stop, stop_vertex, count
    cdef bint ring, repeats
    cdef Lines rows
    view_rows(points, &rows)
    cdef Py_ssize_t n_points = rows.n_rows
    check_offsets(offsets, n_points)
    if (
        (closed is not None and closed.shape[0] != n_curves)
        or (corners is not None and corners.shape[0] != n_points)
        or (frozen is not None and frozen.shape[0] != n_points)
    ):
        raise ValueError("the flags do not match the curves")
    for j in range(0 if corners is None else n_points):
        n_corners += corners[j] != 0

    cdef Table table
    runs = new_table(&table, n_curves + n_corners)
    shown_array = empty((2 * n_curves + n_corners, 2), INDEX)
    bounds_array = empty(n_curves + 1, INT64)
    order_array = empty(n_points + n_curves, INDEX) if n_corners else None
    cdef Py_ssize_t* shown = <Py_ssize_t*>address_of(shown_array)
    cdef long long* bounds = <long long*>address_of(bounds_array)
    cdef Py_ssize_t* order = <Py_ssize_t*>address_of(order_array) if n_corners else NULL
    cdef bint unrolled = False

    bounds[0] = 0
    for curve in range(n_curves):
        low, size = offsets[curve], offsets[curve + 1] - offsets[curve]
        ring = size >= 2 and closed[curve] if closed is not None else size >= 4
        repeats = ring and meets(&rows, low, size, 0)
        ring = ring and (repeats or closed is not None)
        period = size - repeats
        shift = 0  # a ring's first corner, or its period if it has none
        if ring and not (n_corners and repeats and corners[low + period]):
            shift = 0 if n_corners else period
            while shift < period and not corners[low + shift]:
                shift += 1

        if ring and shift == period:
            count = period * factor + repeats  # the output after the last is the first again
            add(&table, Run(base, period, 0, count, row, True))
            row += count
            for j in range(size if n_corners else 0):
                order[base + j] = low + j
        else:
            size, unrolled = period + ring, unrolled or ring
            stop = stop_vertex = 0
            for j in range(size):
                vertex = low + shift + j - (period if shift + j >= period else 0)
                if n_corners:
                    order[base + j] = vertex
                if 0 < j < size - 1 and not (n_corners and corners[vertex]):
                    continue
                if j and not (frozen is not None and (frozen[stop_vertex] or frozen[vertex])):
                    count = (j - stop) * factor - on_stop
                    add(&table, Run(base + stop, j - stop + 1, first_between, count, row, False))
                    row += count
                stop, stop_vertex = j, vertex
                if j < size - 1 or repeats or not ring:
                    shown[2 * n_shown], shown[2 * n_shown + 1] = base + j, row
                    n_shown += 1
                    row += 1
        base += size
        bounds[curve + 1] = row
    return (
        runs[:table.size], shown_array[:n_shown], bounds_array,
        order_array[:base] if unrolled else None,
    )
