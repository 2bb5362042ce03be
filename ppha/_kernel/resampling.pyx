"""Resample curves while they are refined. setup.py compiles this once for each instruction set.

A *trace* is the refined polyline of one piece of a curve. It is made a little at a time, in cache,
and never stored whole.

    rows        hold some rows of a trace
    refining    make a window of rows
    tracing     go along a trace, window by window
    placing     find where outputs fall among the rows, and write them
    arcs        join the rows by cubic arcs, for the limit curve
    dividing    measure a trace, and place outputs at equal steps along it
    depths      choose how deep each edge goes, for the limit curve
    steps       count the steps, and divide every piece
    chords      find how far rows stray from a chord
    wedges      do the like for all chords at once, in the plane
    thinning    keep the few rows that stay within a tolerance of all the others
"""

cimport cython
from cython cimport floating
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, NAN, ceil, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memmove, memset

from .arrays cimport Lines, Scratch, address_of, borrow_scratch, keep_scratch, view_lines
from .cutting cimport Piece
from .interrupts cimport spend
from .lanes cimport MAX_LANES, greater, lesser
from .points cimport distance, number, view_rows
from .rules cimport CHAIKIN, MONOTONE, RuleId, keeps_samples, rule_id
from .windows cimport HALO, Samples, refine_window, whole_vectors, window_pitch

import numpy as np

cdef object empty = np.empty, INDEX = np.dtype(np.intp)

cdef double SHORTEST = 1e-300  # a length that can still be divided by

include "resampling/rows.pxi"
include "resampling/refining.pxi"
include "resampling/tracing.pxi"
include "resampling/placing.pxi"
include "resampling/arcs.pxi"
include "resampling/dividing.pxi"
include "resampling/depths.pxi"
include "resampling/steps.pxi"
include "resampling/chords.pxi"
include "resampling/wedges.pxi"
include "resampling/thinning.pxi"
