# Cut a task into stretches, and gather them into tiles and strips.

cdef enum:
    N_QUEUES = 9  # stretches wait with those of about their length, so that few lanes run idle

ctypedef struct Queue:
    Stretch stretches[MAX_LANES]
    Py_ssize_t size


cdef inline bint goes_in_strips(const Task* task) noexcept nogil:
    return point_width(task) == 1 and takes_strips(&task.out)


cdef Py_ssize_t tiles_scratch_bytes(const Task* task) noexcept:
    cdef Py_ssize_t n_rows = KEPT_ROWS
    cdef Py_ssize_t n_vectors = task.out.n_channels * task.out.itemsize // VECTOR_BYTES + 1
    if goes_in_strips(task):
        n_rows = min(n_vectors, <Py_ssize_t>STRIP_VECTORS) * STRIP_KEPT_ROWS
    return (SPARE_ROWS + n_rows) * point_width(task) * VECTOR_BYTES


cdef void enqueue(
    const Plan* plan, Queue* queue, const Stretch* stretch, floating[::1] scratch,
) noexcept nogil:
    """Add a stretch to a queue. A queue that then fills the lanes is refined, and emptied."""
    queue.stretches[queue.size] = stretch[0]
    queue.size += 1
    if queue.size * sizeof(floating) == VECTOR_BYTES:
        refine_tile(plan, queue.stretches, queue.size, scratch)
        queue.size = 0


cdef inline Py_ssize_t even_size(Py_ssize_t n_outputs, Py_ssize_t most) noexcept nogil:
    """Return the size of the fewest equal stretches, each aligned, that hold so many outputs."""
    if n_outputs <= most:
        return n_outputs
    cdef Py_ssize_t n_stretches = (n_outputs - 1) // most + 1
    cdef Py_ssize_t too_few = (n_outputs - 1) // n_stretches
    return ((too_few >> ALIGNED_LEVELS) + 1) << ALIGNED_LEVELS


cdef inline void cut_run(
    const Task* task, const Plan* plan, Py_ssize_t line, Py_ssize_t run_index,
    Queue* queues,  # IN and OUT: N_QUEUES, by length
    floating[::1] scratch,
) noexcept nogil:
    """Cut a run's outputs into even stretches. Refine them as strips, or else queue them."""
    cdef const Run* run = &task.runs[run_index]
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t n_channels = 1 if takes_points(plan.rule) else task.x.n_channels
    cdef bint in_strips = goes_in_strips(task)
    cdef Py_ssize_t grain = 1 << min(plan.levels, <int>ALIGNED_LEVELS)
    cdef Py_ssize_t begin = run.first & -grain
    cdef Py_ssize_t stop = run.first + run.count
    cdef Py_ssize_t size = even_size(stop - begin, STRIP_ROWS if in_strips else TILE_ROWS)
    cdef Py_ssize_t channel, n_taken
    cdef Stretch stretch, one
    cdef Queue* queue
    while begin < stop:
        stretch = Stretch(
            samples=samples_of(task, line, run_index),
            ghosts=ghosts_of(task, line, run_index),
            length=run.length,
            target=target_of(task, line, run_index) + (begin - run.first) * plan.out_stride,
            begin=begin,
            first=max(run.first - begin, 0),
            stop=min(stop - begin, size),
        )
        queue = &queues[(stretch.stop - 1) * N_QUEUES // TILE_ROWS]
        channel = 0
        while channel < n_channels:
            one = in_channel(stretch, task, channel)
            if in_strips and n_channels - channel >= n_lanes:
                n_taken = min(n_channels - channel, STRIP_VECTORS * n_lanes)
                refine_strip(task, plan, &one, n_taken, scratch)
                channel += n_taken
            else:
                enqueue(plan, queue, &one, scratch)
                channel += 1
        begin += size


cdef void refine_in_tiles(const Task* task, floating[::1] scratch) noexcept nogil:
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Plan plan = Plan(
        rule=task.rule,
        levels=task.levels,
        width=point_width(task),
        sample_stride=task.x.row_stride,
        out_stride=task.out.row_stride,
        ghosts=task.ghosts,
        tile_at=SPARE_ROWS * point_width(task) * n_lanes,
    )
    cdef Queue queues[N_QUEUES]
    cdef Py_ssize_t line, i, k
    for i in range(N_QUEUES):
        queues[i].size = 0
    for line in range(task.x.n_lines):
        for i in range(task.n_runs):
            cut_run(task, &plan, line, i, queues, scratch)

    for i in range(N_QUEUES - 1, 0, -1):  # those still waiting share tiles, longest first
        for k in range(queues[i].size):
            enqueue(&plan, &queues[0], &queues[i].stretches[k], scratch)
    if queues[0].size:
        refine_tile(&plan, queues[0].stretches, queues[0].size, scratch)
