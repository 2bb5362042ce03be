# All levels of a tile: a few hundred outputs in each lane, whose inner levels stay in cache.
#
# The interval after row j of a level gives rows 2j + 1 and 2j + 2 of the next. So with three rows
# of halo a side, c + 6 rows give 2c + 6, and a tile keeps that halo through every level:
#
#     rows -3 ... c + 2   -->   intervals -2 ... c   -->   rows -3 ... 2c + 2
#
# A lane's first output is a multiple of 2**ALIGNED_LEVELS, so all lanes take the last levels in
# step. Before those a lane holds a few rows, which it shifts by one wherever its first output
# has a bit set. One tile size therefore serves every depth.
#
# The levels go to and fro between two places in scratch, so as to end in the tile's own:
#
#     | spare: a level, or a chunk of outputs | the tile: its last level but one |
#     0                                       tile_at

cdef enum:
    ALIGNED_LEVELS = 5
    # 544: not a power of two, which would put all lanes in one set of the cache
    TILE_ROWS = 4 * (MAX_SWEEP - 2 * HALO)
    CHUNK_ROWS = 64  # the last level is copied out as it goes, so many rows at a time
    EXTRA_ROWS = 2 * HALO + 6  # the halo, rounding up, and the row that a sweep reads ahead
    SPARE_AT = 0
    SPARE_ROWS = TILE_ROWS // 4 + EXTRA_ROWS
    KEPT_ROWS = TILE_ROWS // 2 + EXTRA_ROWS  # in the tile's own place

# What all the tiles of a task share. Strides are in bytes.
ctypedef struct Plan:
    RuleId rule
    int levels
    Py_ssize_t width  # vectors in a row: 1, or all the adjacent coordinates of a point
    Py_ssize_t sample_stride
    Py_ssize_t out_stride
    Ghosts ghosts
    Py_ssize_t tile_at

# The work of one lane: outputs begin + first ... begin + stop - 1 of one channel of one run.
ctypedef struct Stretch:
    char* samples
    char* ghosts  # NULL if no wanted output depends on them
    Py_ssize_t length  # of the run
    char* target  # of output `begin`
    Py_ssize_t begin
    Py_ssize_t first
    Py_ssize_t stop


cdef inline Stretch in_channel(
    Stretch stretch, const Task* task, Py_ssize_t channel,
) noexcept nogil:
    """Return the same stretch, so many channels further on."""
    stretch.samples += channel * task.x.channel_stride
    stretch.target += channel * task.out.channel_stride
    if stretch.ghosts != NULL:
        stretch.ghosts += channel * task.ghosts.channel_stride
    return stretch


cdef inline Py_ssize_t rows_needed(Py_ssize_t n_outputs, int levels_earlier) noexcept nogil:
    """Return how many rows of an earlier level a lane needs, with their halo."""
    cdef bint may_shift = levels_earlier > ALIGNED_LEVELS
    return ((n_outputs - 1) >> levels_earlier) + 1 + may_shift + 2 * HALO


cdef inline Py_ssize_t place_of_level(int levels_left, Py_ssize_t tile_at) noexcept nogil:
    return tile_at if levels_left & 1 else SPARE_AT


cdef inline void load_ghost(
    const Plan* plan, const Stretch* stretch, int side, Py_ssize_t distance,
    floating* lane,  # OUT: the stretch's lane in one row
) noexcept nogil:
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t column
    distance = min(distance, HALO - 1)  # no wanted output depends on those further out
    cdef Py_ssize_t at = side * plan.ghosts.side_stride + distance * plan.ghosts.outward_stride
    if stretch.ghosts == NULL:
        for column in range(plan.width):
            lane[column * n_lanes] = 0
    elif plan.width == 1:  # short curves are many, and a loop would cost more than this copy
        lane[0] = (<floating*>(stretch.ghosts + at))[0]
    else:
        for column in range(plan.width):
            lane[column * n_lanes] = (<floating*>(stretch.ghosts + at))[column]


cdef inline void load_tile(
    const Plan* plan,
    const Stretch* stretches,  # IN: one for each lane
    Py_ssize_t n_outputs,  # of the longest
    floating[::1] scratch,  # OUT: the samples and ghosts that they need, where `descend` starts
    Py_ssize_t tile_at,
) noexcept nogil:
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t n_rows = rows_needed(n_outputs, plan.levels)
    cdef Py_ssize_t to = place_of_level(plan.levels, tile_at)
    cdef Py_ssize_t width = plan.width
    cdef Py_ssize_t pitch = width * n_lanes
    cdef Py_ssize_t row, k, origin, stop
    cdef Lanes lanes
    lanes.stride = plan.sample_stride if width == 1 else sizeof(floating)
    for k in range(n_lanes):
        origin = (stretches[k].begin >> plan.levels) - HALO  # the sample in row 0
        stop = stretches[k].length - origin
        lanes.start[k] = stretches[k].samples + origin * plan.sample_stride
        lanes.first[k] = -origin * width
        lanes.stop[k] = stop * width
        for row in range(min(-origin, n_rows)):
            load_ghost(plan, &stretches[k], 0, -origin - 1 - row, &scratch[to + row * pitch + k])
        for row in range(max(stop, 0), n_rows):
            load_ghost(plan, &stretches[k], 1, row - stop, &scratch[to + row * pitch + k])
    compare_lanes(&lanes, sizeof(floating))
    copy_rows(<Load*>NULL, &lanes, 0, n_rows * width, &scratch[to])


