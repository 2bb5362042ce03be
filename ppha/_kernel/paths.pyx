"""The loops of `Curve` and `Curves`. setup.py compiles them once for each instruction set.

Their arithmetic is +, -, *, / and sqrt, and the exact floor, fmod, frexp and ldexp. So every
processor gives the same bits.

They mostly use pointers. A curve's tables are ragged records that point into shared memory, which
a memoryview cannot describe, and to acquire a few views takes longer than to fit a short curve.
Each entry point checks the sizes of its arrays once, in `data_of`.
"""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytearray cimport PyByteArray_AsString, PyByteArray_FromStringAndSize
from libc.float cimport DBL_EPSILON, DBL_MIN, FLT_EPSILON
from libc.math cimport INFINITY, NAN, fabs, floor, fmod, frexp, ldexp, sqrt
from libc.string cimport memcpy, memset

from . cimport cutting, hermite
from .arrays cimport LINE_BYTES, address_of
from .interrupts cimport spend
from .lanes cimport OPAQUE_ZERO, greater, lesser
from .ragged cimport flag, index, require, squares_safely

import numpy as np

cdef object empty = np.empty, ndarray = np.ndarray
cdef object BOOL = np.dtype(bool), FLOAT64 = np.dtype(np.float64), INTP = np.dtype(np.intp)

# Each file uses only those above it. A name in brackets is what Python calls.
#
#     buffers     memory
#     lists       points as people type them (as_array_if_plain)
#     tables      what a fitted curve is made of
#     splines     a batch of fitted curves (Splines, join)
#     speeds      arc length along a cubic
#     cubics      many cubics side by side
#
#     rule        the rule, along one arc
#     repeats     points that count once (level_repeats)
#     fitting     from one curve's points to its tables
#     fitter      the same for a batch (fit)
#
#     evaluating  points, tangents and curvatures on one curve
#     carrying    the other columns (Carried)
#     evaluator   both for a batch (evaluate)
#     beziers     control points (beziers)
#
#     parts       the part of a curve to sample, and its pieces (settle_parts)
#     choices     the arc lengths chosen so far
#     chords      chords within a tolerance
#     sampler     the arc lengths of `sample` (Sampler)
#
#     minima      where the distance from a point stops falling
#     descending  the place that is reached by getting ever closer
#     boxes       bounding boxes
#     trees       the nearest place on a curve
#     feet        from a place to an arc length and an offset
#     projector   all of those for a batch (Projector)
#     locator     the nearest curve (Locator)

include "paths/buffers.pxi"
include "paths/lists.pxi"
include "paths/tables.pxi"
include "paths/splines.pxi"
include "paths/speeds.pxi"
include "paths/cubics.pxi"
include "paths/rule.pxi"
include "paths/repeats.pxi"
include "paths/fitting.pxi"
include "paths/fitter.pxi"
include "paths/evaluating.pxi"
include "paths/carrying.pxi"
include "paths/evaluator.pxi"
include "paths/beziers.pxi"
include "paths/parts.pxi"
include "paths/choices.pxi"
include "paths/chords.pxi"
include "paths/sampler.pxi"
include "paths/minima.pxi"
include "paths/descending.pxi"
include "paths/boxes.pxi"
include "paths/trees.pxi"
include "paths/feet.pxi"
include "paths/projector.pxi"
include "paths/locator.pxi"
