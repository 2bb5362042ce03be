"""The kernel, compiled for AVX-512."""

include "runs.pxi"
