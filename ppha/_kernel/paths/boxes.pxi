# A box is its lowest coordinates, and then its highest. Those of one curve are turned to its main
# direction, in the plane of the first two coordinates, so that they are thin round the strokes of a
# hatching. A direction is a cosine and a sine.


cdef void choose_direction(
    double* direction, const double* controls, index n_cubics, index dims
) noexcept nogil:
    """Average the cubics' directions with their angles doubled, so that forth and back agree."""
    cdef double cosine = 0, sine = 0, x, y, size
    cdef const double* start
    cdef index cubic
    for cubic in range(n_cubics if dims > 1 else 0):
        start = controls + 4 * cubic * dims
        x, y = start[3 * dims] - start[0], start[3 * dims + 1] - start[1]
        cosine += x * x - y * y
        sine += 2 * x * y
    # Halve the angle. A quarter turn gives the same boxes, so take the half that does not cancel.
    x = fabs(cosine) + sqrt(cosine * cosine + sine * sine)
    y = sine if cosine > 0 else -sine
    size = sqrt(x * x + y * y)
    direction[0] = x / size if size > DBL_EPSILON else 1
    direction[1] = y / size if size > DBL_EPSILON else 0


cdef inline double turned(
    const double* direction, const double* point, index k, index dims
) noexcept nogil:
    """Return a point's coordinate along one side of the boxes."""
    if k > 1 or dims == 1:
        return point[k]
    if k == 0:
        return direction[0] * point[0] + direction[1] * point[1]
    return direction[0] * point[1] - direction[1] * point[0]


cdef inline void box_cubic(
    double* box, const double* direction, const double* controls, index dims
) noexcept nogil:
    cdef double a, b, c, d
    cdef index k
    for k in range(dims):
        a, b = turned(direction, controls, k, dims), turned(direction, controls + dims, k, dims)
        c = turned(direction, controls + 2 * dims, k, dims)
        d = turned(direction, controls + 3 * dims, k, dims)
        box[k] = lesser(lesser(a, b), lesser(c, d))
        box[dims + k] = greater(greater(a, b), greater(c, d))


cdef inline void box_both(
    double* box, const double* left, const double* right, index dims
) noexcept nogil:
    cdef index k
    for k in range(dims):
        box[k] = lesser(left[k], right[k])
        box[dims + k] = greater(left[dims + k], right[dims + k])


cdef inline double gap_to_box(const double* box, const double* point, index dims) noexcept nogil:
    """The point has been turned as the box has."""
    cdef double squared = 0, gap
    cdef index k
    for k in range(dims):
        gap = point[k] - clip(point[k], box[k], box[dims + k])
        squared += gap * gap
    return sqrt(squared)
