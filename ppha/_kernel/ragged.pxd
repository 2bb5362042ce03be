# What the loops over ragged polylines share.
#
# Curve i is points[offsets[i]:offsets[i + 1]], and edge j runs from point j to point j + 1.

from libc.math cimport hypot, sqrt

ctypedef Py_ssize_t index
ctypedef unsigned char flag

# What the caller said of a curve.
cdef enum Closure:
    OPEN
    CLOSED
    UNSAID


cdef inline Closure closure_of(const flag[:] closed, index curve) noexcept:
    if closed is None:
        return UNSAID
    return CLOSED if closed[curve] else OPEN


cdef inline bint makes_ring(Closure closure, index n_points, bint ends_meet) noexcept nogil:
    """Tell whether a curve is a ring. No other code decides that."""
    if closure == UNSAID:
        return ends_meet and n_points >= 4  # three would only go there and back
    return closure == CLOSED and n_points >= 2


cdef inline int require(bint condition) except -1:
    if not condition:
        raise ValueError("the arrays do not fit each other")
    return 0


cdef inline index count_curves(const index[::1] offsets, index n_points, index fewest) except -1:
    """Check that the offsets divide the points into curves of at least `fewest` points."""
    cdef index i
    cdef index n_curves = offsets.shape[0] - 1
    require(n_curves >= 0 and offsets[0] == 0 and offsets[n_curves] == n_points)
    for i in range(n_curves):
        require(offsets[i] <= offsets[i + 1] and offsets[i + 1] - offsets[i] >= fewest)
    return n_curves


cdef inline bint same_place(const double* p, const double* q, index dims) noexcept nogil:
    cdef index k
    for k in range(dims):
        if p[k] != q[k]:
            return False
    return True


cdef inline bint squares_safely(double square) noexcept nogil:
    """Tell whether a sum of squares has neither overflowed nor lost digits to underflow."""
    return 1e-290 < square < 1e290


cdef inline double norm(double x, double y) noexcept nogil:
    cdef double square = x * x + y * y
    return sqrt(square) if squares_safely(square) else hypot(x, y)  # hypot is slow
