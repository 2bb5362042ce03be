# Choose the vertices that the curve passes through: smoothed points that are at least one noise
# apart, and the corners.

cdef double LEAST_EDGES = 8  # across a curve that is hardly larger than its noise
cdef double LONGEST_TIP = 2  # noises from the points beside a corner, unless they are far apart
cdef double RIDGE = 0.01  # decides where two rays meet, if they are nearly parallel

# The vertices so far, of all the curves.
ctypedef struct Vertices:
    double* rows
    flag* corners
    index first  # of the curve in hand
    index count
    index dims


cdef inline double* vertex_at(const Vertices* vertices, index i) noexcept nogil:
    return vertices.rows + i * row_width(vertices.dims)


cdef inline bint crowds(const Vertices* vertices, const double* row, double gap) noexcept nogil:
    """Tell whether a point is too near to the curve's last vertex so far."""
    return vertices.count > vertices.first and (
        distance(vertex_at(vertices, vertices.count - 1), row, vertices.dims) < gap
    )


cdef void append(Vertices* vertices, const double* row, bint is_corner) noexcept nogil:
    cdef index dims = vertices.dims, k
    cdef double* vertex = vertex_at(vertices, vertices.count)
    for k in range(row_width(dims)):
        vertex[k] = 0 if is_corner and dims <= k < 2 * dims else row[k]
    vertices.corners[vertices.count] = is_corner
    vertices.count += 1


cdef void append_stop(
    Vertices* vertices, const double* row, bint is_corner, double gap
) noexcept nogil:
    """Add an end or a corner, in place of the plain vertices that are too near to it."""
    while (
        vertices.count > vertices.first + 1
        and not vertices.corners[vertices.count - 1]
        and crowds(vertices, row, gap)
    ):
        vertices.count -= 1
    append(vertices, row, is_corner)


cdef void close_ring(Vertices* vertices, double length, double gap) noexcept nogil:
    """End on the first vertex. A corner that is too near to it, on either side, takes its place."""
    cdef index first = vertices.first, last = vertices.count - 1, dims = vertices.dims, i
    cdef double* start = vertex_at(vertices, first)
    if last > first + 1 and not vertices.corners[first]:
        if vertices.corners[last] and crowds(vertices, start, gap):
            vertices.count = first
            append(vertices, vertex_at(vertices, last), True)
            vertices.count = last
        elif vertices.corners[first + 1] and (
            distance(start, vertex_at(vertices, first + 1), dims) < gap
        ):
            vertices.count = first
            for i in range(first + 1, last + 1):
                append(vertices, vertex_at(vertices, i), vertices.corners[i])
    append_stop(vertices, start, vertices.corners[first], gap)
    start[2 * dims] = 0
    vertex_at(vertices, vertices.count - 1)[2 * dims] = length


cdef double meet(
    const double* before, const double* after, index dims, double step, double gap, double* corner
) noexcept nogil:
    """Write where the tangents on the two sides of a kink meet. Return how far on that is."""
    cdef double cosine = cosine_of_turn(before, after, dims)
    cdef double arriving = speed_of(before, dims), leaving = speed_of(after, dims)
    cdef double first = RIDGE * step / 2 + ahead_of(before, after, dims)
    cdef double second = RIDGE * step / 2 - ahead_of(after, before, dims)
    cdef double own = 1 + RIDGE, determinant = own * own - cosine * cosine
    cdef double most = max(step, LONGEST_TIP * gap)
    cdef double forth = clip((own * first - cosine * second) / determinant, -gap / 2, most)
    cdef double back = clip((own * second - cosine * first) / determinant, -gap / 2, most)
    cdef index k
    for k in range(dims):
        corner[k] = (
            (before[k] + forth * (before[dims + k] / arriving))
            + (after[k] - back * (after[dims + k] / leaving))
        ) / 2
    return clip(forth, 0, step)


# One curve's smoothed points, in the order of their arc lengths.
ctypedef struct Smoothed:
    const double* rows
    const double* noise
    const flag* corners  # at a point
    const flag* kinks  # between a point and the next
    const flag* outliers
    index n_points
    bint closed
    double length


