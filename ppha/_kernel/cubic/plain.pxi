# The short cut into `interp`.

cdef object ndarray = np.ndarray, float64 = np.float64, int64 = np.int64
cdef double EXACT = 2.0**52  # float64 holds the integers below this, and their differences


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
