# Locate the positions a batch at a time. Every channel then reuses the answer.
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
    MOST_SKIPPED = 4  # samples to a position, up to which one window pays
    LEAST_SPAN = 3  # positions to an interval, from which it pays to go interval by interval

# The cubic between two samples depends on this many samples at or beyond each of them.
REACH = MARGIN + 1

ctypedef struct Limits:
    Py_ssize_t n_samples
    Py_ssize_t most_slots
    Py_ssize_t most_positions
    Py_ssize_t itemsize  # of the values
    bint takes_spans
    MaxGap max_gap

ctypedef struct Batch:
    Limits limits
    Py_ssize_t n_positions
    Py_ssize_t n_rows  # of each window
    Py_ssize_t n_windows
    Py_ssize_t likely[2]  # the intervals between which the next batch looks first
    bint was_sparse  # the last batch passed so many samples that the next is scattered too
    Py_ssize_t origins[MAX_WINDOWS]  # may lie before the first sample
    double steps[MAX_SLOTS]  # to the next row; NaN beyond the ends, at a jump and across a gap
    # For each position: its interval, how far into that it lies, and the slot where that starts.
    Py_ssize_t intervals[MAX_POSITIONS]
    double fractions[MAX_POSITIONS]
    Py_ssize_t slots[MAX_POSITIONS]
    Py_ssize_t span  # sorted positions to an interval, if so many that those three are not needed
    bint is_inside  # known to have no position that is missing or beyond the samples


cdef inline void start_batches(
    Batch* batch, Py_ssize_t n_samples, MaxGap max_gap, Py_ssize_t itemsize,
) noexcept nogil:
    batch.limits = Limits(
        n_samples=n_samples, most_slots=MAX_SLOTS, most_positions=MAX_POSITIONS,
        itemsize=itemsize, takes_spans=True, max_gap=max_gap,
    )
    batch.likely = [0, 0]
    batch.was_sparse = False