cdef void choose_vertices(
    const Smoothed* path, double least_cosine, double* corner, Vertices* vertices
) noexcept nogil:
    cdef index last = path.n_points - 1, dims = vertices.dims, width = row_width(dims), i
    cdef double most = extent_of(path.rows, path.n_points, dims, width) / LEAST_EDGES
    cdef double gap = 0, step, forth
    cdef const double* row
    cdef const double* after
    cdef bint is_sharp
    for i in range(path.n_points):
        row, gap = path.rows + i * width, min(path.noise[i], most)
        after = row + width if i < last else path.rows
        is_sharp = path.kinks[i] and (i < last or path.closed) and (
            cosine_of_turn(row, after, dims) < (2 if path.corners[i] else least_cosine)
        )
        if is_sharp:
            step = (after[2 * dims] if i < last else path.length) - row[2 * dims]
            forth = meet(row, after, dims, step, gap, corner)
            corner[2 * dims] = row[2 * dims] + (0 if path.corners[i] else forth)
        if path.corners[i]:  # sides with few points have no true tangents, and may meet anywhere
            if is_sharp and distance(row, corner, dims) < LONGEST_TIP * gap:
                row = corner
            append_stop(vertices, row, True, gap)
            continue
        if i == 0 or (i == last and not path.closed):
            append_stop(vertices, row, False, gap)
        elif not (path.outliers[i] or crowds(vertices, row, gap)):
            append(vertices, row, False)
        if is_sharp:
            append_stop(vertices, corner, True, gap)
    if path.closed:
        close_ring(vertices, path.length, gap)


def vertices(
    const double[:, ::1] rows,
    const double[::1] noise,
    const flag[::1] corners,
    const flag[::1] kinks,
    const flag[::1] outliers,
    const index[::1] offsets,
    const flag[::1] closed,
    const double[::1] lengths,
    double least_cosine,
):
    """Return the rows, the corners and the offsets of the vertices. A ring repeats its first.

    A kink is a corner if `corners` names the point before it, or if the cosine of its turn is under
    `least_cosine`.
    """
    cdef index n_points = rows.shape[0], dims = dims_of(rows.shape[1])
    cdef index n_curves = count_curves(offsets, n_points, 0), curve, first, stop
    require(noise.shape[0] == corners.shape[0] == kinks.shape[0] == outliers.shape[0] == n_points)
    require(closed.shape[0] == lengths.shape[0] == n_curves)
    cdef index room = n_points + np.count_nonzero(kinks) + n_curves + 1
    table, flags = np.empty((room, rows.shape[1])), np.empty(room, bool)
    new_offsets = np.zeros(n_curves + 1, np.intp)
    cdef double[:, ::1] new_rows = table
    cdef double[::1] corner = np.empty(rows.shape[1])
    cdef flag[::1] new_corners = flags
    cdef index[::1] starts = new_offsets
    cdef Vertices chosen = Vertices(&new_rows[0, 0], &new_corners[0], 0, 0, dims)
    cdef Smoothed path
    with nogil:
        for curve in range(n_curves):
            first, stop, chosen.first = offsets[curve], offsets[curve + 1], chosen.count
            if not closed[curve]:  # beyond its sound points, the fit may swing anywhere
                while stop - first > 1 and outliers[first]:
                    first += 1
                while stop - first > 1 and outliers[stop - 1]:
                    stop -= 1
            if first < stop:
                path = Smoothed(
                    &rows[first, 0], &noise[first], &corners[first], &kinks[first],
                    &outliers[first], stop - first, closed[curve], lengths[curve],
                )
                choose_vertices(&path, least_cosine, &corner[0], &chosen)
            starts[curve + 1] = chosen.count
    return table[:chosen.count], flags[:chosen.count], new_offsets


def places(
    const double[::1] s,
    const index[::1] offsets,
    const double[:] vertex_s,
    const index[::1] vertex_offsets,
):
    """Count the edges from its curve's first vertex to each arc length, and never go back."""
    cdef index n_curves = count_curves(offsets, s.shape[0], 0), curve, first, last, vertex, i
    require(count_curves(vertex_offsets, vertex_s.shape[0], 0) == n_curves)
    result = np.zeros(s.shape[0])
    cdef double[::1] out = result
    cdef double farthest, start
    with nogil:
        for curve in range(n_curves):
            first, last = vertex_offsets[curve], vertex_offsets[curve + 1] - 1
            vertex, farthest = first, 0
            for i in range(offsets[curve] + 1, offsets[curve + 1]):
                farthest = max(farthest, s[i])
                while vertex < last and vertex_s[vertex + 1] <= farthest:
                    vertex += 1
                out[i] = vertex - first
                if vertex < last:
                    start = vertex_s[vertex]
                    out[i] += clip((farthest - start) / (vertex_s[vertex + 1] - start), 0, 1)
    return result
