# The values beyond the first and the last sample.

# Whatever the options, a channel goes on from an end in a straight line.
ctypedef struct Ray:
    double value  # at the end
    double rise  # over one `step` outwards
    double step


cdef Ray ray_beyond(
    const Position* xp, const Lines* channel, bint above, const Task* task, floating[::1] scratch,
) noexcept nogil:
    """Find the ray below a channel's first sample, or above its last. It may use the scratch."""
    cdef Py_ssize_t n = channel.n_rows
    cdef Py_ssize_t low = max(n - 2, 0) if above else 0
    cdef Py_ssize_t high = min(low + 1, n - 1)
    cdef double first = (<floating*>(channel.data + low * channel.row_stride))[0]
    cdef double second = (<floating*>(channel.data + high * channel.row_stride))[0]
    cdef double end = second if above else first
    cdef double step = distance(xp[low], xp[high])
    cdef double rise
    cdef Batch batch
    if task.beyond[above] == CONSTANT:
        return Ray(value=task.constants[above], rise=0, step=1)
    if task.beyond[above] == HELD:
        return Ray(value=end, rise=0, step=1)

    if is_jump(step):
        rise, step = 0, 1
    elif task.beyond[above] == SECANT:
        rise = second - first if above else first - second
    else:
        start_batches(&batch, n, task.max_gap, sizeof(floating))
        find_slopes_between(xp, channel, low, low, task.shaping, &batch, scratch)
        rise = scratch[ARRIVING + MARGIN + 1] if above else -scratch[LEAVING + MARGIN]
    if is_gap(xp[low], xp[high], task.max_gap) or not (is_finite(end) and is_finite(rise)):
        return Ray(value=NAN, rise=0, step=1)
    return Ray(value=end, rise=rise, step=step)


cdef inline double value_beyond(
    Position x, Position first, Position last, const Ray* rays,
) noexcept nogil:
    """The value at a position that is missing, or outside the samples. `rays` has both ends'."""
    if is_missing(x):
        return NAN
    cdef Ray ray = rays[x > last]
    cdef double reach = distance(last, x) if x > last else distance(x, first)
    return ray.value + ray.rise * (reach / ray.step) if ray.rise else ray.value


cdef inline bint is_level(const Task* task, const Ray* rays) noexcept nogil:
    """Tell whether each end has one value, however far the position."""
    return rays[0].rise == 0 and rays[1].rise == 0 and task.tolerance == INFINITY


cdef inline void fill_level(
    const Position* x, Py_ssize_t count, Position first, Position last, const Ray* rays,
    floating* values,
) noexcept nogil:
    """As `value_beyond` for level rays, with vectors along consecutive outputs."""
    cdef floating below = rays[0].value, above = rays[1].value, value
    cdef Py_ssize_t k
    for k in range(count):
        value = values[k]
        value = below if x[k] < first else value
        value = above if x[k] > last else value
        values[k] = NAN if is_missing(x[k]) else value


cdef void fill_outside(
    const Position* x, Py_ssize_t first, Py_ssize_t stop, const Position* xp, const Task* task,
    const Lines* fp, const Lines* out, floating[::1] scratch,
) noexcept nogil:
    """Overwrite those of outputs first ... stop - 1 that must not hold an end sample's value."""
    cdef Position low = xp[0], high = xp[fp.n_rows - 1]
    cdef bint below = task.beyond[0] != HELD, above = task.beyond[1] != HELD
    cdef Py_ssize_t n_chosen = 0, j, k, number
    for j in range(first, stop):
        n_chosen += is_missing(x[j]) | below & (x[j] < low) | above & (x[j] > high)
    if not n_chosen:
        return

    cdef Py_ssize_t chosen[MAX_POSITIONS]
    cdef Ray rays[2]
    cdef Lines channel
    cdef char* target
    n_chosen = 0
    for number in range(count_channels(fp)):
        channel = one_channel(fp, number)
        rays[0] = ray_beyond(xp, &channel, False, task, scratch)
        rays[1] = ray_beyond(xp, &channel, True, task, scratch)
        target = channel_start(out, number)
        if count_channels(fp) == 1 and out.row_stride == sizeof(floating) and is_level(task, rays):
            fill_level(x + first, stop - first, low, high, rays, <floating*>target + first)
            return
        if number == 0:
            for j in range(first, stop):
                chosen[n_chosen] = j
                n_chosen += is_missing(x[j]) | below & (x[j] < low) | above & (x[j] > high)
        for k in range(n_chosen):
            j = chosen[k]
            (<floating*>(target + j * out.row_stride))[0] = value_beyond(x[j], low, high, rays)
