# Many positions in no order: find all the slopes of a channel once, and look them up.
#
# The table of n samples has three parts of n + 1 numbers: the samples, their leaving slopes and
# their arriving slopes.

cdef enum:
    TABLE_PARTS = 3


cdef void tabulate(
    const Position* xp, const Lines* channel, Py_ssize_t pitch, const Task* task, floating* table,
    floating[::1] scratch,
) noexcept nogil:
    """Write a channel's table, whose parts lie `pitch` apart."""
    cdef Py_ssize_t n = channel.n_rows, first = 0, count, size
    cdef Batch batch
    start_batches(&batch, n, task.max_gap, sizeof(floating))
    while first < n:
        count = min(n - first, <Py_ssize_t>(MAX_SLOTS - LEAST_ROWS))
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
        tabulate(xp, &channel, pitch, task, table, scratch)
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


cdef object tabulate_all(const Position* xp, const Lines* fp, const Task* task):
    """Return the tables of all the channels, with shape (channels, TABLE_PARTS, n + 1)."""
    cdef Py_ssize_t pitch = fp.n_rows + 1, number
    tables = np.zeros((count_channels(fp), TABLE_PARTS, pitch), float_type(fp.itemsize))
    cdef char* table = <char*>address_of(tables)
    cdef Scratch borrowed = borrow_scratch(CUBIC_SCRATCH * fp.itemsize)
    cdef Task fitted = task[0]
    cdef Lines channel
    fitted.max_gap = for_line(task.max_gap, xp, fp.n_rows)
    for number in range(count_channels(fp)):
        channel = one_channel(fp, number)
        if fp.itemsize == 4:
            tabulate(xp, &channel, pitch, &fitted, <float*>table, borrowed.singles)
        else:
            tabulate(xp, &channel, pitch, &fitted, <double*>table, borrowed.doubles)
        table += TABLE_PARTS * pitch * fp.itemsize
    keep_scratch(borrowed)
    return tables
