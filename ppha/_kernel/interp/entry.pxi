# The entry points for blocks that Python has checked, and for ragged lines.


cdef int fill_either(
    const void* x, bint is_float, const Lines* xp, const Task* task, const Lines* fp,
    const Lines* out,
) except -1:
    if is_float:
        return fill(<const double*>x, xp, task, fp, out)
    return fill(<const int64_t*>x, xp, task, fp, out)


def interpolate(x, xp, fp, out, int axis, options, bint has_gaps):
    """Fill `out` with the values at x, along `axis`. `left` and `right` of the options are real.

    x and xp are both float64 or both int64. xp rises; or it has the shape of fp, and each line
    rises or falls. With `has_gaps`, the missing samples are the NaNs with a minus sign.
    """
    cdef Lines wanted, known, samples, target
    described = view_pair(fp, out, axis, &samples, &target)
    _x = view_positions(x, 0, &wanted)
    _xp = view_positions(xp, axis if xp.ndim > 1 else 0, &known)
    cdef bint is_float = xp.dtype.kind == "f"
    if not (
        x.ndim == 1 and (xp.ndim == 1 or xp.shape == fp.shape)
        and is_float == (x.dtype.kind == "f")
        and 0 < known.n_rows == samples.n_rows and wanted.n_rows == target.n_rows
    ):
        raise ValueError("the positions do not match the samples or the result")
    cdef Task task
    read_task(&task, options, has_gaps, is_float)
    task.has_own_positions = xp.ndim > 1
    if not task.has_own_positions:
        known.line_stride = 0  # every line starts at the same positions
    fill_either(wanted.data, is_float, &known, &task, &samples, &target)
    write_back(described, out)


def interpolate_ragged(
    const Py_ssize_t[::1] x_offsets, const Py_ssize_t[::1] offsets, x, xp, fp, out, int axis,
    options, bint has_gaps,
):
    """As `interpolate`, for lines that lie end to end, both in x and in xp.

    Return the numbers of the lines that are left undone, because their xp does not rise.
    """
    cdef Lines wanted, known, samples, target, own_known, own_samples, own_target
    described = view_pair(fp, out, axis, &samples, &target)
    _x, _xp = view_positions(x, 0, &wanted), view_positions(xp, 0, &known)
    cdef Py_ssize_t n_lines = count_curves(offsets, known.n_rows, 0), line, fault
    require(
        x.ndim == xp.ndim == 1 and x.dtype.kind == xp.dtype.kind
        and known.n_rows == samples.n_rows and wanted.n_rows == target.n_rows
        and count_curves(x_offsets, wanted.n_rows, 0) == n_lines
    )
    cdef bint is_float = xp.dtype.kind == "f"
    cdef Task task
    read_task(&task, options, has_gaps, is_float)
    known.line_stride = 0
    undone = []
    for line in range(n_lines):
        own_known = some_rows(&known, offsets[line], offsets[line + 1])
        own_samples = some_rows(&samples, offsets[line], offsets[line + 1])
        own_target = some_rows(&target, x_offsets[line], x_offsets[line + 1])
        if is_float:
            fault = first_fault(<double*>own_known.data, own_known.n_rows, False, False)
        else:
            fault = first_fault(<int64_t*>own_known.data, own_known.n_rows, False, False)
        if fault >= 0 or own_known.n_rows == 0:
            undone.append(line)
        else:
            fill_either(
                wanted.data + 8 * x_offsets[line], is_float, &own_known, &task, &own_samples,
                &own_target,
            )
    write_back(described, out)
    return undone


def kept_rows(xp, is_missing_sample, options):
    """Return the positions and the rows of the samples that "omit" keeps, of which there is one."""
    cdef Lines known, rows
    cdef Task task
    _xp = view_positions(xp, 0, &known)
    numbers = np.arange(float(known.n_rows))
    numbers[is_missing_sample] = NAN
    require(xp.ndim == 1 and known.n_rows > 0 and view_lines(numbers, 0, b"d", False, &rows))
    read_task(&task, options, True, xp.dtype.kind == "f")
    positions, kept = empty(known.n_rows, xp.dtype), empty(known.n_rows, FLOAT64)
    cdef double* values = <double*>address_of(kept)
    cdef Py_ssize_t n
    if xp.dtype.kind == "f":
        take_channel(&known, &rows, 0, &task, <double*>address_of(positions), values, &n)
    else:
        take_channel(&known, &rows, 0, &task, <int64_t*>address_of(positions), values, &n)
    return positions[:n], kept[:n].astype(np.intp)


cdef object reduced_copy(const void* x, bint is_float, Py_ssize_t count, const Cycle* cycle):
    """Return a new array of the positions, each moved into the cycle."""
    reduced = empty(count, FLOAT64 if is_float else INT64)
    cdef void* target = address_of(reduced)
    cdef Py_ssize_t k
    for k in range(count):
        if is_float:
            (<double*>target)[k] = within_period((<double*>x)[k], cycle)
        else:
            (<int64_t*>target)[k] = within_period((<int64_t*>x)[k], cycle)
    return reduced


def reduce(x, given_cycle):
    """Return a line of positions, each moved into the cycle: (start, end, period, is_closed)."""
    cdef Lines seen
    cdef Cycle cycle
    _x = view_positions(x, 0, &seen)
    require(x.ndim == 1 and given_cycle is not None)
    cdef bint is_float = x.dtype.kind == "f"
    read_cycle(&cycle, given_cycle, is_float)
    return reduced_copy(seen.data, is_float, seen.n_rows, &cycle)
