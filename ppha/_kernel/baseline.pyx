"""The kernel, compiled for the compiler's default instruction set."""

include "lanes.pxi"
include "refine.pxi"
include "interp.pxi"
