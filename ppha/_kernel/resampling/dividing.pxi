# Measure a trace, and place outputs at equal steps along it.
#
# The order of every sum here is fixed, since results must keep their bits from release to release.

cdef enum:
    # The total is summed as numpy sums: in halves, down to blocks that have eight running sums.
    PAIRWISE_BLOCK = 128
    N_SUMS = 8

# How far the outputs of one piece have got.
ctypedef struct Progress:
    double step
    Py_ssize_t n_steps
    Py_ssize_t n_placed
    double passed  # the length before the first row that is held


cdef inline double* edge_lengths(Tracer tracer) noexcept nogil:
    return tracer.line(tracer.width)


cdef inline double* lengths_before(Tracer tracer) noexcept nogil:
    return tracer.line(tracer.width + 1)


cdef inline Py_ssize_t* edge_hints(Tracer tracer) noexcept nogil:
    return <Py_ssize_t*>tracer.line(tracer.width + 2)


cdef inline double square_step(const double* line, Py_ssize_t k) noexcept nogil:
    return (line[k + 1] - line[k]) ** 2


cdef void measure_held(Tracer tracer) noexcept nogil:
    """Find the distance from each held row to the next."""
    cdef Py_ssize_t n_edges = tracer.n_held - 1, n_extreme = 0, column, k
    cdef Py_ssize_t n_rounded = whole_vectors(n_edges, sizeof(double))
    cdef double* lengths = edge_lengths(tracer)
    cdef const double* x = tracer.line(0)
    cdef const double* y = tracer.line(1)
    cdef const double* z = tracer.line(2)
    if tracer.dims == 2:  # the usual dimensions are done in one sweep
        for k in range(n_rounded):
            lengths[k] = sqrt(square_step(x, k) + square_step(y, k))
    elif tracer.dims == 3:
        for k in range(n_rounded):
            lengths[k] = sqrt(square_step(x, k) + square_step(y, k) + square_step(z, k))
    else:
        memset(lengths, 0, n_rounded * sizeof(double))
        for column in range(tracer.dims):
            x = tracer.line(column)
            for k in range(n_rounded):
                lengths[k] += square_step(x, k)
        for k in range(n_rounded):
            lengths[k] = sqrt(lengths[k])
    if tracer.points.itemsize == sizeof(float):  # whose squares are all in range
        return
    for k in range(n_rounded):
        n_extreme += is_extreme(lengths[k]) & (k < n_edges)
    if n_extreme:
        measure_extremes(tracer)


cdef inline bint is_extreme(double length) noexcept nogil:
    """Tell whether the squares that gave this length may have overflowed or underflowed."""
    return (length < 1e-140) | (length > 1e140)


cdef void measure_extremes(Tracer tracer) noexcept nogil:
    cdef double* lengths = edge_lengths(tracer)
    cdef Py_ssize_t k
    cdef Lines rows
    rows.data = <char*>tracer.lines
    rows.itemsize = rows.row_stride = sizeof(double)
    rows.n_channels = tracer.dims
    rows.channel_stride = tracer.pitch * sizeof(double)
    for k in range(tracer.n_held - 1):
        if is_extreme(lengths[k]):
            lengths[k] = distance(&rows, k, k + 1)


cdef void advance(Tracer tracer, Py_ssize_t n_edges) noexcept nogil:
    """Hold and measure the next edges, in place of those that are held."""
    tracer.drop(tracer.n_held - 1)
    tracer.extend(n_edges)
    measure_held(tracer)


cdef inline Py_ssize_t first_half(Py_ssize_t count) noexcept nogil:
    return count // 2 // N_SUMS * N_SUMS


