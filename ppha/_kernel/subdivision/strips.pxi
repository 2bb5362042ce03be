# A stretch in many channels whose outputs are adjacent, as in the first axis of an image.
#
# Each vector of channels is a tile, with a place of its own in scratch. Samples are read and
# outputs written along their rows, across all the vectors: the rows of an image are often a power
# of two apart, so that a column of them crowds one set of the cache.

cdef enum:
    STRIP_ROWS = 256
    STRIP_VECTORS = 32
    STRIP_KEPT_ROWS = STRIP_ROWS // 2 + EXTRA_ROWS  # for each vector

ctypedef struct Strip:
    Py_ssize_t n_channels  # a vector's worth at least
    Py_ssize_t n_lanes
    Py_ssize_t n_vectors


cdef inline Py_ssize_t first_channel(const Strip* strip, Py_ssize_t vector) noexcept nogil:
    return min(vector * strip.n_lanes, strip.n_channels - strip.n_lanes)  # the last may overlap


cdef inline Py_ssize_t place_of_tile(
    const Plan* plan, const Strip* strip, Py_ssize_t vector,
) noexcept nogil:
    return plan.tile_at + vector * STRIP_KEPT_ROWS * strip.n_lanes


cdef inline bint needs_ghosts(const Plan* plan, const Stretch* stretch) noexcept nogil:
    cdef Py_ssize_t origin = (stretch.begin >> plan.levels) - HALO
    return origin < 0 or origin + rows_needed(stretch.stop, plan.levels) > stretch.length


cdef inline void load_strip(
    const Plan* plan, const Strip* strip,
    const Stretch* stretch,  # IN: its channels are adjacent, and it needs no ghosts
    floating[::1] scratch,  # OUT: the samples of each vector, in the place of its tile
) noexcept nogil:
    cdef Py_ssize_t origin = (stretch.begin >> plan.levels) - HALO
    cdef Py_ssize_t stride = plan.sample_stride
    cdef Py_ssize_t row, vector, to
    cdef floating* source
    for row in range(rows_needed(stretch.stop, plan.levels)):
        for vector in range(strip.n_vectors):
            source = <floating*>(stretch.samples + (origin + row) * stride)
            source += first_channel(strip, vector)
            to = place_of_tile(plan, strip, vector) + row * strip.n_lanes
            PREFETCH(<char*>source + 4 * stride)
            move_vector(<Load*>NULL, source, &scratch[to])


cdef inline Py_ssize_t rows_at_once(Py_ssize_t stride) noexcept nogil:
    """Return how many rows of outputs to write before going on to the next vector of channels."""
    # The first-level cache has room for about 8 lines whose addresses agree modulo 4096. More
    # would push each other out before the next vector came to finish them.
    if stride % 4096 == 0:
        return 8
    if stride % 2048 == 0:
        return 16
    return 32


cdef inline void store_strip(
    const Plan* plan, const Strip* strip,
    char* target,  # OUT: the row of output 0
    Py_ssize_t first, Py_ssize_t stop,
    floating[::1] scratch,  # IN: each tile, as `descend` leaves it
) noexcept nogil:
    """Run the last level straight into outputs first ... stop - 1. Both bounds are odd."""
    cdef Py_ssize_t stride = plan.out_stride
    cdef Py_ssize_t n_rows = rows_at_once(stride)
    cdef Py_ssize_t vector, at, n_intervals
    cdef Prefetcher prefetcher
    cdef char* to
    while first < stop:
        n_intervals = min(stop - first, n_rows) // 2
        for vector in range(strip.n_vectors):
            at = place_of_tile(plan, strip, vector) + (first // 2 + 2) * strip.n_lanes
            to = target + first * stride + first_channel(strip, vector) * sizeof(floating)
            # For the channels further on. An interval has two rows, so vectors take turns at them.
            prefetcher.address = to + 3 * LINE_BYTES + (vector & 1) * stride
            prefetcher.pace = 2 * stride
            sweep(plan.rule, scratch, at, n_intervals, 1, to, stride, &prefetcher)
        first += n_rows


cdef void refine_strip(
    const Task* task, const Plan* plan,
    const Stretch* stretch,  # IN: in the strip's first channel. The targets of all are written
    Py_ssize_t n_channels,  # from a vector's worth to STRIP_VECTORS times that
    floating[::1] scratch,
) noexcept nogil:
    cdef Py_ssize_t size = sizeof(floating)
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // size
    cdef Strip strip = Strip(
        n_channels=n_channels, n_lanes=n_lanes, n_vectors=(n_channels + n_lanes - 1) // n_lanes
    )
    # The outputs of whole intervals. One more may lie at either end.
    cdef Py_ssize_t first = stretch.first | 1
    cdef Py_ssize_t stop = (stretch.stop - 1) | 1
    cdef Py_ssize_t n_loaded_bytes = rows_needed(stretch.stop, plan.levels) * VECTOR_BYTES
    cdef Py_ssize_t vector, tile_at, k
    cdef Prefetcher idle = Prefetcher(address=stretch.target, pace=0)
    cdef Stretch stretches[MAX_LANES]
    cdef Lanes targets

    cdef bint loads_rows = task.x.channel_stride == size and not needs_ghosts(plan, stretch)
    if loads_rows:
        load_strip(plan, &strip, stretch, scratch)
    for vector in range(strip.n_vectors):
        tile_at = place_of_tile(plan, &strip, vector)
        for k in range(n_lanes):
            stretches[k] = in_channel(stretch[0], task, first_channel(&strip, vector) + k)
        if not loads_rows:
            load_tile(plan, stretches, stretch.stop, scratch, tile_at)
        elif place_of_level(plan.levels, tile_at) == SPARE_AT:
            memcpy(&scratch[SPARE_AT], &scratch[tile_at], n_loaded_bytes)
        descend(plan, stretches, stretch.stop, scratch, tile_at, &idle)
        target_lanes(plan, stretches, &targets, size)
        if stretch.first < first:
            finish(plan, &targets, first - 1, first, scratch, tile_at, &idle)
        if stop < stretch.stop:
            finish(plan, &targets, stop - 1, stop + 1, scratch, tile_at, &idle)
    store_strip(plan, &strip, stretch.target, first, stop, scratch)
