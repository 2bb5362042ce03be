# The entry points of `interp`, and the choice of the loop that suits a call.


cdef inline void fill_shared(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    Guide* guide, floating* table, floating[::1] scratch,
) noexcept nogil:
    """Fill `out` from channels that share the rising positions xp, through the guide if any."""
    if guide.samples != NULL:
        write_guide(guide, xp, fp.n_rows)
    if task.method != CUBIC:
        fill_straight(x, xp, task, fp, out, guide, scratch)
    elif guide.samples != NULL:
        look_up_cubic(x, xp, task, fp, out, guide, table, scratch)
    else:
        fill_cubic(x, xp, task, fp, out, scratch)


cdef bint take_channel(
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


cdef int fill_apart(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
    Guide* guide, floating* table, floating[::1] scratch,
) except -1:
    """Fill `out` from channels that each keep their own samples, and so are calls of their own."""
    copies = empty((2, fp.n_rows), FLOAT64)
    cdef Position* positions = <Position*>address_of(copies)
    cdef floating* values = <floating*>(positions + fp.n_rows)
    cdef Lines channel = one_line(values, fp.n_rows, sizeof(floating), sizeof(floating))
    cdef Lines target
    cdef Task own
    cdef Py_ssize_t number
    with nogil:
        for number in range(count_channels(fp)):
            own = task[0]
            if not take_channel(xp, fp, number, &own, positions, values, &channel.n_rows):
                own = NO_POSITIONS
                own.method = task.method
            target = one_channel(out, number)
            fill_shared(x, positions, &own, &channel, &target, guide, table, scratch)
    return 0


cdef int fill_typed(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
    floating[::1] scratch,
) except -1:
    cdef bint is_shared = not (task.omits or task.has_own_positions)
    cdef bint needs_no_table = is_shared and task.method == CUBIC and fits_one_window(fp, out)
    cdef Guide guide = Guide(samples=NULL, n_cells=0, cells_per_unit=0)
    cdef floating* table = NULL
    if pays_for_guide(x, out.n_rows, fp.n_rows) and not needs_no_table:
        _guide_memory = allocate_guide(&guide, fp.n_rows)
        if task.method == CUBIC:
            table_memory = empty(TABLE_PARTS * (fp.n_rows + 1), float_type(sizeof(floating)))
            table = <floating*>address_of(table_memory)
    if not is_shared:
        return fill_apart(x, xp, task, fp, out, &guide, table, scratch)

    cdef Task fitted = task[0]
    fitted.max_gap = for_line(task.max_gap, <Position*>xp.data, xp.n_rows)
    with nogil:
        fill_shared(x, <Position*>xp.data, &fitted, fp, out, &guide, table, scratch)
    return 0


cdef int fill(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
) except -1:
    """Fill `out` with the values at x, which has a position for each of its rows."""
    cdef Scratch borrowed = borrow_scratch(CUBIC_SCRATCH * out.itemsize)
    if out.itemsize == 4:
        fill_typed(x, xp, task, fp, out, borrowed.singles)
    else:
        fill_typed(x, xp, task, fp, out, borrowed.doubles)
    keep_scratch(borrowed)
    return 0


def interpolate(x, xp, fp, out, int axis, options, bint has_gaps):
    """Fill `out` with the values at x, along `axis`. `left` and `right` of the options are real.

    x and xp are both float64 or both int64. xp rises; or it has the shape of fp, and each line
    rises or falls. With `has_gaps`, the missing samples are the NaNs with a minus sign.
    """
    cdef Lines wanted, known, samples, target
    described = view_pair(fp, out, axis, &samples, &target)
    _x = view_positions(x, 0, &wanted)
    _xp = view_positions(xp, axis if xp.ndim > 1 else 0, &known)
    if not (
        x.ndim == 1 and (xp.ndim == 1 or xp.shape == fp.shape) and x.dtype.kind == xp.dtype.kind
        and 0 < known.n_rows == samples.n_rows and wanted.n_rows == target.n_rows
    ):
        raise ValueError("the positions do not match the samples or the result")
    cdef Task task
    read_task(&task, options, has_gaps)
    task.has_own_positions = xp.ndim > 1
    if not task.has_own_positions:
        known.line_stride = 0  # every line starts at the same positions

    if xp.dtype.kind == "f":
        fill(<double*>wanted.data, &known, &task, &samples, &target)
    else:
        fill(<int64_t*>wanted.data, &known, &task, &samples, &target)
    write_back(described, out)


cdef void reduce_typed(
    const Position* x, Py_ssize_t count, Position start, Position end, Position period,
    bint is_closed, Position* reduced,
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(count):
        reduced[k] = within_period(x[k], start, end, period, is_closed)


def reduce(x, cycle):
    """Return a line of positions, each moved into the cycle: (start, end, period, is_closed)."""
    start, end, period, is_closed = cycle
    cdef Lines seen
    _x = view_positions(x, 0, &seen)
    if x.ndim != 1 or not period > 0:
        raise ValueError("the positions must be one line, and the period positive")
    reduced = empty(seen.n_rows, x.dtype.newbyteorder("="))
    cdef void* target = address_of(reduced)
    if x.dtype.kind == "f":
        reduce_typed[double](
            <double*>seen.data, seen.n_rows, start, end, period, is_closed, <double*>target
        )
    else:
        reduce_typed[int64_t](
            <int64_t*>seen.data, seen.n_rows, start, end, period, is_closed, <int64_t*>target
        )
    return reduced
