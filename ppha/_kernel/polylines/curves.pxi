# Bookkeeping: check and tidy curves, and cut them into arcs.

def first_unusable(const double[:, ::1] points, double largest):
    """Return the flat index of the first number too large in size, or NaN in x or y; else -1."""
    cdef index i, k
    for i in range(points.shape[0]):
        for k in range(points.shape[1]):
            if not fabs(points[i, k]) <= largest and (k < 2 or points[i, k] == points[i, k]):
                return i * points.shape[1] + k
    return -1


cdef inline bint same_point(const double* p, const double* q, index width) noexcept nogil:
    cdef index k
    for k in range(width):
        if p[k] != q[k] and (p[k] == p[k] or q[k] == q[k]):
            return False
    return True


def drop_repeats(double[:, ::1] points, index[::1] offsets, flag[::1] stops=None):
    """Close up, in place, the points that repeat the one before. Tell which curves are closed.

    NaN equals NaN. A curve that never moves keeps its points, for one alone would not be a line.
    `stops` are closed up too: a point is one if any of its repeats was.
    """
    cdef index curve, i, k, first, start = 0, n = 0, width = points.shape[1]
    cdef index n_curves = count_curves(points, offsets, 0)
    cdef bint moves, new
    require(stops is None or stops.shape[0] == points.shape[0])
    result = np.empty(n_curves, bool)
    cdef flag[::1] closed = result
    for curve in range(n_curves):
        first, moves = n, False
        for i in range(start + 1, offsets[curve + 1]):
            moves = moves or not same_point(&points[i, 0], &points[start, 0], width)
        for i in range(start, offsets[curve + 1]):
            new = i == start or not (moves and same_point(&points[i, 0], &points[n - 1, 0], width))
            n += new
            for k in range(width if new and n <= i else 0):
                points[n - 1, k] = points[i, k]
            if stops is not None:
                stops[n - 1] = stops[i] or (not new and stops[n - 1])
        start, offsets[curve + 1] = offsets[curve + 1], n
        closed[curve] = n - first >= 4 and same_point(&points[first, 0], &points[n - 1, 0], width)
    return result


cdef inline bint precedes(const double* p, const double* q) noexcept nogil:
    return p[0] < q[0] or (p[0] == q[0] and p[1] < q[1])


cdef bint orient(const double[:, ::1] points, index* arc, index last) noexcept nogil:
    """Reverse the arc if its points then come earlier in order, and tell whether it was."""
    cdef index k = 0
    while 2 * k < last and same_place(&points[arc[k], 0], &points[arc[last - k], 0]):
        k += 1
    if 2 * k >= last or precedes(&points[arc[k], 0], &points[arc[last - k], 0]):
        return False
    for k in range((last + 1) // 2):
        arc[k], arc[last - k] = arc[last - k], arc[k]
    return True


def cut_arcs(
    const double[:, ::1] points, const index[::1] offsets, const flag[::1] closed,
    const flag[::1] stops,
):
    """Cut curves at their stops, into arcs whose start and direction depend on x and y alone.

    Return the arcs' vertices, and a row for each arc: where it ends among those, its curve,
    whether it runs against the curve, and whether it is a ring with no stop.
    """
    cdef index n_curves = count_curves(points, offsets, 0)
    require(closed.shape[0] == n_curves and stops.shape[0] == points.shape[0])
    cdef index most = n_curves + np.count_nonzero(stops)
    results = np.empty(points.shape[0] + most, np.intp), np.empty((most, 4), np.intp)
    cdef index[::1] vertices = results[0]
    cdef index[:, ::1] arcs = results[1]
    cdef index curve, first, last, i, k, start, n = 0, n_arcs = 0
    cdef bint ring
    for curve in range(n_curves):
        first, last, ring = offsets[curve], offsets[curve + 1] - 1, closed[curve]
        i = first
        for k in range(first, last if ring else first):
            if stops[k]:
                i, ring = k, False
                break
            if precedes(&points[k, 0], &points[i, 0]):
                i = k
        start = n
        for k in range(first, last):
            vertices[n] = i
            n += 1
            i = first if closed[curve] and i + 1 == last else i + 1
            if stops[i] or k + 1 == last:
                vertices[n] = i
                arcs[n_arcs, 0], arcs[n_arcs, 1], arcs[n_arcs, 3] = n + 1, curve, ring
                arcs[n_arcs, 2] = orient(points, &vertices[start], n - start)
                n_arcs += 1
                start = n = n + 1
    return results[0][:n], results[1][:n_arcs]
