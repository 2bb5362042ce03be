# Consecutive points count once if they are equal, or if they differ only by rounding. The edge
# between two such points could point anywhere, and the curve would kink to follow it.

# Rounding may part two points by so much of a curve's largest coordinate.
cdef double DOUBLE_ROUNDING = 16 * DBL_EPSILON  # that of some arithmetic
cdef double SINGLE_ROUNDING = 2 * FLT_EPSILON  # little more than that of storing them
# These two are shares of the longest edge.
cdef double LONGEST_REPEAT = 2.0**-10  # a curve that is all in its last digits keeps its shape
cdef double SHORTEST_EDGE = 2.0**-200  # the cube of a shorter one would underflow

ctypedef struct Extent:
    double longest  # difference of a coordinate along an edge
    double farthest  # size of a coordinate, but for the first point's


cdef Extent extent_of(const double* points, index n_points, index dims) noexcept nogil:
    cdef Extent extent = Extent(0, 0)
    cdef index i
    for i in range(dims, n_points * dims):
        extent.longest = greater(fabs(points[i] - points[i - dims]), extent.longest)
        extent.farthest = greater(fabs(points[i]), extent.farthest)
    return extent


cdef inline double repeat_gap(Extent extent, bint is_single) noexcept nogil:
    """Return the largest gap between two points that count once. `is_single` is for float32."""
    cdef double rounding = (SINGLE_ROUNDING if is_single else DOUBLE_ROUNDING) * extent.farthest
    return clip(rounding, SHORTEST_EDGE * extent.longest, LONGEST_REPEAT * extent.longest)


cdef inline double largest_difference(const double* p, const double* q, index dims) noexcept nogil:
    cdef double largest = 0
    cdef index k
    for k in range(dims):
        largest = greater(fabs(p[k] - q[k]), largest)
    return largest


cdef inline index next_vertex(
    const double* points, index row, index n_points, index dims, double gap
) noexcept nogil:
    """Return the row after the run of points that count as this one."""
    cdef index stop = row + 1
    while stop < n_points and (
        largest_difference(points + stop * dims, points + row * dims, dims) <= gap
    ):
        stop += 1
    return stop


cdef inline index kept_row(index row, index stop, index n_points) noexcept nogil:
    """A run stands at its first point. But a curve keeps both its ends, so that a ring closes."""
    return stop - 1 if row and stop == n_points else row


def level_repeats(points not None, offsets not None, bint is_single):
    """Make the points that count once equal, in place, for those who must look at their turns."""
    cdef index n_rows = len(points), dims = points.shape[1], n_curves = len(offsets) - 1
    cdef double* numbers = <double*>data_of(points, FLOAT64, n_rows * dims, True)
    cdef const index* bounds = <index*>data_of(offsets, INTP, n_curves + 1, False)
    cdef index curve, n_points, row, stop, kept, other
    cdef double* own
    cdef double gap
    longest_run(bounds, n_curves, n_rows)
    with nogil:
        for curve in range(n_curves):
            own, n_points = numbers + bounds[curve] * dims, bounds[curve + 1] - bounds[curve]
            gap = repeat_gap(extent_of(own, n_points, dims), is_single)
            row = 0
            while row < n_points:
                stop = next_vertex(own, row, n_points, dims, gap)
                kept = kept_row(row, stop, n_points)
                for other in range(row, stop):
                    if other != kept:
                        memcpy(own + other * dims, own + kept * dims, dims * sizeof(double))
                row = stop
