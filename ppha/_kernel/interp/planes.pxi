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

# The positions along one axis of a plane, and the batch of them that is in hand.
ctypedef struct Axis:
    Lines wanted
    Lines known
    bint is_linear
    Py_ssize_t first  # of the batch's positions
    Batch batch


cdef void lines_across(
    const Axis* axis, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t width, const floating* samples,
    floating* values,
) noexcept nogil:
    """As `evaluate_across`, with straight lines."""
    cdef const double* wanted = <double*>axis.wanted.data + axis.first
    cdef const double* known = <double*>axis.known.data
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), last = axis.known.n_rows - 1
    cdef Py_ssize_t j, k, lane, interval
    cdef const floating* earlier
    cdef const floating* later
    cdef double after, before, step
    cdef floating held[MAX_LANES]
    for j in range(start, stop):
        interval = axis.batch.intervals[j]
        after = wanted[j] - known[interval]
        before = known[min(interval + 1, last)] - wanted[j]
        step = after + before  # exactly, since the positions are whole numbers
        earlier = samples + axis.batch.slots[j] * width
        later = earlier + axis.batch.n_windows * width
        k = 0
        while k < width:
            if after > 0 and before > 0:
                for lane in range(n_lanes):
                    held[lane] = on_line(after, before, step, earlier[k + lane], later[k + lane])
            else:
                for lane in range(n_lanes):
                    held[lane] = earlier[k + lane]
            for lane in range(n_lanes):
                values[k + lane] = held[lane]
            k += n_lanes
        values += width


cdef inline void prepare_across(
    const Axis* axis, Py_ssize_t width, Shaping shaping, floating[::1] scratch,
) noexcept nogil:
    """Make the loaded samples ready to be evaluated."""
    fill_beyond(&axis.batch, width, &scratch[SAMPLES], <floating>NAN)
    if not axis.is_linear:
        find_slopes(<Even*>NULL, &axis.batch, width, shaping, scratch)


cdef inline void load_patch(
    const Batch* down, const Batch* across, Py_ssize_t n_channels, const Lines* plane,
    Py_ssize_t used, Py_ssize_t width, floating* slots,
) noexcept nogil:
    """Load the `used` numbers that `across` needs of each row, and pad them to `width`."""
    cdef Py_ssize_t row, window, k
    cdef floating* slot = slots
    cdef char* line
    for row in range(down.n_rows):
        for window in range(down.n_windows):
            line = plane.data + sample_in(down, row, window) * plane.row_stride
            load_line(across, line, plane.channel_stride, n_channels, slot)
            for k in range(used, width):
                slot[k] = 0
            slot += width


cdef inline void point_at_rows(
    char* start, Py_ssize_t n_rows, Py_ssize_t row_stride, Py_ssize_t n_columns,
    Py_ssize_t column_stride, Py_ssize_t itemsize, Lanes* lanes,
) noexcept nogil:
    """Point each lane along one row of a plane."""
    cdef Lines band = one_line(start, n_columns, column_stride, itemsize)
    band.n_channels = n_rows
    band.channel_stride = row_stride
    point_lanes(&band, 0, 0, lanes)


