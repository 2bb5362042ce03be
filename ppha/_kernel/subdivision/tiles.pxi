# All levels of a tile: a few hundred outputs in each lane, whose inner levels stay in cache.
#
# The interval after row j of a level gives rows 2j + 1 and 2j + 2 of the next. So with three rows
# of halo a side, c + 6 rows give 2c + 6, and a tile keeps that halo through every level:
#
#     rows -3 ... c + 2   -->   intervals -2 ... c   -->   rows -3 ... 2c + 2
#
# A lane's first output is a multiple of 2**ALIGNED_LEVELS, so all lanes take the last levels in
# step. Before those its window is a few rows, which it shifts by one wherever its first output
# has a bit set. One tile size therefore serves every depth.

cdef enum:
    ALIGNED_LEVELS = 5
    # 544: not a power of two, which would put all lanes in one set of the cache
    TILE_ROWS = 544
    CHUNK_ROWS = 64  # the last level is copied out as it goes, so many rows at a time
    SPARE_ROWS = 2 * HALO + 6  # the halo, rounding up, and the row that a sweep reads ahead

ctypedef struct Plan:
    RuleId rule
    int levels
    bint keeps_samples
    Py_ssize_t width  # vectors in a row: 1, or all the adjacent coordinates of a point
    Py_ssize_t sample_stride  # all strides are in bytes
    Py_ssize_t ghost_stride  # outwards
    Py_ssize_t side_stride  # from the ghosts before to those after
    Py_ssize_t out_stride
    Py_ssize_t spare  # where scratch has room for a level or a chunk ...
    Py_ssize_t home  # ... and where the levels before the last end up

# One channel of a run, and the outputs begin + first ... begin + stop - 1 that a lane makes of it.
ctypedef struct Stretch:
    char* samples
    char* ghosts  # NULL if no wanted output depends on them
    Py_ssize_t length
    char* target  # of output `begin`
    Py_ssize_t begin
    Py_ssize_t first
    Py_ssize_t stop

ctypedef struct Channels:
    Py_ssize_t count
    Py_ssize_t sample_step
    Py_ssize_t ghost_step
    Py_ssize_t out_step
    bint in_strips


cdef inline Stretch in_channel(
    Stretch stretch, const Channels* channels, Py_ssize_t channel,
) noexcept nogil:
    stretch.samples += channel * channels.sample_step
    stretch.target += channel * channels.out_step
    if stretch.ghosts != NULL:
        stretch.ghosts += channel * channels.ghost_step
    return stretch


cdef inline Py_ssize_t window_rows(Py_ssize_t n_outputs, int levels_earlier) noexcept nogil:
    return ((n_outputs - 1) >> levels_earlier) + 1 + (levels_earlier > ALIGNED_LEVELS) + 2 * HALO


cdef inline Py_ssize_t window_start(const Plan* plan, Py_ssize_t home) noexcept nogil:
    """Levels go to and fro. Return where the samples must be, for those to end at `home`."""
    return home if plan.levels & 1 else plan.spare


cdef inline void load_ghost(
    const Plan* plan, const Stretch* stretch, int side, Py_ssize_t distance, floating* lane,
) noexcept nogil:
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), column
    cdef Py_ssize_t at = side * plan.side_stride + min(distance, HALO - 1) * plan.ghost_stride
    for column in range(plan.width):
        lane[column * n_lanes] = (<floating*>(stretch.ghosts + at))[column] if stretch.ghosts else 0


cdef inline void load_window(
    const Plan* plan, const Stretch* stretches, Py_ssize_t n_outputs,
    floating[::1] rows, Py_ssize_t home,
) noexcept nogil:
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), i, k, origin
    cdef Py_ssize_t n_rows = window_rows(n_outputs, plan.levels), to = window_start(plan, home)
    cdef Py_ssize_t width = plan.width, pitch = width * n_lanes, stop
    cdef Lanes lanes
    lanes.stride = plan.sample_stride if width == 1 else sizeof(floating)
    for k in range(n_lanes):
        origin = (stretches[k].begin >> plan.levels) - HALO
        lanes.start[k] = stretches[k].samples + origin * plan.sample_stride
        stop = stretches[k].length - origin
        lanes.first[k], lanes.stop[k] = -origin * width, stop * width
        for i in range(min(-origin, n_rows)):
            load_ghost(plan, &stretches[k], 0, -origin - 1 - i, &rows[to + i * pitch + k])
        for i in range(max(stop, 0), n_rows):
            load_ghost(plan, &stretches[k], 1, i - stop, &rows[to + i * pitch + k])
    compare_lanes(&lanes, sizeof(floating))
    copy_rows(<Load*>NULL, &lanes, 0, n_rows * width, &rows[to])


