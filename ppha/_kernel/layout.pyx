"""The loops over rows: cut curves and gapped lines into runs, and measure along curves."""

cimport cython
from cython cimport floating
from libc.math cimport hypot, sqrt
from libc.string cimport memset

include "common/lines.pxi"
include "common/runs.pxi"

ctypedef unsigned char flag

cdef enum:
    END_ROWS = 4  # as in `_engine.ghosts`
    N_KINDS = 2 * END_ROWS + 2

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


cdef int see_rows(points, Lines* lines) except -1:
    if not see_lines(points, 0, 0, False, lines):
        raise ValueError("the points must be aligned rows of real floats")
    return 0


cdef inline double number(const Lines* points, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    cdef const char* place = points.data + row * points.row_stride + column * points.channel_stride
    return (<const float*>place)[0] if points.itemsize == 4 else (<const double*>place)[0]


cdef inline double distance(const Lines* points, Py_ssize_t row, Py_ssize_t other) noexcept nogil:
    cdef double square = 0, length = 0
    cdef Py_ssize_t column
    for column in range(points.n_channels):
        square += (number(points, row, column) - number(points, other, column)) ** 2
    if 1e-290 < square < 1e290:
        return sqrt(square)
    for column in range(points.n_channels):  # hypot is slow, but squares nothing
        length = hypot(length, number(points, row, column) - number(points, other, column))
    return length


cdef inline Run cropped(Run run, Py_ssize_t low, Py_ssize_t high) noexcept:
    """Keep the outputs bound for rows low ... high - 1. If there are none, the count is <= 0."""
    low, high = max(run.target, low), min(run.target + run.count, high)
    run.first, run.count, run.target = run.first + low - run.target, high - low, low
    return run


cdef inline Py_ssize_t kind_of(Run run) noexcept:
    """Ghosts are made alike for runs with as many rows at an end, that are periodic or are not."""
    return 2 * max(min(run.length, <Py_ssize_t>END_ROWS), 0) + (run.periodic != 0)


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
    see_rows(points, &rows)
    check_offsets(offsets, rows.n_rows)
    result = empty(offsets.shape[0] - 1, bool)
    cdef flag* flags = <flag*>memory(result)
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
    see_rows(points, &rows)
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


def batches(const Py_ssize_t[:, ::1] fields, Py_ssize_t low, Py_ssize_t high):
    """Crop runs, which are in the order of their targets, to rows low ... high - 1.

    For each kind of run, return whether it is periodic, a table, and the rows of the points at the
    ends, shaped (distance inwards, side, run).
    """
    cdef Py_ssize_t n_runs = fields.shape[0] * fields.shape[1] // RUN_FIELDS
    cdef const Run* runs = <const Run*>&fields[0, 0] if n_runs else NULL
    cdef Py_ssize_t begin = 0, end = n_runs, i, kind, size, inwards
    cdef Py_ssize_t sizes[N_KINDS]
    memset(sizes, 0, sizeof(sizes))
    cdef Py_ssize_t* end_rows
    cdef Table table
    cdef Run run
    while begin < end:
        i = (begin + end) // 2
        begin, end = (i + 1, end) if runs[i].target + runs[i].count <= low else (begin, i)
    while end < n_runs and runs[end].target < high:
        sizes[kind_of(runs[end])] += 1
        end += 1

    groups = []
    for kind in range(N_KINDS):
        if size := sizes[kind]:
            batch, ends = new_table(&table, size), empty((kind // 2, 2, size), INDEX)
            end_rows = <Py_ssize_t*>memory(ends)
            for i in range(begin, end):
                if kind_of(run := cropped(runs[i], low, high)) == kind:
                    for inwards in range(kind // 2):
                        end_rows[2 * inwards * size] = run.start + inwards
                        end_rows[(2 * inwards + 1) * size] = run.start + run.length - 1 - inwards
                    add(&table, run)
                    end_rows += 1
            groups.append((kind % 2, batch, ends))
    return groups


def edge_lengths(points):
    """Return the distance from each point to the next, and 0 for the last."""
    cdef Lines rows
    cdef Py_ssize_t row
    see_rows(points, &rows)
    result = empty(rows.n_rows)
    cdef double* lengths = <double*>memory(result)
    with nogil:
        for row in range(rows.n_rows):
            lengths[row] = distance(&rows, row, min(row + 1, rows.n_rows - 1))
    return result


def divide(
    const floating[:, :] points, const double[::1] lengths, const Py_ssize_t[::1] stops,
    const double[::1] steps, const Py_ssize_t[::1] counts, floating[:, ::1] out,
):
    """Write counts[i] points, steps[i] apart, from row stops[i] towards the next stop."""
    cdef Py_ssize_t n_stops = stops.shape[0], target = 0, i, k, row, last, column
    cdef double passed, share, here
    with nogil, cython.boundscheck(True):
        for i in range(n_stops):
            row, last, passed = stops[i], stops[min(i + 1, n_stops - 1)], 0
            for k in range(counts[i]):
                while row + 1 < last and passed + lengths[row] < k * steps[i]:
                    passed += lengths[row]
                    row += 1
                share = (k * steps[i] - passed) / lengths[row]  # NaN on an edge of no length
                for column in range(points.shape[1]):
                    here = points[row, column]
                    if share > 0:
                        here += min(share, 1) * (points[row + 1, column] - here)
                    out[target, column] = <floating>here
                target += 1
