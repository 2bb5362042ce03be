# The entry to the module: it deals the lines out to the lanes.


def fit(Batch batch not None, const index[::1] numbers not None):
    """Fit the lines that have these numbers. They share lanes best if the longest come first."""
    cdef index n_lines = numbers.shape[0]
    cdef index i, n_rows, n_cells = 0
    for i in range(n_lines):
        require(0 <= numbers[i] < batch.noise.shape[0])
    cdef index[::1] stops = np.empty(n_lines, np.intp)
    cdef index first = 0
    while first < n_lines:
        stops[first] = end_of_group(batch, numbers, first)
        n_rows = describe(batch, numbers[first]).n_rows
        n_cells = max(n_cells, n_rows if stops[first] == first + 1 else n_rows * N_LANES)
        first = stops[first]
    cdef Group group = Group(batch, n_cells)
    with nogil:
        first = 0
        while first < n_lines:
            group.n_lines = 0
            for i in range(first, stops[first]):
                take_up(group, numbers[i])
            if group.n_lines:
                fit_group(group)
            first = stops[first]


cdef Line describe(Batch batch, index number) noexcept nogil:
    cdef Line line
    memset(&line, 0, sizeof(line))
    line.number = number
    line.start = batch.offsets[number]
    line.n_samples = batch.offsets[number + 1] - line.start
    line.period = batch.periods[number]
    line.margin = margin_for(line.n_samples, line.period)
    line.n_rows = line.n_samples + 2 * line.margin
    return line


cdef index end_of_group(Batch batch, const index[::1] numbers, index first) noexcept nogil:
    """Take the next lines, if they would fill most of the lanes' cells. Otherwise take one."""
    cdef index longest = describe(batch, numbers[first]).n_rows
    cdef index stop = min(first + N_LANES, numbers.shape[0])
    cdef index i, n_rows, total = 0
    for i in range(first, stop):
        n_rows = describe(batch, numbers[i]).n_rows
        if n_rows > longest:
            return first + 1
        total += n_rows
    return stop if 10 * total >= 7 * N_LANES * longest else first + 1


cdef int take_up(Group group, index number) except -1 nogil:
    """Judge a line's noise, and give it a lane unless it is to be left as it is."""
    cdef Line line = describe(group.batch, number)
    cdef double* spare = &group.table[WORK, 0]
    line.unit = 1
    if group.batch.has_x and line.n_samples:
        line.unit = typical_step(&group.batch.x[line.start], line.n_samples, spare)
    judge_noise(group.differences, &line)
    group.batch.noise[number] = line.noise
    if line.noise > 0:
        set_thresholds(&line, group.dims)
        group.lines[group.n_lines] = line
        group.n_lines += 1
    return 0
