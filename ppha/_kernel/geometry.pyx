"""The loops behind `refine_geometry`.

Curve i is points[offsets[i]:offsets[i + 1]]. The first two columns are x and y, and a closed
curve repeats its first point. Segment j runs from point j to point j + 1.
"""

from libc.math cimport fabs, hypot, sqrt

import numpy as np

ctypedef Py_ssize_t index
ctypedef unsigned char flag


cdef int require(bint condition) except -1:
    if not condition:
        raise ValueError("the arrays do not fit each other")
    return 0


cdef index count_curves(
    const double[:, ::1] points, const index[::1] offsets, index least
) except -1:
    """Check that the offsets divide the points into curves of at least `least` points."""
    cdef index i, n_curves = offsets.shape[0] - 1
    require(points.shape[1] >= 2 and n_curves >= 0)
    require(offsets[0] == 0 and offsets[n_curves] == points.shape[0])
    for i in range(n_curves):
        require(offsets[i] <= offsets[i + 1] and offsets[i + 1] - offsets[i] >= least)
    return n_curves


cdef inline bint same_place(const double* p, const double* q) noexcept nogil:
    return p[0] == q[0] and p[1] == q[1]


cdef inline double norm(double x, double y) noexcept nogil:
    cdef double square = x * x + y * y
    return sqrt(square) if 1e-290 < square < 1e290 else hypot(x, y)  # hypot is slow


include "polylines/curves.pxi"
include "polylines/means.pxi"
include "outlines/areas.pxi"
include "outlines/boxes.pxi"
include "outlines/chains.pxi"
