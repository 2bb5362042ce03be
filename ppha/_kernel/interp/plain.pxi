# A whole call of `interp`, on plain numbers and options. Like `arguments`, it refuses nothing.

# For each nan_policy: whether a sample that is not finite needs the long way.
cdef dict MINDS_GAPS = {"propagate": False, "raise": True, "split": True, "omit": True}
cdef dict EPSILONS = {code: float(np.finfo(code).eps) for code in "efd"}


cdef inline bint is_plain_end(value, extrapolate) except -1:
    return value is None or extrapolate is False and is_plain_number(value)


cdef bint read_distances(Task* task, max_gap, tolerance, xp) except -1:
    """Give the task these two, and tell whether they are plain and right."""
    if max_gap is not None:
        if not (is_plain_number(max_gap) and max_gap > 0):
            return False
        task.max_gap.length = max_gap
        task.max_gap.epsilon = EPSILONS.get(xp.dtype.char, 0)
    if tolerance is not None:
        if not (is_plain_number(tolerance) and tolerance >= 0) or task.method in (CUBIC, LINEAR):
            return False
        task.tolerance = tolerance
    return True


cdef object view_samples(fp, int axis, Py_ssize_t most, Lines* lines):
    """Describe native floats along an axis, or one line of integers. Return what to keep alive."""
    dtype = fp.dtype
    if dtype is FLOAT64 or dtype == FLOAT64 or dtype == FLOAT32:
        return fp if view_lines(fp, axis, 0, False, lines) else None
    return view_floats(fp, most, lines) if fp.ndim == 1 and dtype.kind != "f" else None


cdef object one_value(double x, const Lines* xp, const Task* task, const Lines* channel):
    """Return one channel's value at one position, as a scalar of numpy."""
    cdef float single
    cdef double value
    cdef bint is_single = channel.itemsize == 4
    cdef void* place = <void*>&single if is_single else <void*>&value
    cdef Lines target = one_line(place, 1, channel.itemsize, channel.itemsize)
    fill(&x, xp, task, channel, &target)
    return float32(single) if is_single else float64(value)


def interpolate_plain(
    x, xp, fp, left, right, method, axis, monotone, nan_policy, max_gap, tolerance, extrapolate,
    unwrap, Py_ssize_t most,
):
    """Return the result of a call with one rising line of xp, and up to `most` outputs; or None."""
    if not (
        type(method) is str and (code := METHODS.get(method)) is not None
        and type(nan_policy) is str and (minds_gaps := MINDS_GAPS.get(nan_policy)) is not None
        and is_flag(monotone)
        and (is_flag(extrapolate) or type(extrapolate) is str and extrapolate == "tangent")
        and is_plain_end(left, extrapolate) and is_plain_end(right, extrapolate)
        and type(xp := as_array(xp, unwrap, most)) is ndarray and xp.ndim == 1
        and (type(fp) is ndarray or not isinstance(fp, ndarray))  # even an empty mask counts
        and type(fp := as_array(fp, unwrap, most)) is ndarray
    ):
        return None
    cdef int ndim = fp.ndim, along
    if not (type(axis) is int and -ndim <= axis < ndim):
        return None
    along = <int>axis + (ndim if axis < 0 else 0)

    cdef Task task
    cdef double position
    cdef Lines wanted, known, samples, target
    cdef bint is_scalar = is_plain_number(x), is_masked = False
    start_task(&task, code, left, right, extrapolate, monotone)
    if is_scalar:
        position = x
        wanted = one_line(&position, 1, 8, 8)
    elif (x := view_wanted(x, unwrap, most, &wanted, &is_masked)) is None:
        return None
    if not (
        read_distances(&task, max_gap, tolerance, xp)
        and (fp := view_samples(fp, along, most, &samples)) is not None
        and (xp := view_floats(xp, most, &known)) is not None
        and 0 < known.n_rows == samples.n_rows
        and (ndim == 1 or 0 < count_channels(&samples) * max(wanted.n_rows, known.n_rows) <= most)
        and first_fault(<double*>known.data, known.n_rows, False, task.method != CUBIC) < 0
        and (not minds_gaps or is_all_finite(&samples))
    ):
        return None

    if is_scalar and ndim == 1:
        return one_value(position, &known, &task, &samples)
    shape = () if is_scalar else x.shape
    if ndim > 1:
        shape = fp.shape[:along] + shape + fp.shape[along + 1:]
    out = empty(shape, float_type(samples.itemsize))
    target = packed_like(&samples, out, wanted.n_rows)
    fill(<double*>wanted.data, &known, &task, &samples, &target)
    return masked(out) if is_masked else out if shape else out[()]
