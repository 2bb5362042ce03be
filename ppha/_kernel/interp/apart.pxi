# Channels that each keep their own samples, because they have their own positions or omit some.

cdef enum:
    SEAM = MARGIN + 2  # samples that continue a period at each end

SEAM_SAMPLES = SEAM


cdef inline Position laps_on(Position x, int64_t n_laps, Position period) noexcept nogil:
    if Position is double:
        return x + n_laps * period
    else:
        return <int64_t>(<uint64_t>x + <uint64_t>n_laps * <uint64_t>period)


cdef void continue_lap(
    Position* positions, floating* values, Py_ssize_t n, Position period, bint has_closing,
    bint skips_first,
) noexcept nogil:
    """Write SEAM samples of other laps before the n samples of one period, and after them.

    A closing sample stands for the first of the next lap, and does not repeat.
    """
    cdef Py_ssize_t length = max(n - has_closing, 1), number, rank, k
    cdef Position moved
    for k in range(SEAM):  # rounding must not turn a step back
        rank = length - 1 - k % length
        moved = laps_on(positions[rank], -1 - k // length, period)
        positions[-1 - k], values[-1 - k] = min(moved, positions[-k]), values[rank]
        number = length + skips_first + k
        moved = laps_on(positions[number % length], number // length, period)
        positions[n + k], values[n + k] = max(moved, positions[n + k - 1]), values[number % length]


cdef bint take_samples(
    const Lines* xp, const Lines* fp, Py_ssize_t number, Task* task, Position* positions,
    floating* values, Py_ssize_t* n_kept,
) noexcept nogil:
    """Copy a channel's samples and positions, rising, without those that the task omits.

    Fit the task's max_gap to them, and tell whether there was any position. If no sample is left,
    NaN stands in from the first position to the last.
    """
    cdef Py_ssize_t first, way, n = 0, k
    cdef Py_ssize_t count = take_line(xp, number, positions, &first, &way)
    cdef char* line = channel_start(fp, number) + first * fp.row_stride
    cdef Py_ssize_t stride = way * fp.row_stride
    cdef bint keeps_all = not task.omits
    cdef floating value
    cdef Position start = positions[0] if count else 0
    cdef Position end = positions[count - 1] if count else 0
    task.max_gap = for_line(task.max_gap, positions, count)
    for k in range(count):
        PREFETCH(line + k * stride + LINE_BYTES)
        value = (<floating*>(line + k * stride))[0]
        values[n] = value
        positions[n] = positions[k]
        n += keeps_all | (value == value)  # under "omit" every NaN is missing
    if n == 0:
        n = 2 if count > 1 else 1
        values[0] = values[n - 1] = NAN
        positions[0], positions[n - 1] = start, end
    n_kept[0] = n
    return count > 0


cdef bint take_channel(
    const Lines* xp, const Lines* fp, Py_ssize_t number, Task* task, Position* positions,
    floating* values, Py_ssize_t* n_kept,
) noexcept nogil:
    """As `take_samples`. But a lap comes with SEAM more samples at each end, which are taken anew.

    Those that were given may be missing, and the ones that are left may lie at any distance.
    """
    if not task.cycle.is_periodic or fp.n_rows <= 2 * SEAM:
        return take_samples(xp, fp, number, task, positions, values, n_kept)
    cdef Lines known = some_rows(xp, SEAM, xp.n_rows - SEAM)
    cdef Lines lap = some_rows(fp, SEAM, fp.n_rows - SEAM)
    cdef char* line = channel_start(&lap, number)
    cdef floating first = (<floating*>line)[0]
    cdef floating last = (<floating*>(line + (lap.n_rows - 1) * lap.row_stride))[0]
    cdef bint is_closed = task.cycle.is_closed
    take_samples(&known, &lap, number, task, positions + SEAM, values + SEAM, n_kept)
    continue_lap(
        positions + SEAM, values + SEAM, n_kept[0], one_of(task.cycle.period, positions),
        is_closed and last == last, is_closed and first == first,
    )
    n_kept[0] += 2 * SEAM
    return True
