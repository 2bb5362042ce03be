"""The loops of `Curve` and `Curves`. setup.py compiles them once for each instruction set.

Their arithmetic is +, -, *, / and sqrt, and the exact fmod, frexp and ldexp. So every processor
gives the same bits.
"""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, NAN, fabs, fmod, frexp, ldexp, sqrt
from libc.string cimport memcpy

from .arrays cimport LINE_BYTES, address_of
from .lanes cimport greater, lesser
from .ragged cimport flag, index, require

import numpy as np

cdef object empty = np.empty, ndarray = np.ndarray
cdef object BOOL = np.dtype(bool), FLOAT64 = np.dtype(np.float64), INTP = np.dtype(np.intp)

include "spline/buffers.pxi"
include "spline/tables.pxi"
include "spline/rule.pxi"
include "spline/speeds.pxi"
include "spline/cubics.pxi"
include "spline/fitting.pxi"
include "spline/evaluating.pxi"
include "spline/beziers.pxi"
include "spline/sampling.pxi"
include "spline/boxes.pxi"
include "spline/projecting.pxi"
include "spline/entry.pxi"
include "spline/lists.pxi"
