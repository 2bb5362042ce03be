# Bridge the long edges, as at a drop-out.
#
# The rule of `Curve` does not trust a heading that it sees over a short edge to hold along a long
# one, and turns sharply between the two. Here the headings have been measured. So a long edge gets
# more vertices, on the cubic that has those headings, and closer together towards a short edge:
#
#     o--o--o--+--+-----+-----------+-----------+-----------o-----------o

cdef double MOST_RATIO = 3  # of two neighbouring edges; the rule leaves those alone

cdef enum:
    MOST_HALVINGS = 8  # towards each end


cdef index count_halvings(double length, double neighbour) noexcept nogil:
    cdef index count = 0
    while length > MOST_RATIO * neighbour and count < MOST_HALVINGS:
        length /= 2
        count += 1
    return count


cdef void write_on_cubic(
    const double* start, const double* end, index dims, double t, double* row
) noexcept nogil:
    cdef double chord = distance(start, end, dims), u = 1 - t
    # These arms draw an arc of a circle where the two headings allow one.
    cdef double first = 2 * chord / (1 + ahead_of(start, end, dims) / chord) / speed_of(start, dims)
    cdef double last = 2 * chord / (1 - ahead_of(end, start, dims) / chord) / speed_of(end, dims)
    cdef index k
    for k in range(dims):
        row[k] = start[k] + (
            t * t * (3 - 2 * t) * (end[k] - start[k])
            + t * u * (u * first * start[dims + k] - t * last * end[dims + k])
        )
        row[dims + k] = 0
    row[2 * dims] = start[2 * dims] + t * (end[2 * dims] - start[2 * dims])


cdef void plan_bridges(
    const double* rows, index n_edges, index dims, bint closed, index* halvings
) noexcept nogil:
    """For each edge of a curve, write how often it is halved towards its start, and its end."""
    cdef index width = row_width(dims), edge, forth, back
    cdef const double* last = rows + n_edges * width
    cdef const double* start
    cdef double length = distance(rows, rows + width, dims)
    cdef double before = distance(last - width, last, dims) if closed else length, after
    for edge in range(n_edges):
        start = rows + edge * width
        if edge + 1 < n_edges:
            after = distance(start + width, start + 2 * width, dims)
        else:
            after = distance(rows, rows + width, dims) if closed else length
        forth, back = count_halvings(length, before), count_halvings(length, after)
        if (forth or back) and (
            ahead_of(start, start + width, dims) > 0 > ahead_of(start + width, start, dims)
        ):
            halvings[2 * edge], halvings[2 * edge + 1] = max(forth, 1), max(back, 1)
        before, length = length, after


def bridged(const double[:, ::1] rows, const index[::1] offsets, const flag[::1] closed):
    """Return the table of vertices with more rows, and the new row of each old one and of the end.

    An edge is left alone unless it has a heading at each end, and goes their way.
    """
    cdef index n_rows = rows.shape[0], width = rows.shape[1], dims = dims_of(width)
    cdef index n_curves = count_curves(offsets, n_rows, 0), curve, first, i, k
    require(closed.shape[0] == n_curves)
    cdef index[:, ::1] halvings = np.zeros((n_rows, 2), np.intp)
    new_rows = np.zeros(n_rows + 1, np.intp)
    cdef index[::1] targets = new_rows
    with nogil:
        for curve in range(n_curves):
            first = offsets[curve]
            if offsets[curve + 1] - first > 2:
                plan_bridges(
                    &rows[first, 0], offsets[curve + 1] - first - 1, dims, closed[curve],
                    &halvings[first, 0],
                )
        for i in range(n_rows):
            targets[i + 1] = targets[i] + max(halvings[i, 0] + halvings[i, 1], 1)

    table = np.empty((targets[n_rows], width))
    cdef double[:, ::1] out = table
    cdef double t
    with nogil:
        for i in range(n_rows):
            for k in range(width):
                out[targets[i], k] = rows[i, k]
            for k in range(1, targets[i + 1] - targets[i]):
                if k <= halvings[i, 0]:
                    t = ldexp(1, <int>(k - halvings[i, 0] - 1))
                else:
                    t = 1 - ldexp(1, <int>(halvings[i, 0] - k - 1))
                write_on_cubic(&rows[i, 0], &rows[i + 1, 0], dims, t, &out[targets[i] + k, 0])
    return table, new_rows
