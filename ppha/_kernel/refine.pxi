# The entry points of subdivision: check the runs, cut them into stretches, and fill the lanes.

include "run.pxi"
include "tiles.pxi"

cdef enum:
    N_QUEUES = 9  # stretches wait with those of about their length, so that few lanes run idle
    MIN_STRIP_BYTES = 256

ctypedef struct Queue:
    Stretch stretches[MAX_LANES]
    Py_ssize_t size

ctypedef struct Channels:
    Py_ssize_t count
    Py_ssize_t sample_step
    Py_ssize_t ghost_step
    Py_ssize_t out_step
    bint in_strips


cdef inline void enqueue(
    const Plan* plan, Queue* queue, const Stretch* stretch, floating[::1] rows,
) noexcept nogil:
    queue.stretches[queue.size] = stretch[0]
    queue.size += 1
    if queue.size * sizeof(floating) == VECTOR_BYTES:
        refine_tile(plan, queue.stretches, queue.size, rows)
        queue.size = 0


cdef inline Stretch in_channel(
    Stretch stretch, const Channels* channels, Py_ssize_t channel,
) noexcept nogil:
    stretch.samples += channel * channels.sample_step
    stretch.target += channel * channels.out_step
    if stretch.ghosts != NULL:
        stretch.ghosts += channel * channels.ghost_step
    return stretch


cdef inline void cut_run(
    const Plan* plan, const Channels* channels, const Run* run, Stretch stretch,
    Queue* queues, floating[::1] rows,
) noexcept nogil:
    """Cut a run's outputs into even stretches. `stretch` has its samples and its first target."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), channel, width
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
            one, width = in_channel(stretch, channels, channel), 1
            if channels.in_strips:
                width = min(channels.count - channel, STRIP_VECTORS * n_lanes)
            if width >= n_lanes:
                refine_strip(plan, &one, width, channels.sample_step, channels.ghost_step, rows)
                channel += width
            else:
                enqueue(plan, queue, &one, rows)
                channel += 1
        stretch.begin += size


cdef int refine_typed(
    Plan* plan, const floating[:, :, :] x, const floating[:, :, :, :] ghosts,
    const Run* runs, Py_ssize_t n_runs, floating[:, :, :] out,
) except -1:
    cdef Py_ssize_t size = sizeof(floating), n_lanes = VECTOR_BYTES // size, line, i, k
    cdef Channels channels = Channels(x.shape[2], x.strides[2], 0, out.strides[2], False)
    cdef bint has_ghosts = ghosts is not None
    cdef Queue queues[N_QUEUES]
    cdef Stretch stretch
    if x.shape[0] != out.shape[0] or x.shape[2] != out.shape[2]:
        raise ValueError("the result does not match the samples")
    if has_ghosts:
        if not (
            ghosts.shape[0] == HALO and ghosts.shape[1] == 2
            and ghosts.shape[2] == x.shape[0] * n_runs and ghosts.shape[3] == x.shape[2]
        ):
            raise ValueError("the ghosts do not match the samples")
        plan.ghost_stride, plan.side_stride = ghosts.strides[0], ghosts.strides[1]
        channels.ghost_step = ghosts.strides[3]
    for i in range(n_runs):
        if not (
            0 <= runs[i].start <= x.shape[1]
            and 0 < runs[i].length <= x.shape[1] - runs[i].start
            and 0 <= runs[i].first >> plan.levels <= runs[i].length
            and 0 < runs[i].count <= out.shape[1]
            and 0 <= runs[i].target <= out.shape[1] - runs[i].count
        ):
            raise ValueError("a run reaches outside its buffers")
    if channels.count == 0 or n_runs == 0:
        return 0

    cdef Py_ssize_t n_rows = TILE_ROWS // 2 + SPARE_ROWS
    channels.in_strips = channels.out_step == size and channels.count * size >= MIN_STRIP_BYTES
    if channels.in_strips:
        k = min(channels.count // n_lanes + 1, <Py_ssize_t>STRIP_VECTORS)
        n_rows = k * (STRIP_ROWS // 2 + SPARE_ROWS)
    k = (TILE_ROWS // 4 + SPARE_ROWS) * n_lanes
    cdef floating[::1] rows = scratch(k + n_rows * n_lanes, <floating>0)
    plan.spare = aligned_start(rows)
    plan.home = plan.spare + k
    plan.sample_stride, plan.out_stride = x.strides[1], out.strides[1]

    with nogil:
        for i in range(N_QUEUES):
            queues[i].size = 0
        stretch.ghosts = NULL
        for line in range(x.shape[0]):
            for i in range(n_runs):
                stretch.samples, stretch.length = <char*>&x[line, runs[i].start, 0], runs[i].length
                stretch.target = <char*>&out[line, runs[i].target, 0]
                if has_ghosts:
                    stretch.ghosts = <char*>&ghosts[0, 0, line * n_runs + i, 0]
                cut_run(plan, &channels, &runs[i], stretch, queues, rows)
        for i in range(N_QUEUES - 1, 0, -1):  # those still waiting share tiles, longest first
            for k in range(queues[i].size):
                enqueue(plan, &queues[0], &queues[i].stretches[k], rows)
        if queues[0].size:
            refine_tile(plan, queues[0].stretches, queues[0].size, rows)
    return 0


cdef int refine(x, ghosts, const Run* runs, Py_ssize_t n_runs, out, int levels, scheme) except -1:
    cdef Plan plan = Plan(scheme.rule, levels, scheme.keeps_samples, 0, 0, 0, 0, 0, 0)
    if not 1 <= levels <= 62 or not 0 <= plan.rule < N_RULES:
        raise ValueError(f"the kernel has no rule {plan.rule} at {levels} levels")
    # Cython's own choice among the fused types would cost more than a small call's work.
    if out.itemsize == 4:
        return refine_typed[float](&plan, x, ghosts, runs, n_runs, out)
    return refine_typed[double](&plan, x, ghosts, runs, n_runs, out)


def refine_lines(x, ghosts, Py_ssize_t first, out, int levels, scheme):
    """Fill each line of `out` with the outputs of that line of x, from number `first` on.

    Both are shaped (line, row, channel). `ghosts` is shaped (distance, side, line, channel), or is
    None if no wanted output depends on them.
    """
    cdef Run run = Run(0, x.shape[1], first, out.shape[1], 0, False)
    refine(x, ghosts, &run, 1, out, levels, scheme)


def refine_runs(x, ghosts, const Py_ssize_t[:, ::1] runs, out, int levels, scheme):
    """Refine a table of runs in x's one line. Each has its own ghosts, as a line has above."""
    if runs.shape[0] == 0 or runs.shape[1] != RUN_FIELDS:
        raise ValueError("the table of runs has the wrong shape")
    refine(x, ghosts, <const Run*>&runs[0, 0], runs.shape[0], out, levels, scheme)
