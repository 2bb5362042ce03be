# Resize a plane along both its axes, a patch at a time, while that patch is in cache.
#
#     samples --down--> a vector's worth of output rows --transpose--> a row in each lane
#             --across--> outputs --transpose--> the result
#
# Both steps are the loops of `interp` with channels in the lanes, so they give its bits.

cdef enum:
    PATCH_ROWS = 32
    MAX_PLANE_CHANNELS = 8
    STORED_VECTORS = 96  # are evaluated, and then copied out while they are in the nearest cache

MAX_CHANNELS = MAX_PLANE_CHANNELS


cdef void resize_patch(
    const Batch* down, const Batch* across, Py_ssize_t n_channels, Shaping shaping,
    const Lines* x, char* source, const Lines* out, char* target,
    floating[::1] scratch, floating[::1] columns,
) noexcept nogil:
    cdef Py_ssize_t size = sizeof(floating), n_lanes = VECTOR_BYTES // size
    cdef Py_ssize_t used = across.n_rows * across.n_windows * n_channels, first = 0, count, k, stop
    cdef Py_ssize_t width = (used + n_lanes - 1) // n_lanes * n_lanes, row, window
    cdef floating* slots = &scratch[SAMPLES]
    cdef Lanes lanes
    cdef Lines band
    for row in range(down.n_rows):
        for window in range(down.n_windows):
            k = sample_in(down, row, window)
            load_line(across, source + k * x.row_stride, x.channel_stride, n_channels, slots)
            for k in range(used, width):
                slots[k] = 0
            slots += width
    fill_beyond(down, width, &scratch[SAMPLES], <floating>NAN)
    find_slopes(<Even*>NULL, down, width, shaping, scratch)

    while first < down.n_positions:
        count = min(down.n_positions - first, n_lanes)
        evaluate_across(down, first, first + count, width, scratch, &scratch[VALUES])
        band = one_line(&scratch[VALUES], used, size)  # whose channels are the output rows
        band.itemsize, band.n_channels, band.channel_stride = size, count, width * size
        point_lanes(&band, 0, 0, &lanes)
        copy_rows(<Load*>NULL, &lanes, 0, used, &columns[SAMPLES])
        fill_beyond(across, n_channels * n_lanes, &columns[SAMPLES], <floating>NAN)
        find_slopes(<Even*>NULL, across, n_channels * n_lanes, shaping, columns)

        band.data, band.channel_stride = target + first * out.row_stride, out.row_stride
        band.n_rows, band.row_stride = across.n_positions * n_channels, out.channel_stride
        point_lanes(&band, 0, 0, &lanes)
        k = 0
        while k < across.n_positions:
            stop = min(k + STORED_VECTORS // n_channels, across.n_positions)
            if n_channels == 1:  # the same call, but with no loop over the channels
                evaluate_across(across, k, stop, n_lanes, columns, &columns[VALUES])
            else:
                evaluate_across(across, k, stop, n_channels * n_lanes, columns, &columns[VALUES])
            copy_rows(<Store*>NULL, &lanes, k * n_channels, stop * n_channels, &columns[VALUES])
            k = stop
        first += count


cdef void resize_lines(
    const Lines* positions, Py_ssize_t n_channels, Shaping shaping, const Lines* x,
    const Lines* out, floating[::1] scratch, floating[::1] columns,
) noexcept nogil:
    """`positions` are those of the outputs and of the samples, down and then across."""
    cdef Py_ssize_t row = 0, column, line
    cdef Batch down, across
    cdef double* heights = <double*>positions[0].data
    start_batches(&down, positions[1].n_rows, MaxGap(INFINITY, 0), sizeof(floating))
    start_batches(&across, positions[3].n_rows, MaxGap(INFINITY, 0), sizeof(floating))
    down.limits.takes_spans = across.limits.takes_spans = False
    down.limits.most_slots, across.limits.most_slots = PATCH_ROWS, MAX_SLOTS // n_channels
    while row < out.n_rows:
        locate(heights + row, out.n_rows - row, <double*>positions[1].data, &down)
        column = 0
        while column < positions[2].n_rows:
            locate(
                <double*>positions[2].data + column, positions[2].n_rows - column,
                <double*>positions[3].data, &across,
            )
            for line in range(x.n_lines):
                resize_patch(
                    &down, &across, n_channels, shaping, x, x.data + line * x.line_stride, out,
                    out.data + line * out.line_stride + row * out.row_stride
                    + column * n_channels * out.channel_stride, scratch, columns,
                )
            column += across.n_positions
        row += down.n_positions


def resize_planes(positions, x, out, int axis, bint monotone):
    """Fill `out` along `axis` and the next, as two calls of `interpolate` would.

    `positions` has those of the outputs and of the evenly spaced samples, for each axis in turn.
    """
    cdef Lines source, target
    cdef Lines seen[4]
    cdef Py_ssize_t k
    described = view_arrays(x, out, axis, &source, &target)
    _kept = [view_positions(positions[k], 0, &seen[k]) for k in range(4)]
    cdef Py_ssize_t n_channels = target.n_channels // max(seen[2].n_rows, 1)
    if not (
        0 < n_channels <= MAX_PLANE_CHANNELS and source.n_lines == target.n_lines
        and seen[0].n_rows == target.n_rows
        and 0 < seen[1].n_rows == source.n_rows and seen[2].n_rows * n_channels == target.n_channels
        and 0 < seen[3].n_rows * n_channels == source.n_channels
    ):
        raise ValueError("the positions do not match the samples or the result")
    cdef Shaping shaping = Shaping(monotone=monotone, is_ragged=False, missing=NAN)
    cdef Scratch borrowed = borrow_scratch(2 * CUBIC_SCRATCH * target.itemsize)
    cdef float[::1] singles = borrowed.singles
    cdef double[::1] doubles = borrowed.doubles
    with nogil:
        if target.itemsize == 4:
            resize_lines(
                seen, n_channels, shaping, &source, &target, singles, singles[CUBIC_SCRATCH:]
            )
        else:
            resize_lines(
                seen, n_channels, shaping, &source, &target, doubles, doubles[CUBIC_SCRATCH:]
            )
    keep_scratch(borrowed)
    write_back(described, out)
