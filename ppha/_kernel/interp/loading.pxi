# Copy the samples that a batch needs, and their steps, into its slots.


cdef inline Py_ssize_t sample_in(
    const Batch* batch, Py_ssize_t row, Py_ssize_t window,
) noexcept nogil:
    """Return the sample for a slot, or the nearest if it lies beyond an end."""
    return min(max(batch.origins[window] + row, 0), batch.limits.n_samples - 1)


cdef inline void copy_line(
    Way* way, char* start, Py_ssize_t stride, Py_ssize_t count, floating* inside,
) noexcept nogil:
    """Copy `count` numbers between a line of the caller's and consecutive ones `inside`."""
    cdef Py_ssize_t k
    if stride == sizeof(floating) and count > GROUP:
        move(way, start, inside, count * sizeof(floating))
    else:
        for k in range(count):
            move(way, start + k * stride, inside + k, sizeof(floating))


cdef inline void fill_beyond(
    const Batch* batch, Py_ssize_t width, floating* slots, floating value,
) noexcept nogil:
    """Fill the slots that lie beyond an end."""
    cdef Py_ssize_t window, row, k, origin
    for window in range(batch.n_windows):
        origin = batch.origins[window]
        for row in range(-origin):
            for k in range(width):
                slots[(row * batch.n_windows + window) * width + k] = value
        for row in range(batch.limits.n_samples - origin, batch.n_rows):
            for k in range(width):
                slots[(row * batch.n_windows + window) * width + k] = value


cdef inline void load_window(
    const char* start, Py_ssize_t stride, Py_ssize_t hop, floating* slots,
) noexcept nogil:
    """Load the samples round one interval, which is far from the ends."""
    cdef Py_ssize_t row
    for row in range(LEAST_ROWS // 4):
        memcpy(slots, start, sizeof(floating))
        memcpy(slots + hop, start + stride, sizeof(floating))
        memcpy(slots + 2 * hop, start + 2 * stride, sizeof(floating))
        memcpy(slots + 3 * hop, start + 3 * stride, sizeof(floating))
        slots, start = slots + 4 * hop, start + 4 * stride


cdef inline void load_line(
    const Batch* batch, char* start, Py_ssize_t stride, Py_ssize_t width, floating* slots,
) noexcept nogil:
    """Load from a line whose samples are each `width` numbers, `stride` apart. Ends repeat."""
    cdef Py_ssize_t n = batch.limits.n_samples, n_rows = batch.n_rows
    cdef Py_ssize_t pitch = width * stride  # from one sample to the next in the line
    cdef Py_ssize_t hop = batch.n_windows * width  # and in the slots
    cdef Py_ssize_t window, origin, row, low, high
    cdef char* source
    for window in range(batch.n_windows):
        origin = batch.origins[window]
        if width == 1 and n_rows == LEAST_ROWS and 0 <= origin <= n - LEAST_ROWS:
            load_window(start + origin * stride, stride, hop, slots)
            slots += 1
            continue
        low, high = max(-origin, 0), min(n - origin, n_rows)
        for row in range(low):
            copy_line(<Load*>NULL, start, stride, width, slots + row * hop)
        if batch.n_windows == 1:
            source = start + (origin + low) * pitch
            copy_line(<Load*>NULL, source, stride, (high - low) * width, slots + low * hop)
        else:
            for row in range(low, high):
                source = start + (origin + row) * pitch
                copy_line(<Load*>NULL, source, stride, width, slots + row * hop)
        for row in range(high, n_rows):
            copy_line(<Load*>NULL, start + (n - 1) * pitch, stride, width, slots + row * hop)
        slots += width


cdef void measure_steps(const Position* xp, Batch* batch) noexcept nogil:
    cdef Py_ssize_t hop = batch.n_windows, slot
    cdef Py_ssize_t n_steps = (batch.n_rows - 1) * hop
    cdef MaxGap max_gap = batch.limits.max_gap
    cdef Position positions[MAX_SLOTS]
    cdef double step
    load_line(batch, <char*>xp, 8, 1, <double*>positions)  # which copies bytes
    for slot in range(n_steps):
        step = distance(positions[slot], positions[slot + hop])
        batch.steps[slot] = NAN if is_jump(step) else step
    if max_gap.length < INFINITY:
        for slot in range(n_steps):
            if is_gap(positions[slot], positions[slot + hop], max_gap):
                batch.steps[slot] = NAN
