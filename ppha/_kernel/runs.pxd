# Samples that are refined on their own, between their own ghosts. A table has one run a row.

ctypedef struct Run:
    Py_ssize_t start  # the rows of its samples
    Py_ssize_t length
    Py_ssize_t first  # which of its outputs are wanted
    Py_ssize_t count
    Py_ssize_t target  # the row of the result for the first of them
    Py_ssize_t periodic

cdef enum:
    RUN_FIELDS = 6
    HALO = 3  # the outputs of a sample depend on this many samples to each side, at any depth
    END_ROWS = HALO + 1  # ghosts depend on at most this many samples at an end
    FEW_CHANNELS = 4  # the ghosts of one run with no more than these may come from a function

# Runs, added one by one up to a known bound.
ctypedef struct Table:
    Run* runs
    Py_ssize_t size


cdef inline void add(Table* table, Run run) noexcept:
    if run.count > 0:
        table.runs[table.size] = run
        table.size += 1


cdef object new_table(Table* table, Py_ssize_t most)
