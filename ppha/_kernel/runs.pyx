"""Tables of runs: cut gapped lines into them, and sort them into batches."""

from libc.string cimport memset

from .arrays cimport address_of

import numpy as np

ctypedef unsigned char flag

cdef enum:
    N_KINDS = 2 * END_ROWS + 2

cdef object empty = np.empty
cdef object INDEX = np.dtype(np.intp)

# Python takes these from here, so that each is written once.
globals().update(HALO=HALO, END_ROWS=END_ROWS, FEW_CHANNELS=FEW_CHANNELS)


cdef object new_table(Table* table, Py_ssize_t most):
    """Start a table with room for `most` runs. Return the array that holds them."""
    array = empty((most, RUN_FIELDS), INDEX)
    table.runs = <Run*>address_of(array)
    table.size = 0
    return array


cdef inline Run cropped(Run run, Py_ssize_t low, Py_ssize_t high) noexcept:
    """Keep the outputs bound for rows low ... high - 1. If there are none, the count is <= 0."""
    low = max(run.target, low)
    high = min(run.target + run.count, high)
    run.first += low - run.target
    run.count = high - low
    run.target = low
    return run


cdef inline Py_ssize_t kind_of(Run run) noexcept:
    """Ghosts are made alike for runs with as many rows at an end, that are periodic or are not."""
    return 2 * max(min(run.length, <Py_ssize_t>END_ROWS), 0) + (run.periodic != 0)


def between_gaps(const flag[:, ::1] missing, Py_ssize_t first, Py_ssize_t count, grid):
    """List each line's runs and gaps, cropped to its `count` outputs from `first` on.

    Samples and outputs are numbered through all the lines. A gap takes what the runs leave.
    """
    cdef Py_ssize_t factor = grid.factor
    cdef Py_ssize_t shortfall = grid.shortfall
    cdef Py_ssize_t n_lines = missing.shape[0]
    cdef Py_ssize_t n = missing.shape[1]
    cdef Py_ssize_t n_changes = 0
    cdef Py_ssize_t line, i
    cdef Py_ssize_t start  # the first sample of a run or a gap
    cdef Py_ssize_t begin, end  # its outputs
    cdef Run run
    cdef Table table
    for line in range(n_lines):
        for i in range(1, n):
            n_changes += missing[line, i] != missing[line, i - 1]
    runs = new_table(&table, n_lines + n_changes)

    for line in range(n_lines):
        start = begin = 0
        for i in range(1, n + 1):
            if i == n or missing[line, i] != missing[line, start]:
                end = i * factor - (0 if missing[line, start] else shortfall)
                run = Run(
                    start=line * n + start, length=i - start,
                    first=0, count=end - begin, target=begin, periodic=False,
                )
                run = cropped(run, first, first + count)
                run.target += line * count - first
                add(&table, run)
                start = i
                begin = end
    return runs[:table.size]


def batches(const Py_ssize_t[:, ::1] fields, Py_ssize_t low, Py_ssize_t high):
    """Crop runs, which are in the order of their targets, to rows low ... high - 1.

    For each kind of run, return whether it is periodic, a table, and the rows of the points at the
    ends, shaped (distance inwards, side, run).
    """
    cdef Py_ssize_t n_runs = fields.shape[0] * fields.shape[1] // RUN_FIELDS
    cdef const Run* runs = <const Run*>&fields[0, 0] if n_runs else NULL
    cdef Py_ssize_t begin = first_to_reach(runs, n_runs, low)
    cdef Py_ssize_t end = begin
    cdef Py_ssize_t sizes[N_KINDS]
    cdef Py_ssize_t i, kind
    cdef Table table
    memset(sizes, 0, sizeof(sizes))
    while end < n_runs and runs[end].target < high:
        sizes[kind_of(runs[end])] += 1
        end += 1

    groups = []
    for kind in range(N_KINDS):
        if sizes[kind]:
            batch = new_table(&table, sizes[kind])
            for i in range(begin, end):
                if kind_of(runs[i]) == kind:
                    table.runs[table.size] = cropped(runs[i], low, high)
                    table.size += 1
            groups.append((kind % 2, batch, end_rows(&table, kind // 2)))
    return groups


cdef Py_ssize_t first_to_reach(const Run* runs, Py_ssize_t n_runs, Py_ssize_t row) noexcept:
    """Find by bisection the first run with an output in this row of the result, or a later one."""
    cdef Py_ssize_t low = 0
    cdef Py_ssize_t high = n_runs
    cdef Py_ssize_t middle
    while low < high:
        middle = (low + high) // 2
        if runs[middle].target + runs[middle].count <= row:
            low = middle + 1
        else:
            high = middle
    return low


cdef object end_rows(const Table* table, Py_ssize_t depth):
    """Return the `depth` rows at each end of each run, shaped (distance inwards, side, run)."""
    ends = empty((depth, 2, table.size), INDEX)
    cdef Py_ssize_t* rows = <Py_ssize_t*>address_of(ends)
    cdef Py_ssize_t inwards, i
    cdef const Run* run
    for i in range(table.size):
        run = &table.runs[i]
        for inwards in range(depth):
            rows[2 * inwards * table.size + i] = run.start + inwards
            rows[(2 * inwards + 1) * table.size + i] = run.start + run.length - 1 - inwards
    return ends
