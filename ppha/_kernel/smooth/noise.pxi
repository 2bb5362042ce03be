# The first estimate of a line's noise, from its divided differences.
#
# A difference of order k is a weighted sum of k + 1 samples that is zero on any polynomial of a
# lower degree. Its weights are scaled so that noise keeps its size.

cdef enum:
    FEWEST_TO_FIT = 4  # a parabola passes through any three samples
    FEWEST_TO_JUDGE = 8  # the noise by
    FEWEST_REMAINING = 12  # differences that must not vanish, where most do
    MAX_ORDER = 12
    N_PROBES = 128  # the most differences that are taken of an order above the third

cdef double ROUNDING = 2e-14  # of the samples' size: what some steps of arithmetic leave
cdef double TIE = 1e-9  # typical steps, by which equal positions are moved apart
cdef double FALL = 3  # Noise is about as large in all orders. A smooth signal falls by more.


cdef int judge_noise(
    Pacer pacer, Line* line,
    double* sizes, index* rows,  # scratch, with an item for each sample
) except -1 nogil:
    """Set the line's noise, least variance and quantum."""
    cdef index n = distinct_rows(pacer.batch, line, rows)
    cdef double given = given_noise(pacer.batch, line, sizes)
    line.is_noise_given = given == given
    if line.n_samples < FEWEST_TO_FIT or given == 0:
        return 0
    if n >= FEWEST_TO_JUDGE:
        estimate_noise(pacer, line, rows, n, sizes)
    if line.is_noise_given:
        line.noise = given
    elif line.noise == INFINITY:
        line.noise = 0
    return 0


cdef double given_noise(Batch batch, const Line* line, double* sizes) noexcept nogil:
    """Return the line's own figure, which may be NaN, or the median of its samples' figures."""
    cdef index row, n = 0
    if not batch.has_sample_noise:
        return batch.noise[line.number]
    for row in range(line.start, line.start + line.n_samples):
        sizes[n] = batch.sample_noise[row]
        n += sizes[n] > 0
    return median(sizes, n) if n else 0


cdef index distinct_rows(Batch batch, const Line* line, index* rows) noexcept nogil:
    """List the rows but for copies of the row before, which say nothing of the noise."""
    cdef index row, n = 0
    for row in range(line.start, line.start + line.n_samples):
        if n == 0 or batch.position(row) != batch.position(row - 1) or batch.distance(row, row - 1):
            rows[n] = row
            n += 1
    return n


cdef int estimate_noise(
    Pacer pacer, Line* line, const index* rows, index n, double* sizes
) except -1 nogil:
    cdef index n_thirds = n - 3
    cdef index n_remaining = differences(pacer, line, rows, n_thirds, 1, 3, sizes)
    cdef bint most_vanish = 2 * n_remaining < n_thirds
    if most_vanish and (10 * n_remaining < n_thirds or n_remaining < FEWEST_REMAINING):
        return 0
    line.noise = noise_of(sizes, n_remaining, pacer.batch.dims)
    look_beneath_signal(pacer, line, rows, n, n_remaining / <double>n_thirds, sizes)
    if 4 * n_remaining < 3 * (line.n_samples - 3):
        allow_for_flats(pacer.batch, line)
    return 0


cdef int look_beneath_signal(
    Pacer pacer, Line* line, const index* rows, index n, double share_remaining, double* sizes
) except -1 nogil:
    """Raise the order while the differences fall. If they never level off, the line is clean."""
    cdef index order, n_probes, n_remaining
    cdef double finer
    for order in range(6, MAX_ORDER + 1, 3):
        n_probes = min(n - order, <index>N_PROBES)
        if n_probes < 3:
            if order == 6:
                return 0
            break
        n_remaining = differences(pacer, line, rows, n_probes, (n - order) // n_probes, order, sizes)
        if 3 * n_remaining < share_remaining * n_probes:
            break
        finer = noise_of(sizes, n_remaining, pacer.batch.dims)
        if FALL * finer > line.noise:
            return 0
        line.noise = finer
    line.noise = 0
    return 0


cdef void allow_for_flats(Batch batch, Line* line) noexcept nogil:
    """Keep the noise from collapsing on a line that often stands still, or repeats its rows."""
    cdef double change, least = INFINITY
    cdef index row
    for row in range(line.start + 1, line.start + line.n_samples):
        change = batch.distance(row, row - 1)
        if change > 0:
            least = min(least, change)
    line.least_variance = 1
    if 0 < line.noise < 1.2 * least:  # it only ever flickers or steps by one reading
        line.quantum = least
        line.least_variance = min(1., (least / line.noise) * (least / line.noise) / 12)


cdef double noise_of(double* sizes, index n, index dims) noexcept nogil:
    """Return the noise that has this median size, by Wilson and Hilferty's median of χ²."""
    cdef double root = 1 - 2 / (9. * dims)
    return median(sizes, n) / sqrt(dims * root * root * root)


cdef index differences(
    Pacer pacer, const Line* line, const index* rows, index count, index stride, index order,
    double* sizes,  # OUT
) except -1 nogil:
    """List the sizes of those differences that are more than rounding, and count them."""
    cdef double weights[MAX_ORDER + 1]
    cdef double total, size, largest, sample
    cdef double rounding = max(ROUNDING, pacer.batch.precision)
    cdef const index* window
    cdef index i, k, c, n_remaining = 0
    for i in range(count):
        pacer.pace(i, count)
        window = rows + i * stride
        if i == 0 or pacer.batch.has_x:
            weigh(pacer.batch, window, order, line.unit, weights)
        size = largest = 0
        for c in range(pacer.batch.dims):
            total = 0
            for k in range(order + 1):
                sample = pacer.batch.y[window[k], c]
                total += weights[k] * (sample - pacer.batch.y[window[0], c])
                largest = max(largest, fabs(sample))
            size = joined(size, total)
        sizes[n_remaining] = size
        n_remaining += size > rounding * largest
    return n_remaining


cdef void weigh(
    Batch batch, const index* window, index order, double unit, double* weights
) noexcept nogil:
    cdef double at[MAX_ORDER + 1]
    cdef double product, squares = 0
    cdef index j, k
    at[0] = 0
    for k in range(1, order + 1):
        at[k] = at[k - 1] + max((batch.position(window[k]) - batch.position(window[k - 1])) / unit, TIE)
    for k in range(order + 1):
        product = 1
        for j in range(k):
            product *= at[k] - at[j]
        for j in range(k + 1, order + 1):
            product *= at[k] - at[j]
        weights[k] = 1 / product
        squares += weights[k] * weights[k]
    product = 1 / sqrt(squares)
    for k in range(order + 1):
        weights[k] *= product
