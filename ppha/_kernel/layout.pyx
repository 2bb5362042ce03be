"""Lay out runs: the pieces of curves, and the stretches between gaps. No arithmetic is here."""

from cython cimport floating

import numpy as np

include "run.pxi"

ctypedef unsigned char flag

cdef enum:
    REACH = 4  # as in `_engine.ghosts`

cdef object empty = np.empty, INDEX = np.dtype(np.intp), FLAG = np.dtype(bool)


cdef class Table:
    """Runs, added one by one up to a known bound."""

    cdef object array
    cdef Run* runs
    cdef Py_ssize_t size

    cdef int reserve(self, Py_ssize_t most) except -1:
        self.array = empty((most + 1, RUN_FIELDS), INDEX)
        cdef Py_ssize_t[:, ::1] fields = self.array
        self.runs = <Run*>&fields[0, 0]
        return 0

    cdef inline void add(self, Run run) noexcept:
        if run.count > 0:
            self.runs[self.size] = run
            self.size += 1


cdef Table new_table(Py_ssize_t most):
    cdef Table table = Table.__new__(Table)
    table.reserve(most)
    return table


cdef inline Run cropped(Run run, Py_ssize_t low, Py_ssize_t high) noexcept:
    """Keep the outputs bound for rows low ... high - 1. If there are none, the count is <= 0."""
    low, high = max(run.target, low), min(run.target + run.count, high)
    run.first, run.count, run.target = run.first + low - run.target, high - low, low
    return run


cdef int check_offsets(const Py_ssize_t[:] offsets, Py_ssize_t n_points) except -1:
    cdef Py_ssize_t i, n_curves = offsets.shape[0] - 1
    cdef bint sound = n_curves >= 0 and offsets[0] == 0 and offsets[n_curves] == n_points
    for i in range(n_curves):
        sound &= offsets[i] <= offsets[i + 1]
    if not sound:
        raise ValueError("the offsets do not divide the points")
    return 0


cdef int compare_ends(
    const floating[:, :] points, const Py_ssize_t[:] offsets, flag[::1] meet,
) except -1:
    cdef Py_ssize_t i, column
    check_offsets(offsets, points.shape[0])
    for i in range(meet.shape[0]):
        meet[i] = offsets[i + 1] - offsets[i] >= 2
        for column in range(points.shape[1] if meet[i] else 0):
            meet[i] &= points[offsets[i], column] == points[offsets[i + 1] - 1, column]
    return 0


def ends_meet(points, const Py_ssize_t[:] offsets):
    """Tell which curves have a last point that repeats their first. The points are real."""
    meet = empty(offsets.shape[0] - 1, FLAG)
    if points.itemsize == 4:
        compare_ends[float](points, offsets, meet)
    else:
        compare_ends[double](points, offsets, meet)
    return meet


def pieces(
    const Py_ssize_t[:] offsets, Py_ssize_t n_points, const flag[:] closed, const flag[:] meet,
    const flag[:] corners, const flag[:] frozen, grid,
):
    """Cut curves at their ends and corners, as `_engine.pieces` describes.

    Return the runs; the stops that are shown, over their rows in the result; the result's offsets;
    and the order of the points that runs and stops refer to, or None if it is the given one.
    """
    cdef Py_ssize_t factor = grid.factor, first_between = grid.first_between
    cdef Py_ssize_t on_stop = grid.keeps_samples  # an output that would repeat the stop
    cdef Py_ssize_t n_curves = offsets.shape[0] - 1, n_corners = 0, n_shown = 0, base = 0, row = 0
    cdef Py_ssize_t curve, low, size, period, shift, j, vertex, stop, stop_vertex, count
    cdef bint ring, repeats
    check_offsets(offsets, n_points)
    if (
        closed.shape[0] != n_curves or meet.shape[0] != n_curves
        or (corners is not None and corners.shape[0] != n_points)
        or (frozen is not None and frozen.shape[0] != n_points)
    ):
        raise ValueError("the flags do not match the curves")
    for j in range(0 if corners is None else n_points):
        n_corners += corners[j] != 0

    cdef Table table = new_table(n_curves + n_corners)
    shown_array = empty((2, 2 * n_curves + n_corners), INDEX)
    bounds_array = empty(n_curves + 1, np.int64)
    order_array = empty(n_points + n_curves, INDEX) if n_corners else None
    cdef Py_ssize_t[:, ::1] shown = shown_array
    cdef long long[::1] bounds = bounds_array
    cdef Py_ssize_t[::1] order = order_array
    cdef bint unrolled = False

    bounds[0] = 0
    for curve in range(n_curves):
        low, size = offsets[curve], offsets[curve + 1] - offsets[curve]
        ring = closed[curve] and size >= 2
        repeats = ring and meet[curve]
        period = size - repeats
        shift = 0  # a ring's first corner, or its period if it has none
        if ring and not (n_corners and repeats and corners[low + period]):
            shift = 0 if n_corners else period
            while shift < period and not corners[low + shift]:
                shift += 1

        if ring and shift == period:
            count = period * factor + repeats  # the output after the last is the first again
            table.add(Run(base, period, 0, count, row, True))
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
                    table.add(Run(base + stop, j - stop + 1, first_between, count, row, False))
                    row += count
                stop, stop_vertex = j, vertex
                if j < size - 1 or repeats or not ring:
                    shown[0, n_shown], shown[1, n_shown] = base + j, row
                    n_shown += 1
                    row += 1
        base += size
        bounds[curve + 1] = row
    return (
        table.array[:table.size], shown_array[:, :n_shown], bounds_array,
        order_array[:base] if unrolled else None,
    )


