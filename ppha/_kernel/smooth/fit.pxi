# The rounds of the fit, and the entry to the module.

cdef enum:
    N_ROUNDS = 8
    FIRST_ROUND_OF_BREAKS = 2  # before it, a narrow peak would be taken for one

cdef double SPIKE = 5  # noises from the fit


cdef int fit_group(Group group) except -1 nogil:
    cdef double highest[MAX_LANES]
    cdef double lowest[MAX_LANES]
    cdef index lane, turn
    cdef bint adds
    load_lines(group)
    for lane in range(group.width):
        highest[lane] = lowest[lane] = 0
    for lane in range(group.n_lines):
        if group.batch.allows[STRAY] and not group.batch.has_strays:
            suspect_strays(group, lane)
        highest[lane] = 10
        lowest[lane] = -6 * log_of(max(length_of(group, lane) / 2, 2.))
    scale_roughness(group, MAX_CANDIDATES, highest, lowest)

    for lane in range(group.width):
        highest[lane], lowest[lane] = 2, -5.5
    for turn in range(N_ROUNDS):
        gather_evidence(group)
        adds = turn < N_ROUNDS - 1
        for lane in range(group.n_lines):
            if not group.lines[lane].is_noise_given:
                revise_noise(group, lane)
            # Late in the fit, nothing could make up for a shock that is taken away.
            revise_shocks(group, lane, adds and turn >= FIRST_ROUND_OF_BREAKS, adds, turn < N_ROUNDS - 2)
        adapt_roughness(group)
        scale_roughness(group, 4, highest, lowest)

    find_states(group)
    for lane in range(group.n_lines):
        store_line(group, lane)
    group.n_lines = 0
    return 0


cdef double length_of(Group group, index lane) noexcept nogil:
    cdef double length = 0
    cdef index row
    for row in range(group.lines[lane].n_rows):
        length += group.cell(STEP, row, lane)[0]
    return length


cdef void revise_noise(Group group, index lane) noexcept nogil:
    """Estimate the noise's variance from the residuals. A spike counts as no more than four noises."""
    cdef double most = (15 + group.dims) * group.variances[lane]
    cdef double seen = 0, expected = 0
    cdef index row
    for row in range(group.lines[lane].n_rows):
        if group.cell(SHOCK + STRAY, row, lane)[0] == 0:
            seen += min(group.cell(SEEN + STRAY, row, lane)[0], most * group.cell(EXPECTED + STRAY, row, lane)[0])
            expected += group.cell(EXPECTED + STRAY, row, lane)[0]
    if expected > 0:
        group.variances[lane] = max(seen / (expected * group.dims), group.lines[lane].least_variance, 1e-12)


cdef int store_line(Group group, index lane) except -1 nogil:
    """Write a line's results, in the caller's units."""
    cdef const Line* line = &group.lines[lane]
    cdef double noise = line.noise * sqrt(group.variances[lane])
    cdef double scale, miss, stray
    cdef index i, row, target, c, nu
    group.batch.noise[line.number] = noise
    for i in range(line.n_samples):
        group.pacer.pace(i, line.n_samples)
        row, target = line.margin + i, line.start + i
        miss = 0
        for c in range(group.dims):
            scale = line.noise
            for nu in range(group.batch.results.shape[0]):
                group.batch.results[nu, target, c] = scale * group.cell(PREDICTED + 3 * c + nu, row, lane)[0]
                scale /= line.unit
            group.batch.results[0, target, c] += group.centres[lane, c]
            miss = joined(miss, group.batch.results[0, target, c] - group.batch.y[target, c])
        stray = group.cell(SHOCK + STRAY, row, lane)[0]
        group.batch.strays[target] = stray
        group.batch.outliers[target] = stray > 0
        group.batch.breaks[target] = 2 if group.cell(SHOCK + JUMP, row, lane)[0] > 0 else group.cell(SHOCK + KINK, row, lane)[0] > 0
        if group.batch.has_sample_noise:
            noise = group.batch.sample_noise[target]
        if group.batch.keeps_spikes and not miss <= SPIKE * noise:
            group.batch.outliers[target] = noise > 0
            for c in range(group.dims):
                group.batch.results[0, target, c] = group.batch.y[target, c]
    return 0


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
    cdef double* spare = &group.table[0, 0]
    line.unit = 1
    if group.batch.has_x and line.n_samples:
        line.unit = typical_step(&group.batch.x[line.start], line.n_samples, spare)
    judge_noise(group.pacer, &line, spare, <index*>&group.table[1, 0])
    group.batch.noise[number] = line.noise
    if line.noise > 0:
        group.lines[group.n_lines] = line
        group.n_lines += 1
    return 0
