"""The loops of `interp`, `Interpolator` and `resize`, compiled once for each instruction set.

Each included file uses only those above it.

    The words
      positions    one position or interval: missing, a gap, a period
      tasks        what a call asks for, and where its channels lie
      order        the check that positions rise or fall

    From a position to its interval
      searching    bisection, a walk along sorted positions, and the guide
      locating     a batch of positions, and the windows of samples that it needs
      loading      those samples and their steps, into scratch

    From an interval to a value
      slopes       the cubic's slopes
      ends         those near the end of a run
      evaluating   the cubic's values
      beyond       the values outside the samples
      filling      the cubic, batch by batch
      tables       the cubic from all its slopes, for positions in no order
      straight     straight lines and steps

    A whole call
      apart        channels that each keep their own samples
      fill         the choice of a loop, and the rescue from overflow

    What Python calls
      entry        blocks that have been checked, and ragged lines
      arguments    plain numbers, as a caller gives them
      plain        a whole call of `interp` on those
      parts        the samples that an Interpolator keeps
      polynomials  their derivatives and integrals
      lookup       a whole call of an Interpolator
      planes       both passes of `resize` at once
"""

cimport cython
from cpython.buffer cimport (
    PyBUF_STRIDES, PyBuffer_IsContiguous, PyBuffer_Release, PyObject_GetBuffer,
)
from cpython.exc cimport PyErr_CheckSignals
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
from .ragged cimport count_curves, require

import numpy as np

cdef object empty = np.empty
cdef object FLOAT32 = np.dtype(np.float32), FLOAT64 = np.dtype(np.float64)
cdef object INT32 = np.dtype(np.int32), INT64 = np.dtype(np.int64)


cdef inline object float_type(Py_ssize_t itemsize):
    return FLOAT32 if itemsize == 4 else FLOAT64


include "interp/positions.pxi"
include "interp/tasks.pxi"
include "interp/order.pxi"
include "interp/searching.pxi"
include "interp/locating.pxi"
include "interp/loading.pxi"
include "interp/slopes.pxi"
include "interp/ends.pxi"
include "interp/evaluating.pxi"
include "interp/beyond.pxi"
include "interp/filling.pxi"
include "interp/tables.pxi"
include "interp/straight.pxi"
include "interp/apart.pxi"
include "interp/fill.pxi"
include "interp/entry.pxi"
include "interp/arguments.pxi"
include "interp/plain.pxi"
include "interp/parts.pxi"
include "interp/polynomials.pxi"
include "interp/lookup.pxi"
include "interp/planes.pxi"
