# Cut curves into arcs whose start and direction depend on their coordinates alone.

cdef inline bint precedes(const double* p, const double* q, index dims) noexcept nogil:
    """Order points by their first coordinate, then by their second, and so on."""
    cdef index k
    for k in range(dims):
        if p[k] != q[k]:
            return p[k] < q[k]
    return False


cdef bint orient(const double[:, ::1] points, index dims, index* arc, index last) noexcept nogil:
    """Reverse the arc if its points then come earlier in order, and tell whether it was."""
    cdef index k = 0
    while 2 * k < last and same_place(&points[arc[k], 0], &points[arc[last - k], 0], dims):
        k += 1
    if 2 * k >= last or precedes(&points[arc[k], 0], &points[arc[last - k], 0], dims):
        return False
    for k in range((last + 1) // 2):
        arc[k], arc[last - k] = arc[last - k], arc[k]
    return True


cdef index start_of_ring(
    const double[:, ::1] points, index dims, const flag[::1] stops, index first, index last
) noexcept nogil:
    """Return a ring's first stop, or if it has none its least point."""
    cdef index i
    cdef index least = first
    for i in range(first, last):
        if stops[i]:
            return i
        if precedes(&points[i, 0], &points[least, 0], dims):
            least = i
    return least


def cut_arcs(
    const double[:, ::1] points, const index[::1] offsets, const flag[::1] closed,
    const flag[::1] stops, index dims,
):
    """Cut curves at their stops. A curve with no edge gives no arc.

    Return the arcs' vertices and their offsets. Then for each arc: its curve, whether it runs
    against that curve, and whether it is a whole ring with no stop.
    """
    cdef index n_curves = count_curves(offsets, points.shape[0], 0)
    require(closed.shape[0] == n_curves and stops.shape[0] == points.shape[0])
    require(1 <= dims <= points.shape[1])
    cdef index most = n_curves + np.count_nonzero(stops)
    all_vertices = np.empty(points.shape[0] + most, np.intp)
    all_bounds = np.zeros(most + 1, np.intp)
    all_parents = np.empty(most, np.intp)
    all_flipped = np.empty(most, bool)
    all_whole = np.empty(most, bool)
    cdef index[::1] vertices = all_vertices, bounds = all_bounds, parents = all_parents
    cdef flag[::1] flipped = all_flipped, whole = all_whole
    cdef index curve, first, last, vertex, n_edges
    cdef index n = 0, arc = 0  # the vertices and the arcs so far
    for curve in range(n_curves):
        first, last = offsets[curve], offsets[curve + 1] - 1
        vertex = start_of_ring(points, dims, stops, first, last) if closed[curve] else first
        for n_edges in range(1, last - first + 1):
            vertices[n] = vertex
            n += 1
            vertex += 1
            if closed[curve] and vertex == last:
                vertex = first
            if stops[vertex] or n_edges == last - first:
                vertices[n] = vertex
                parents[arc] = curve
                whole[arc] = closed[curve] and not stops[vertex]
                flipped[arc] = orient(points, dims, &vertices[bounds[arc]], n - bounds[arc])
                n += 1
                arc += 1
                bounds[arc] = n
    return (
        all_vertices[:n], all_bounds[:arc + 1], all_parents[:arc], all_flipped[:arc],
        all_whole[:arc],
    )
