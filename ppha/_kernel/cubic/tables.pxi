# Many positions in no order: find all the slopes of a channel once, and look them up.
#
# A guide cuts the range of the samples into equal cells, and lists the last sample before each.
# A search then bisects only the samples of a cell, so no grid makes it worse than logarithmic.

cdef enum:
    LOOKUPS = 256  # positions in a batch
    MAX_TABLE = 1 << 24  # samples; beyond that the memory matters more than the time

ctypedef struct Table:
    void* values  # the samples, then their leaving and their arriving slopes; NULL if not wanted
    int32_t* guide
    Py_ssize_t n_cells


cdef inline bint wants_table(
    const Position* x, Py_ssize_t n_positions, const Lines* fp,
) noexcept nogil:
    return (
        n_positions > LOOKUPS and fp.n_rows <= min(4 * n_positions, <Py_ssize_t>MAX_TABLE)
        and not (goes_across(fp) and fp.n_rows <= ACROSS_SLOTS - LEAST_ROWS)
        and sorted_run(x, 4 * GROUP, x[0], False) < 4 * GROUP
    )


cdef object allocate_table(Table* table, const Lines* fp):
    """Return the array that holds the table."""
    cdef Py_ssize_t n_bytes = 3 * (fp.n_rows + 1) * fp.itemsize
    cdef Py_ssize_t n_cells = 2 * fp.n_rows
    memory = empty(n_bytes // 8 + n_cells // 2 + 3, FLOAT64)
    cdef double[::1] view = memory
    table.values, table.guide, table.n_cells = &view[0], <int32_t*>&view[n_bytes // 8 + 1], n_cells
    return memory


cdef inline int32_t cell_of(Position x, Position low, double scale, double n_cells) noexcept nogil:
    return <int32_t>lesser(greater(distance(low, x) * scale if x > low else 0, 0), n_cells)


cdef void tabulate(
    const Position* xp, char* line, Py_ssize_t stride, Shaping shaping, Batch* batch,
    floating* table, floating[::1] scratch,
) noexcept nogil:
    cdef Py_ssize_t n = batch.limits.n_samples, first = 0, count, size
    while first < n:
        count = min(n - first, <Py_ssize_t>(MAX_SLOTS - LEAST_ROWS))
        set_window(batch, first, first + count - 1)
        measure_steps(xp, batch)
        shaping.is_ragged = find_ratios(batch, 1, scratch)
        load_line(batch, line, stride, 1, &scratch[SAMPLES])
        find_slopes(<Uneven*>NULL, batch, 1, shaping, scratch)
        size = count * sizeof(floating)
        memcpy(table + first, &scratch[SAMPLES + MARGIN], size)
        memcpy(table + (n + 1) + first, &scratch[LEAVING + MARGIN], size)
        memcpy(table + 2 * (n + 1) + first + 1, &scratch[ARRIVING + MARGIN + 1], size)
        first += count
    table[n] = 0  # read, to no effect, at the last sample


cdef void look_up_lines(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    const Table* table, floating[::1] scratch,
) noexcept nogil:
    cdef Py_ssize_t n = fp.n_rows, number, first, count, k, size
    cdef double n_cells = table.n_cells, scale = n_cells / distance(xp[0], xp[n - 1])
    cdef Position low = xp[0]
    cdef int32_t* guide = table.guide
    cdef int32_t cells[LOOKUPS]
    cdef int32_t latest = 0
    cdef floating* values = <floating*>table.values
    cdef Lines samples, target
    cdef Batch batch
    for k in range(table.n_cells + 2):
        guide[k] = 0
    for k in range(n):
        guide[cell_of(xp[k], low, scale, n_cells) + 1] = k
    for k in range(table.n_cells + 2):
        guide[k] = latest = max(latest, guide[k])

    start_batches(&batch, n, task.max_gap, sizeof(floating))
    for number in range(fp.n_lines * fp.n_channels):
        samples = one_line(channel_start(fp, number), n, fp.row_stride)
        target = one_line(channel_start(out, number), out.n_rows, out.row_stride)
        tabulate(xp, samples.data, fp.row_stride, task.shaping, &batch, values, scratch)
        first = 0
        while first < out.n_rows:
            batch.n_positions = count = min(out.n_rows - first, <Py_ssize_t>LOOKUPS)
            for k in range(count):
                cells[k] = cell_of(x[first + k], low, scale, n_cells)
            size = 0
            for k in range(count):
                batch.slots[k] = guide[cells[k]]
                size = max(size, guide[cells[k] + 1] - batch.slots[k])
            for k in range(count):
                batch.slots[k] = min(batch.slots[k], n - 1 - size)
            bisect(x + first, count, xp, batch.slots, size + 1)
            find_fractions(x + first, xp, &batch)
            evaluate_each(&batch, values, values + (n + 1), values + 2 * (n + 1), &scratch[VALUES])
            copy_line(
                <Store*>NULL, target.data + first * out.row_stride, out.row_stride, count,
                &scratch[VALUES],
            )
            fill_outside(x, first, first + count, xp, task, &samples, &target, values)
            first += count
