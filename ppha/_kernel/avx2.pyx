"""The kernel, compiled for AVX2."""

include "lanes.pxi"
include "refine.pxi"
include "interp.pxi"
