# The signed area between an arc and its chord, and the move along the normals that restores it.
# Each arc is measured in a unit of its own, which keeps products in range.

cdef double FURTHEST_MOVE = 1.0 / 3  # of a unit: means and refinement stray by less than the rest


cdef double area_of(const double* p, index n, index width, double unit) noexcept nogil:
    cdef double total = 0, x = 0, y = 0, next_x, next_y, scale = 1 / unit
    cdef index i
    for i in range(1, n):
        next_x, next_y = (p[i * width] - p[0]) * scale, (p[i * width + 1] - p[1]) * scale
        total += x * (next_y - y) - y * (next_x - x)
        x, y = next_x, next_y
    return total / 2


def areas(const double[:, ::1] points, const index[::1] offsets, const double[::1] units):
    cdef index i, n_arcs = count_plane_curves(points, offsets, 2)
    require(units.shape[0] == n_arcs)
    result = np.empty(n_arcs)
    cdef double[::1] out = result
    for i in range(n_arcs):
        out[i] = area_of(
            &points[offsets[i], 0], offsets[i + 1] - offsets[i], points.shape[1], units[i]
        )
    return result


cdef double find_move(
    const double* p, index last, index width, bint closed, index span, double unit, double lack,
    double* out,
) noexcept nogil:
    """Write the weighted normals to out's x and y. Return the move that adds `lack`, or NaN."""
    cdef index i, before, after, stride = width - 1
    cdef double x, y, length, linear = 0, square = 0
    cdef const double* q
    cdef double* n
    span = min(span, max(last // 4, 1))
    for i in range(last + 1):
        # A chord, not the tangent: normals that turn with every kink would fold the curve.
        before = i - span if i >= span else i - span + last if closed else 0
        after = i + span if i + span <= last else i + span - last if closed else last
        x, y = p[after * width] - p[before * width], p[after * width + 1] - p[before * width + 1]
        length = norm(x, y)
        length = p[i * width + stride] / length if length > 1e-300 else 0
        out[i * stride], out[i * stride + 1] = y * length, -x * length
    for i in range(last):
        q, n = p + i * width, out + i * stride
        linear += (n[0] + n[stride]) * (q[width + 1] - q[1])
        linear -= (n[1] + n[stride + 1]) * (q[width] - q[0])
        square += n[0] * n[stride + 1] - n[1] * n[stride]
    linear, square = linear / unit / 2, square / 2
    # Straight edges between corners cannot move, and lack only what their points lost by rounding.
    if fabs(lack) <= 1e-15 * last * (1 if linear else last + (fabs(p[0]) + fabs(p[1])) / unit):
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
    cdef index n_arcs = count_plane_curves(points, offsets, 2), width = points.shape[1], arc, i, k, last
    require(closed.shape[0] == units.shape[0] == targets.shape[0] == n_arcs)
    require(width >= 3 and span >= 1)
    results = np.empty((points.shape[0], width - 1)), np.zeros(n_arcs, bool)
    cdef double[:, ::1] out = results[0]
    cdef flag[::1] failed = results[1]
    cdef const double* p
    cdef double move
    with nogil:
        for arc in range(n_arcs):
            p, last = &points[offsets[arc], 0], offsets[arc + 1] - offsets[arc] - 1
            move = find_move(
                p, last, width, closed[arc], span, units[arc],
                targets[arc] - area_of(p, last + 1, width, units[arc]), &out[offsets[arc], 0],
            )
            failed[arc] = not fabs(move) <= FURTHEST_MOVE
            move = 0 if failed[arc] else move * units[arc]
            for i in range(offsets[arc], offsets[arc + 1]):
                for k in range(width - 1):
                    out[i, k] = points[i, k] + move * out[i, k] if k < 2 else points[i, k]
    return results
