# The first estimate of a line's noise, and whether it has any.

cdef enum:
    FEWEST_TO_FIT = 4  # a parabola passes through any three samples
    FEWEST_TO_ESTIMATE = 10  # with fewer, one jump would spoil most third differences
    N_PROBES = 128  # the most differences that are taken of an order above the third

cdef double FALL = 3  # Noise is about as large in all orders. A smooth signal falls by more.


cdef int judge_noise(Differences differences, Line* line) except -1 nogil:
    """Set all that the line holds about its noise."""
    cdef double given = given_noise(differences.batch, line, &differences.sizes[0])
    line.is_noise_given = given == given
    line.memory = 1
    if line.n_samples < FEWEST_TO_FIT or given == 0:
        return 0
    differences.start(line)
    if differences.n_rows >= FEWEST_TO_ESTIMATE:
        line.third = differences.take(3, 1, differences.n_rows)
        line.has_flats = 4 * differences.n_remaining < 3 * (line.n_samples - 3)
        if not is_clean(differences.n_remaining, differences.n_taken):
            line.noise = beneath_signal(differences, line.third)
            if line.noise < line.third:  # the residuals of so quiet a line say little
                line.least_variance = 0.5
            if not line.has_flats:
                allow_for_memory(differences, line, given)
    if line.is_noise_given:
        line.noise = given
    if line.has_flats and line.noise > 0:
        allow_for_flats(differences.batch, line)
    return 0


cdef double given_noise(Batch batch, const Line* line, double* spare) noexcept nogil:
    """Return the line's own figure, which may be NaN, or the median of its samples' figures."""
    cdef index row, n = 0
    if not batch.has_sample_noise:
        return batch.noise[line.number]
    for row in range(line.start, line.start + line.n_samples):
        spare[n] = batch.sample_noise[row]
        n += spare[n] > 0
    return median(spare, n) if n else 0


cdef double beneath_signal(Differences differences, double third) except -1 nogil:
    """Raise the order while the differences fall. If they never level off, the line is clean."""
    cdef double share_remaining = differences.n_remaining / <double>differences.n_taken
    cdef double finer, noise = third
    cdef index order
    for order in range(6, min(<index>MAX_ORDER, differences.n_rows - 3) + 1, 3):
        finer = differences.take(order, 1, N_PROBES)
        if 3 * differences.n_remaining < share_remaining * differences.n_taken:
            break
        if FALL * finer > noise:
            return noise
        noise = finer
    return 0


cdef void allow_for_flats(Batch batch, Line* line) noexcept nogil:
    """Keep the noise from collapsing on a line that often stands still, or repeats its rows."""
    cdef double change, least = INFINITY
    cdef index row
    for row in range(line.start + 1, line.start + line.n_samples):
        change = batch.distance(row, row - 1) / line.noise
        if change > 0:
            least = min(least, change)
    # Rounding is the noise if a step between readings is about as large. A given noise may say no.
    line.is_rounded = least > 0.8 and (least < 6 or not line.is_noise_given)
    line.least_variance = min(1., least * least / 12) if line.is_rounded else 1
