# Refine lines one after another, each by the paper's loop along it.
#
# This needs no transposition, and it fills its lanes however few the lines are. But it takes each
# difference afresh, where a tile carries it on, and each level of each line has a start to pay for.

# These limits are where it was measured to be level with tiles.
cdef enum:
    MAX_SHORT_NUMBERS = 2048  # outputs times channels
    MAX_SHORT_CHANNELS = 3
    MIN_LONG_SAMPLES = 512
    MIN_LONG_OUTPUTS = 16384

cdef enum:
    WINDOW_OUTPUTS = 1536  # of a long line: all their levels fit the first-level cache


cdef bint goes_along(const Task* task) noexcept:
    """Tell whether the loop along the line is at least as quick as tiles would be."""
    return task.n_runs == 1 and (is_one_short_line(task) or has_long_packed_lines(task))


cdef inline bint is_one_short_line(const Task* task) noexcept:
    return (
        task.x.n_lines == 1
        and task.x.n_channels <= MAX_SHORT_CHANNELS
        and task.runs[0].count * task.x.n_channels <= MAX_SHORT_NUMBERS
    )


cdef inline bint has_long_packed_lines(const Task* task) noexcept:
    return (
        VECTOR_BYTES == 64  # narrower vectors take more shuffles to interleave their outputs
        and (task.x.n_rows >= MIN_LONG_SAMPLES or task.runs[0].count >= MIN_LONG_OUTPUTS)
        and task.x.n_channels == 1
        and not takes_points(task.rule)
        and has_packed_rows(&task.x)
        and has_packed_rows(&task.out)
        and task.out.line_stride == task.out.n_rows * task.out.row_stride
    )


cdef inline Py_ssize_t along_pitch(const Task* task) noexcept nogil:
    return window_pitch(min(task.runs[0].count, <Py_ssize_t>MAX_SHORT_NUMBERS))


cdef inline Py_ssize_t along_scratch_bytes(const Task* task) noexcept:
    return 2 * task.out.n_channels * along_pitch(task) * task.out.itemsize


cdef int refine_along(
    const Task* task,
    result,  # OUT: the array that `task.out` describes
    floating[::1] scratch,
) except -1:
    cdef const Run* run = &task.runs[0]
    cdef Py_ssize_t line
    cdef Samples samples
    cdef floating[::1] out
    if is_one_short_line(task):  # too short to be worth releasing the GIL
        samples = samples_in(task, 0)
        copy_window(task, &samples, run.first, run.count, target_of(task, 0, 0), scratch)
    else:
        out = result.reshape(-1)
        with nogil:
            for line in range(task.x.n_lines):
                refine_long_line(task, line, out, scratch)
    return 0


cdef inline Samples samples_in(const Task* task, Py_ssize_t line) noexcept nogil:
    return Samples(
        data=samples_of(task, line, 0),
        length=task.runs[0].length,
        width=task.x.n_channels,
        row_stride=task.x.row_stride,
        column_stride=task.x.channel_stride,
        ghosts=ghosts_of(task, line, 0),
        ghost_stride=task.ghosts.outward_stride,
        side_stride=task.ghosts.side_stride,
        ghost_column_stride=task.ghosts.channel_stride,
    )


cdef void copy_window(
    const Task* task, const Samples* samples, Py_ssize_t first, Py_ssize_t count,
    char* target,  # OUT: `count` rows, with the strides of `task.out`
    floating[::1] scratch,
) noexcept nogil:
    """Make some outputs in scratch, and copy them out."""
    cdef Py_ssize_t pitch = along_pitch(task)
    cdef Py_ssize_t row_stride = task.out.row_stride
    cdef Py_ssize_t at, column, k
    cdef char* column_start
    at = refine_window(task.rule, task.levels, samples, first, count, pitch, scratch)
    if samples.width == 1 and has_packed_rows(&task.out):
        memcpy(target, &scratch[at], count * sizeof(floating))
    elif samples.width == 2 and has_packed_rows(&task.out):  # a plane curve, in whole vectors
        for k in range(count):
            (<floating*>target)[2 * k] = scratch[at + k]
            (<floating*>target)[2 * k + 1] = scratch[at + pitch + k]
    else:
        for column in range(samples.width):
            column_start = target + column * task.out.channel_stride
            for k in range(count):
                (<floating*>(column_start + k * row_stride))[0] = scratch[at + column * pitch + k]


cdef void refine_long_line(
    const Task* task, Py_ssize_t line,
    floating[::1] out,  # OUT: all the lines of the result, end to end
    floating[::1] scratch,
) noexcept nogil:
    """Refine a line window by window. The last level of each goes straight into `out`."""
    cdef Py_ssize_t per_vector = 2 * VECTOR_BYTES // sizeof(floating)  # outputs
    cdef const Run* run = &task.runs[0]
    cdef Samples samples = samples_in(task, line)
    cdef Py_ssize_t pitch = along_pitch(task)
    # Output k of this line is out[k + shift].
    cdef Py_ssize_t shift = line * task.out.n_rows + run.target - run.first
    cdef Py_ssize_t first = run.first
    cdef Py_ssize_t stop = run.first + run.count
    cdef Py_ssize_t count, at
    cdef Prefetcher prefetcher
    prefetcher.pace = prefetch_pace(task.levels)

    if first % 2 == 0:  # the outputs of an interval start at an odd number
        copy_window(task, &samples, first, 1, <char*>&out[first + shift], scratch)
        first += 1
    while stop - first >= per_vector:
        count = min((stop - first) // per_vector * per_vector, <Py_ssize_t>WINDOW_OUTPUTS)
        prefetcher.address = <char*>&out[first + shift] + count * sizeof(floating)
        # Of the level before, the intervals need one more sample before them and two after.
        at = refine_window_prefetching(
            task.rule, task.levels - 1, &samples, first // 2 - 1, count // 2 + 3, pitch, scratch,
            &prefetcher,
        )
        sweep_line(task.rule, scratch, at + 1, count // per_vector, out, first + shift, &prefetcher)
        first += count
    if first < stop:
        copy_window(task, &samples, first, stop - first, <char*>&out[first + shift], scratch)


cdef inline Py_ssize_t prefetch_pace(int levels) noexcept nogil:
    """Return the bytes of outputs for each vector of intervals, over all the levels."""
    return VECTOR_BYTES + VECTOR_BYTES // ((<Py_ssize_t>1 << levels) - 1)
