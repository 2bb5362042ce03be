# The cubic: take each batch of positions through every channel of every line.

cdef enum:
    ACROSS_SLOTS = 128
    ACROSS_POSITIONS = 256
    STRIP_POSITIONS = 48  # few, so that a result with many channels is written along its rows

cdef inline void point_lanes(
    const Lines* lines, Py_ssize_t number, Py_ssize_t first_row, Lanes* lanes,
) noexcept nogil:
    """Point the lanes at the channels from `number` on. Idle lanes repeat the last."""
    cdef Py_ssize_t line = number // lines.n_channels, channel = number % lines.n_channels, k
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
    for number in range(count_channels(fp)):
        load_line(batch, channel_start(fp, number), fp.row_stride, 1, &scratch[SAMPLES])
        find_slopes(<Uneven*>NULL, batch, 1, shaping, scratch)
        target = channel_start(out, number) + first * out.row_stride
        values = values_for(target, out.row_stride, scratch)
        if batch.span >= GROUP // 2:
            evaluate_spans(<Long*>NULL, x + first, xp, batch, scratch, values)
        elif batch.span:
            evaluate_spans(<Short*>NULL, x + first, xp, batch, scratch, values)
        else:
            evaluate_each(
                batch, batch.slots, &scratch[SAMPLES], &scratch[LEAVING], &scratch[ARRIVING], values
            )
        store_values(values, batch.n_positions, target, out.row_stride)


cdef inline void load_across(
    const Batch* batch, const Lanes* lanes, floating* slots,
) noexcept nogil:
    cdef Py_ssize_t width = VECTOR_BYTES // sizeof(floating), row, window, sample
    if batch.n_windows == 1:
        copy_rows(<Load*>NULL, lanes, batch.origins[0], batch.origins[0] + batch.n_rows, slots)
        fill_beyond(batch, width, slots, <floating>0)
        return
    for row in range(LEAST_ROWS):
        for window in range(batch.n_windows):
            sample = sample_in(batch, row, window)
            copy_rows(<Load*>NULL, lanes, sample, sample + 1, slots)
            slots += width


cdef void fill_across(
    const Batch* batch, Shaping shaping, const Lines* fp, const Lines* out, Py_ssize_t first,
    floating[::1] scratch,
) noexcept nogil:
    """Write the batch's outputs, from row `first` on, with a channel in each lane."""
    cdef Py_ssize_t width = VECTOR_BYTES // sizeof(floating), number = 0, j
    cdef Lanes lanes
    spread_ratios(batch, scratch)
    while number < count_channels(fp):
        point_lanes(fp, number, 0, &lanes)
        load_across(batch, &lanes, &scratch[SAMPLES])
        find_slopes(<Uneven*>NULL, batch, width, shaping, scratch)
        point_lanes(out, number, first, &lanes)
        for j in range(batch.n_positions):
            PREFETCH(lanes.start[j % <size_t>width] + j * lanes.stride + LINE_BYTES)
            evaluate_across(batch, j, j + 1, width, scratch, &scratch[VALUES + j * width])
        copy_rows(<Store*>NULL, &lanes, 0, batch.n_positions, &scratch[VALUES])
        number += width


cdef inline bint goes_across(const Lines* fp) noexcept nogil:
    """Tell whether the channels fill more than half a vector."""
    return 2 * count_channels(fp) * fp.itemsize > VECTOR_BYTES


cdef inline bint fits_one_window(const Lines* fp) noexcept nogil:
    """Tell whether a batch holds all the samples of many channels, whatever its positions."""
    return goes_across(fp) and fp.n_rows <= ACROSS_SLOTS - LEAST_ROWS


cdef void fill_cubic(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    floating[::1] scratch,
) noexcept nogil:
    cdef Py_ssize_t first = 0
    cdef Shaping shaping = task.shaping
    cdef Batch batch
    start_batches(&batch, fp.n_rows, task.max_gap, sizeof(floating))
    if goes_across(fp):
        batch.limits.takes_spans = False
        batch.limits.most_slots = ACROSS_SLOTS
        batch.limits.most_positions = STRIP_POSITIONS if takes_strips(out) else ACROSS_POSITIONS
    while first < out.n_rows:
        locate(x + first, out.n_rows - first, xp, &batch)
        shaping.is_ragged = find_ratios(&batch, scratch)
        if goes_across(fp):
            fill_across(&batch, shaping, fp, out, first, scratch)
        else:
            fill_along(x, xp, &batch, shaping, fp, out, first, scratch)
        if not batch.is_inside:
            fill_outside(x, first, first + batch.n_positions, xp, task, fp, out, scratch)
        first += batch.n_positions
