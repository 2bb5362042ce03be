# Take each batch of positions through every channel of every line.

cdef enum:
    ACROSS_SLOTS = 128
    ACROSS_POSITIONS = 256
    STRIP_POSITIONS = 48  # few, so that a result with many channels is written along its rows

cdef inline void point_lanes(
    const Lines* lines, Py_ssize_t number, Py_ssize_t first_row, Lanes* lanes,
) noexcept nogil:
    """Point the lanes at the channels from `number` on. Idle lanes repeat the last."""
    cdef Py_ssize_t k, line = number // lines.n_channels, channel = number % lines.n_channels
    lanes.stride = lines.row_stride
    for k in range(VECTOR_BYTES // lines.itemsize):
        lanes.start[k] = (
            lines.data + line * lines.line_stride + channel * lines.channel_stride
            + first_row * lines.row_stride
        )
        lanes.first[k], lanes.stop[k] = 0, lines.n_rows - first_row
        if channel + 1 < lines.n_channels:
            channel += 1
        elif line + 1 < lines.n_lines:
            line, channel = line + 1, 0
    compare_lanes(lanes, lines.itemsize)


cdef void fill_along(
    const Position* x, const Position* xp, const Batch* batch, Shaping shaping, const Lines* fp,
    const Lines* out, Py_ssize_t first, floating[::1] scratch,
) noexcept nogil:
    """Write the batch's outputs, from row `first` on, one channel after another."""
    cdef Py_ssize_t number
    cdef char* target
    cdef floating* values
    cdef bint is_direct = out.row_stride == sizeof(floating)
    for number in range(fp.n_lines * fp.n_channels):
        load_line(batch, channel_start(fp, number), fp.row_stride, 1, &scratch[SAMPLES])
        find_slopes(<Uneven*>NULL, batch, 1, shaping, scratch)
        target = channel_start(out, number) + first * out.row_stride
        values = <floating*>target if is_direct else &scratch[VALUES]
        if batch.span >= GROUP // 2:
            evaluate_spans(<Long*>NULL, x + first, xp, batch, scratch, values)
        elif batch.span:
            evaluate_spans(<Short*>NULL, x + first, xp, batch, scratch, values)
        else:
            evaluate_each(batch, &scratch[SAMPLES], &scratch[LEAVING], &scratch[ARRIVING], values)
        if not is_direct:
            copy_line(<Store*>NULL, target, out.row_stride, batch.n_positions, values)


cdef void fill_across(
    const Batch* batch, Shaping shaping, const Lines* fp, const Lines* out, Py_ssize_t first,
    floating[::1] scratch,
) noexcept nogil:
    """Write the batch's outputs, from row `first` on, with a channel in each lane."""
    cdef Py_ssize_t width = VECTOR_BYTES // sizeof(floating), number = 0, slot, low
    cdef Lanes lanes
    while number < fp.n_lines * fp.n_channels:
        point_lanes(fp, number, 0, &lanes)
        if batch.n_windows == 1:
            low = batch.origins[0]
            copy_rows(<Load*>NULL, &lanes, low, low + batch.n_rows, &scratch[SAMPLES])
            fill_beyond(batch, width, &scratch[SAMPLES], <floating>0)
        for slot in range(batch.n_windows * LEAST_ROWS if batch.n_windows > 1 else 0):
            low = sample_in(batch, slot // batch.n_windows, slot % batch.n_windows)
            copy_rows(<Load*>NULL, &lanes, low, low + 1, &scratch[SAMPLES + slot * width])
        find_slopes(<Uneven*>NULL, batch, width, shaping, scratch)
        point_lanes(out, number, first, &lanes)
        for slot in range(batch.n_positions):
            PREFETCH(lanes.start[slot % <size_t>width] + slot * lanes.stride + LINE_BYTES)
            evaluate_across(batch, slot, slot + 1, width, scratch, &scratch[VALUES + slot * width])
        copy_rows(<Store*>NULL, &lanes, 0, batch.n_positions, &scratch[VALUES])
        number += width


cdef inline bint goes_across(const Lines* fp) noexcept nogil:
    return 2 * fp.n_lines * fp.n_channels * fp.itemsize > VECTOR_BYTES


cdef void fill_lines(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    floating[::1] scratch,
) noexcept nogil:
    cdef Py_ssize_t first = 0, width = 1
    cdef Shaping shaping = task.shaping
    cdef Batch batch
    start_batches(&batch, fp.n_rows, task.max_gap, sizeof(floating))
    if goes_across(fp):
        width, batch.limits.takes_spans = VECTOR_BYTES // sizeof(floating), False
        batch.limits.most_slots = ACROSS_SLOTS
        batch.limits.most_positions = STRIP_POSITIONS if takes_strips(out) else ACROSS_POSITIONS
    while first < out.n_rows:
        locate(x + first, out.n_rows - first, xp, &batch)
        shaping.is_ragged = find_ratios(&batch, width, scratch)
        if width > 1:
            fill_across(&batch, shaping, fp, out, first, scratch)
        else:
            fill_along(x, xp, &batch, shaping, fp, out, first, scratch)
        if not batch.is_inside:
            fill_outside(x, first, first + batch.n_positions, xp, task, fp, out, <floating*>NULL)
        first += batch.n_positions
