"""The kernel, compiled for AVX2."""

include "runs.pxi"
