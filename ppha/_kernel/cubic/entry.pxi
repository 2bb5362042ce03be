# The entry points of `interp`: take each tile of positions through every channel.

cdef enum:
    STRIP_POSITIONS = 48  # few, so that a result with many channels is written along its rows

# How missing samples, which are infinite, are treated.
cdef enum:
    NO_GAPS, SPLIT, OMIT

ctypedef struct Options:
    Limits limits
    double constants[3]
    bint monotone
    int gaps


cdef inline char* channel_start(const Lines* lines, Py_ssize_t number) noexcept nogil:
    """Find a channel of a line, where they are numbered through all the lines."""
    return (
        lines.data + number // lines.n_channels * lines.line_stride
        + number % lines.n_channels * lines.channel_stride
    )


cdef inline void aim_lanes(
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


cdef inline void copy_line(
    Way* way, char* start, Py_ssize_t stride, Py_ssize_t count, floating* inside,
) noexcept nogil:
    cdef Py_ssize_t k
    if stride == sizeof(floating) and count > GROUP:
        move(way, start, inside, count * sizeof(floating))
    else:
        for k in range(count):
            move(way, start + k * stride, inside + k, sizeof(floating))


cdef void fill_tile(
    Layout* layout, const Tile* tile, const Options* options, const Lines* fp, const Lines* out,
    Py_ssize_t first, floating[::1] rows, Py_ssize_t base,
) noexcept nogil:
    """Write the tile's outputs, which start at row `first`, for every channel of every line."""
    cdef Py_ssize_t width = width_of(layout, sizeof(floating)), number = 0, segment, k
    cdef Py_ssize_t sample, low, high
    cdef floating* inside
    cdef char* target = NULL
    cdef Lanes lanes
    while number < fp.n_lines * fp.n_channels:
        if Layout is Across:
            aim_lanes(fp, number, 0, &lanes)
        for segment in range(tile.n_segments):
            inside = &rows[base + SAMPLES + tile.segment_row[segment] * width]
            sample = tile.segment_sample[segment]
            high = sample + tile.segment_row[segment + 1] - tile.segment_row[segment]
            for k in range(-sample * width):
                inside[k] = 0
            for k in range((fp.n_rows - sample) * width, (high - sample) * width):
                inside[k] = 0
            low, high = max(sample, 0), min(high, fp.n_rows)
            inside += (low - sample) * width
            if Layout is Across:
                copy_rows(<Load*>NULL, &lanes, low, high, inside)
            else:
                target = channel_start(fp, number) + low * fp.row_stride
                copy_line(<Load*>NULL, target, fp.row_stride, high - low, inside)

        if find_slopes(layout, tile.n_rows, options.monotone, rows, base):
            mend_ends(tile, options.gaps == SPLIT, width, rows, base)
        if Layout is Across:
            aim_lanes(out, number, first, &lanes)
            evaluate_across(tile, rows, base, &lanes)
            put_constants(tile, options.constants, width, &rows[base + VALUES])
            copy_rows(<Store*>NULL, &lanes, 0, tile.n_positions, &rows[base + VALUES])
        else:
            target = channel_start(out, number) + first * out.row_stride
            inside = &rows[base + VALUES]
            if not tile.grouped:
                evaluate_loose(tile, rows, base)
            else:
                k = out.n_rows - first - tile.n_positions
                if out.row_stride == out.itemsize and k >= GROUP:
                    inside = <floating*>target  # the next tile overwrites the excess
                evaluate_groups(tile, rows, base, inside)
            put_constants(tile, options.constants, width, inside)
            if <char*>inside != target:
                copy_line(<Store*>NULL, target, out.row_stride, tile.n_positions, inside)
        number += width


cdef void fill_lines(
    const Position[::1] x, const Position[::1] xp, Options* options, const Lines* fp,
    const Lines* out, floating[::1] rows,
) noexcept nogil:
    cdef Py_ssize_t first = 0, base = aligned_start(rows)
    cdef bint across = 2 * fp.n_lines * fp.n_channels * sizeof(floating) > VECTOR_BYTES
    cdef Tile tile
    tile.n_positions = tile.n_rows = tile.interval = 0
    options.limits.most_rows = ACROSS_ROWS if across else MAX_ROWS
    options.limits.most_positions = (
        MAX_POSITIONS if not across else STRIP_POSITIONS if takes_strips(out) else ACROSS_POSITIONS
    )
    while first < x.shape[0]:
        locate(x, first, xp, &options.limits, &tile, &rows[base + FRACTIONS])
        weigh_steps(&tile, rows, base)
        if across:
            fill_tile(<Across*>NULL, &tile, options, fp, out, first, rows, base)
        else:
            fill_tile(<Along*>NULL, &tile, options, fp, out, first, rows, base)
        first += tile.n_positions


cdef int fill(
    const Position[::1] x, const Position[::1] xp, Options* options, const Lines* fp,
    const Lines* out, floating[::1] rows,
) except -1:
    if not (0 < xp.shape[0] == fp.n_rows and x.shape[0] == out.n_rows):
        raise ValueError("the positions do not match the samples or the result")
    if options.gaps != OMIT:
        with nogil:
            fill_lines(x, xp, options, fp, out, rows)
        return 0

    # Each channel keeps its own samples, and so needs its own search.
    cdef Position[::1] kept_xp = empty(fp.n_rows, "f8" if Position is double else "i8")
    cdef floating[::1] kept = empty(fp.n_rows, float_type(fp.itemsize))
    cdef Lines one = Lines(<char*>&kept[0], fp.itemsize, 1, 0, 1, 0, fp.itemsize, 0)
    cdef Lines target = Lines(NULL, out.itemsize, 1, out.n_rows, 1, 0, out.row_stride, 0)
    cdef Py_ssize_t number, i
    cdef char* start
    with nogil:
        for number in range(fp.n_lines * fp.n_channels):
            start, one.n_rows = channel_start(fp, number), 0
            for i in range(fp.n_rows):
                kept[one.n_rows] = (<floating*>(start + i * fp.row_stride))[0]
                kept_xp[one.n_rows] = xp[i]
                one.n_rows += kept[one.n_rows] != INFINITY
            if one.n_rows == 0:
                kept[0], one.n_rows = NAN, 1
            target.data = channel_start(out, number)
            fill_lines[Position, floating](x, kept_xp[:one.n_rows], options, &one, &target, rows)
    return 0


def interpolate(x, xp, fp, out, int axis, left, right, double max_gap, bint monotone, int gaps):
    """Fill `out` with the values at x, along `axis`. `left` and `right` are real or None.

    x and the increasing xp are contiguous, and both float64 or both int64. Unless `gaps` is
    NO_GAPS, a sample that is +infinity is missing.
    """
    cdef Lines samples, target
    cdef Options options
    described = see_pair(fp, out, axis, &samples, &target)
    options.limits = Limits(0, 0, max_gap, left is None, right is None)
    options.constants[-1 - UNDEFINED] = NAN
    options.constants[-1 - BELOW] = NAN if left is None else left
    options.constants[-1 - ABOVE] = NAN if right is None else right
    options.monotone, options.gaps = monotone, gaps
    cdef Scratch scratch = borrow_scratch(CUBIC_SCRATCH * target.itemsize)
    if xp.dtype.kind == "f":
        if target.itemsize == 4:
            fill[double, float](x, xp, &options, &samples, &target, scratch.singles)
        else:
            fill[double, double](x, xp, &options, &samples, &target, scratch.doubles)
    elif target.itemsize == 4:
        fill[int64_t, float](x, xp, &options, &samples, &target, scratch.singles)
    else:
        fill[int64_t, double](x, xp, &options, &samples, &target, scratch.doubles)
    idle_scratch.append(scratch)
    write_back(described, out)


cdef inline bint is_step(Position low, Position high) noexcept nogil:
    cdef double step = distance(low, high)
    return (low < high) & (step >= DBL_MIN) & (step <= DBL_MAX / 4) & (not is_undefined(low))


cdef Py_ssize_t first_fault(const Position[::1] xp, bint falling) except -2:
    cdef Py_ssize_t i, n_steps = 0, back = falling
    if xp.shape[0] and (is_undefined(xp[0]) or not distance(xp[0], xp[0]) == 0):
        return 0
    for i in range(1, xp.shape[0]):  # with no early exit, so that it is vectorised
        n_steps += is_step(xp[i - 1 + back], xp[i - back])
    if n_steps < xp.shape[0] - 1:
        for i in range(1, xp.shape[0]):
            if not is_step(xp[i - 1 + back], xp[i - back]):
                return i
    return -1


def first_disorder(xp, bint falling):
    """Return the first position that is missing or no usable step beyond the last; or -1."""
    if xp.dtype.kind == "f":
        return first_fault[double](xp, falling)
    return first_fault[int64_t](xp, falling)
