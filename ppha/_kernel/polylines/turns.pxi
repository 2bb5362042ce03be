# How sharply a curve turns at each of its points.

from libc.math cimport frexp, ldexp


cdef void find_direction(const double* p, const double* q, index dims, double* out) noexcept nogil:
    """Write q - p, scaled by a power of two so that products stay in range and exact."""
    cdef double largest = 0
    cdef int exponent
    cdef index k
    for k in range(dims):
        largest = max(largest, fabs(q[k] - p[k]))
    frexp(largest, &exponent)
    for k in range(dims):
        out[k] = ldexp(q[k] - p[k], -exponent)


cdef inline double dot(const double* u, const double* v, index dims) noexcept nogil:
    cdef double total = 0  # not -0.0, which would read as a half turn
    cdef index k
    for k in range(dims):
        total += u[k] * v[k]
    return total


cdef inline double cross(const double* u, const double* v, index dims) noexcept nogil:
    """Return the area that two vectors span, from its shadows on the planes of the axes."""
    cdef double area = 0, shadow
    cdef index j, k
    for j in range(dims):
        for k in range(j + 1, dims):
            shadow = fabs(u[j] * v[k] - u[k] * v[j])
            area = hypot(area, shadow) if area else shadow
    return area


def turns(
    const double[:, ::1] points, const index[::1] offsets, const flag[::1] closed, index dims
):
    """Return the sine and the cosine of the turn at each point, times one positive factor.

    Points in a row at one place share one turn. At the end of an open curve both numbers are 0.
    """
    cdef index n_curves = count_curves(offsets, points.shape[0], 0)
    require(closed.shape[0] == n_curves and 1 <= dims <= points.shape[1])
    results = np.zeros(points.shape[0]), np.zeros(points.shape[0])
    cdef double[::1] sines, cosines
    sines, cosines = results
    cdef double[:, ::1] directions = np.empty((2, dims))
    cdef double* arriving = &directions[0, 0]
    cdef double* leaving = &directions[1, 0]
    cdef index curve, first, last, edge, i
    cdef index work = 0
    cdef index first_edge, previous  # edges with a length, or -1
    cdef double sine, cosine
    with nogil:
        for curve in range(n_curves):
            first, last = offsets[curve], offsets[curve + 1] - 1
            first_edge = previous = -1
            for edge in range(first, last):
                spend(&work, 1)
                if same_place(&points[edge, 0], &points[edge + 1, 0], dims):
                    continue
                find_direction(&points[edge, 0], &points[edge + 1, 0], dims, leaving)
                if previous < 0:
                    first_edge = edge
                else:
                    sine, cosine = cross(arriving, leaving, dims), dot(arriving, leaving, dims)
                    for i in range(previous + 1, edge + 1):
                        sines[i], cosines[i] = sine, cosine
                arriving, leaving = leaving, arriving
                previous = edge

            if closed[curve] and previous >= 0:  # the turn at the seam
                find_direction(&points[first_edge, 0], &points[first_edge + 1, 0], dims, leaving)
                sine, cosine = cross(arriving, leaving, dims), dot(arriving, leaving, dims)
                for i in range(first, first_edge + 1):
                    sines[i], cosines[i] = sine, cosine
                for i in range(previous + 1, last + 1):
                    sines[i], cosines[i] = sine, cosine
    return results
