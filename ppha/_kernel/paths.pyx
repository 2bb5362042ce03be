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

include "paths/buffers.pxi"
include "paths/tables.pxi"
include "paths/rule.pxi"
include "paths/speeds.pxi"
include "paths/cubics.pxi"
include "paths/fitting.pxi"
include "paths/evaluating.pxi"
include "paths/beziers.pxi"
include "paths/sampling.pxi"
include "paths/boxes.pxi"
include "paths/projecting.pxi"
include "paths/entry.pxi"
include "paths/lists.pxi"
