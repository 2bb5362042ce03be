# The entry points of subdivision: check the runs, cut them into stretches, and fill the lanes.

cdef enum:
    N_QUEUES = 9  # stretches wait with those of about their length, so that few lanes run idle
    SPARE_SIZE = (TILE_ROWS // 4 + SPARE_ROWS) * VECTOR_BYTES
    FEW_CHANNELS = 4  # whose ghosts may come as a list
    MAX_IDLE_WIDTH = 10  # the scratch for points of more coordinates is too large to keep

ctypedef struct Queue:
    Stretch stretches[MAX_LANES]
    Py_ssize_t size


cdef void enqueue(
    const Plan* plan, Queue* queue, const Stretch* stretch, floating[::1] rows,
) noexcept nogil:
    queue.stretches[queue.size] = stretch[0]
    queue.size += 1
    if queue.size * sizeof(floating) == VECTOR_BYTES:
        refine_tile(plan, queue.stretches, queue.size, rows)
        queue.size = 0


cdef inline void cut_run(
    const Plan* plan, const Channels* channels, const Run* run, Stretch stretch,
    Queue* queues, floating[::1] rows,
) noexcept nogil:
    """Cut a run's outputs into even stretches. `stretch` has its samples and its first target."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), channel, taken
    cdef Py_ssize_t grain = 1 << min(plan.levels, <int>ALIGNED_LEVELS)
    cdef Py_ssize_t most = STRIP_ROWS if channels.in_strips else TILE_ROWS
    cdef Py_ssize_t stop = run.first + run.count, size
    cdef char* target = stretch.target
    cdef Stretch one
    cdef Queue* queue
    stretch.begin = run.first & -grain
    size = stop - stretch.begin
    if size > most:
        size = (size - 1) // ((size - 1) // most + 1)
        size = ((size >> ALIGNED_LEVELS) + 1) << ALIGNED_LEVELS
    while stretch.begin < stop:
        stretch.first = max(run.first - stretch.begin, 0)
        stretch.stop = min(stop - stretch.begin, size)
        stretch.target = target + (stretch.begin - run.first) * plan.out_stride
        queue = &queues[(stretch.stop - 1) * N_QUEUES // TILE_ROWS]
        channel = 0
        while channel < channels.count:
            one, taken = in_channel(stretch, channels, channel), 1
            if channels.in_strips:
                taken = min(channels.count - channel, STRIP_VECTORS * n_lanes)
            if taken >= n_lanes:
                refine_strip(plan, &one, channels, taken, rows)
                channel += taken
            else:
                enqueue(plan, queue, &one, rows)
                channel += 1
        stretch.begin += size


cdef int refine_typed(
    Plan* plan, const Lines* x, ghosts, const Run* runs, Py_ssize_t n_runs, const Lines* out,
    floating[::1] rows,
) except -1:
    cdef Py_ssize_t size = sizeof(floating), line, i, k, ghost_pitch = 0
    cdef Channels channels = Channels(
        x.n_channels // plan.width, x.channel_stride, 0, out.channel_stride,
        plan.width == 1 and takes_strips(out),
    )
    cdef const floating[:, :, :, :] many
    cdef floating few[2 * HALO * FEW_CHANNELS]
    cdef char* first_ghost = NULL
    cdef Queue queues[N_QUEUES]
    cdef Stretch stretch
    if isinstance(ghosts, list):
        k = x.n_channels
        if len(ghosts) != 2 * HALO * k or x.n_lines * n_runs != 1 or k > FEW_CHANNELS:
            raise ValueError("the ghosts do not match the samples")
        for i in range(2 * HALO * k):
            few[i % (2 * HALO) * k + i // (2 * HALO)] = ghosts[i]
        first_ghost, channels.ghost_step = <char*>few, size
        plan.ghost_stride, plan.side_stride = k * size, HALO * k * size
    elif ghosts is not None:
        many = ghosts
        if not (
            many.shape[0] == HALO and many.shape[1] == 2
            and many.shape[2] == x.n_lines * n_runs and many.shape[3] == x.n_channels
            and (plan.width == 1 or many.strides[3] == size)
        ):
            raise ValueError("the ghosts do not match the samples")
        first_ghost = <char*>&many[0, 0, 0, 0]
        plan.ghost_stride, plan.side_stride = many.strides[0], many.strides[1]
        ghost_pitch, channels.ghost_step = many.strides[2], many.strides[3]
    plan.spare = 0
    plan.home = plan.spare + SPARE_SIZE // size * plan.width

    with nogil:
        for i in range(N_QUEUES):
            queues[i].size = 0
        stretch.ghosts = first_ghost
        for line in range(x.n_lines):
            for i in range(n_runs):
                stretch.samples = x.data + line * x.line_stride + runs[i].start * x.row_stride
                stretch.length = runs[i].length
                stretch.target = out.data + line * out.line_stride + runs[i].target * out.row_stride
                if first_ghost != NULL:
                    stretch.ghosts = first_ghost + (line * n_runs + i) * ghost_pitch
                cut_run(plan, &channels, &runs[i], stretch, queues, rows)
        for i in range(N_QUEUES - 1, 0, -1):  # those still waiting share tiles, longest first
            for k in range(queues[i].size):
                enqueue(plan, &queues[0], &queues[i].stretches[k], rows)
        if queues[0].size:
            refine_tile(plan, queues[0].stretches, queues[0].size, rows)
    return 0


cdef inline bint is_packed(const Lines* x) noexcept:
    return x.channel_stride == x.itemsize and x.row_stride == x.n_channels * x.itemsize


cdef int refine(
    const Lines* x, ghosts, const Run* runs, Py_ssize_t n_runs, const Lines* out,
    int levels, scheme,
) except -1:
    cdef Plan plan = Plan(rule_id(scheme.rule), levels, scheme.keeps_samples, 1, 0, 0, 0, 0, 0, 0)
    cdef Py_ssize_t i, n_rows = TILE_ROWS // 2 + SPARE_ROWS
    if not 1 <= levels <= 62:
        raise ValueError(f"the kernel cannot take {levels} levels")
    for i in range(n_runs):
        if not (
            0 <= runs[i].start <= x.n_rows
            and 0 < runs[i].length <= x.n_rows - runs[i].start
            and 0 <= runs[i].first >> levels <= runs[i].length
            and 0 < runs[i].count <= out.n_rows
            and 0 <= runs[i].target <= out.n_rows - runs[i].count
        ):
            raise ValueError("a run reaches outside its buffers")
    if x.n_lines == 0 or x.n_channels == 0:
        return 0

    plan.sample_stride, plan.out_stride = x.row_stride, out.row_stride
    if plan.rule in (VECTOR, THROUGH) and x.n_channels > 1:
        plan.width = x.n_channels
        if not (is_packed(x) and is_packed(out)):
            raise ValueError("the points must be contiguous")
    elif takes_strips(out):
        i = min(out.n_channels * out.itemsize // VECTOR_BYTES + 1, <Py_ssize_t>STRIP_VECTORS)
        n_rows = i * STRIP_HOME_ROWS
    cdef Scratch scratch = borrow_scratch((SPARE_SIZE + n_rows * VECTOR_BYTES) * plan.width)
    if out.itemsize == 4:
        refine_typed[float](&plan, x, ghosts, runs, n_runs, out, scratch.singles)
    else:
        refine_typed[double](&plan, x, ghosts, runs, n_runs, out, scratch.doubles)
    if plan.width <= MAX_IDLE_WIDTH:
        keep_scratch(scratch)
    return 0


def refine_lines(x, ghosts, Py_ssize_t first, out, int axis, int levels, scheme):
    """Fill `out` with the outputs of x along `axis`, from number `first` on.

    `ghosts` is shaped (distance, side, line, channel). For one line it may be a list, in the order
    (channel, side, distance). It is None if no wanted output depends on them.
    """
    cdef Lines source, target
    described = view_pair(x, out, axis, &source, &target)
    cdef Run run = Run(0, source.n_rows, first, target.n_rows, 0, False)
    refine(&source, ghosts, &run, 1, &target, levels, scheme)
    write_back(described, out)


def refine_runs(x, ghosts, const Py_ssize_t[:, ::1] runs, out, int levels, scheme):
    """Refine a table of runs of x's rows into the contiguous `out`. Each run has its ghosts."""
    cdef Lines source, target
    described = view_pair(x, out, 0, &source, &target)
    if runs.shape[0] == 0 or runs.shape[1] != RUN_FIELDS or described[1] is not out:
        raise ValueError("the runs or the result have the wrong shape")
    refine(&source, ghosts, <const Run*>&runs[0, 0], runs.shape[0], &target, levels, scheme)
