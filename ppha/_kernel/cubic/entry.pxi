# The entry points of `interp`.

cdef object ndarray = np.ndarray, float64 = np.float64, int64 = np.int64
cdef double EXACT = 2.0**52  # float64 holds the integers below this, and their differences


cdef inline void fill(
    const Position* x, const Position* xp, const Task* task, const Lines* fp, const Lines* out,
    const Table* table, floating[::1] rows,
) noexcept nogil:
    if table.values == NULL:
        fill_lines(x, xp, task, fp, out, rows)
    else:
        look_up_lines(x, xp, task, fp, out, table, rows)


cdef int fill_typed(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
    floating[::1] rows,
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
            fill(x, <Position*>xp.data, task, fp, out, &table, rows)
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
            fill(x, positions, task if count else &UNKNOWN, &samples, &target, &table, rows)
    return 0


cdef int fill_any(
    const Position* x, const Lines* xp, const Task* task, const Lines* fp, const Lines* out,
) except -1:
    cdef Scratch scratch = borrow_scratch(CUBIC_SCRATCH * out.itemsize)
    if out.itemsize == 4:
        fill_typed(x, xp, task, fp, out, scratch.singles)
    else:
        fill_typed(x, xp, task, fp, out, scratch.doubles)
    keep_scratch(scratch)
    return 0


cdef Task new_task(left, right, bint extrapolate, bint monotone, max_gap):
    cdef Task task
    task.max_gap.length, task.max_gap.epsilon = max_gap
    task.omits = task.has_own_positions = False
    task.shaping = Shaping(monotone=monotone, is_ragged=False, missing=NAN)
    task.beyond[0], task.constants[0] = (HELD, 0) if left is None else (CONSTANT, left)
    task.beyond[1], task.constants[1] = (HELD, 0) if right is None else (CONSTANT, right)
    if extrapolate:
        task.beyond[0] = task.beyond[1] = STRAIGHT
    return task


cdef Task UNKNOWN = new_task(NAN, NAN, False, False, (INFINITY, 0))  # for a line with no position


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


cdef inline bint is_plain_number(value) except -1:
    kind = type(value)
    is_integer = kind is int or kind is int64
    return kind is float or kind is float64 or is_integer and -EXACT < value < EXACT


cdef object view_plain(values, Py_ssize_t most, Lines* line):
    """Describe one line of plain numbers as float64. Return the array, or None if it is not one."""
    cdef Py_ssize_t k
    if type(values) is ndarray and values.ndim == 1:
        if values.dtype is FLOAT64 and view_lines(values, 0, b"d", False, line):
            if line.row_stride == 8:
                return values
        if values.dtype.kind not in "fiu" or values.itemsize > 8 or len(values) > most:
            return None
    elif type(values) in (list, tuple) and len(values) <= most:
        for value in values:
            if not is_plain_number(value):
                return None
    else:
        return None
    values = np.array(values, FLOAT64)
    view_lines(values, 0, b"d", False, line)
    for k in range(line.n_rows):
        if abs((<double*>line.data)[k]) >= EXACT:
            return None
    return values


def interpolate_plain(x, xp, fp, tuple options, bint minds_gaps, Py_ssize_t most):
    """Return the result of a call on plain numbers with rising xp, and up to `most` outputs.

    For any other call, right or wrong, return None: the full checks then deal with it.
    """
    left, right, extrapolate, monotone, max_gap = options
    cdef double position
    cdef Lines wanted = one_line(&position, 1, 8), target, known, samples
    cdef bint is_shaped = type(x) is ndarray and x.ndim != 1 and x.size <= most
    cdef bint is_single = type(fp) is ndarray and fp.dtype is FLOAT32 and fp.ndim == 1
    shape = x.shape if is_shaped else ()
    if is_plain_number(x):
        position, is_shaped = x, True
    elif (x := view_plain(x.ravel() if is_shaped else x, most, &wanted)) is None:
        return None
    if is_single and view_lines(fp, 0, b"f", False, &samples):
        dtype = FLOAT32
    elif type(fp) is ndarray and fp.dtype.char in "ef":  # which give float32 too
        return None
    else:
        fp, dtype = view_plain(fp, most, &samples), FLOAT64
    if fp is None or (xp := view_plain(xp, most, &known)) is None or not (
        0 < known.n_rows == samples.n_rows and wanted.n_rows <= most
        and (left is None or is_plain_number(left)) and (right is None or is_plain_number(right))
        and first_fault(<double*>known.data, known.n_rows, False) < 0
    ):
        return None
    cdef Py_ssize_t k
    cdef char* at
    for k in range(samples.n_rows if minds_gaps else 0):
        at = samples.data + k * samples.row_stride
        if not abs((<float*>at)[0] if is_single else (<double*>at)[0]) < INFINITY:
            return None
    out = empty(wanted.n_rows, dtype)
    view_lines(out, 0, 0, True, &target)
    cdef Task task = new_task(left, right, extrapolate, monotone, max_gap)
    fill_any(<double*>wanted.data, &known, &task, &samples, &target)
    return (out.reshape(shape) if shape else out[0]) if is_shaped else out
