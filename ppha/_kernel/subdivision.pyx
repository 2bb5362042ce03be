"""The loops of subdivision. setup.py compiles them once for each instruction set."""

from cython cimport floating
from libc.string cimport memcpy

from .arrays cimport LINE_BYTES, Lines, Scratch, borrow_scratch, keep_scratch, view_pair, write_back
from .lanes cimport (
    MAX_LANES, OPAQUE_ZERO, PREFETCH, VECTOR_BYTES, Lanes, Load, Store, compare_lanes, copy_rows,
    greater, lesser, minmod, takes_strips,
)
from .runs cimport RUN_FIELDS, Run

include "subdivision/rules.pxi"
include "subdivision/points.pxi"
include "subdivision/sweep.pxi"
include "subdivision/tiles.pxi"
include "subdivision/strips.pxi"
include "subdivision/entry.pxi"
