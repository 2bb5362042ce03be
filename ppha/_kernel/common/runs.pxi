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
