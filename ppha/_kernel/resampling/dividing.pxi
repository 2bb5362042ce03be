# Measure a trace, and place outputs at equal steps along it.
#
# The order of every sum here is fixed, since results must keep their bits from release to release.

cdef enum:
    # The total is summed as numpy sums: in halves, down to blocks that have eight running sums.
    PAIRWISE_BLOCK = 128
    N_SUMS = 8


cdef inline double square_step(const double* line, Py_ssize_t k) noexcept nogil:
    return (line[k + 1] - line[k]) ** 2


cdef void measure_edges(Rows rows) noexcept nogil:
    """Find the distance from each held row to the next."""
    cdef Py_ssize_t n_rounded = whole_vectors(rows.count - 1, sizeof(double)), column, k
    cdef double* lengths = edge_lengths(rows)
    cdef const double* x = rows.line(0)
    cdef const double* y = rows.line(1)
    cdef const double* z = rows.line(2)
    if rows.dims == 2:  # the usual dimensions are done in one sweep
        for k in range(n_rounded):
            lengths[k] = sqrt(square_step(x, k) + square_step(y, k))
    elif rows.dims == 3:
        for k in range(n_rounded):
            lengths[k] = sqrt(square_step(x, k) + square_step(y, k) + square_step(z, k))
    else:
        memset(lengths, 0, n_rounded * sizeof(double))
        for column in range(rows.dims):
            x = rows.line(column)
            for k in range(n_rounded):
                lengths[k] += square_step(x, k)
        for k in range(n_rounded):
            lengths[k] = sqrt(lengths[k])


cdef inline bint is_extreme(double length) noexcept nogil:
    """Tell whether the squares that gave this length may have overflowed or underflowed."""
    return (length < 1e-140) | (length > 1e140)


cdef void measure_extremes(Rows rows) noexcept nogil:
    """Measure again, with more care, the edges that need it."""
    cdef double* lengths = edge_lengths(rows)
    cdef Py_ssize_t n_edges = rows.count - 1, n_extreme = 0, k
    for k in range(whole_vectors(n_edges, sizeof(double))):
        n_extreme += is_extreme(lengths[k]) & (k < n_edges)
    if not n_extreme:
        return
    cdef Lines points
    points.data = <char*>rows.lines
    points.itemsize = points.row_stride = sizeof(double)
    points.n_channels = rows.dims
    points.channel_stride = rows.pitch * sizeof(double)
    for k in range(n_edges):
        if is_extreme(lengths[k]):
            lengths[k] = distance(&points, k, k + 1)


cdef inline bint holds_arcs(Tracer tracer) noexcept nogil:
    return tracer.has_arcs and tracer.rows.count > 2


cdef int hold_more(Tracer tracer, Py_ssize_t count) except -1 nogil:
    """Hold so many more rows, or the rest of the trace, and measure all that are held."""
    tracer.extend(count)
    measure_edges(tracer.rows)
    if tracer.refiner.points.itemsize == sizeof(double):  # the squares of floats are all in range
        measure_extremes(tracer.rows)
    if holds_arcs(tracer):
        lengthen_to_arcs(tracer.rows, edge_lengths(tracer.rows), lengths_before(tracer.rows))
    return 0


cdef int advance(Tracer tracer, Py_ssize_t n_edges) except -1 nogil:
    """Hold and measure the next edges, in place of those that are held."""
    tracer.rows.drop(0, tracer.rows.count - 1)
    return hold_more(tracer, n_edges)


cdef inline Py_ssize_t first_half(Py_ssize_t count) noexcept nogil:
    return count // 2 // N_SUMS * N_SUMS


cdef inline double pairwise_sum(const double* numbers, Py_ssize_t count) noexcept nogil:
    return sum_in_halves(numbers, count) if count > PAIRWISE_BLOCK else sum_block(numbers, count)


