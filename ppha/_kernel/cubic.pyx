"""The loops of `interp` and `resize`. setup.py compiles them once for each instruction set."""

cimport cython
from cython cimport floating
from libc.string cimport memcpy

from .arrays cimport (
    LINE_BYTES, Lines, Scratch, address_of, borrow_scratch, keep_scratch, view_arrays, view_lines,
    view_or_copy, view_pair, write_back,
)
from .lanes cimport (
    MAX_LANES, OPAQUE_ZERO, PREFETCH, VECTOR_BYTES, Lanes, Load, Store, Way, compare_lanes,
    copy_rows, greater, lesser, minmod, move, takes_strips,
)
from .points cimport number as number_at

import numpy as np

cdef object empty = np.empty
cdef object FLOAT32 = np.dtype(np.float32), FLOAT64 = np.dtype(np.float64)
cdef object INT32 = np.dtype(np.int32), INTP = np.dtype(np.intp)


cdef inline object float_type(Py_ssize_t itemsize):
    return FLOAT32 if itemsize == 4 else FLOAT64


include "cubic/positions.pxi"
include "cubic/searching.pxi"
include "cubic/locating.pxi"
include "cubic/loading.pxi"
include "cubic/slopes.pxi"
include "cubic/ends.pxi"
include "cubic/evaluating.pxi"
include "cubic/tasks.pxi"
include "cubic/beyond.pxi"
include "cubic/filling.pxi"
include "cubic/tables.pxi"
include "cubic/straight.pxi"
include "cubic/order.pxi"
include "cubic/entry.pxi"
include "cubic/plain.pxi"
include "cubic/kept.pxi"
include "cubic/polynomials.pxi"
include "cubic/planes.pxi"
