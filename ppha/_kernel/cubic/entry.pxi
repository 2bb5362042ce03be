# The entry points of `interp`.

cdef object ndarray = np.ndarray, float64 = np.float64, INT64 = np.dtype(np.int64)
cdef double EXACT_INTEGERS = 2.0**52  # and their differences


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
                value = (<floating*>(line + k * way * fp.row_stride))[0]
                values[n], positions[n] = value, positions[k]
                n += value != omitted
            if n == 0:
                values[0], positions[0], n = NAN, positions[0] if count else 0, 1
            samples.n_rows, target.data = n, channel_start(out, number)
            fill(x, positions, task if count else &UNKNOWN, &samples, &target, &table, rows)
    return 0


cdef Task new_task(left, right, bint monotone):
    cdef Task task
    task.max_gap.length, task.max_gap.epsilon = INFINITY, 0
    task.omits = task.has_own_positions = False
    task.shaping = Shaping(monotone=monotone, is_ragged=False, missing=NAN)
    task.beyond[0], task.constants[0] = (HELD, 0) if left is None else (CONSTANT, left)
    task.beyond[1], task.constants[1] = (HELD, 0) if right is None else (CONSTANT, right)
    return task


cdef Task UNKNOWN = new_task(NAN, NAN, False)  # for a line with no position at all


def interpolate(x, xp, fp, out, int axis, options, bint has_gaps):
    """Fill `out` with the values at x, along `axis`. `left` and `right` of the options are real.

    x and xp are both float64 or both int64. xp rises; or it has the shape of fp, and each line
    rises or falls. With `has_gaps`, a sample that is +infinity is missing.
    """
    cdef Lines wanted, known, samples, target
    described = see_pair(fp, out, axis, &samples, &target)
    _kept = see_positions(x, 0, &wanted), see_positions(xp, axis if xp.ndim > 1 else 0, &known)
    if not (
        x.ndim == 1 and (xp.ndim == 1 or xp.shape == fp.shape) and x.dtype.kind == xp.dtype.kind
        and 0 < known.n_rows == samples.n_rows and wanted.n_rows == target.n_rows
    ):
        raise ValueError("the positions do not match the samples or the result")
    cdef Task task = new_task(options.left, options.right, options.monotone)
    task.max_gap.length, task.max_gap.epsilon = options.max_gap[0], options.max_gap[1]
    task.omits, task.has_own_positions = has_gaps and options.nan_policy == "omit", xp.ndim > 1
    task.shaping.missing = INFINITY if has_gaps and not task.omits else NAN
    if options.extrapolate:
        task.beyond[0] = task.beyond[1] = STRAIGHT
    if xp.ndim == 1:
        known.line_stride = 0  # every line starts at the same positions

    cdef Scratch scratch = borrow_scratch(CUBIC_SCRATCH * target.itemsize)
    cdef double* floats = <double*>wanted.data
    cdef int64_t* integers = <int64_t*>wanted.data
    if xp.dtype.kind == "f" and target.itemsize == 4:
        fill_typed(floats, &known, &task, &samples, &target, scratch.singles)
    elif xp.dtype.kind == "f":
        fill_typed(floats, &known, &task, &samples, &target, scratch.doubles)
    elif target.itemsize == 4:
        fill_typed(integers, &known, &task, &samples, &target, scratch.singles)
    else:
        fill_typed(integers, &known, &task, &samples, &target, scratch.doubles)
    idle_scratch.append(scratch)
    write_back(described, out)


cdef inline bint is_plain_number(value) except -1:
    kind = type(value)
    return kind is float or kind is float64 or kind is int and abs(value) < EXACT_INTEGERS


cdef object see_plain(values, Py_ssize_t most, Lines* line):
    """Describe one line of plain numbers as float64. Return the array, or None if it is not one."""
    cdef Py_ssize_t k
    cdef bint is_converted = type(values) is not ndarray or values.dtype is not FLOAT64
    if is_converted:
        if type(values) is list and len(values) <= most:
            for value in values:
                if not is_plain_number(value):
                    return None
        elif not (type(values) is ndarray and values.dtype is INT64 and values.size <= most):
            return None
        values = np.array(values, FLOAT64)
    if not (see_lines(values, 0, b"d", False, line) and values.ndim == 1):
        return None
    for k in range(line.n_rows if is_converted else 0):
        if abs((<double*>line.data)[k]) >= EXACT_INTEGERS:
            return None
    return values


def interpolate_plain(x, xp, fp, left, right, bint monotone, Py_ssize_t most):
    """Return the result of a call on plain numbers with rising xp, and up to `most` outputs.

    For any other call, right or wrong, return None: the full checks then deal with it.
    """
    cdef double position, value
    cdef Lines wanted = one_line(&position, 1, 8), target = one_line(&value, 1, 8), known, samples
    cdef bint is_scalar = is_plain_number(x)
    if is_scalar:
        position = x
    elif (x := see_plain(x, most, &wanted)) is None or wanted.n_rows > most:
        return None
    xp, fp = see_plain(xp, most, &known), see_plain(fp, most, &samples)
    if xp is None or fp is None or not (
        0 < known.n_rows == samples.n_rows and known.row_stride == wanted.row_stride == 8
        and (left is None or is_plain_number(left)) and (right is None or is_plain_number(right))
        and first_fault(<double*>known.data, known.n_rows, False) < 0
    ):
        return None
    if not is_scalar:
        out = empty(wanted.n_rows)
        see_lines(out, 0, b"d", True, &target)
    cdef Task task = new_task(left, right, monotone)
    cdef Scratch scratch = borrow_scratch(CUBIC_SCRATCH * 8)
    fill_typed(<double*>wanted.data, &known, &task, &samples, &target, scratch.doubles)
    idle_scratch.append(scratch)
    return float64(value) if is_scalar else out