def between_gaps(const flag[:, ::1] missing, Py_ssize_t first, Py_ssize_t count, grid):
    """List each line's runs and gaps, cropped to its `count` outputs from `first` on.

    Samples and outputs are numbered through all the lines. A gap takes what the runs leave.
    """
    cdef Py_ssize_t factor = grid.factor, shortfall = grid.shortfall, n = missing.shape[1]
    cdef Py_ssize_t line, i, start, begin, end, most = missing.shape[0]
    cdef Run run
    for line in range(missing.shape[0]):
        for i in range(1, n):
            most += missing[line, i] != missing[line, i - 1]
    cdef Table table = new_table(most)
    for line in range(missing.shape[0]):
        start = begin = 0
        for i in range(1, n + 1):
            if i == n or missing[line, i] != missing[line, start]:
                end = i * factor - (0 if missing[line, start] else shortfall)
                run = Run(line * n + start, i - start, 0, end - begin, begin, False)
                run = cropped(run, first, first + count)
                run.target += line * count - first
                table.add(run)
                start, begin = i, end
    return table.array[:table.size]


def batches(const Py_ssize_t[:, ::1] fields, Py_ssize_t low, Py_ssize_t high):
    """Crop runs, which are in the order of their targets, to rows low ... high - 1.

    Group them by how their ghosts are made. For each group return whether it is periodic, its runs,
    and the rows at their ends, shaped (distance inwards, side, run).
    """
    if fields.shape[1] != RUN_FIELDS:
        raise ValueError("the table of runs has the wrong shape")
    if fields.shape[0] == 0:
        return []
    cdef const Run* runs = <const Run*>&fields[0, 0]
    cdef Py_ssize_t begin = 0, end = fields.shape[0], i, periodic, reach, k
    cdef Py_ssize_t sizes[2][REACH + 1]
    cdef Py_ssize_t[:, :, ::1] ends
    cdef Table table
    cdef Run run
    while begin < end:
        i = (begin + end) // 2
        begin, end = (i + 1, end) if runs[i].target + runs[i].count <= low else (begin, i)
    for reach in range(REACH + 1):
        sizes[0][reach] = sizes[1][reach] = 0
    while end < fields.shape[0] and runs[end].target < high:
        sizes[runs[end].periodic != 0][max(min(runs[end].length, <Py_ssize_t>REACH), 0)] += 1
        end += 1

    groups = []
    for periodic in range(2):
        for reach in range(1, REACH + 1):
            if not sizes[periodic][reach]:
                continue
            table = new_table(sizes[periodic][reach])
            ends = ends_array = empty((reach, 2, sizes[periodic][reach]), INDEX)
            for i in range(begin, end):
                run = runs[i]
                if (run.periodic != 0) == periodic and min(run.length, <Py_ssize_t>REACH) == reach:
                    for k in range(reach):
                        ends[k, 0, table.size] = run.start + k
                        ends[k, 1, table.size] = run.start + run.length - 1 - k
                    table.add(cropped(run, low, high))
            groups.append((bool(periodic), table.array[:table.size], ends_array))
    return groups
