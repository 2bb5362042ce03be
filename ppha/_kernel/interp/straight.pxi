# The methods that need only the two samples of an interval: a straight line, or a step.

cdef enum:
    PICKS = 256  # positions whose samples are chosen at a time, and stay in the nearest cache
    LEAST_ACROSS = 8  # adjacent channels, from which vectors go across them

# What a position takes from its interval.
cdef enum Choice:
    OWN_SAMPLE  # it lies on the first, or beyond an end
    EARLIER
    LATER
    LINE
    NOTHING  # the interval is a gap, or the sample is too far away

ctypedef struct Picks:
    Py_ssize_t count
    Py_ssize_t earlier[PICKS]  # the rows of the two samples
    Py_ssize_t later[PICKS]
    int64_t choices[PICKS]  # as wide as a double, for the vectors' sake
    double after[PICKS]  # the distance from the earlier sample
    double before[PICKS]  # and to the later
    double steps[PICKS]


cdef inline double on_line(
    double after, double before, double step, double first, double second,
) noexcept nogil:
    """The straight line, rounded as numpy.interp rounds it, and with its infinities."""
    cdef double slope = (second - first) / step
    cdef double value = slope * after + first
    cdef double backwards = second - slope * before
    cdef double level = first if first == second else NAN
    backwards = backwards if backwards == backwards else level
    return value if value == value else backwards


cdef inline double chosen_value(
    int64_t choice, double after, double before, double step, double first, double second,
    bint has_gaps,
) noexcept nogil:
    cdef double line = on_line(after, before, step, first, second)
    cdef double sample = second if choice == LATER else first
    cdef double value = line if choice == LINE else sample
    cdef bint is_beside_gap = has_gaps & (is_marked(first) | is_marked(second))
    value = NAN if (choice == NOTHING) | is_beside_gap else value
    return first if choice == OWN_SAMPLE else value


cdef inline bint is_past_middle(Position x, Position low, Position high) noexcept nogil:
    if Position is double:
        return x > low / 2 + high / 2  # rounded as SciPy's interp1d rounds it
    else:
        return <uint64_t>x - <uint64_t>low > <uint64_t>high - <uint64_t>x


cdef inline int64_t choice_for(
    Position x, Position low, Position high, Method method, MaxGap max_gap,
) noexcept nogil:
    cdef bint is_later = (method == NEXT) | (method == NEAREST) & is_past_middle(x, low, high)
    cdef int64_t choice = EARLIER + is_later
    choice = LINE if method == LINEAR else choice
    choice = NOTHING if is_gap(low, high, max_gap) else choice
    return choice if (low < x) & (x < high) else OWN_SAMPLE


cdef inline Py_ssize_t first_repeat(Position x, const Position* xp, Py_ssize_t last) noexcept nogil:
    """If x is the position of several samples, up to `last`, return the first; or else `last`."""
    cdef Py_ssize_t first = 0, middle
    if last == 0 or xp[last - 1] != x:
        return last
    while first < last:
        middle = (first + last) // 2
        if xp[middle] < x:
            first = middle + 1
        else:
            last = middle
    return first


cdef void pick(
    const Position* x, const Py_ssize_t* intervals, Py_ssize_t count, const Position* xp,
    Py_ssize_t n, const Task* task, Picks* picks,
) noexcept nogil:
    """Choose the samples for up to PICKS positions, whose intervals are known."""
    cdef Method method = task.method
    cdef MaxGap max_gap = task.max_gap
    cdef Position low[PICKS]
    cdef Position high[PICKS]
    cdef Position taken
    cdef Py_ssize_t k
    picks.count = count
    for k in range(count):
        picks.earlier[k] = intervals[k]
        picks.later[k] = min(intervals[k] + 1, n - 1)
    for k in range(count):
        low[k], high[k] = xp[picks.earlier[k]], xp[picks.later[k]]
    for k in range(count):
        picks.after[k] = distance(low[k], x[k])
        picks.before[k] = distance(x[k], high[k])
        picks.steps[k] = distance(low[k], high[k])
        picks.choices[k] = choice_for(x[k], low[k], high[k], method, max_gap)
    if task.tolerance < INFINITY:
        for k in range(count):
            taken = high[k] if picks.choices[k] == LATER else low[k]
            if abs(signed_distance(taken, x[k])) > task.tolerance:
                picks.choices[k] = NOTHING
    if method == NEAREST or method == NEXT:  # whose steps end at a sample, and do not start there
        for k in range(count):
            picks.earlier[k] = first_repeat(x[k], xp, picks.earlier[k])