cdef inline void set_window(Batch* batch, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    """Give the batch one window, for these intervals."""
    batch.n_windows = 1
    batch.origins[0] = first - MARGIN
    batch.n_rows = last - first + LEAST_ROWS


cdef inline void search_likely(
    const Position* x, Py_ssize_t count, const Position* xp, const Batch* batch, Py_ssize_t* found,
) noexcept nogil:
    """Search where the last batch suggests, or everywhere if not all the positions are there."""
    cdef Py_ssize_t last = batch.limits.n_samples - 1, n_inside = 0, k
    cdef Py_ssize_t low = batch.likely[0], high = min(batch.likely[1], last)
    for k in range(count):
        n_inside += (xp[low] <= x[k]) & (x[k] < xp[high])
    if n_inside < count:
        low, high = 0, last
    search(x, count, xp, found, low, high)


cdef inline void take_sorted(
    const Position* x, Py_ssize_t count, const Position* xp, Py_ssize_t low, Py_ssize_t high,
    Batch* batch,
) noexcept nogil:
    """Take sorted positions, which lie in the intervals low ... high."""
    batch.n_positions = count
    batch.likely = [high, high + GROUP]
    batch.is_inside = xp[0] <= x[0] and x[count - 1] <= xp[batch.limits.n_samples - 1]
    set_window(batch, low, high)
    if batch.limits.takes_spans and count >= LEAST_SPAN * (high - low) + 1:
        batch.span = count // (high + 1 - low) + 1
    else:
        walk(x, count, xp, batch.intervals, low, high)


cdef inline void take_scattered(
    const Position* x, Py_ssize_t count, const Position* xp, Batch* batch,
) noexcept nogil:
    """Take positions with a window for each."""
    cdef Py_ssize_t k
    batch.n_positions = batch.n_windows = count
    batch.n_rows = LEAST_ROWS
    search_likely(x, count, xp, batch, batch.intervals)
    for k in range(count):
        batch.origins[k] = batch.intervals[k] - MARGIN
    # If they are sorted, the next batch goes about as far again.
    cdef Py_ssize_t last = batch.intervals[count - 1]
    batch.likely = [last, last + 3 * max(last - batch.intervals[0], 0) // 2]
    batch.was_sparse = last - batch.intervals[0] > count * MOST_SKIPPED
    if batch.likely[1] - last <= 2 * LOOK_AHEAD:
        for k in range((min(batch.likely[1], batch.limits.n_samples) - last) // 8):
            PREFETCH(xp + last + 8 * k)


cdef void find_intervals(
    const Position* x, Py_ssize_t n_left, const Position* xp, Batch* batch,
) noexcept nogil:
    """Fill the batch with the first few of `n_left` positions, in the way that suits them."""
    cdef Py_ssize_t last = batch.limits.n_samples - 1
    cdef Py_ssize_t most = min(n_left, batch.limits.most_positions)
    cdef Py_ssize_t most_intervals = batch.limits.most_slots - LEAST_ROWS + 1
    cdef Py_ssize_t most_windows = min(most, batch.limits.most_slots // LEAST_ROWS)
    cdef Py_ssize_t low, high
    batch.span = 0
    batch.is_inside = False

    if batch.was_sparse and last >= most_intervals:
        take_scattered(x, most_windows, xp, batch)
        return
    search_likely(x, 1, xp, batch, &low)
    if most == 1:
        take_sorted(x, 1, xp, low, low, batch)
        return
    cdef Py_ssize_t stop = low + most_intervals  # one window reaches no further
    cdef Py_ssize_t n_sorted = count_sorted(x, most, xp[min(stop, last)], stop <= last)
    if n_sorted >= most_windows:
        search(x + n_sorted - 1, 1, xp, &high, low, min(stop - 1, last))
        if high - low <= n_sorted * MOST_SKIPPED:
            take_sorted(x, n_sorted, xp, low, high, batch)
            return

    if last < most_intervals and last <= most * MOST_SKIPPED:  # one window holds all the samples
        batch.n_positions = most
        set_window(batch, 0, last)
        search(x, most, xp, batch.intervals, 0, last)
    else:
        take_scattered(x, most_windows, xp, batch)


cdef inline void find_guided(
    const Position* x, Py_ssize_t n_left, const Position* xp, const Guide* guide, Batch* batch,
) noexcept nogil:
    """As `find_intervals`, through a guide. The one window is then all the samples."""
    batch.n_positions = min(n_left, <Py_ssize_t>GUIDED)
    batch.n_windows = 1
    batch.span = 0
    batch.is_inside = False
    search_guided(x, batch.n_positions, xp, batch.limits.n_samples, guide, batch.intervals)


cdef inline void find_fractions(
    const Position* x, const Position* xp, Batch* batch,
) noexcept nogil:
    cdef Py_ssize_t last = batch.limits.n_samples - 1, interval, k
    cdef double least = least_fraction(batch.limits.itemsize)
    cdef Position low[MAX_POSITIONS]
    cdef Position high[MAX_POSITIONS]
    for k in range(batch.n_positions):
        interval = batch.intervals[k]
        low[k], high[k] = xp[interval], xp[interval + (interval < last)]
    for k in range(batch.n_positions):
        batch.fractions[k] = fraction_of(
            x[k], inner_start(low[k], high[k]), high[k], 1 / distance(low[k], high[k]), least
        )


cdef inline void find_slots(Batch* batch) noexcept nogil:
    cdef Py_ssize_t origin = batch.origins[0], n_windows = batch.n_windows, k
    for k in range(batch.n_positions):
        batch.slots[k] = batch.intervals[k] - origin if n_windows == 1 else MARGIN * n_windows + k


cdef void locate(
    const Position* x, Py_ssize_t n_left, const Position* xp, Batch* batch,
) noexcept nogil:
    """Fill the batch with all that the cubic needs to know of the next few positions."""
    find_intervals(x, n_left, xp, batch)
    if not batch.span:
        find_fractions(x, xp, batch)
        find_slots(batch)
    measure_steps(xp, batch)
