# The short cut into `interp`, for plain numbers and options. It refuses nothing: on any doubt it
# returns None, and the full checks deal with the call.

cdef object ndarray = np.ndarray, float64 = np.float64, int64 = np.int64
cdef double EXACT = 2.0**52  # float64 holds the integers below this, and their differences

# For each nan_policy: whether a sample that is not finite needs the long way.
cdef dict MINDS_GAPS = {"propagate": False, "raise": True, "split": True, "omit": True}


cdef inline bint is_plain_number(value) except -1:
    kind = type(value)
    is_integer = kind is int or kind is int64
    return kind is float or kind is float64 or is_integer and -EXACT < value < EXACT


cdef inline bint is_plain_end(value, extrapolate) except -1:
    return value is None or extrapolate is False and is_plain_number(value)


cdef inline bint is_flag(value) noexcept:
    return value is True or value is False


cdef object view_plain(values, Py_ssize_t most, Lines* line):
    """Describe one line of plain numbers as float64. Return the array, or None if it is not one.

    No more than `most` numbers are copied.
    """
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


cdef object view_plain_positions(x, Py_ssize_t most, Lines* line):
    """As `view_plain`, for up to `most` positions of any shape."""
    if type(x) is ndarray and x.ndim != 1 and x.size <= most:
        x = x.ravel()
    x = view_plain(x, most, line)
    return x if x is not None and line.n_rows <= most else None


cdef object view_plain_samples(fp, int axis, Py_ssize_t most, Lines* lines):
    """As `view_plain`, and also for any native array of floats along an axis, from 0 up."""
    if type(fp) is not ndarray:
        return view_plain(fp, most, lines) if axis == 0 else None
    if fp.dtype is FLOAT64 or fp.dtype is FLOAT32:
        return fp if view_lines(fp, axis, 0, False, lines) else None
    gives_float32 = fp.dtype.char in "ef"
    return view_plain(fp, most, lines) if axis == 0 and not gives_float32 else None


cdef bint is_all_finite(const Lines* lines) noexcept:
    cdef Py_ssize_t number, k
    cdef Lines channel
    for number in range(count_channels(lines)):
        channel = one_channel(lines, number)
        for k in range(channel.n_rows):
            if not is_finite(number_at(&channel, k, 0)):
                return False
    return True


cdef inline Lines packed_like(const Lines* samples, fresh, Py_ssize_t n_rows):
    """Describe a new array that has the samples' lines and channels, and so many rows."""
    cdef Lines lines = samples[0]
    lines.data = <char*>address_of(fresh)
    lines.n_rows = n_rows
    lines.channel_stride = lines.itemsize
    lines.row_stride = lines.n_channels * lines.itemsize
    lines.line_stride = n_rows * lines.row_stride
    return lines


def interpolate_plain(
    x, xp, fp, left, right, method, axis, monotone, nan_policy, max_gap, extrapolate,
    Py_ssize_t most,
):
    """Return the result of a call with one rising line of xp, and up to `most` outputs; or None.

    `max_gap` has been checked. The other arguments are as the caller gave them.
    """
    cdef int ndim = fp.ndim if type(fp) is ndarray else 1
    if not (
        type(axis) is int and -ndim <= axis < ndim
        and type(method) is str and method in METHODS
        and type(nan_policy) is str and nan_policy in MINDS_GAPS
        and is_flag(monotone)
        and (is_flag(extrapolate) or type(extrapolate) is str and extrapolate == "tangent")
        and is_plain_end(left, extrapolate) and is_plain_end(right, extrapolate)
    ):
        return None

    cdef int along = axis % ndim
    cdef double position
    cdef Lines wanted, known, samples, target
    cdef bint is_scalar = is_plain_number(x)
    if is_scalar:
        position = x
        wanted = one_line(&position, 1, 8, 8)
    elif (_x := view_plain_positions(x, most, &wanted)) is None:
        return None
    if (fp := view_plain_samples(fp, along, most, &samples)) is None:
        return None
    if (xp := view_plain(xp, most, &known)) is None:
        return None
    if not 0 < known.n_rows == samples.n_rows:
        return None
    if ndim > 1 and not 0 < count_channels(&samples) * max(wanted.n_rows, known.n_rows) <= most:
        return None
    if first_fault(<double*>known.data, known.n_rows, False) >= 0:
        return None
    if MINDS_GAPS[nan_policy] and not is_all_finite(&samples):
        return None

    cdef Task task
    start_task(&task, METHODS[method], left, right, extrapolate, monotone, max_gap)
    shape = () if is_scalar else x.shape if type(x) is ndarray else (wanted.n_rows,)
    if ndim > 1:
        shape = fp.shape[:along] + shape + fp.shape[along + 1:]
    out = empty(shape, float_type(samples.itemsize))
    target = packed_like(&samples, out, wanted.n_rows)
    fill(<double*>wanted.data, &known, &task, &samples, &target)
    return out if shape else out[()]
