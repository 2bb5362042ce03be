# The entry points of `interp`.

cdef inline void fill(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    const Table* table, floating[::1] scratch,
) noexcept nogil:
    if table.values == NULL:
        fill_lines(x, xp, task, fp, out, scratch)
    else:
        look_up_lines(x, xp, task, fp, out, table, scratch)


cdef int fill_typed(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
    floating[::1] scratch,
) except -1:
    cdef bint is_shared = not (task.omits or task.has_own_positions)
    cdef Lines samples = fp[0] if is_shared else one_line(NULL, fp.n_rows, sizeof(floating))
    cdef Lines target = one_line(NULL, out.n_rows, out.row_stride)
    cdef Table table = Table(NULL, NULL, 0)
    samples.itemsize = sizeof(floating)
    if wants_table(x, out.n_rows, &samples):
        _memory = allocate_table(&table, fp)
    if is_shared:
        with nogil:
            fill(x, <Position*>xp.data, task, fp, out, &table, scratch)
        return 0

    # Each channel keeps its own samples, and so is a call of its own.
    cdef double[:, ::1] copies = empty((2, fp.n_rows), FLOAT64)
    cdef Position* positions = <Position*>&copies[0, 0]
    cdef floating* values = <floating*>&copies[1, 0]
    cdef Py_ssize_t number, k, count, first, way, n
    cdef floating value, omitted = INFINITY if task.omits else NAN
    cdef char* line
    samples.data = <char*>values
    with nogil:
        for number in range(fp.n_lines * fp.n_channels):
            count, n = take_line(xp, number, positions, &first, &way), 0
            line = channel_start(fp, number) + first * fp.row_stride
            for k in range(count):
                PREFETCH(line + k * way * fp.row_stride + LINE_BYTES)
                value = (<floating*>(line + k * way * fp.row_stride))[0]
                values[n], positions[n] = value, positions[k]
                n += value != omitted
            if n == 0:
                values[0], positions[0], n = NAN, positions[0] if count else 0, 1
            samples.n_rows, target.data = n, channel_start(out, number)
            fill(x, positions, task if count else &UNKNOWN, &samples, &target, &table, scratch)
    return 0


cdef int fill_any(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
) except -1:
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
    rises or falls. With `has_gaps`, a sample that is +infinity is missing.
    """
    cdef Lines wanted, known, samples, target
    described = view_pair(fp, out, axis, &samples, &target)
    _kept = view_positions(x, 0, &wanted), view_positions(xp, axis if xp.ndim > 1 else 0, &known)
    if not (
        x.ndim == 1 and (xp.ndim == 1 or xp.shape == fp.shape) and x.dtype.kind == xp.dtype.kind
        and 0 < known.n_rows == samples.n_rows and wanted.n_rows == target.n_rows
    ):
        raise ValueError("the positions do not match the samples or the result")
    cdef Task task = new_task(
        options.left, options.right, options.extrapolate, options.monotone, options.max_gap
    )
    task.omits, task.has_own_positions = has_gaps and options.nan_policy == "omit", xp.ndim > 1
    task.shaping.missing = INFINITY if has_gaps and not task.omits else NAN
    if xp.ndim == 1:
        known.line_stride = 0  # every line starts at the same positions

    if xp.dtype.kind == "f":
        fill_any(<double*>wanted.data, &known, &task, &samples, &target)
    else:
        fill_any(<int64_t*>wanted.data, &known, &task, &samples, &target)
    write_back(described, out)
