# Lengths and directions, in any dimension and in any units.


cdef double distance(const double* p, const double* q, index dims) noexcept nogil:
    cdef double total = 0
    cdef index k
    for k in range(dims):
        total += (q[k] - p[k]) * (q[k] - p[k])
    if squares_safely(total):
        return sqrt(total)
    total = 0
    for k in range(dims):
        total = hypot(total, q[k] - p[k])
    return total


cdef inline double along(
    const double* point, const double* start, const double* end, double length, index dims
) noexcept nogil:
    """Return how far a point is from `start`, in the direction of an `end` that is `length` off."""
    cdef double total = 0
    cdef index k
    if length:
        for k in range(dims):
            total += (point[k] - start[k]) * ((end[k] - start[k]) / length)
    return total


cdef inline double clip(double value, double low, double high) noexcept nogil:
    """NaN gives `low`."""
    return min(value, high) if value > low else low


cdef double extent_of(const double* points, index n_points, index dims, index pitch) noexcept nogil:
    """Return the largest distance from the first point."""
    cdef double extent = 0
    cdef index i
    for i in range(1, n_points):
        extent = max(extent, distance(points, points + i * pitch, dims))
    return extent


# Smoothed points and vertices are held in tables. A row has a point, its velocity and its arc
# length. The velocity is along that length, so its size is about 1. It is 0 where there is none.

cdef inline index row_width(index dims) noexcept nogil:
    return 2 * dims + 1


cdef inline index dims_of(index width) except -1:
    require(width >= 3 and width % 2 == 1)
    return width // 2


cdef inline double dot(const double* u, const double* v, index dims) noexcept nogil:
    cdef double total = 0
    cdef index k
    for k in range(dims):
        total += u[k] * v[k]
    return total


cdef inline double speed_of(const double* row, index dims) noexcept nogil:
    return sqrt(dot(row + dims, row + dims, dims))


cdef double ahead_of(const double* row, const double* point, index dims) noexcept nogil:
    """Return how far a point lies ahead of a row's, along its heading. With none, it is NaN."""
    cdef double total = 0
    cdef index k
    for k in range(dims):
        total += (point[k] - row[k]) * row[dims + k]
    return total / speed_of(row, dims)


cdef double cosine_of_turn(const double* before, const double* after, index dims) noexcept nogil:
    """Compare the velocities of two rows. If one of them is 0, the result is NaN."""
    return dot(before + dims, after + dims, dims) / (speed_of(before, dims) * speed_of(after, dims))
