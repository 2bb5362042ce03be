# A stretch in many channels whose outputs are adjacent, as in the first axis of an image.
#
# Each vector of channels is a tile, with a home of its own in scratch. Outputs are written along
# their rows, across all the vectors: the rows of an image are often a power of two apart, so that
# a column of them crowds one set of the cache.

cdef enum:
    STRIP_ROWS = 256
    STRIP_CHUNK_ROWS = 32
    STRIP_VECTORS = 32
    STRIP_HOME_ROWS = STRIP_ROWS // 2 + SPARE_ROWS

ctypedef struct Strip:
    Py_ssize_t n_channels  # a vector's worth at least
    Py_ssize_t n_lanes
    Py_ssize_t n_vectors


cdef inline Py_ssize_t first_channel(const Strip* strip, Py_ssize_t vector) noexcept nogil:
    return min(vector * strip.n_lanes, strip.n_channels - strip.n_lanes)  # the last may overlap


cdef inline Py_ssize_t home_of(
    const Plan* plan, const Strip* strip, Py_ssize_t vector,
) noexcept nogil:
    return plan.home + vector * STRIP_HOME_ROWS * strip.n_lanes


cdef inline void store_strip(
    const Plan* plan, const Strip* strip, char* target, Py_ssize_t first, Py_ssize_t stop,
    floating[::1] rows,
) noexcept nogil:
    """Run the last level straight into outputs first ... stop - 1. Both bounds are odd."""
    cdef Py_ssize_t stride = plan.out_stride, vector
    cdef Prefetcher prefetcher
    cdef char* to
    while first < stop:
        for vector in range(strip.n_vectors):
            to = target + first * stride + first_channel(strip, vector) * sizeof(floating)
            prefetcher = Prefetcher(to + 3 * LINE_BYTES + (vector & 1) * stride, 2 * stride)
            sweep(
                plan.rule, rows, home_of(plan, strip, vector) + (first // 2 + 2) * strip.n_lanes,
                min(stop - first, <Py_ssize_t>STRIP_CHUNK_ROWS) // 2, 1, to, stride, &prefetcher,
            )
        first += STRIP_CHUNK_ROWS


cdef void refine_strip(
    const Plan* plan, const Stretch* stretch, const Channels* channels, Py_ssize_t n_channels,
    floating[::1] rows,
) noexcept nogil:
    cdef Py_ssize_t size = sizeof(floating), n_lanes = VECTOR_BYTES // size
    cdef Strip strip = Strip(n_channels, n_lanes, (n_channels + n_lanes - 1) // n_lanes)
    cdef Py_ssize_t first = stretch.first | 1, stop = (stretch.stop - 1) | 1  # whole intervals
    cdef Py_ssize_t vector, home, k
    cdef Prefetcher idle = Prefetcher(stretch.target, 0)
    cdef Stretch stretches[MAX_LANES]
    cdef Lanes targets
    for vector in range(strip.n_vectors):
        home = home_of(plan, &strip, vector)
        for k in range(n_lanes):
            stretches[k] = in_channel(stretch[0], channels, first_channel(&strip, vector) + k)
        load_window(plan, stretches, stretch.stop, rows, home)
        descend(plan, stretches, stretch.stop, rows, home, &idle)
        target_lanes(plan, stretches, &targets, size)
        if stretch.first < first:
            finish(plan, &targets, first - 1, first, rows, home, &idle)
        if stop < stretch.stop:
            finish(plan, &targets, stop - 1, stop + 1, rows, home, &idle)
    store_strip(plan, &strip, stretch.target, first, stop, rows)