cdef void descend(
    const Plan* plan, const Stretch* stretches, Py_ssize_t n_outputs,
    floating[::1] rows, Py_ssize_t home, Prefetcher* prefetcher,
) noexcept nogil:
    """Take the loaded stretches through all levels but the last, to rows[home]."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), i, k, n_intervals
    cdef Py_ssize_t n_rows = window_rows(n_outputs, plan.levels)
    cdef Py_ssize_t at = window_start(plan, home), to, width = plan.width, pitch = width * n_lanes
    cdef floating odd[MAX_LANES]
    cdef floating here, below
    cdef int left
    if not plan.keeps_samples:
        for i in range(n_rows * pitch):
            rows[at + i] = tidy(rows[at + i])
    for left in range(plan.levels - 1, 0, -1):
        to = home if left & 1 else plan.spare
        n_rows = window_rows(n_outputs, left)
        n_intervals = (n_rows + 1 + (left >= ALIGNED_LEVELS)) // 2
        for k in range(n_lanes):  # leftovers might be subnormal, which is slow
            rows[at + (n_intervals + 3) * pitch + k] = 0
        sweep(plan.rule, rows, at, n_intervals, width, <char*>&rows[to], VECTOR_BYTES, prefetcher)
        at = to
        if left >= ALIGNED_LEVELS:
            for k in range(n_lanes):
                odd[k] = (stretches[k].begin >> left) & 1
            for i in range(n_rows * width):
                for k in range(n_lanes):
                    here, below = rows[at + i * n_lanes + k], rows[at + i * n_lanes + pitch + k]
                    rows[at + i * n_lanes + k] = below if odd[k] != 0 else here


cdef inline void target_lanes(
    const Plan* plan, const Stretch* stretches, Lanes* lanes, Py_ssize_t size,
) noexcept nogil:
    cdef Py_ssize_t k
    lanes.stride = plan.out_stride if plan.width == 1 else size
    for k in range(VECTOR_BYTES // size):
        lanes.start[k] = stretches[k].target
        lanes.first[k] = stretches[k].first * plan.width
        lanes.stop[k] = stretches[k].stop * plan.width
    compare_lanes(lanes, size)


cdef inline void finish(
    const Plan* plan, const Lanes* targets, Py_ssize_t first, Py_ssize_t stop,
    floating[::1] rows, Py_ssize_t home, Prefetcher* prefetcher,
) noexcept nogil:
    """Run the last level for outputs first ... stop - 1, and copy them out. `first` is even."""
    cdef Py_ssize_t width = plan.width, pitch = width * (VECTOR_BYTES // sizeof(floating))
    cdef Py_ssize_t at = home + (first // 2 + 1) * pitch
    cdef char* spare = <char*>&rows[plan.spare]
    sweep(plan.rule, rows, at, (stop - first) // 2 + 1, width, spare, VECTOR_BYTES, prefetcher)
    copy_rows(<Store*>NULL, targets, first * width, stop * width, &rows[plan.spare + pitch])


cdef void refine_tile(
    const Plan* plan, Stretch* stretches, Py_ssize_t n_stretches, floating[::1] rows,
) noexcept nogil:
    """Refine up to a vector's worth of stretches, side by side."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), n_outputs = 0, k, first, stop
    cdef Stretch* last = &stretches[n_stretches - 1]
    cdef Prefetcher prefetcher = Prefetcher(
        last.target + last.stop * plan.out_stride,
        VECTOR_BYTES + VECTOR_BYTES // ((<Py_ssize_t>1 << plan.levels) - 1),
    )
    cdef Py_ssize_t next_row = (last.begin + last.stop) >> plan.levels, fetched = 0
    cdef Lanes targets
    for k in range(n_stretches):
        n_outputs = max(n_outputs, stretches[k].stop)
    for k in range(n_stretches, n_lanes):  # idle lanes repeat others, and so need no test
        stretches[k] = stretches[k - n_stretches]
    load_window(plan, stretches, n_outputs, rows, plan.home)
    descend(plan, stretches, n_outputs, rows, plan.home, &prefetcher)
    target_lanes(plan, stretches, &targets, sizeof(floating))
    # Chunks end where the result's cache lines do, so that few stores straddle two.
    k = -<size_t>stretches[0].target % LINE_BYTES // sizeof(floating)
    first, stop = 0, CHUNK_ROWS + k // 2 * 2
    while first < n_outputs:
        if n_outputs - stop < CHUNK_ROWS // 2:
            stop = n_outputs
        # The next tile's samples, a share at a time. gcc would drop a function that did only this.
        while fetched < (stop * plan.width * VECTOR_BYTES) >> plan.levels:
            PREFETCH(last.samples + next_row * plan.sample_stride + fetched)
            fetched += LINE_BYTES
        finish(plan, &targets, first, stop, rows, plan.home, &prefetcher)
        first, stop = stop, stop + CHUNK_ROWS
