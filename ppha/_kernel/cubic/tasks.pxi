# What a call asks for, and where its channels lie.

# What lies beyond an end.
cdef enum Beyond:
    HELD, CONSTANT, STRAIGHT

ctypedef struct Task:
    MaxGap max_gap
    Shaping shaping
    Beyond beyond[2]  # below and above
    double constants[2]
    bint omits  # the missing samples
    bint has_own_positions  # each line


cdef inline char* channel_start(const Lines* lines, Py_ssize_t number) noexcept nogil:
    """Find a channel of a line, where they are numbered through all the lines."""
    return (
        lines.data + number // lines.n_channels * lines.line_stride
        + number % lines.n_channels * lines.channel_stride
    )


cdef inline Lines one_line(void* start, Py_ssize_t n_rows, Py_ssize_t stride) noexcept nogil:
    return Lines(
        data=<char*>start, itemsize=0, n_lines=1, n_rows=n_rows, n_channels=1,
        line_stride=0, row_stride=stride, channel_stride=0,
    )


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
