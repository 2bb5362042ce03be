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
    array = empty((most, RUN_FIELDS), INDEX)
    table.runs, table.size = <Run*>address_of(array), 0
    return array


cdef inline Run cropped(Run run, Py_ssize_t low, Py_ssize_t high) noexcept:
    """Keep the outputs bound for rows low ... high - 1. If there are none, the count is <= 0."""
    low, high = max(run.target, low), min(run.target + run.count, high)
    run.first, run.count, run.target = run.first + low - run.target, high - low, low
    return run


cdef inline Py_ssize_t kind_of(Run run) noexcept:
    """Ghosts are made alike for runs with as many rows at an end, that are periodic or are not."""
    return 2 * max(min(run.length, <Py_ssize_t>END_ROWS), 0) + (run.periodic != 0)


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
            end_rows = <Py_ssize_t*>address_of(ends)
            for i in range(begin, end):
                if kind_of(run := cropped(runs[i], low, high)) == kind:
                    for inwards in range(kind // 2):
                        end_rows[2 * inwards * size] = run.start + inwards
                        end_rows[(2 * inwards + 1) * size] = run.start + run.length - 1 - inwards
                    add(&table, run)
                    end_rows += 1
            groups.append((kind % 2, batch, ends))
    return groups
