"""The kernel, compiled for the compiler's default instruction set."""

include "refine.pxi"