cdef inline double picked_value(
    const Picks* picks, Py_ssize_t k, double first, double second, bint has_gaps,
) noexcept nogil:
    return chosen_value(
        picks.choices[k], picks.after[k], picks.before[k], picks.steps[k], first, second, has_gaps
    )


cdef void fill_picks_along(
    const Picks* picks, bint has_gaps, const Lines* fp, const Lines* out, Py_ssize_t first,
    floating[::1] scratch,
) noexcept nogil:
    """Write the picks' outputs, from row `first` on, one channel after another."""
    cdef Py_ssize_t stride = fp.row_stride, count = picks.count, number, k
    cdef floating earlier[PICKS]
    cdef floating later[PICKS]
    cdef floating* values
    cdef char* line
    cdef char* target
    for number in range(count_channels(fp)):
        line = channel_start(fp, number)
        for k in range(count):
            earlier[k] = (<floating*>(line + picks.earlier[k] * stride))[0]
            later[k] = (<floating*>(line + picks.later[k] * stride))[0]
        target = channel_start(out, number) + first * out.row_stride
        values = values_for(target, out.row_stride, scratch)
        for k in range(count):
            values[k] = picked_value(picks, k, earlier[k], later[k], has_gaps)
        store_values(values, count, target, out.row_stride)


cdef void fill_picks_across(
    const Picks* picks, bint has_gaps, const Lines* fp, const Lines* out, Py_ssize_t first,
    floating* _kind,
) noexcept nogil:
    """Write the picks' outputs, from row `first` on, with vectors across adjacent channels."""
    cdef Py_ssize_t n_channels = fp.n_channels, line, k, channel
    cdef const floating* earlier
    cdef const floating* later
    cdef floating* values
    cdef char* source
    cdef int64_t choice
    cdef double after, before, step
    for line in range(fp.n_lines):
        source = fp.data + line * fp.line_stride
        for k in range(picks.count):
            earlier = <floating*>(source + picks.earlier[k] * fp.row_stride)
            later = <floating*>(source + picks.later[k] * fp.row_stride)
            values = <floating*>(out.data + line * out.line_stride + (first + k) * out.row_stride)
            choice = picks.choices[k]
            after, before, step = picks.after[k], picks.before[k], picks.steps[k]
            for channel in range(n_channels):
                values[channel] = chosen_value(
                    choice, after, before, step, earlier[channel], later[channel], has_gaps
                )


cdef inline double in_interval(
    Position x, Position low, Position high, double first, double second,
) noexcept nogil:
    """The straight line inside an interval, and its first sample anywhere else."""
    cdef double value = on_line(
        distance(low, x), distance(x, high), distance(low, high), first, second
    )
    return value if (low < x) & (x < high) else first


