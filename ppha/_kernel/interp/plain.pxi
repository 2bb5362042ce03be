# A whole call of `interp`, on plain numbers and options. Like `arguments`, it refuses nothing.

# For each nan_policy: whether a sample that is not finite needs the long way.
cdef dict MINDS_GAPS = {"propagate": False, "raise": True, "split": True, "omit": True}
cdef dict EPSILONS = {code: float(np.finfo(code).eps) for code in "efd"}


cdef inline bint is_plain_end(value, extrapolate) except -1:
    return value is None or extrapolate is False and is_plain_number(value)


cdef bint read_distances(Task* task, max_gap, tolerance, xp) except -1:
    """Give the task these two, and tell whether they are plain and right."""
    if max_gap is not None:
        if not (is_plain_number(max_gap) and max_gap > 0 and type(xp) is ndarray):
            return False
        task.max_gap.length = max_gap
        task.max_gap.epsilon = EPSILONS.get(xp.dtype.char, 0)
    if tolerance is not None:
        if not (is_plain_number(tolerance) and tolerance >= 0) or task.method in (CUBIC, LINEAR):
            return False
        task.tolerance = tolerance
    return True


cdef object view_samples(fp, axis, Py_ssize_t most, Lines* lines, int* along, int* ndim):
    """Describe native floats along an axis, or one line of integers. Return what to keep alive."""
    if type(fp) is not ndarray or type(axis) is not int:
        return None
    along[0], ndim[0] = 0, view_in_place(fp, lines)
    if ndim[0] == 1 and (axis == 0 or axis == -1):
        return fp
    ndim[0] = fp.ndim
    if not -ndim[0] <= axis < ndim[0]:
        return None
    along[0] = axis % ndim[0]
    dtype = fp.dtype
    if dtype == FLOAT64 or dtype == FLOAT32:
        return fp if view_lines(fp, along[0], 0, False, lines) else None
    return view_floats(fp, most, lines, ndim) if ndim[0] == 1 and dtype.kind != "f" else None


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
    unwrap, Py_ssize_t most_copied, Py_ssize_t most_outputs, memory_bytes, /,
):
    """Return the result of a call with one rising line of xp, if it is not too large; or None."""
    code = METHODS.get(method) if type(method) is str else None
    minds_gaps = MINDS_GAPS.get(nan_policy) if type(nan_policy) is str else None
    if not (
        code is not None and minds_gaps is not None and is_flag(monotone)
        and (is_flag(extrapolate) or type(extrapolate) is str and extrapolate == "tangent")
        and is_plain_end(left, extrapolate) and is_plain_end(right, extrapolate)
        and (type(fp) is ndarray or not isinstance(fp, ndarray))  # even an empty mask counts
    ):
        return None
    cdef Task task
    cdef Wanted wanted
    cdef Lines known, samples, target
    cdef int along, ndim, xp_ndim
    start_task(&task, code, left, right, extrapolate, monotone)
    if not read_distances(&task, max_gap, tolerance, xp):
        return None
    xp = view_floats(as_array(xp, unwrap, most_copied), most_copied, &known, &xp_ndim)
    if xp is None or xp_ndim != 1:
        return None
    fp = view_samples(as_array(fp, unwrap, most_copied), axis, most_copied, &samples, &along, &ndim)
    if fp is None:
        return None
    x = view_wanted(x, unwrap, most_copied, &wanted)
    if x is None:
        return None
    cdef Py_ssize_t count = wanted.line.n_rows
    if not (
        0 < known.n_rows == samples.n_rows and count <= most_outputs
        and (count <= most_copied or count * samples.itemsize <= memory_bytes())
        and (ndim == 1 or 0 < count_channels(&samples) * max(count, known.n_rows) <= most_copied)
        and first_fault(<double*>known.data, known.n_rows, False, task.method != CUBIC) < 0
        and (not minds_gaps or is_all_finite(&samples))
    ):
        return None

    if ndim == 1 and wanted.ndim == 0:
        return one_value((<double*>wanted.line.data)[0], &known, &task, &samples)
    shape = count if ndim == wanted.ndim == 1 else shape_of(x, &wanted)  # which is quicker
    if ndim > 1:
        shape = fp.shape[:along] + shape + fp.shape[along + 1:]
    out = empty(shape) if samples.itemsize == 8 else empty(shape, FLOAT32)
    target = packed_like(&samples, out, count)
    fill(<double*>wanted.line.data, &known, &task, &samples, &target)
    return masked(out, &samples, x[1]) if type(x) is tuple else out
