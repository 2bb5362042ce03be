"""Lay out runs: the pieces of curves, and the stretches between gaps. No arithmetic is here."""

from libc.string cimport memcpy

include "common/lines.pxi"
include "common/runs.pxi"

ctypedef unsigned char flag

cdef enum:
    END_ROWS = 4  # as in `_engine.ghosts`

cdef object INDEX = np.dtype(np.intp), INT64 = np.dtype(np.int64)

# Runs, added one by one up to a known bound.
ctypedef struct Table:
    Run* runs
    Py_ssize_t size


cdef void* memory(fresh) except NULL:
    """Return where a new array starts. A memoryview of it would cost as much as a small call."""
    cdef Py_buffer view
    PyObject_GetBuffer(fresh, &view, PyBUF_WRITABLE)
    cdef void* start = view.buf
    PyBuffer_Release(&view)
    return start


cdef object new_table(Table* table, Py_ssize_t most):
    array = empty((most, RUN_FIELDS), INDEX)
    table.runs, table.size = <Run*>memory(array), 0
    return array


cdef inline void add(Table* table, Run run) noexcept:
    if run.count > 0:
        table.runs[table.size] = run
        table.size += 1


cdef int see_rows(points, bint writable, Lines* lines) except -1:
    if not see_lines(points, 0, 0, writable, lines):
        raise ValueError("the points must be aligned rows of real floats")
    return 0


cdef inline void copy_row(const Lines* source, Py_ssize_t row, char* target) noexcept:
    cdef Py_ssize_t column
    cdef const char* start = source.data + row * source.row_stride
    for column in range(source.n_channels):
        if source.itemsize == 4:
            memcpy(target + 4 * column, start + column * source.channel_stride, 4)
        else:
            memcpy(target + 8 * column, start + column * source.channel_stride, 8)


cdef inline double number(const Lines* points, Py_ssize_t row, Py_ssize_t column) noexcept:
    cdef const char* place = points.data + row * points.row_stride + column * points.channel_stride
    return (<const float*>place)[0] if points.itemsize == 4 else (<const double*>place)[0]


cdef inline Run cropped(Run run, Py_ssize_t low, Py_ssize_t high) noexcept:
    """Keep the outputs bound for rows low ... high - 1. If there are none, the count is <= 0."""
    low, high = max(run.target, low), min(run.target + run.count, high)
    run.first, run.count, run.target = run.first + low - run.target, high - low, low
    return run


cdef inline Py_ssize_t end_rows(Run run) noexcept:
    return min(run.length, <Py_ssize_t>END_ROWS)


cdef int check_offsets(const Py_ssize_t[:] offsets, Py_ssize_t n_points) except -1:
    cdef Py_ssize_t i, n_curves = offsets.shape[0] - 1
    cdef bint sound = n_curves >= 0 and offsets[0] == 0 and offsets[n_curves] == n_points
    for i in range(n_curves):
        sound &= offsets[i] <= offsets[i + 1]
    if not sound:
        raise ValueError("the offsets do not divide the points")
    return 0


cdef inline bint meets(const Lines* points, Py_ssize_t low, Py_ssize_t size) noexcept:
    cdef Py_ssize_t column
    for column in range(points.n_channels if size >= 2 else 0):
        if number(points, low, column) != number(points, low + size - 1, column):
            return False
    return size >= 2


cdef inline bint looks_closed(const Lines* points, Py_ssize_t low, Py_ssize_t size) noexcept:
    return size >= 4 and meets(points, low, size)


def ends_meet(points, const Py_ssize_t[:] offsets):
    """Tell which curves have a last point that repeats their first."""
    cdef Lines rows
    cdef Py_ssize_t i
    see_rows(points, False, &rows)
    check_offsets(offsets, rows.n_rows)
    result = empty(offsets.shape[0] - 1, bool)
    cdef flag* flags = <flag*>memory(result)
    for i in range(offsets.shape[0] - 1):
        flags[i] = meets(&rows, offsets[i], offsets[i + 1] - offsets[i])
    return result