cdef inline void resize_band(
    const Axis* horizontal, Py_ssize_t n_channels, Shaping shaping, const Lanes* target,
    floating[::1] columns,
) noexcept nogil:
    """Take rows that lie in the lanes of `columns` across, and into the target's lanes."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), first = 0, stop
    cdef floating* values = &columns[VALUES]
    cdef const Batch* across = &horizontal.batch
    prepare_across(horizontal, n_channels * n_lanes, shaping, columns)
    while first < across.n_positions:
        stop = min(first + STORED_VECTORS // n_channels, across.n_positions)
        if horizontal.is_linear:
            lines_across(horizontal, first, stop, n_channels * n_lanes, &columns[SAMPLES], values)
        elif n_channels == 1:  # the same call, but with no loop over the channels
            evaluate_across(across, first, stop, n_lanes, columns, values)
        else:
            evaluate_across(across, first, stop, n_channels * n_lanes, columns, values)
        copy_rows(<Store*>NULL, target, first * n_channels, stop * n_channels, values)
        first = stop


cdef void resize_patch(
    const Axis* vertical, const Axis* horizontal, Py_ssize_t n_channels, Shaping shaping,
    const Lines* plane, const Lines* patch, floating[::1] scratch, floating[::1] columns,
) noexcept nogil:
    """Fill the `patch` of the result that two batches cover. Each step has its own scratch."""
    cdef const Batch* down = &vertical.batch
    cdef const Batch* across = &horizontal.batch
    cdef Py_ssize_t size = sizeof(floating)
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // size
    cdef Py_ssize_t used = across.n_rows * across.n_windows * n_channels
    cdef Py_ssize_t width = (used + n_lanes - 1) // n_lanes * n_lanes
    cdef Py_ssize_t first = 0, count
    cdef Lanes lanes
    load_patch(down, across, n_channels, plane, used, width, &scratch[SAMPLES])
    prepare_across(vertical, width, shaping, scratch)

    while first < down.n_positions:
        count = min(down.n_positions - first, n_lanes)
        if vertical.is_linear:
            lines_across(vertical, first, first + count, width, &scratch[SAMPLES], &scratch[VALUES])
        else:
            evaluate_across(down, first, first + count, width, scratch, &scratch[VALUES])
        point_at_rows(<char*>&scratch[VALUES], count, width * size, used, size, size, &lanes)
        copy_rows(<Load*>NULL, &lanes, 0, used, &columns[SAMPLES])
        point_at_rows(
            patch.data + first * patch.row_stride, count, patch.row_stride,
            across.n_positions * n_channels, patch.channel_stride, size, &lanes,
        )
        resize_band(horizontal, n_channels, shaping, &lanes, columns)
        first += count


cdef inline void start_along(Axis* axis, Py_ssize_t most_slots, Py_ssize_t itemsize) noexcept nogil:
    start_batches(&axis.batch, axis.known.n_rows, ANY_GAP, itemsize)
    axis.batch.limits.takes_spans = False
    axis.batch.limits.most_slots = most_slots


cdef inline void locate_along(Axis* axis, Py_ssize_t first) noexcept nogil:
    cdef const double* wanted = <double*>axis.wanted.data
    axis.first = first
    locate(wanted + first, axis.wanted.n_rows - first, <double*>axis.known.data, &axis.batch)


cdef void resize_patches(
    Axis* down, Axis* across, Py_ssize_t n_channels, bint monotone, const Lines* x,
    const Lines* out, floating[::1] scratch,
) noexcept nogil:
    cdef Shaping shaping = Shaping(monotone=monotone, is_ragged=False, has_gaps=False)
    cdef floating[::1] columns = scratch[CUBIC_SCRATCH:]
    cdef Lines plane = x[0], patch = out[0]
    cdef Py_ssize_t row = 0, column, line
    start_along(down, PATCH_ROWS, sizeof(floating))
    start_along(across, MAX_SLOTS // n_channels, sizeof(floating))
    while row < out.n_rows:
        locate_along(down, row)
        column = 0
        while column < across.wanted.n_rows:
            locate_along(across, column)
            for line in range(x.n_lines):
                plane.data = x.data + line * x.line_stride
                patch.data = (
                    out.data + line * out.line_stride + row * out.row_stride
                    + column * n_channels * out.channel_stride
                )
                resize_patch(down, across, n_channels, shaping, &plane, &patch, scratch, columns)
            column += across.batch.n_positions
        row += down.batch.n_positions


cdef object view_axis(wanted, known, Axis* axis):
    return view_positions(wanted, 0, &axis.wanted), view_positions(known, 0, &axis.known)


def resize_planes(down, across, x, out, int axis, bint monotone, bint is_linear=False):
    """Fill `out` along `axis` and the next, as two calls of `interpolate` would.

    `down` and `across` each hold the positions of the outputs and of the evenly spaced samples.
    Return False if the cubic has overflowed, from which only those two calls can rescue it.
    """
    cdef Lines source, target
    cdef Axis vertical, horizontal
    described = view_arrays(x, out, axis, &source, &target)
    vertical.is_linear = horizontal.is_linear = is_linear
    _down = view_axis(down[0], down[1], &vertical)
    _across = view_axis(across[0], across[1], &horizontal)
    cdef Py_ssize_t n_channels = target.n_channels // max(horizontal.wanted.n_rows, 1)
    if not (
        0 < n_channels <= MAX_PLANE_CHANNELS and source.n_lines == target.n_lines
        and vertical.wanted.n_rows == target.n_rows
        and 0 < vertical.known.n_rows == source.n_rows
        and horizontal.wanted.n_rows * n_channels == target.n_channels
        and 0 < horizontal.known.n_rows * n_channels == source.n_channels
    ):
        raise ValueError("the positions do not match the samples or the result")
    cdef Scratch borrowed = borrow_scratch(2 * CUBIC_SCRATCH * target.itemsize)
    cdef float[::1] singles = borrowed.singles
    cdef double[::1] doubles = borrowed.doubles
    forget_overflow()
    with nogil:
        if target.itemsize == 4:
            resize_patches(&vertical, &horizontal, n_channels, monotone, &source, &target, singles)
        else:
            resize_patches(&vertical, &horizontal, n_channels, monotone, &source, &target, doubles)
    keep_scratch(borrowed)
    if not is_linear and has_overflowed() and not is_all_finite(&target):
        return False
    write_back(described, out)
    return True
