# Many positions in no order: find all the slopes of a channel once, and look them up.
#
# The cubic's table of n samples has three parts of n + 1 numbers: the samples, their leaving slopes
# and their arriving slopes.

cdef enum:
    TABLE_PARTS = 3
    TABULATED = 1 << 16  # samples at a time, between which Ctrl-C gets through


cdef void tabulate(
    const Position* xp, const Lines* channel, Py_ssize_t first, Py_ssize_t stop, const Task* task,
    floating* table, floating[::1] scratch,
) noexcept nogil:
    """Write a channel's table, for the samples first ... stop - 1."""
    cdef Py_ssize_t n = channel.n_rows, pitch = n + 1, count, size
    cdef Batch batch
    start_batches(&batch, n, task.max_gap, sizeof(floating))
    while first < stop:
        count = min(stop - first, <Py_ssize_t>(MAX_SLOTS - LEAST_ROWS))
        find_slopes_between(xp, channel, first, first + count - 1, task.shaping, &batch, scratch)
        size = count * sizeof(floating)
        memcpy(table + first, &scratch[SAMPLES + MARGIN], size)
        memcpy(table + pitch + first, &scratch[LEAVING + MARGIN], size)
        memcpy(table + 2 * pitch + first + 1, &scratch[ARRIVING + MARGIN + 1], size)
        first += count
    table[n] = 0  # read, to no effect, at the last sample


cdef void look_up_cubic(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    const Guide* guide, floating* table, floating[::1] scratch,
) noexcept nogil:
    """Fill `out` one channel after another, each through the table."""
    cdef Py_ssize_t pitch = fp.n_rows + 1, number, first
    cdef Lines channel, target
    cdef floating* values
    cdef char* start
    cdef Batch batch
    start_batches(&batch, fp.n_rows, task.max_gap, sizeof(floating))
    for number in range(count_channels(fp)):
        channel, target = one_channel(fp, number), one_channel(out, number)
        tabulate(xp, &channel, 0, fp.n_rows, task, table, scratch)
        first = 0
        while first < out.n_rows:
            find_guided(x + first, out.n_rows - first, xp, guide, &batch)
            find_fractions(x + first, xp, &batch)
            start = target.data + first * out.row_stride
            values = values_for(start, out.row_stride, scratch)
            evaluate_each(&batch, batch.intervals, table, table + pitch, table + 2 * pitch, values)
            store_values(values, batch.n_positions, start, out.row_stride)
            fill_outside(x, first, first + batch.n_positions, xp, task, &channel, &target, scratch)
            first += batch.n_positions


cdef bint tabulate_lines(const Position* xp, const Lines* channel, double* table) noexcept nogil:
    """Write each sample and the slope after it. Tell whether they need no care in `on_line`."""
    cdef Py_ssize_t n = channel.n_rows, n_plain = 0, i
    cdef double sample, step
    for i in range(n):
        table[2 * i] = number_at(channel, i, 0)
    for i in range(n):
        sample, step = table[2 * i], distance(xp[i], xp[i + 1]) if i < n - 1 else 1
        table[2 * i + 1] = (table[2 * min(i + 1, n - 1)] - sample) / step
        n_plain += is_finite(table[2 * i + 1] * step) and (sample != 0 or copysign(1, sample) > 0)
    return n_plain == n


cdef bint look_up_lines(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    const Guide* guide, double* table, floating[::1] scratch,
) noexcept nogil:
    """Fill one channel with straight lines, if the guide's cells have at most one sample each.

    Tell whether it could. There is then no search and no division for a position.
    """
    cdef Py_ssize_t n = fp.n_rows, first = 0, count, i, k
    if guide.fullest > 1 or n < 2 or task.max_gap.length < INFINITY:
        return False
    if not tabulate_lines(xp, fp, table):
        return False
    cdef Position low = xp[0], high = xp[n - 1]
    cdef Position inside[GUIDED]
    cdef int32_t cells[GUIDED]
    cdef const int32_t* samples = guide.samples
    cdef floating* values
    cdef char* start
    while first < out.n_rows:
        count = min(out.n_rows - first, <Py_ssize_t>GUIDED)
        start = out.data + first * out.row_stride
        values = values_for(start, out.row_stride, scratch)
        for k in range(count):
            inside[k] = x[first + k] if x[first + k] > low else low
            inside[k] = inside[k] if inside[k] < high else high
            cells[k] = cell_of(inside[k], low, guide.cells_per_unit, guide.n_cells)
        for k in range(count):
            i = min(samples[cells[k]], n - 2)
            i += xp[i + 1] <= inside[k]
            values[k] = table[2 * i + 1] * distance(xp[i], inside[k]) + table[2 * i]
        store_values(values, count, start, out.row_stride)
        fill_outside(x, first, first + count, xp, task, fp, out, scratch)
        first += count
    return True


cdef object tabulate_all(const Position* xp, const Lines* fp, const Task* task):
    """Return the tables of all the channels, with shape (channels, TABLE_PARTS, n + 1)."""
    cdef Py_ssize_t pitch = fp.n_rows + 1, number, first, stop
    tables = np.zeros((count_channels(fp), TABLE_PARTS, pitch), float_type(fp.itemsize))
    cdef char* table = <char*>address_of(tables)
    cdef Scratch borrowed = borrow_scratch(CUBIC_SCRATCH * fp.itemsize)
    cdef Task fitted = task[0]
    cdef Lines channel
    fitted.max_gap = for_line(task.max_gap, xp, fp.n_rows)
    for number in range(count_channels(fp)):
        channel = one_channel(fp, number)
        for first in range(0, fp.n_rows, TABULATED):
            PyErr_CheckSignals()
            stop = min(first + TABULATED, fp.n_rows)
            if fp.itemsize == 4:
                tabulate(xp, &channel, first, stop, &fitted, <float*>table, borrowed.singles)
            else:
                tabulate(xp, &channel, first, stop, &fitted, <double*>table, borrowed.doubles)
        table += TABLE_PARTS * pitch * fp.itemsize
    keep_scratch(borrowed)
    return tables
