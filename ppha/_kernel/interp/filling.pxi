# The cubic: take each batch of positions through every channel of every line.

cdef enum:
    ACROSS_SLOTS = 128
    ACROSS_POSITIONS = 256
    LEAST_PACKED = 3  # channels of a packed line, from which it pays to give each a lane
    OUTPUTS_TO_PAY = 6  # for each slot, from which its slopes pay for a vector of their own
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


cdef inline bint is_packed(const Lines* lines) noexcept nogil:
    """Tell whether there is one line, whose rows follow each other with nothing between."""
    return (
        lines.n_lines == 1 and lines.channel_stride == lines.itemsize
        and lines.row_stride == lines.n_channels * lines.itemsize
    )


cdef inline void point_channels(
    const Lines* lines, Py_ssize_t number, Py_ssize_t first_row, Lanes* lanes,
) noexcept nogil:
    """As `point_lanes`. But beside a few packed channels, idle lanes run on into the next rows.

    A row is then copied as one vector. Rows are stored in order, so each overwrites the excess of
    those before it. The idle lanes stop where a vector would pass the end of the array.
    """
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // lines.itemsize, k
    point_lanes(lines, number, first_row, lanes)
    if lines.n_channels < n_lanes and is_packed(lines):
        for k in range(lines.n_channels, n_lanes):
            lanes.start[k] = lanes.start[0] + k * lines.itemsize
            lanes.stop[k] -= (n_lanes - 1) // lines.n_channels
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


cdef inline void store_across(
    const Batch* batch, const Lanes* lanes, floating[::1] scratch,
) noexcept nogil:
    """Evaluate the batch into the lanes: straight there, in the rows where they are one vector."""
    cdef Py_ssize_t width = VECTOR_BYTES // sizeof(floating), stride = lanes.stride
    cdef Py_ssize_t n_direct = 0, j
    cdef floating zero = OPAQUE_ZERO
    cdef char* target = lanes.start[0]
    if lanes.n_adjacent == width:
        n_direct = min(batch.n_positions, max(lanes.common_stop, 0))
    for j in range(n_direct):
        PREFETCH(target + j * stride + 3 * LINE_BYTES)  # for the channels further on
        evaluate_position(batch, j, width, zero, scratch, <floating*>(target + j * stride))
    for j in range(n_direct, batch.n_positions):
        PREFETCH(lanes.start[j % <size_t>width] + j * stride + LINE_BYTES)
        evaluate_position(batch, j, width, zero, scratch, &scratch[VALUES + j * width])
    copy_rows(<Store*>NULL, lanes, n_direct, batch.n_positions, &scratch[VALUES + n_direct * width])


cdef void fill_across(
    const Batch* batch, Shaping shaping, const Lines* fp, const Lines* out, Py_ssize_t first,
    floating[::1] scratch,
) noexcept nogil:
    """Write the batch's outputs, from row `first` on, with a channel in each lane."""
    cdef Py_ssize_t width = VECTOR_BYTES // sizeof(floating), number = 0
    cdef Lanes lanes
    spread_ratios(batch, scratch)
    while number < count_channels(fp):
        if is_packed(out):
            point_channels(fp, number, 0, &lanes)
        else:  # its idle lanes store the last channel again, so they must hold that channel
            point_lanes(fp, number, 0, &lanes)
        load_across(batch, &lanes, &scratch[SAMPLES])
        find_slopes(<Uneven*>NULL, batch, width, shaping, scratch)
        point_channels(out, number, first, &lanes)
        store_across(batch, &lanes, scratch)
        number += width


cdef inline bint fills_half_a_vector(const Lines* fp) noexcept nogil:
    return 2 * count_channels(fp) * fp.itemsize > VECTOR_BYTES


cdef inline bint goes_across(const Lines* fp, const Lines* out) noexcept nogil:
    """Tell whether to lay out the batches for a channel in each lane."""
    cdef bint is_packed_few = fp.n_channels >= LEAST_PACKED and is_packed(fp) and is_packed(out)
    return is_packed_few or fills_half_a_vector(fp)


cdef inline bint pays_across(const Batch* batch, const Lines* fp) noexcept nogil:
    """Tell whether a batch that is laid out for it has enough work for a channel in each lane."""
    cdef Py_ssize_t n_outputs = batch.n_positions * count_channels(fp)
    return fills_half_a_vector(fp) or n_outputs >= OUTPUTS_TO_PAY * batch.n_rows * batch.n_windows


cdef inline bint fits_one_window(const Lines* fp, const Lines* out) noexcept nogil:
    """Tell whether a batch holds all the samples of many channels, whatever its positions."""
    return goes_across(fp, out) and fp.n_rows <= ACROSS_SLOTS - LEAST_ROWS


cdef void fill_cubic(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    floating[::1] scratch,
) noexcept nogil:
    cdef Py_ssize_t first = 0
    cdef Shaping shaping = task.shaping
    cdef bint is_across = goes_across(fp, out)
    cdef Batch batch
    start_batches(&batch, fp.n_rows, task.max_gap, sizeof(floating))
    if is_across:
        batch.limits.takes_spans = False
        batch.limits.most_slots = ACROSS_SLOTS
        batch.limits.most_positions = STRIP_POSITIONS if takes_strips(out) else ACROSS_POSITIONS
    while first < out.n_rows:
        locate(x + first, out.n_rows - first, xp, &batch)
        shaping.is_ragged = find_ratios(&batch, scratch)
        if is_across and pays_across(&batch, fp):
            fill_across(&batch, shaping, fp, out, first, scratch)
        else:
            fill_along(x, xp, &batch, shaping, fp, out, first, scratch)
        if not batch.is_inside:
            fill_outside(x, first, first + batch.n_positions, xp, task, fp, out, scratch)
        first += batch.n_positions
