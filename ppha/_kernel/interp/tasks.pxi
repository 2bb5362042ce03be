# What a call asks for, and where its channels lie.

cdef enum Method:
    CUBIC, LINEAR, NEAREST, PREVIOUS, NEXT

cdef dict METHODS = {
    "cubic": CUBIC, "linear": LINEAR, "nearest": NEAREST, "previous": PREVIOUS, "next": NEXT,
}

# What lies beyond an end: its sample, a constant, or a line with the slope of the end's interval
# or of the cubic at the end.
cdef enum Beyond:
    HELD, CONSTANT, SECANT, TANGENT

ctypedef struct Task:
    Method method
    MaxGap max_gap
    Shaping shaping
    Beyond beyond[2]  # below and above
    double constants[2]
    bint omits  # the missing samples
    bint has_own_positions  # each line


cdef int start_task(
    Task* task, Method method, left, right, extrapolate, bint monotone, max_gap,
) except -1:
    """Describe a call on shared positions, with no missing sample."""
    task.method = method
    task.max_gap.length, task.max_gap.epsilon, task.max_gap.extent = max_gap
    task.shaping = Shaping(monotone=monotone, is_ragged=False, has_gaps=False)
    task.omits = task.has_own_positions = False
    set_end(task, 0, left, extrapolate)
    set_end(task, 1, right, extrapolate)
    return 0


cdef inline int set_end(Task* task, int side, constant, extrapolate) except -1:
    """Say what lies below the samples (side 0), or above them (side 1)."""
    task.constants[side] = NAN if constant is None else constant
    if constant is not None:
        task.beyond[side] = CONSTANT
    elif extrapolate is False:
        task.beyond[side] = HELD
    elif task.method == CUBIC:
        task.beyond[side] = SECANT if extrapolate is True else TANGENT
    elif task.method == LINEAR:
        task.beyond[side] = SECANT
    elif task.method == (NEXT if side else PREVIOUS):  # and there is no such sample
        task.beyond[side] = CONSTANT
    else:
        task.beyond[side] = HELD
    return 0


cdef int read_task(Task* task, options, bint has_gaps) except -1:
    """Describe a call with these Options. With `has_gaps`, the missing samples are marked."""
    start_task(
        task, METHODS[options.method], options.left, options.right, options.extrapolate,
        options.monotone, options.max_gap,
    )
    if has_gaps and options.nan_policy == "omit":
        task.omits = True
    elif has_gaps:
        task.shaping.has_gaps = True
    return 0


cdef Task NO_POSITIONS  # for a line that has none
start_task(&NO_POSITIONS, CUBIC, NAN, NAN, False, False, (INFINITY, 0, 0))


cdef inline Py_ssize_t count_channels(const Lines* lines) noexcept nogil:
    return lines.n_lines * lines.n_channels


cdef inline char* channel_start(const Lines* lines, Py_ssize_t number) noexcept nogil:
    """Find a channel of a line, where they are numbered through all the lines."""
    return (
        lines.data + number // lines.n_channels * lines.line_stride
        + number % lines.n_channels * lines.channel_stride
    )


cdef inline Lines one_line(
    void* start, Py_ssize_t n_rows, Py_ssize_t stride, Py_ssize_t itemsize,
) noexcept nogil:
    return Lines(
        data=<char*>start, itemsize=itemsize, n_lines=1, n_rows=n_rows, n_channels=1,
        line_stride=0, row_stride=stride, channel_stride=0,
    )


cdef inline Lines one_channel(const Lines* lines, Py_ssize_t number) noexcept nogil:
    return one_line(channel_start(lines, number), lines.n_rows, lines.row_stride, lines.itemsize)