cdef double sum_in_halves(const double* numbers, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t half = first_half(count)
    return pairwise_sum(numbers, half) + pairwise_sum(numbers + half, count - half)


cdef inline double sum_block(const double* numbers, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t n_whole = count // N_SUMS * N_SUMS, group, k
    cdef double sums[N_SUMS]
    for k in range(N_SUMS):
        sums[k] = 0
    for group in range(count // N_SUMS):
        for k in range(N_SUMS):
            sums[k] += numbers[group * N_SUMS + k]
    cdef double total = (sums[0] + sums[1]) + (sums[2] + sums[3])
    total += (sums[4] + sums[5]) + (sums[6] + sums[7])
    for k in range(n_whole, count):
        total += numbers[k]
    return total


cdef double sum_next_edges(Tracer tracer, Py_ssize_t n_edges) except -1 nogil:
    """Do as `pairwise_sum`, for edges that are yet to be made and may be too many to hold."""
    if n_edges < tracer.rows.capacity:
        advance(tracer, n_edges)
        return pairwise_sum(edge_lengths(tracer.rows), n_edges)
    cdef double earlier = sum_next_edges(tracer, first_half(n_edges))
    return earlier + sum_next_edges(tracer, n_edges - first_half(n_edges))


cdef inline int hold_start(Tracer tracer, Py_ssize_t index) except -1 nogil:
    """Hold and measure the trace of a piece, or as much of its start as fits."""
    tracer.begin(index)
    return hold_more(tracer, tracer.rows.capacity)


cdef inline double trace_length(Tracer tracer, Py_ssize_t index) except -1 nogil:
    """Return the length of a piece's trace. If that fits, it is then held."""
    tracer.begin(index)
    hold_more(tracer, tracer.n_rows if tracer.n_rows <= tracer.rows.capacity else 2)
    if tracer.n_rows == 1:  # 0, or NaN if the point is not finite
        return distance(&tracer.refiner.points, tracer.piece.start, tracer.piece.start)
    cdef double first = edge_lengths(tracer.rows)[0]
    if tracer.rows.count == tracer.n_rows:
        return first + pairwise_sum(edge_lengths(tracer.rows) + 1, tracer.n_rows - 2)
    return first + sum_next_edges(tracer, tracer.n_rows - 2)


cdef int place_on_held(Tracer tracer, Progress* progress, floating* out) except -1 nogil:
    """Write the outputs that fall on the held edges. `out` is the piece's first."""
    # A walk over a few edges to each output would mispredict its every end. Hints make it needless.
    cdef Py_ssize_t most_hints = min(MOST_HINTS_PER_ROW * tracer.n_rows, tracer.rows.capacity)
    cdef bint with_hints = tracer.rows.count == tracer.n_rows and progress.n_steps < most_hints
    if with_hints:
        add_up_held(tracer.rows, progress, True)
    else:
        add_up_held(tracer.rows, progress, False)

    cdef bint is_last = tracer.n_made == tracer.n_rows
    cdef Py_ssize_t stop = progress.n_steps if is_last else n_within_reach(progress)
    cdef bint stays_in_range = tracer.refiner.coordinates.rule == MONOTONE
    cdef floating* first
    cdef Places places
    while progress.n_placed < stop:
        first = out + progress.n_placed * tracer.rows.width
        places.count = min(stop - progress.n_placed, <Py_ssize_t>MOST_PLACES)
        if with_hints:
            locate(tracer.rows, progress, True, &places)
        else:
            locate(tracer.rows, progress, False, &places)
        if tracer.rows.dims < tracer.rows.width or not holds_arcs(tracer):
            follow_edges(tracer.rows, &places, first)
        if holds_arcs(tracer):
            follow_arcs(tracer.rows, &places, stays_in_range, first)
        spend(&tracer.work, places.count // ROWS_PER_WORK)
    return 0


cdef inline int divide_piece(
    Tracer tracer, double length, Py_ssize_t n_steps, floating* out,
) except -1 nogil:
    """Write the outputs of the present piece, whose start is held."""
    cdef Py_ssize_t width = tracer.rows.width, k
    cdef Progress progress = Progress(
        step=length / n_steps, n_steps=n_steps, n_placed=0, edge=0, passed=0
    )
    if tracer.n_rows == 1:
        for k in range(n_steps):
            copy_row(tracer.rows, 0, out + k * width)
    else:
        place_on_held(tracer, &progress, out)
    while tracer.n_made < tracer.n_rows:
        advance(tracer, tracer.rows.capacity - 1)
        place_on_held(tracer, &progress, out)
    if tracer.piece.shows_last:
        copy_row(tracer.rows, tracer.rows.count - 1, out + n_steps * width)
    return 0


cdef inline int divide_into(
    Tracer tracer, double length, Py_ssize_t n_steps, const Lines* out, Py_ssize_t row,
) except -1 nogil:
    """Write the outputs of the present piece, after `hold_start` or `trace_length`."""
    cdef char* place = out.data + row * out.row_stride
    if tracer.n_made > tracer.rows.count:  # measuring has used the trace up
        hold_start(tracer, tracer.piece - tracer.refiner.pieces)
    if out.itemsize == sizeof(float):
        return divide_piece(tracer, length, n_steps, <float*>place)
    return divide_piece(tracer, length, n_steps, <double*>place)
