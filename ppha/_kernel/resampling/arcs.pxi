# Join the rows of a trace by cubic arcs, which follow a smooth limit curve far better than edges.
#
# The curvature at a row is the change of direction there, over the mean of its two edges. Along an
# edge of length l it goes evenly from k0 to k1. A share t of the way along, the arc then lies
#
#     t (1 - t) l**2 ((2 - t) k0 + (1 + t) k1) / 6
#
# outside the edge, and it is longer than the edge by about  l**3 (k0**2 + k1**2) / 48.


cdef inline double* inverse_lengths(Rows rows) noexcept nogil:
    return rows.line(rows.width + 3)


cdef inline double* inverse_means(Rows rows) noexcept nogil:
    """For each row, one over the mean of its two edges; or 0 if one of them has no length."""
    return rows.line(rows.width + 4)


cdef inline double turn_at(
    const double* line, const double* inverses, Py_ssize_t row,
) noexcept nogil:
    """Return one coordinate of the change of direction at a row."""
    cdef double leaving = (line[row + 1] - line[row]) * inverses[row]
    return leaving - (line[row] - line[row - 1]) * inverses[row - 1]


cdef void lengthen_to_arcs(Rows rows, double* lengths, double* bends) noexcept nogil:
    """Turn the lengths of the held edges, two or more, into those of the arcs."""
    cdef Py_ssize_t n_edges = rows.count - 1, column, k
    cdef Py_ssize_t n_rounded = whole_vectors(n_edges, sizeof(double))
    cdef double* inverses = inverse_lengths(rows)
    cdef double* means = inverse_means(rows)
    cdef const double* line
    for k in range(n_rounded):
        inverses[k] = 1 / greater(lengths[k], SHORTEST)
    for k in range(1, n_rounded + 1):
        means[k] = 2 / greater(lengths[k - 1] + lengths[k], SHORTEST)
        means[k] = means[k] if lesser(lengths[k - 1], lengths[k]) > 0 else 0.0
        bends[k] = 0
    for column in range(rows.dims):
        line = rows.line(column)
        for k in range(1, n_rounded + 1):
            bends[k] += turn_at(line, inverses, k) ** 2
    # A row at an end has only one edge, and takes the curvature of the next.
    means[0], bends[0] = means[1], bends[1]
    means[n_edges], bends[n_edges] = means[n_edges - 1], bends[n_edges - 1]
    for k in range(n_rounded):
        lengths[k] += lengths[k] * (1.0 / 48) * (
            bends[k] * (lengths[k] * means[k]) ** 2
            + bends[k + 1] * (lengths[k] * means[k + 1]) ** 2
        )


cdef void follow_arcs(
    Rows rows, const Places* places, bint stays_in_range, floating* out,
) noexcept nogil:
    """Write the coordinates of outputs on the arcs of their edges."""
    cdef const double* inverses = inverse_lengths(rows)
    cdef const double* means = inverse_means(rows)
    cdef const double* line
    cdef Py_ssize_t edge, start, end, column, k
    cdef double length, share, sag, by_start, by_end, value
    for k in range(places.count):
        edge, length, share = places.edges[k], places.lengths[k], places.shares[k]
        if share == 0:
            copy_row(rows, edge, out + k * rows.width)
            continue
        start, end = max(edge, 1), min(edge + 1, rows.count - 2)
        sag = share * (1 - share) * length * (1.0 / 6)
        by_start = sag * (2 - share) * (length * means[start])
        by_end = sag * (1 + share) * (length * means[end])
        for column in range(rows.dims):
            line = rows.line(column)
            sag = by_start * turn_at(line, inverses, start) + by_end * turn_at(line, inverses, end)
            value = line[edge] + (share * (line[edge + 1] - line[edge]) - sag)
            if stays_in_range:
                value = between(value, line[edge], line[edge + 1])
            out[k * rows.width + column] = <floating>value
