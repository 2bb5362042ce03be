"""The kernel, which setup.py compiles as `baseline`, `avx2` and `avx512`."""

include "lanes.pxi"
include "refine.pxi"
include "interp.pxi"
