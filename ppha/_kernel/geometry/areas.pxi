# The signed area between an arc and its chord, and the move along the normals that restores it.
# Each arc is measured in a unit of its own, which keeps products in range.

cdef double FURTHEST_MOVE = 1.0 / 3  # of a unit: means and refinement stray by less than the rest

cdef struct Arc:
    const double* points
    index width
    index last  # the number of its last point
    double unit


cdef inline Arc arc_at(
    const double[:, ::1] points, const index[::1] offsets, const double[::1] units, index i
) noexcept nogil:
    return Arc(
        points=&points[offsets[i], 0], width=points.shape[1],
        last=offsets[i + 1] - offsets[i] - 1, unit=units[i],
    )


cdef double area_of(const Arc* arc) noexcept nogil:
    cdef const double* start = arc.points
    cdef const double* point
    cdef double scale = 1 / arc.unit
    cdef double total = 0, x = 0, y = 0, next_x, next_y
    cdef index i
    for i in range(1, arc.last + 1):
        point = start + i * arc.width
        next_x, next_y = (point[X] - start[X]) * scale, (point[Y] - start[Y]) * scale
        total += x * (next_y - y) - y * (next_x - x)
        x, y = next_x, next_y
    return total / 2


def areas(const double[:, ::1] points, const index[::1] offsets, const double[::1] units):
    """Return each arc's area, in the square of its unit."""
    cdef index n_arcs = count_plane_curves(points, offsets, 2)
    require(units.shape[0] == n_arcs)
    result = np.empty(n_arcs)
    cdef double[::1] out = result
    cdef index i
    cdef Arc arc
    for i in range(n_arcs):
        arc = arc_at(points, offsets, units, i)
        out[i] = area_of(&arc)
    return result


cdef void write_normals(const Arc* arc, bint closed, index span, double* normals) noexcept nogil:
    """Write each point's normal, times the weight in its last column. Rows lack that column."""
    cdef index last = arc.last, width = arc.width
    cdef index i, before, after
    cdef double x, y, length, factor
    span = min(span, max(last // 4, 1))
    for i in range(last + 1):
        # A chord, not the tangent: normals that turn with every kink would fold the curve.
        before, after = i - span, i + span
        if before < 0:
            before = before + last if closed else 0
        if after > last:
            after = after - last if closed else last
        x = arc.points[after * width + X] - arc.points[before * width + X]
        y = arc.points[after * width + Y] - arc.points[before * width + Y]
        length = norm(x, y)
        factor = arc.points[i * width + width - 1] / length if length > 1e-300 else 0
        normals[i * (width - 1) + X] = y * factor
        normals[i * (width - 1) + Y] = -x * factor


cdef double find_move(const Arc* arc, const double* normals, double lack) noexcept nogil:
    """Return the move along the normals that adds `lack` to the area, or NaN if there is none.

    A move m adds linear * m + square * m**2.
    """
    cdef double linear = 0, square = 0
    cdef const double* point
    cdef const double* next_point
    cdef const double* normal
    cdef const double* next_normal
    cdef index i
    for i in range(arc.last):
        point = arc.points + i * arc.width
        normal = normals + i * (arc.width - 1)
        next_point, next_normal = point + arc.width, normal + arc.width - 1
        linear += (normal[X] + next_normal[X]) * (next_point[Y] - point[Y])
        linear -= (normal[Y] + next_normal[Y]) * (next_point[X] - point[X])
        square += normal[X] * next_normal[Y] - normal[Y] * next_normal[X]
    linear = linear / arc.unit / 2
    square = square / 2

    cdef double noise = 1e-15 * arc.last  # a few roundings for each edge
    if not linear:  # straight edges between corners cannot move, and lack what rounding took
        noise *= arc.last + (fabs(arc.points[X]) + fabs(arc.points[Y])) / arc.unit
    if fabs(lack) <= noise:
        return 0
    return 2 * lack / (linear + sqrt(linear * linear + 4 * square * lack))


def restore_areas(
    const double[:, ::1] points, const index[::1] offsets, const flag[::1] closed,
    const double[::1] units, const double[::1] targets, index span,
):
    """Move each arc along its normals, by one distance times the weights in the last column.

    Normals are those of chords over `span` points to each side. Return the points without that
    column, and the arcs left unmoved because no move of up to FURTHEST_MOVE meets their target.
    """
    cdef index n_arcs = count_plane_curves(points, offsets, 2)
    cdef index width = points.shape[1] - 1
    require(closed.shape[0] == n_arcs and units.shape[0] == n_arcs and targets.shape[0] == n_arcs)
    require(width >= PLANE and span >= 1)
    moved = np.empty((points.shape[0], width))
    failures = np.zeros(n_arcs, bool)
    cdef double[:, ::1] out = moved
    cdef flag[::1] failed = failures
    cdef index i, row, k
    cdef double* normals
    cdef double move
    cdef Arc arc
    with nogil:
        for i in range(n_arcs):
            arc = arc_at(points, offsets, units, i)
            normals = &out[offsets[i], 0]  # until the points take their place
            write_normals(&arc, closed[i], span, normals)
            move = find_move(&arc, normals, targets[i] - area_of(&arc))
            failed[i] = not fabs(move) <= FURTHEST_MOVE
            move = 0 if failed[i] else move * arc.unit
            for row in range(offsets[i], offsets[i + 1]):
                out[row, X] = points[row, X] + move * out[row, X]
                out[row, Y] = points[row, Y] + move * out[row, Y]
                for k in range(PLANE, width):
                    out[row, k] = points[row, k]
    return moved, failures