cdef inline void shift_lanes(
    const Stretch* stretches, int levels_left,
    floating* rows,  # IN and OUT: n_rows + 1 rows
    Py_ssize_t n_rows, Py_ssize_t width,
) noexcept nogil:
    """Move up by a row each lane whose first output lies in the second half of its interval."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t i, k
    cdef floating here, below
    cdef floating moves[MAX_LANES]
    for k in range(n_lanes):
        moves[k] = (stretches[k].begin >> levels_left) & 1
    for i in range(n_rows * width):
        for k in range(n_lanes):
            here = rows[i * n_lanes + k]
            below = rows[(i + width) * n_lanes + k]
            rows[i * n_lanes + k] = below if moves[k] != 0 else here


cdef void descend(
    const Plan* plan, const Stretch* stretches, Py_ssize_t n_outputs,
    floating[::1] scratch,  # IN: as `load_tile` leaves it. OUT: from scratch[tile_at] on
    Py_ssize_t tile_at, Prefetcher* prefetcher,
) noexcept nogil:
    """Take the loaded stretches through all levels but the last."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t pitch = plan.width * n_lanes
    cdef Py_ssize_t at = place_of_level(plan.levels, tile_at)
    cdef Py_ssize_t i, to, n_rows, n_intervals
    cdef int levels_left
    cdef bint shifts
    if not keeps_samples(plan.rule):
        for i in range(rows_needed(n_outputs, plan.levels) * pitch):
            scratch[at + i] = tidy(scratch[at + i])
    for levels_left in range(plan.levels - 1, 0, -1):
        to = place_of_level(levels_left, tile_at)
        shifts = levels_left >= ALIGNED_LEVELS
        n_rows = rows_needed(n_outputs, levels_left)
        n_intervals = (n_rows + shifts + 1) // 2
        clear_vector(&scratch[at + (n_intervals + 3) * pitch])  # the row that is read ahead
        sweep(
            plan.rule, scratch, at, n_intervals, plan.width,
            <char*>&scratch[to], VECTOR_BYTES, prefetcher,
        )
        at = to
        if shifts:
            shift_lanes(stretches, levels_left, &scratch[at], n_rows, plan.width)


cdef inline void target_lanes(
    const Plan* plan, const Stretch* stretches,
    Lanes* lanes,  # OUT: where the stretches' outputs go
    Py_ssize_t itemsize,
) noexcept nogil:
    cdef Py_ssize_t k
    lanes.stride = plan.out_stride if plan.width == 1 else itemsize
    for k in range(VECTOR_BYTES // itemsize):
        lanes.start[k] = stretches[k].target
        lanes.first[k] = stretches[k].first * plan.width
        lanes.stop[k] = stretches[k].stop * plan.width
    compare_lanes(lanes, itemsize)


cdef inline void finish(
    const Plan* plan, const Lanes* targets, Py_ssize_t first, Py_ssize_t stop,
    floating[::1] scratch,  # IN: as `descend` leaves it
    Py_ssize_t tile_at, Prefetcher* prefetcher,
) noexcept nogil:
    """Run the last level for outputs first ... stop - 1, and copy them out. `first` is even."""
    cdef Py_ssize_t width = plan.width
    cdef Py_ssize_t pitch = width * (VECTOR_BYTES // sizeof(floating))
    cdef Py_ssize_t at = tile_at + (first // 2 + 1) * pitch
    cdef Py_ssize_t n_intervals = (stop - first) // 2 + 1
    cdef floating* spare = &scratch[SPARE_AT]
    sweep(plan.rule, scratch, at, n_intervals, width, <char*>spare, VECTOR_BYTES, prefetcher)
    # An even output is the second of its interval.
    copy_rows(<Store*>NULL, targets, first * width, stop * width, spare + pitch)


cdef void refine_tile(
    const Plan* plan,
    Stretch* stretches,  # IN: has room for one in each lane. Their targets are written
    Py_ssize_t n_stretches, floating[::1] scratch,
) noexcept nogil:
    """Refine up to a vector's worth of stretches, side by side."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t n_outputs = 0
    cdef Py_ssize_t k
    cdef Lanes targets

    # The next tile will most likely go on from where this one's last stretch ends.
    cdef const Stretch* last = &stretches[n_stretches - 1]
    cdef Prefetcher prefetcher = Prefetcher(
        address=last.target + last.stop * plan.out_stride, pace=prefetch_pace(plan.levels)
    )
    cdef Py_ssize_t next_sample = (last.begin + last.stop) >> plan.levels
    cdef Py_ssize_t n_fetched = 0  # bytes of its samples

    for k in range(n_stretches):
        n_outputs = max(n_outputs, stretches[k].stop)
    for k in range(n_stretches, n_lanes):  # idle lanes repeat others, and so need no test
        stretches[k] = stretches[k - n_stretches]
    load_tile(plan, stretches, n_outputs, scratch, plan.tile_at)
    descend(plan, stretches, n_outputs, scratch, plan.tile_at, &prefetcher)
    target_lanes(plan, stretches, &targets, sizeof(floating))

    # Chunks end where the result's cache lines do, so that few stores straddle two.
    cdef Py_ssize_t n_unaligned = -<size_t>stretches[0].target % LINE_BYTES // sizeof(floating)
    cdef Py_ssize_t first = 0
    cdef Py_ssize_t stop = CHUNK_ROWS + n_unaligned // 2 * 2
    while first < n_outputs:
        if n_outputs - stop < CHUNK_ROWS // 2:
            stop = n_outputs
        # The next tile's samples, a share at a time. gcc would drop a function that did only this.
        while n_fetched < (stop * plan.width * VECTOR_BYTES) >> plan.levels:
            PREFETCH(last.samples + next_sample * plan.sample_stride + n_fetched)
            n_fetched += LINE_BYTES
        finish(plan, &targets, first, stop, scratch, plan.tile_at, &prefetcher)
        first = stop
        stop += CHUNK_ROWS
