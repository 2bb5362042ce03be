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

ctypedef struct Shaping:
    bint monotone
    bint is_ragged  # two steps that meet differ by a factor of more than EVEN_RATIO
    bint has_gaps  # some samples are missing, and are marked as `is_marked` says

ctypedef struct Task:
    Method method
    MaxGap max_gap
    double tolerance  # the farthest that a step reaches from its sample
    Shaping shaping
    Beyond beyond[2]  # below and above
    double constants[2]
    bint omits  # the missing samples
    bint has_own_positions  # each line
    Cycle cycle  # by which to continue the samples that are not omitted


cdef int start_task(
    Task* task, Method method, left, right, extrapolate, bint monotone,
) except -1:
    """Describe a call on shared positions, with no gap of any kind."""
    task.method = method
    task.max_gap, task.tolerance = ANY_GAP, INFINITY
    task.shaping = Shaping(monotone=monotone, is_ragged=False, has_gaps=False)
    task.omits = task.has_own_positions = task.cycle.is_periodic = False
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


cdef int read_task(Task* task, options, bint has_gaps, bint is_float) except -1:
    """Describe a call with these Options. With `has_gaps`, the missing samples are marked."""
    start_task(
        task, METHODS[options.method], options.left, options.right, options.extrapolate,
        options.monotone,
    )
    task.max_gap.length, task.max_gap.epsilon, task.max_gap.extent = options.max_gap
    task.tolerance = options.tolerance
    if has_gaps and options.nan_policy == "omit":
        task.omits = True
        read_cycle(&task.cycle, options.cycle, is_float)
    elif has_gaps:
        task.shaping.has_gaps = True
    return 0


cdef Task NO_POSITIONS  # for a line that has none
start_task(&NO_POSITIONS, CUBIC, NAN, NAN, False, False)


cdef inline Py_ssize_t count_channels(const Lines* lines) noexcept nogil:
    return lines.n_lines * lines.n_channels


cdef inline char* channel_start(const Lines* lines, Py_ssize_t number) noexcept nogil:
    """Find a channel of a line, where they are numbered through all the lines."""
    if number < lines.n_channels:  # which spares a division
        return lines.data + number * lines.channel_stride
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


cdef inline Lines some_rows(const Lines* lines, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    cdef Lines some = lines[0]
    some.data += first * lines.row_stride
    some.n_rows = stop - first
    return some


cdef inline Lines packed_like(const Lines* samples, fresh, Py_ssize_t n_rows):
    """Describe a new array that has the samples' lines and channels, and so many rows."""
    cdef Lines lines = samples[0]
    lines.data = <char*>address_of(fresh)
    lines.n_rows = n_rows
    lines.channel_stride = lines.itemsize
    lines.row_stride = lines.n_channels * lines.itemsize
    lines.line_stride = n_rows * lines.row_stride
    return lines


cdef inline void store(
    const Lines* lines, char* channel, Py_ssize_t row, double value,
) noexcept nogil:
    """Write one number of a channel, in either float type."""
    if lines.itemsize == 4:
        (<float*>(channel + row * lines.row_stride))[0] = <float>value
    else:
        (<double*>(channel + row * lines.row_stride))[0] = value


cdef inline Lines one_channel(const Lines* lines, Py_ssize_t number) noexcept nogil:
    return one_line(channel_start(lines, number), lines.n_rows, lines.row_stride, lines.itemsize)