def pieces(
    points, const Py_ssize_t[:] offsets, const flag[:] closed, const flag[:] corners,
    const flag[:] frozen, grid,
):
    """Cut curves at their ends and corners, as `_engine.pieces` describes.

    Return the runs; the stops that are shown, each with its row in the result; the result's
    offsets; and the order of the points that all these refer to, or None if it is the given one.
    """
    cdef Py_ssize_t factor = grid.factor, first_between = grid.first_between
    cdef Py_ssize_t on_stop = grid.keeps_samples  # an output that would repeat the stop
    cdef Py_ssize_t n_curves = offsets.shape[0] - 1, n_corners = 0, n_shown = 0, base = 0, row = 0
    cdef Py_ssize_t curve, low, size, period, shift, j, vertex, stop, stop_vertex, count
    cdef bint ring, repeats
    cdef Lines rows
    see_rows(points, False, &rows)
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
    cdef Py_ssize_t* shown = <Py_ssize_t*>memory(shown_array)
    cdef long long* bounds = <long long*>memory(bounds_array)
    cdef Py_ssize_t* order = <Py_ssize_t*>memory(order_array) if n_corners else NULL
    cdef bint unrolled = False

    bounds[0] = 0
    for curve in range(n_curves):
        low, size = offsets[curve], offsets[curve + 1] - offsets[curve]
        ring = looks_closed(&rows, low, size) if closed is None else closed[curve] and size >= 2
        repeats = ring and meets(&rows, low, size)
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


def copy_stops(points, const Py_ssize_t[:, ::1] shown, out):
    """Copy the stops that `pieces` shows to their rows of the contiguous result."""
    cdef Lines source, target
    cdef Py_ssize_t i
    see_rows(points, False, &source)
    see_rows(out, True, &target)
    if not (
        shown.shape[1] == 2 and source.n_channels == target.n_channels
        and source.itemsize == target.itemsize == target.channel_stride
    ):
        raise ValueError("the result does not match the points")
    for i in range(shown.shape[0]):
        if not (0 <= shown[i, 0] < source.n_rows and 0 <= shown[i, 1] < target.n_rows):
            raise ValueError("a stop lies outside its buffers")
        copy_row(&source, shown[i, 0], target.data + shown[i, 1] * target.row_stride)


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
    cdef Table table
    runs = new_table(&table, most)
    for line in range(missing.shape[0]):
        start = begin = 0
        for i in range(1, n + 1):
            if i == n or missing[line, i] != missing[line, start]:
                end = i * factor - (0 if missing[line, start] else shortfall)
                run = Run(line * n + start, i - start, 0, end - begin, begin, False)
                run = cropped(run, first, first + count)
                run.target += line * count - first
                add(&table, run)
                start, begin = i, end
    return runs[:table.size]


def batches(points, const Py_ssize_t[:, ::1] fields, Py_ssize_t low, Py_ssize_t high):
    """Crop runs, which are in the order of their targets, to rows low ... high - 1.

    Group them by how their ghosts are made. For each group return whether it is periodic, its runs,
    and the points at their ends, shaped (distance inwards, side, run, channel).
    """
    if fields.shape[1] != RUN_FIELDS:
        raise ValueError("the table of runs has the wrong shape")
    if fields.shape[0] == 0:
        return []
    cdef const Run* runs = <const Run*>&fields[0, 0]
    cdef Py_ssize_t begin = 0, end = fields.shape[0], i, periodic, reach, k
    cdef Py_ssize_t sizes[2][END_ROWS + 1]
    cdef Lines rows
    see_rows(points, False, &rows)
    cdef Py_ssize_t count, side_bytes, row_bytes = rows.n_channels * rows.itemsize
    cdef char* place
    cdef Table table
    cdef Run run
    while begin < end:
        i = (begin + end) // 2
        begin, end = (i + 1, end) if runs[i].target + runs[i].count <= low else (begin, i)
    for reach in range(END_ROWS + 1):
        sizes[0][reach] = sizes[1][reach] = 0
    while end < fields.shape[0] and runs[end].target < high:
        run = runs[end]
        if not (0 <= run.start <= rows.n_rows and 0 < run.length <= rows.n_rows - run.start):
            raise ValueError("a run reaches outside its buffers")
        sizes[run.periodic != 0][end_rows(run)] += 1
        end += 1

    groups = []
    for periodic in range(2):
        for reach in range(1, END_ROWS + 1):
            count = sizes[periodic][reach]
            if not count:
                continue
            batch = new_table(&table, count)
            ends = empty((reach, 2, count, rows.n_channels), float_type(rows.itemsize))
            place, side_bytes = <char*>memory(ends), count * row_bytes
            for i in range(begin, end):
                run = runs[i]
                if (run.periodic != 0) == periodic and end_rows(run) == reach:
                    for k in range(reach):
                        copy_row(&rows, run.start + k, place + 2 * k * side_bytes)
                        copy_row(
                            &rows, run.start + run.length - 1 - k, place + (2 * k + 1) * side_bytes
                        )
                    place += row_bytes
                    table.runs[table.size] = cropped(run, low, high)
                    table.size += 1
            groups.append((periodic != 0, batch, ends))
    return groups
