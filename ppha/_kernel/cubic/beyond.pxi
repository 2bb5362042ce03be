# The values beyond the first and the last sample.


cdef inline double value_beyond(
    Position x, const Position* xp, Py_ssize_t n, const Task* task, const floating* line,
    Py_ssize_t stride,
) noexcept nogil:
    """The value at a position that is missing or beyond an end, if that end is not held."""
    cdef bint above = x > xp[0]
    if is_missing(x) or task.beyond[above] == CONSTANT:
        return NAN if is_missing(x) else task.constants[above]
    cdef Py_ssize_t low = max(n - 2, 0) * above, high = min(low + 1, n - 1)
    cdef double end = line[(high if above else low) * stride], step = distance(xp[low], xp[high])
    cdef double rise = end - line[(low if above else high) * stride] if step else end - end
    cdef double reach = distance(xp[high], x) if above else distance(x, xp[low])
    if is_gap(xp[low], xp[high], task.max_gap) or rise - rise != 0:
        return NAN
    return end + rise * (reach / step) if rise else end


cdef void fill_outside(
    const Position* x, Py_ssize_t first, Py_ssize_t stop, const Position* xp, const Task* task,
    const Lines* fp, const Lines* out, floating* _kind,
) noexcept nogil:
    """Overwrite the outputs that must not hold the value of an end sample."""
    cdef Position low = xp[0], high = xp[fp.n_rows - 1]
    cdef bint below = task.beyond[0] != HELD, above = task.beyond[1] != HELD
    cdef Py_ssize_t chosen[MAX_POSITIONS]
    cdef Py_ssize_t j, k, number, count = 0, stride = fp.row_stride // <Py_ssize_t>sizeof(floating)
    cdef char* target
    cdef floating* line
    for j in range(first, stop):
        count += is_missing(x[j])
    if not (count or below or above):
        return
    count = 0
    for j in range(first, stop):
        chosen[count] = j
        count += is_missing(x[j]) | below & (x[j] < low) | above & (x[j] > high)
    for number in range(fp.n_lines * fp.n_channels if count else 0):
        line, target = <floating*>channel_start(fp, number), channel_start(out, number)
        for k in range(count):
            (<floating*>(target + chosen[k] * out.row_stride))[0] = value_beyond(
                x[chosen[k]], xp, fp.n_rows, task, line, stride
            )
