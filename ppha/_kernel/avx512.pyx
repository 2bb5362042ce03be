"""The kernel, compiled for AVX-512."""

include "lanes.pxi"
include "refine.pxi"
include "interp.pxi"
