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

# Runs, added one by one up to a known bound.
ctypedef struct Table:
    Run* runs
    Py_ssize_t size


cdef inline void add(Table* table, Run run) noexcept:
    if run.count > 0:
        table.runs[table.size] = run
        table.size += 1


cdef object new_table(Table* table, Py_ssize_t most)
