"""The loops of `interp` and `resize`. setup.py compiles them once for each instruction set."""

cimport cython
from cython cimport floating
from libc.string cimport memcpy

from .arrays cimport (
    LINE_BYTES, Lines, Scratch, address_of, borrow_scratch, keep_scratch, view_arrays, view_lines,
    view_or_copy, view_pair, write_back,
)
from .hermite cimport (
    Position, between, cube_term, distance, fraction_of, from_nearer, hermite, inner_start, is_jump,
    is_late, share_of, square_term,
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


include "interp/positions.pxi"
include "interp/searching.pxi"
include "interp/locating.pxi"
include "interp/loading.pxi"
include "interp/slopes.pxi"
include "interp/ends.pxi"
include "interp/evaluating.pxi"
include "interp/tasks.pxi"
include "interp/beyond.pxi"
include "interp/filling.pxi"
include "interp/tables.pxi"
include "interp/straight.pxi"
include "interp/order.pxi"
include "interp/entry.pxi"
include "interp/plain.pxi"
include "interp/kept.pxi"
include "interp/polynomials.pxi"
include "interp/planes.pxi"
