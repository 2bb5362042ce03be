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


cdef index least_point(
    const double[:, ::1] points, index dims, index first, index count
) noexcept nogil:
    """Return how far from `first` the least of so many points is."""
    cdef index i
    cdef index least = 0
    for i in range(count):
        if precedes(&points[first + i, 0], &points[first + least, 0], dims):
            least = i
    return least


def cut_arcs(
    const double[:, ::1] points, const index[::1] offsets, const flag[::1] closed,
    const flag[::1] stops, index dims,
):
    """Cut curves at their stops. A whole ring starts at its least point. A lone point is no arc.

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
    cdef const flag* corners = &stops[0] if most > n_curves else NULL
    cdef index curve, size, i
    cdef index n = 0, arc = 0  # the vertices and the arcs so far
    cdef Cutter cutter
    for curve in range(n_curves):
        size = offsets[curve + 1] - offsets[curve]
        cutter = cutter_of(offsets[curve], size, closed[curve] and size > 1, True, corners)
        if cutter.is_whole_ring:
            cutter.shift = least_point(points, dims, cutter.first, cutter.n_distinct)
        while next_piece(&cutter):
            for i in range(cutter.start, cutter.end + 1):
                vertices[n] = vertex_at(&cutter, i)
                n += 1
            parents[arc] = curve
            whole[arc] = cutter.is_whole_ring
            flipped[arc] = orient(points, dims, &vertices[bounds[arc]], cutter.end - cutter.start)
            arc += 1
            bounds[arc] = n
    return (
        all_vertices[:n], all_bounds[:arc + 1], all_parents[:arc], all_flipped[:arc],
        all_whole[:arc],
    )
