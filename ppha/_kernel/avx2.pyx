"""The kernel, compiled for AVX2."""

include "refine.pxi"
