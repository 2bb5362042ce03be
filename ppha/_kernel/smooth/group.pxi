# The lines in hand. Scratch is a table with a column for each quantity, and a row for each sample.
#
# Lines of like length go one to a lane, and the shorter ones are padded. A line that is alone
# has one number in each cell, and leaves the lanes to the candidates of a search.

# The columns. What belongs to an interval is in the row of the sample before it. Steps are in the
# line's unit, values in its first noise, and variances in the noise's variance.
cdef enum:
    STEP
    OWN_NOISE  # the variance of this sample's noise
    ROUGHNESS
    SHOCK  # + kind: its variance
    WORK = SHOCK + N_KINDS  # + 0 ... 5 + 3 dims: each stage has its own names for these
    # The samples follow, with a column for each coordinate.

cdef double FARTHEST = 1e40  # noises from the centre, so that no square overflows
cdef double SAME_PLACE = 1e-11  # typical steps
cdef double NEAR_REPEAT = 3e-4  # of the mean step nearby
cdef double LONGEST_HOLD = 20  # samples; a longer run of one reading is the signal standing still
cdef double KNOWN_KINK = 1e4  # its first variance
cdef double READINGS_PER_RUN = 3  # that a run of equal rounded readings counts as, at most


@cython.final
cdef class Group:
    cdef Batch batch
    cdef Pacer pacer
    cdef Differences differences
    cdef index dims, samples  # `samples` is the first of their columns
    cdef double[:, ::1] table  # [column, row * width + lane]
    cdef double[:, ::1] states  # [3 * coordinate + derivative, lane]: what a sweep carries along
    cdef double[:, ::1] centres  # [lane, coordinate]
    cdef Line lines[MAX_LANES]
    cdef index n_lines, n_rows, width
    cdef double counts[MAX_LANES]  # of each lane's rows
    cdef double variances[MAX_LANES]  # of each lane's noise

    def __init__(self, Batch batch not None, index n_cells):
        self.batch = batch
        self.pacer = Pacer(batch)
        self.dims = batch.dims
        self.samples = WORK + 6 + 3 * self.dims
        # An odd number of cache lines keeps the columns from evicting each other.
        table = np.empty((self.samples + self.dims, 8 * ((n_cells // 8 + 1) | 1)))
        self.table = table
        # No differences are taken while the columns of work are in use.
        sizes, rows = table[WORK], table[WORK + 1].view(np.intp)
        self.differences = Differences(batch, self.pacer, sizes, rows)
        self.states = np.empty((3 * self.dims, N_LANES))
        self.centres = np.empty((N_LANES, self.dims))

    cdef inline double* cell(self, index column, index row, index lane) noexcept nogil:
        return &self.table[column, row * self.width + lane]

    cdef inline double at(self, index column, index row, index lane) noexcept nogil:
        return self.cell(column, row, lane)[0]

    cdef inline pack* state(self, index coordinate) noexcept nogil:
        return <pack*>&self.states[3 * coordinate, 0]


cdef inline pack get(Group group, index column, index row) noexcept nogil:
    return load(group.cell(column, row, 0), group.width == 1)


cdef inline void put(Group group, index column, index row, pack a) noexcept nogil:
    store(group.cell(column, row, 0), group.width == 1, a)


cdef inline pack of_lines(Group group, const double* numbers) noexcept nogil:
    return load(numbers, group.width == 1)


cdef inline pack* packs(Group group, index column) noexcept nogil:
    """View a column as packs, for work in which no cell depends on another."""
    return <pack*>group.cell(column, 0, 0)


cdef inline index n_packs(Group group) noexcept nogil:
    return (group.n_rows * group.width + N_LANES - 1) // N_LANES


cdef double length_between(Group group, index first, index last, index lane) noexcept nogil:
    cdef double length = 0
    cdef index row
    for row in range(first, last):
        length += group.at(STEP, row, lane)
    return length


cdef inline index margin_for(index n_samples, double period) noexcept nogil:
    """Count the samples to wrap round each end. A stiff fit feels a good part of its line."""
    return min(n_samples, max(n_samples // 5, 2048)) if period > 0 else 0


cdef inline index source_row(const Line* line, index row) noexcept nogil:
    """Return the row of the batch that a row of the table stands for."""
    row -= line.margin
    if row < 0:
        row += line.n_samples
    elif row >= line.n_samples:
        row -= line.n_samples
    return line.start + row


cdef int load_lines(Group group) except -1 nogil:
    """Fill the table from the batch."""
    cdef index lane, column, row, first_spare
    group.width = 1 if group.n_lines == 1 else N_LANES
    group.n_rows = 0
    for lane in range(group.n_lines):
        group.n_rows = max(group.n_rows, group.lines[lane].n_rows)
    for lane in range(group.width):
        first_spare = group.lines[lane].n_rows if lane < group.n_lines else 0
        group.counts[lane] = first_spare
        group.variances[lane] = 1
        if lane < group.n_lines:
            load_line(group, lane)
        for column in range(group.samples + group.dims):
            for row in range(first_spare, group.n_rows):
                group.cell(column, row, lane)[0] = column == OWN_NOISE or column == ROUGHNESS
    return 0


cdef int load_line(Group group, index lane) except -1 nogil:
    cdef const Line* line = &group.lines[lane]
    cdef double own, step, value
    cdef index row, source, c
    find_centre(group, lane)
    for row in range(line.n_rows):
        group.pacer.pace(row, line.n_rows)
        source = source_row(line, row)
        own = group.batch.sample_noise[source] / line.noise if group.batch.has_sample_noise else 1
        own = min(max(own, 1e-8), 1e20)
        step = step_after(group.batch, line, source) / line.unit
        group.cell(STEP, row, lane)[0] = step if step > SAME_PLACE else 0
        group.cell(OWN_NOISE, row, lane)[0] = own * own * line.memory
        group.cell(ROUGHNESS, row, lane)[0] = 1
        group.cell(SHOCK + JUMP, row, lane)[0] = 0
        group.cell(SHOCK + KINK, row, lane)[0] = 0
        if is_known_kink(group, row, lane):
            group.cell(SHOCK + KINK, row, lane)[0] = KNOWN_KINK
        group.cell(SHOCK + STRAY, row, lane)[0] = group.batch.strays[source]
        for c in range(group.dims):
            value = (group.batch.y[source, c] - group.centres[lane, c]) / line.noise
            group.cell(group.samples + c, row, lane)[0] = min(max(value, -FARTHEST), FARTHEST)
    group.cell(STEP, line.n_rows - 1, lane)[0] = 0
    join_first_near_repeats(group, lane)
    if line.has_flats:
        discount_runs(group, lane)
    return 0


cdef void join_first_near_repeats(Group group, index lane) noexcept nogil:
    """At the start, they would give the filter a slope so wild that rounding never forgot it."""
    cdef index row, n_positions = 1, n_steps = min(group.lines[lane].n_rows - 2, 32)
    cdef double least = NEAR_REPEAT * length_between(group, 0, n_steps + 1, lane) / n_steps
    for row in range(n_steps):
        if group.at(STEP, row, lane) < least:
            group.cell(STEP, row + 1, lane)[0] += group.at(STEP, row, lane)
            group.cell(STEP, row, lane)[0] = 0
        else:
            n_positions += 1
            if n_positions == 3:  # which pin a parabola down
                return


cdef inline bint is_known_kink(Group group, index row, index lane) noexcept nogil:
    cdef index source = source_row(&group.lines[lane], row)
    return group.batch.breaks[source] != 0 and group.at(STEP, row, lane) > 0


cdef inline double step_after(Batch batch, const Line* line, index row) noexcept nogil:
    if row + 1 < line.start + line.n_samples:
        return batch.step(row, row + 1)
    return max(line.period - batch.step(line.start, row), 0.)


cdef void find_centre(Group group, index lane) noexcept nogil:
    """Take a median of a few samples as the origin, so that a large offset costs no digits."""
    cdef const Line* line = &group.lines[lane]
    cdef double few[5]
    cdef index c, k
    for c in range(group.dims):
        for k in range(5):
            few[k] = group.batch.y[line.start + (2 * k + 1) * line.n_samples // 10, c]
        group.centres[lane, c] = median(few, 5)


cdef void discount_runs(Group group, index lane) noexcept nogil:
    """Trust equal readings less, if they are rounded or held, for they share one error."""
    cdef const Line* line = &group.lines[lane]
    cdef index row, reading, stop, start = 0
    cdef double discount
    for stop in range(1, line.n_rows + 1):
        reading = source_row(line, start)
        if stop == line.n_rows or group.batch.distance(source_row(line, stop), reading):
            discount = stop - start
            if line.is_rounded:
                discount = max(discount / READINGS_PER_RUN, 1.)
            elif discount > LONGEST_HOLD:
                discount = 1
            for row in range(start, stop):
                group.cell(OWN_NOISE, row, lane)[0] *= discount
            start = stop