cdef double pairwise_sum(const double* numbers, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t half = first_half(count), n_whole = count // N_SUMS * N_SUMS, group, k
    if count > PAIRWISE_BLOCK:
        return pairwise_sum(numbers, half) + pairwise_sum(numbers + half, count - half)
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


cdef double sum_next_edges(Tracer tracer, Py_ssize_t n_edges) noexcept nogil:
    """Do as `pairwise_sum`, for edges that are yet to be made and may be too many to hold."""
    if n_edges < tracer.capacity:
        advance(tracer, n_edges)
        return pairwise_sum(edge_lengths(tracer), n_edges)
    cdef double earlier = sum_next_edges(tracer, first_half(n_edges))
    return earlier + sum_next_edges(tracer, n_edges - first_half(n_edges))


cdef void hold_start(Tracer tracer, Py_ssize_t index) noexcept nogil:
    """Hold and measure the whole trace of a piece if it fits, or else its first edge."""
    tracer.begin(index)
    tracer.extend(tracer.n_rows if tracer.n_rows <= tracer.capacity else 2)
    measure_held(tracer)


cdef double trace_length(Tracer tracer) noexcept nogil:
    """Return the length of a trace, just after `hold_start`."""
    if tracer.n_rows == 1:
        return 0
    cdef double first = edge_lengths(tracer)[0]
    if tracer.n_held == tracer.n_rows:
        return first + pairwise_sum(edge_lengths(tracer) + 1, tracer.n_rows - 2)
    return first + sum_next_edges(tracer, tracer.n_rows - 2)


cdef inline void copy_row(Tracer tracer, Py_ssize_t row, floating* out) noexcept nogil:
    cdef Py_ssize_t column
    for column in range(tracer.width):
        out[column] = <floating>tracer.line(column)[row]


cdef inline void blend_rows(
    const double* row, Py_ssize_t pitch, Py_ssize_t dims, Py_ssize_t width, double share,
    floating* out,
) noexcept nogil:
    """Write the point that is a share of the way from a row to the next."""
    cdef Py_ssize_t column
    cdef double here, there, value
    for column in range(width):
        here, there = row[column * pitch], row[column * pitch + 1]
        value = here + share * (there - here)
        if column >= dims:  # not even rounding may take a carried value out of its range
            value = greater(lesser(value, greater(here, there)), lesser(here, there))
        out[column] = <floating>value


cdef inline void add_up_held(Tracer tracer, Progress* progress, bint with_hints) noexcept nogil:
    """Find the length before each held edge. Hint k is an edge that starts before output k."""
    cdef const double* lengths = edge_lengths(tracer)
    cdef double* along = lengths_before(tracer)
    cdef Py_ssize_t* hints = edge_hints(tracer)
    cdef Py_ssize_t n_edges = tracer.n_held - 1, edge
    cdef double passed = progress.passed
    cdef double n_steps = progress.n_steps
    cdef double per_length = (1 + 1e-9) / progress.step  # so that rounding makes no hint too late
    if with_hints:
        memset(hints, 0, progress.n_steps * sizeof(Py_ssize_t))
    for edge in range(n_edges):
        along[edge] = passed
        if with_hints:
            hints[<Py_ssize_t>lesser(passed * per_length, n_steps) + 1] = edge
        passed += lengths[edge]
    along[n_edges] = INFINITY
    progress.passed = passed


cdef inline void place_outputs(
    Tracer tracer, Py_ssize_t dims, Py_ssize_t width, Progress* progress, floating* out,
) noexcept nogil:
    # A walk over a few edges to each output would mispredict its every end. Hints make it needless.
    cdef bint with_hints = progress.n_steps < tracer.n_rows and tracer.n_held == tracer.n_rows
    if with_hints:
        add_up_held(tracer, progress, True)
    else:
        add_up_held(tracer, progress, False)

    cdef const double* lines = tracer.lines
    cdef const double* lengths = edge_lengths(tracer)
    cdef const double* along = lengths_before(tracer)
    cdef const Py_ssize_t* hints = edge_hints(tracer)
    cdef double reach = INFINITY if tracer.n_made == tracer.n_rows else progress.passed
    cdef double step = progress.step, wanted, share
    cdef Py_ssize_t k = progress.n_placed, n_steps = progress.n_steps
    cdef Py_ssize_t pitch = tracer.pitch, edge = 0
    while k < n_steps and k * step <= reach:
        wanted = k * step
        if with_hints:
            edge = max(edge, hints[k])
        while along[edge + 1] < wanted:
            edge += 1
        if wanted > along[edge]:
            share = lesser((wanted - along[edge]) / lengths[edge], 1.0)
            blend_rows(lines + edge, pitch, dims, width, share, out + k * width)
        else:
            copy_row(tracer, edge, out + k * width)
        k += 1
    progress.n_placed = k


cdef void place_on_held(Tracer tracer, Progress* progress, floating* out) noexcept nogil:
    """Write the outputs that fall on the held edges. `out` is the piece's first."""
    if tracer.dims == tracer.width == 2:  # constants unroll the loop over the columns
        place_outputs(tracer, 2, 2, progress, out)
    elif tracer.dims == tracer.width == 3:
        place_outputs(tracer, 3, 3, progress, out)
    else:
        place_outputs(tracer, tracer.dims, tracer.width, progress, out)


cdef void divide_piece(
    Tracer tracer, Py_ssize_t index, double length, Py_ssize_t n_steps, floating* out,
) noexcept nogil:
    """Write the outputs of one piece, after `hold_start`."""
    cdef Py_ssize_t k
    if tracer.n_made > tracer.n_held:  # measuring has used the trace up
        hold_start(tracer, index)
    cdef Progress progress = Progress(step=length / n_steps, n_steps=n_steps, n_placed=0, passed=0)
    if tracer.n_rows == 1:
        for k in range(n_steps):
            copy_row(tracer, 0, out + k * tracer.width)
    else:
        place_on_held(tracer, &progress, out)
    while tracer.n_made < tracer.n_rows:
        advance(tracer, min(tracer.n_rows - tracer.n_made, tracer.capacity - 1))
        place_on_held(tracer, &progress, out)
    if tracer.piece.shows_last:
        copy_row(tracer, tracer.n_held - 1, out + n_steps * tracer.width)


cdef inline void divide_into(
    Tracer tracer, Py_ssize_t index, double length, Py_ssize_t n_steps, const Lines* out,
    Py_ssize_t row,
) noexcept nogil:
    cdef char* place = out.data + row * out.row_stride
    if out.itemsize == sizeof(float):
        divide_piece(tracer, index, length, n_steps, <float*>place)
    else:
        divide_piece(tracer, index, length, n_steps, <double*>place)