cdef void line_spans(
    const Position* x, const Position* xp, const Batch* batch, const Lines* channel,
    floating* values,
) noexcept nogil:
    """One channel's straight lines, interval by interval, as `evaluate_spans` takes the cubic."""
    cdef Py_ssize_t last_slot = batch.n_rows - MARGIN - 2, stop = batch.n_positions
    cdef Py_ssize_t j = 0, slot, earlier, later, count, k
    cdef Position low, high
    cdef double first, second
    for slot in range(MARGIN, last_slot + 1):
        earlier, later = sample_in(batch, slot, 0), sample_in(batch, slot + 1, 0)
        low, high = xp[earlier], xp[later]
        first = (<floating*>(channel.data + earlier * channel.row_stride))[0]
        second = (<floating*>(channel.data + later * channel.row_stride))[0]
        count = GROUP
        while count == GROUP and j + GROUP <= stop:
            for k in range(GROUP // 8):
                PREFETCH(x + j + MAX_POSITIONS + 8 * k)
                PREFETCH(values + j + AHEAD + 8 * k)
            count = 0
            for k in range(GROUP):
                count += x[j + k] < high
                values[j + k] = in_interval(x[j + k], low, high, first, second)
            j += count
        while j < stop and (slot == last_slot or count == GROUP and x[j] < high):
            values[j] = in_interval(x[j], low, high, first, second)
            j += 1


cdef void line_each(
    const Position* x, const Position* xp, const Batch* batch, const Lines* channel,
    floating* values,
) noexcept nogil:
    """One channel's straight lines, with a position in each lane."""
    cdef Py_ssize_t last = channel.n_rows - 1, stride = channel.row_stride
    cdef Py_ssize_t done = 0, count, earlier, later, k
    cdef const char* line = channel.data
    cdef Position low[PICKS]
    cdef Position high[PICKS]
    cdef double first[PICKS]
    cdef double second[PICKS]
    cdef Py_ssize_t ahead = LOOK_AHEAD * stride if batch.is_inside else 0  # so they are sorted
    while done < batch.n_positions:
        count = min(batch.n_positions - done, <Py_ssize_t>PICKS)
        for k in range(count):
            earlier = batch.intervals[done + k]
            later = earlier + (earlier < last)
            PREFETCH(line + earlier * stride + ahead)
            low[k], high[k] = xp[earlier], xp[later]
            first[k] = (<floating*>(line + earlier * stride))[0]
            second[k] = (<floating*>(line + later * stride))[0]
        for k in range(count):
            values[done + k] = in_interval(x[done + k], low[k], high[k], first[k], second[k])
        done += count


cdef inline bint has_adjacent_channels(const Lines* lines) noexcept nogil:
    return lines.n_channels >= LEAST_ACROSS and lines.channel_stride == lines.itemsize


cdef void fill_lines(
    const Position* x, const Position* xp, const Batch* batch, const Lines* fp, const Lines* out,
    Py_ssize_t first, floating[::1] scratch,
) noexcept nogil:
    """Write the batch's outputs, from row `first` on, as straight lines with no gaps."""
    cdef Py_ssize_t number
    cdef Lines channel
    cdef floating* values
    cdef char* target
    for number in range(count_channels(fp)):
        channel = one_channel(fp, number)
        target = channel_start(out, number) + first * out.row_stride
        values = values_for(target, out.row_stride, scratch)
        if batch.span:
            line_spans(x + first, xp, batch, &channel, values)
        else:
            line_each(x + first, xp, batch, &channel, values)
        store_values(values, batch.n_positions, target, out.row_stride)


cdef void fill_picks(
    const Position* x, const Position* xp, const Batch* batch, const Task* task, const Lines* fp,
    const Lines* out, Py_ssize_t first, floating[::1] scratch,
) noexcept nogil:
    """Write the batch's outputs, from row `first` on, by any of these methods and with gaps."""
    cdef Py_ssize_t done = 0, count
    cdef bint has_gaps = task.shaping.has_gaps
    cdef Picks picks
    while done < batch.n_positions:
        count = min(batch.n_positions - done, <Py_ssize_t>PICKS)
        pick(x + first + done, &batch.intervals[done], count, xp, fp.n_rows, task, &picks)
        if has_adjacent_channels(fp) and has_adjacent_channels(out):
            fill_picks_across(&picks, has_gaps, fp, out, first + done, <floating*>NULL)
        else:
            fill_picks_along(&picks, has_gaps, fp, out, first + done, scratch)
        done += count


cdef void fill_straight(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    const Guide* guide, floating[::1] scratch,
) noexcept nogil:
    cdef bint has_gaps = task.max_gap.length < INFINITY or task.shaping.has_gaps
    cdef bint is_plain = task.method == LINEAR and not (has_gaps or has_adjacent_channels(fp))
    cdef Py_ssize_t first = 0
    cdef Batch batch
    start_batches(&batch, fp.n_rows, task.max_gap, sizeof(floating))
    batch.limits.takes_spans = is_plain
    while first < out.n_rows:
        if guide.samples == NULL:
            find_intervals(x + first, out.n_rows - first, xp, &batch)
        else:
            find_guided(x + first, out.n_rows - first, xp, guide, &batch)
        if is_plain:
            fill_lines(x, xp, &batch, fp, out, first, scratch)
        else:
            fill_picks(x, xp, &batch, task, fp, out, first, scratch)
        if not batch.is_inside:
            fill_outside(x, first, first + batch.n_positions, xp, task, fp, out, scratch)
        first += batch.n_positions
