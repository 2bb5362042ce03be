# All levels of one run of samples, a cache-sized tile at a time.
#
# Row j of a level comes from rows j//2 ... j//2 + 3 of the level before. So the outputs
# begin ... end - 1 need these rows, k levels earlier, and a tile computes no others:
#
#     begin >> k  ...  ((end - 7) >> k) + 6
#
# The window halves down to about seven rows, so one tile size serves every depth.

include "rule.pxi"

cdef enum:
    LINE_TILE_BYTES = 32768  # outputs of a one-channel tile: its inner levels stay in L1
    STRIP_TILE_BYTES = 262144  # outputs of a many-channel tile: its levels stay in L2
    STRIP_BYTES = 4 * BATCH  # widest strip of channels: a float32 row must fit one batch
    MIN_STRIP_BYTES = 64  # fewer channels than this are refined one by one
    VECTOR_BYTES = 32
    SPARE_ROWS = 32  # the halo, and rounding up to whole vectors

ctypedef struct Plan:
    int scheme
    int levels
    Py_ssize_t row_stride  # of the output, in elements; its channels are adjacent
    Py_ssize_t strip_width
    Py_ssize_t tile_rows
    Py_ssize_t halves[2]  # where the two halves of the scratch buffer start

ctypedef struct Run:
    Py_ssize_t lane  # the samples are x[lane, start:start + length] ...
    Py_ssize_t start
    Py_ssize_t length
    Py_ssize_t ghost_lane  # ... between before[ghost_lane] and after[ghost_lane]
    Py_ssize_t first  # outputs first ... first + count - 1 go to out[target] onwards
    Py_ssize_t count
    Py_ssize_t target


cdef inline Py_ssize_t window_end(Py_ssize_t end, int levels_earlier) noexcept nogil:
    return ((end - 7) >> levels_earlier) + 7


cdef inline floating tidy(floating value) noexcept nogil:
    """Turn -0.0, which would not mirror, into 0.0; and infinity, which would clamp, into NaN."""
    return value + (value - value)


cdef inline void load(
    const floating[:, :, :] source, Py_ssize_t lane, Py_ssize_t row, Py_ssize_t n_rows,
    Py_ssize_t channel, Py_ssize_t width, floating[::1] scratch, Py_ssize_t to,
) noexcept nogil:
    cdef Py_ssize_t i, c
    # The branches that test a stride tell the compiler that it may load whole vectors.
    if width == 1 and source.strides[1] == sizeof(floating):
        for i in range(n_rows):
            scratch[to + i] = tidy(source[lane, row + i, channel])
    elif width == 1:
        for i in range(n_rows):
            scratch[to + i] = tidy(source[lane, row + i, channel])
    elif source.strides[2] == sizeof(floating):
        for i in range(n_rows):
            for c in range(width):
                scratch[to + i * width + c] = tidy(source[lane, row + i, channel + c])
    else:
        for c in range(width):
            for i in range(n_rows):
                scratch[to + i * width + c] = tidy(source[lane, row + i, channel + c])


cdef inline void load_window(
    const floating[:, :, :] before, const floating[:, :, :] x, const floating[:, :, :] after,
    const Run* run, Py_ssize_t begin, Py_ssize_t end, Py_ssize_t channel, Py_ssize_t width,
    floating[::1] scratch, Py_ssize_t to,
) noexcept nogil:
    """Pack rows begin ... end - 1 of the run, counted from its first ghost, into scratch."""
    cdef Py_ssize_t x_begin = before.shape[1], x_end = x_begin + run.length
    cdef Py_ssize_t low = max(begin, x_begin), high = max(begin, x_end)
    load(before, run.ghost_lane, begin, min(end, x_begin) - begin, channel, width, scratch, to)
    load(
        x, run.lane, run.start + low - x_begin, min(end, x_end) - low,
        channel, width, scratch, to + (low - begin) * width,
    )
    load(
        after, run.ghost_lane, high - x_end, end - high,
        channel, width, scratch, to + (high - begin) * width,
    )


cdef inline void copy(
    const floating[::1] scratch, Py_ssize_t at, Py_ssize_t count,
    floating[::1] out, Py_ssize_t to,
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        out[to + i] = scratch[at + i]


cdef inline void refine_tile(
    const Plan* plan, floating[::1] scratch, Py_ssize_t width,
    Py_ssize_t begin, Py_ssize_t end, floating[::1] out, Py_ssize_t to,
) noexcept nogil:
    """Take the window loaded in scratch through all levels, to outputs begin ... end - 1."""
    cdef Py_ssize_t at = plan.halves[0], spare = plan.halves[1], stride = plan.row_stride
    cdef Py_ssize_t vector = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t n_intervals
    cdef int level, left
    for level in range(1, plan.levels):
        left = plan.levels - level
        n_intervals = window_end(end, left + 1) - (begin >> (left + 1)) - 3
        if width == 1:  # a whole vector, part of it unused, is faster than a scalar remainder
            n_intervals = (n_intervals + vector - 1) & -vector
        sweep(plan.scheme, scratch, at, n_intervals, width, scratch, spare, width)
        at = spare + ((begin >> left) & 1) * width
        spare = plan.halves[(level + 1) & 1]

    # The last level writes straight to out, but for half an interval at either end.
    if begin & 1:
        sweep(plan.scheme, scratch, at, 1, width, scratch, spare, width)
        copy(scratch, spare + width, width, out, to)
        at += width
        to += stride
    n_intervals = (end >> 1) - ((begin + 1) >> 1)
    sweep(plan.scheme, scratch, at, n_intervals, width, out, to, stride)
    if end & 1:
        sweep(plan.scheme, scratch, at + n_intervals * width, 1, width, scratch, spare, width)
        copy(scratch, spare, width, out, to + 2 * n_intervals * stride)


cdef void refine_run(
    const Plan* plan, const Run* run,
    const floating[:, :, :] before, const floating[:, :, :] x, const floating[:, :, :] after,
    floating[::1] scratch, floating[::1] out,
) noexcept nogil:
    cdef Py_ssize_t begin = run.first, stop = run.first + run.count
    cdef Py_ssize_t end, channel, width
    while begin < stop:
        # Tiles end between intervals, and the last one takes up a short remainder.
        end = stop if stop - begin < plan.tile_rows + 8 else (begin + plan.tile_rows) & -2
        channel = 0
        while channel < x.shape[2]:
            width = min(plan.strip_width, x.shape[2] - channel)
            load_window(
                before, x, after, run, begin >> plan.levels, window_end(end, plan.levels),
                channel, width, scratch, plan.halves[0],
            )
            refine_tile(
                plan, scratch, width, begin, end,
                out, run.target + (begin - run.first) * plan.row_stride + channel,
            )
            channel += width
        begin = end
