# Find the interval of each position, a batch at a time. Every channel then reuses the answer.
#
# A batch also says which samples it needs, each in a slot of scratch. Positions that lie close
# together share one window of samples. Scattered ones get a window of 8 each, and those windows
# are interleaved, so that they too fill vectors:
#
#     slot = row * n_windows + window          holds sample  origins[window] + row
#
# So nothing is stored for all the samples, in any order of positions.

cdef enum:
    MAX_SLOTS = 256
    MAX_POSITIONS = 2048
    MARGIN = 3  # interval i needs samples i - 3 ... i + 4, if a run ends near it
    LEAST_ROWS = 2 * MARGIN + 2
    MAX_WINDOWS = MAX_SLOTS // LEAST_ROWS
    GROUP = 16  # positions are taken so many at a time
    MOST_SKIPPED = 4  # samples to a position, up to which one window pays
    LEAST_SPAN = 3  # positions to an interval, from which it pays to go interval by interval

ctypedef struct Limits:
    Py_ssize_t n_samples, most_slots, most_positions
    Py_ssize_t itemsize  # of the values
    bint takes_spans
    MaxGap max_gap

ctypedef struct Batch:
    Limits limits
    Py_ssize_t n_positions, n_rows, n_windows
    Py_ssize_t likely[2]  # the intervals between which the next batch looks first
    Py_ssize_t origins[MAX_WINDOWS]  # may lie before the first sample
    double steps[MAX_SLOTS]  # to the next row; NaN beyond the ends, at a jump and across a gap
    # For each position: how far into its interval it lies, and the slot where that starts.
    double fractions[MAX_POSITIONS]
    Py_ssize_t slots[MAX_POSITIONS]
    Py_ssize_t span  # sorted positions to an interval, if so many that those two are not needed
    bint is_inside  # known to have no position that is missing or beyond the samples


cdef inline void start_batches(
    Batch* batch, Py_ssize_t n_samples, MaxGap max_gap, Py_ssize_t itemsize,
) noexcept nogil:
    batch.limits = Limits(n_samples, MAX_SLOTS, MAX_POSITIONS, itemsize, True, max_gap)
    batch.likely = [0, 0]


cdef inline double least_fraction(const Batch* batch) noexcept nogil:
    """A fraction must not lose its sign when it is rounded to the values' precision."""
    return FLT_MIN if batch.limits.itemsize == 4 else DBL_MIN


cdef inline void find_fractions(
    const Position* x, const Position* xp, Batch* batch,
) noexcept nogil:
    """`slots` holds the intervals."""
    cdef Py_ssize_t k, last = batch.limits.n_samples - 1
    cdef double least = least_fraction(batch)
    cdef Position low[MAX_POSITIONS]
    cdef Position high[MAX_POSITIONS]
    for k in range(batch.n_positions):
        low[k], high[k] = xp[batch.slots[k]], xp[batch.slots[k] + (batch.slots[k] < last)]
    for k in range(batch.n_positions):
        batch.fractions[k] = fraction_of(
            x[k], low[k], high[k], 1 / distance(low[k], high[k]), least
        )


cdef inline void set_window(Batch* batch, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    """Give the batch one window, for these intervals."""
    batch.origins[0], batch.n_rows, batch.n_windows = first - MARGIN, last - first + LEAST_ROWS, 1


cdef inline void search_likely(
    const Position* x, Py_ssize_t count, const Position* xp, const Batch* batch, Py_ssize_t* found,
) noexcept nogil:
    cdef Py_ssize_t k, n_inside = 0, last = batch.limits.n_samples - 1
    cdef Py_ssize_t low = batch.likely[0], high = min(batch.likely[1], last)
    for k in range(count):
        n_inside += (xp[low] <= x[k]) & (x[k] < xp[high])
    if n_inside < count:
        low, high = 0, last
    search(x, count, xp, found, low, high)


cdef void locate(
    const Position* x, Py_ssize_t n_left, const Position* xp, Batch* batch,
) noexcept nogil:
    """Fill the batch with the first few of `n_left` positions, in the way that suits them."""
    cdef Py_ssize_t last = batch.limits.n_samples - 1, low, high, count, k
    cdef Py_ssize_t most = min(n_left, batch.limits.most_positions)
    cdef Py_ssize_t most_intervals = batch.limits.most_slots - LEAST_ROWS + 1
    cdef Py_ssize_t most_windows = min(most, batch.limits.most_slots // LEAST_ROWS)
    search_likely(x, 1, xp, batch, &low)
    high, k = low, low + most_intervals
    count = sorted_run(x, most, xp[min(k, last)], k <= last)
    if count >= most_windows:
        search(x + count - 1, 1, xp, &high, low, min(k - 1, last))

    batch.span, batch.is_inside = 0, False
    if count >= most_windows and high - low <= count * MOST_SKIPPED:
        batch.n_positions, batch.likely = count, [high, high + GROUP]
        batch.is_inside = xp[0] <= x[0] and x[count - 1] <= xp[last]
        set_window(batch, low, high)
        if batch.limits.takes_spans and count >= LEAST_SPAN * (high - low) + 1:
            batch.span = count // (high + 1 - low) + 1
        else:
            walk(x, count, xp, batch.slots, low, high)
    elif last < most_intervals and last <= most * MOST_SKIPPED:
        batch.n_positions = most
        set_window(batch, 0, last)
        search(x, most, xp, batch.slots, 0, last)
    else:
        batch.n_positions, batch.n_rows, batch.n_windows = most_windows, LEAST_ROWS, most_windows
        search_likely(x, most_windows, xp, batch, batch.slots)
        high = batch.slots[most_windows - 1]
        batch.likely = [high, high + 3 * max(high - low, 0) // 2]
        for k in range(most_windows):
            batch.origins[k] = batch.slots[k] - MARGIN

    if not batch.span:
        find_fractions(x, xp, batch)
        low, high = batch.origins[0], batch.n_windows
        for k in range(batch.n_positions):
            batch.slots[k] = batch.slots[k] - low if high == 1 else MARGIN * high + k
    measure_steps(xp, batch)
