# What one call asks of the kernel, and the checks that let the loops do without their own.

cdef enum:
    MAX_LEVELS = 62  # an output's number must fit a Py_ssize_t

# The ghosts of every run of every line. Strides are in bytes.
ctypedef struct Ghosts:
    char* data  # NULL if no wanted output depends on them
    Py_ssize_t outward_stride
    Py_ssize_t side_stride  # from the ghosts before a run to those after it
    Py_ssize_t run_stride
    Py_ssize_t channel_stride

# Refine the same runs in each line of `x`, into that line of `out`.
ctypedef struct Task:
    RuleId rule
    int levels
    Lines x
    Lines out
    const Run* runs
    Py_ssize_t n_runs
    Ghosts ghosts


cdef inline char* samples_of(const Task* task, Py_ssize_t line, Py_ssize_t run) noexcept nogil:
    return task.x.data + line * task.x.line_stride + task.runs[run].start * task.x.row_stride


cdef inline char* target_of(const Task* task, Py_ssize_t line, Py_ssize_t run) noexcept nogil:
    return task.out.data + line * task.out.line_stride + task.runs[run].target * task.out.row_stride


cdef inline char* ghosts_of(const Task* task, Py_ssize_t line, Py_ssize_t run) noexcept nogil:
    if task.ghosts.data == NULL:
        return NULL
    return task.ghosts.data + (line * task.n_runs + run) * task.ghosts.run_stride


cdef inline Py_ssize_t point_width(const Task* task) noexcept nogil:
    """Return how many channels the rule takes together."""
    return task.x.n_channels if takes_points(task.rule) else 1


cdef inline bint has_packed_rows(const Lines* x) noexcept nogil:
    return x.channel_stride == x.itemsize and x.row_stride == x.n_channels * x.itemsize


cdef int check_task(const Task* task) except -1:
    cdef const Run* run
    cdef Py_ssize_t i
    if not 1 <= task.levels <= MAX_LEVELS:
        raise ValueError(f"the kernel cannot take {task.levels} levels")
    for i in range(task.n_runs):
        run = &task.runs[i]
        if not (
            0 <= run.start <= task.x.n_rows
            and 0 < run.length <= task.x.n_rows - run.start
            and 0 <= run.first >> task.levels <= run.length
            and 0 < run.count <= task.out.n_rows
            and 0 <= run.target <= task.out.n_rows - run.count
        ):
            raise ValueError("a run reaches outside its buffers")
    if point_width(task) > 1 and not (has_packed_rows(&task.x) and has_packed_rows(&task.out)):
        raise ValueError("the points must be contiguous")
    return 0


cdef list samples_inwards(const Task* task, const floating* end, Py_ssize_t step):
    """Return the samples at one end of a channel, `step` bytes apart, as Python's numbers."""
    cdef const char* start = <const char*>end
    cdef Py_ssize_t i, count = min(task.x.n_rows, <Py_ssize_t>END_ROWS)
    cdef list samples = [None] * count
    for i in range(count):
        samples[i] = (<const floating*>(start + i * step))[0]
    return samples


cdef int ask_for_ghosts(
    Task* task,
    beyond,  # a function of `ghosts.py`
    floating* numbers,  # OUT: the ghosts, in the order (side, distance, channel)
) except -1:
    """Set the ghosts of a task of one line. `numbers` must outlive the task."""
    cdef Py_ssize_t n_channels = task.x.n_channels
    cdef Py_ssize_t size = sizeof(floating), step = task.x.row_stride
    cdef Py_ssize_t channel, i
    cdef const char* first
    cdef list before, after
    if task.x.n_lines * task.n_runs != 1 or n_channels > FEW_CHANNELS:
        raise ValueError("the ghosts do not match the samples")
    for channel in range(n_channels):
        first = task.x.data + channel * task.x.channel_stride
        head = samples_inwards(task, <const floating*>first, step)
        tail = samples_inwards(task, <const floating*>(first + (task.x.n_rows - 1) * step), -step)
        before, after = beyond(head, tail), beyond(tail, head)
        if not len(before) == len(after) == HALO:
            raise ValueError("the ghosts do not match the samples")
        for i in range(HALO):
            numbers[i * n_channels + channel] = before[i]
            numbers[(HALO + i) * n_channels + channel] = after[i]
    task.ghosts = Ghosts(
        data=<char*>numbers,
        outward_stride=n_channels * size,
        side_stride=HALO * n_channels * size,
        run_stride=0,
        channel_stride=size,
    )
    return 0


cdef int view_ghosts(
    Task* task,
    const floating[:, :, :, :] ghosts,  # IN: (distance, side, line and run, channel)
) except -1:
    """Set the task's ghosts from an array, which must outlive the task."""
    if not (
        ghosts.shape[0] == HALO
        and ghosts.shape[1] == 2
        and ghosts.shape[2] == task.x.n_lines * task.n_runs
        and ghosts.shape[3] == task.x.n_channels
        and (point_width(task) == 1 or ghosts.strides[3] == sizeof(floating))
    ):
        raise ValueError("the ghosts do not match the samples")
    task.ghosts = Ghosts(
        data=<char*>&ghosts[0, 0, 0, 0],
        outward_stride=ghosts.strides[0],
        side_stride=ghosts.strides[1],
        run_stride=ghosts.strides[2],
        channel_stride=ghosts.strides[3],
    )
    return 0
