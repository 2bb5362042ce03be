# The cubic of `interp`: its slopes, and its values. docs/interpolation.md has the formulas.
#
# The slope at a sample is found in the unit of its two steps together. Every term then has the
# size of the values, and none can overflow because of the unit of the positions.
#
# A slope comes out as NaN if it reaches beyond an end, across a long gap or to a missing sample.
# `mend_ends` finds those, so the vector loop knows nothing of ends.

# One channel, with vectors along its samples; or a channel in each lane.
ctypedef struct Along:
    char unused
ctypedef struct Across:
    char unused
ctypedef fused Layout:
    Along
    Across

cdef enum:
    ACROSS_ROWS = 128
    AHEAD = 256  # outputs that are fetched before they are written
    ACROSS_POSITIONS = 256
    # Where things lie in scratch. The constant distances let the loops vectorise with no test.
    N_WEIGHTS = 10
    PITCH = MAX_ROWS + 48  # not a power of two, which would crowd one set of the cache
    FRACTIONS = N_WEIGHTS * PITCH
    SAMPLES = FRACTIONS + MAX_POSITIONS + MAX_LANES
    LEAVING = SAMPLES + ACROSS_ROWS * MAX_LANES  # the slope times the step after the sample ...
    ARRIVING = LEAVING + ACROSS_ROWS * MAX_LANES  # ... and times the step before it
    VALUES = ARRIVING + ACROSS_ROWS * MAX_LANES
    CUBIC_SCRATCH = VALUES + (ACROSS_POSITIONS + 1) * MAX_LANES


cdef inline Py_ssize_t width_of(Layout* layout, Py_ssize_t size) noexcept nogil:
    return 1 if Layout is Along else VECTOR_BYTES // size


cdef inline floating harmonic_mean(floating a, floating b, floating zero) noexcept nogil:
    """2ab / (a + b) if the signs agree, else 0; NaN unless both are finite."""
    cdef floating total = abs(a) + abs(b), near = minmod(a, b, zero)
    cdef floating share = greater(lesser(abs(a), abs(b)) / total, zero)
    return (near + near) * (<floating>1 - share) + (total - total)


cdef inline floating limited(floating guess, floating a, floating b, floating zero) noexcept nogil:
    """Clip to the smallest interval that holds 0, a and b. NaN stays."""
    return greater(lesser(lesser(a, b), zero), lesser(greater(greater(a, b), zero), guess))


cdef inline bint any_nan(floating[::1] rows, Py_ssize_t at, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t k
    cdef int found = 0
    for k in range(count):
        found += rows[at + k] != rows[at + k]
    return found


cdef void weigh_steps(const Tile* tile, floating[::1] rows, Py_ssize_t base) noexcept nogil:
    """Work out all that depends on the positions alone."""
    cdef double over_one[PITCH]
    cdef double over_two[PITCH]
    cdef double over_three[PITCH]
    cdef const double* step = &tile.step[0]
    cdef double unit
    cdef Py_ssize_t k, n_rows = tile.n_rows
    for k in range(n_rows):
        over_one[k] = 1 / step[k]
        over_two[k] = 1 / (step[k] + step[k + 1])
        over_three[k] = 1 / ((step[k] + step[k + 2]) + step[k + 1])
    for k in range(ROWS_BEFORE, n_rows - ROWS_BEFORE):
        unit = step[k - 1] + step[k]
        rows[base + k] = unit * over_one[k - 2]
        rows[base + k + PITCH] = unit * over_one[k - 1]
        rows[base + k + 2 * PITCH] = unit * over_one[k]
        rows[base + k + 3 * PITCH] = unit * over_one[k + 1]
        rows[base + k + 4 * PITCH] = unit * over_two[k - 2]
        rows[base + k + 5 * PITCH] = unit * over_two[k]
        rows[base + k + 6 * PITCH] = unit * over_three[k - 2]
        rows[base + k + 7 * PITCH] = unit * over_three[k - 1]
        rows[base + k + 8 * PITCH] = step[k - 1] * over_two[k - 1]
        rows[base + k + 9 * PITCH] = step[k] * over_two[k - 1]


cdef bint find_slopes(
    Layout* layout, Py_ssize_t n_rows, bint monotone, floating[::1] rows, Py_ssize_t base,
) noexcept nogil:
    """Find the slopes of inner samples. Tell whether any is NaN."""
    cdef Py_ssize_t width = width_of(layout, sizeof(floating)), k, lane, at
    cdef floating zero = OPAQUE_ZERO, freedom = 0 if monotone else 1
    cdef floating w0, w1, w2, w3, w4, w5, w6, w7, before, after
    cdef floating s0, s1, s2, s3, d0, d1, d2, third, bend, slope, steep, peak
    # Two loops, because one would be a chain too long for the processor to overlap with the next.
    for k in range(ROWS_BEFORE, n_rows - ROWS_BEFORE):
        at = base + k
        w0, w1, w2 = rows[at], rows[at + PITCH], rows[at + 2 * PITCH]
        w3, w4, w5 = rows[at + 3 * PITCH], rows[at + 4 * PITCH], rows[at + 5 * PITCH]
        w6, w7 = rows[at + 6 * PITCH], rows[at + 7 * PITCH]
        for lane in range(width):
            at = base + k * width + lane
            s0 = (rows[at + SAMPLES - width] - rows[at + SAMPLES - 2 * width]) * w0
            s1 = (rows[at + SAMPLES] - rows[at + SAMPLES - width]) * w1
            s2 = (rows[at + SAMPLES + width] - rows[at + SAMPLES]) * w2
            s3 = (rows[at + SAMPLES + 2 * width] - rows[at + SAMPLES + width]) * w3
            d0, d1, d2 = (s1 - s0) * w4, s2 - s1, (s3 - s2) * w5
            third = harmonic_mean((d1 - d0) * w6, (d2 - d1) * w7, zero)
            bend = minmod(minmod(d0, d2, zero), d1, zero) * freedom
            rows[at + LEAVING], rows[at + ARRIVING] = third, bend
    for k in range(ROWS_BEFORE, n_rows - ROWS_BEFORE):
        at = base + k
        w1, w2 = rows[at + PITCH], rows[at + 2 * PITCH]
        before, after = rows[at + 8 * PITCH], rows[at + 9 * PITCH]
        for lane in range(width):
            at = base + k * width + lane
            s1 = (rows[at + SAMPLES] - rows[at + SAMPLES - width]) * w1
            s2 = (rows[at + SAMPLES + width] - rows[at + SAMPLES]) * w2
            third, bend = rows[at + LEAVING], rows[at + ARRIVING]
            steep = <floating>3 * minmod(s1, s2, zero)
            peak = <floating>1.5 * minmod(s1 + bend * before, s2 - bend * after, zero)
            slope = limited(s1 + ((s2 - s1) - third * after) * before, steep, peak, zero)
            rows[at + LEAVING], rows[at + ARRIVING] = slope * after, slope * before
    return any_nan(rows, base + LEAVING + ROWS_BEFORE * width, (n_rows - 2 * ROWS_BEFORE) * width)


cdef double slope_near_end(double* y, double* h, int n, bint is_second) noexcept nogil:
    """Return the slope at the first or second of a run's first n samples, 2 to 5, times h[0]."""
    cdef double s[4]
    cdef double d[3]
    cdef double third = 0, spoilt = 0, guess, bound
    cdef int k
    for k in range(n - 2, -1, -1):
        h[k] /= h[0]
        s[k] = (y[k + 1] - y[k]) / h[k]
        spoilt += s[k] - s[k]
    if n == 2:
        return s[0] + spoilt
    d[0] = d[1] = 0
    for k in range(n - 2):
        d[k] = (s[k + 1] - s[k]) / (h[k] + h[k + 1])
    if n == 5:
        third = harmonic_mean(
            (d[1] - d[0]) / (1 + h[1] + h[2]), (d[2] - d[1]) / (h[1] + h[2] + h[3]), <double>0
        )
    if is_second:
        guess, bound = s[0] + d[0] - third * h[1], minmod(s[0], s[1], <double>0)
    else:
        guess = s[0] - (d[0] if n == 3 else minmod(d[0], 2 * d[1], <double>0)) + third * (1 + h[1])
        bound = s[0]
    return limited(guess + spoilt, 3 * bound, <double>0, <double>0)


cdef void mend_ends(
    const Tile* tile, bint has_gaps, Py_ssize_t width, floating[::1] rows, Py_ssize_t base,
) noexcept nogil:
    """Find the slopes within two samples of a run's end. With gaps, +inf is a missing sample."""
    cdef double y[5]
    cdef double h[4]
    cdef double slope, missing = INFINITY if has_gaps else NAN
    cdef int reach[2]
    cdef int side, way, near, n, i
    cdef Py_ssize_t k, lane, at, row
    for k in range(ROWS_BEFORE, tile.n_rows - ROWS_BEFORE):
        if width > 1 and not any_nan(rows, base + LEAVING + k * width, width):
            continue
        for lane in range(width):
            at = base + k * width + lane
            if rows[at + LEAVING] == rows[at + LEAVING] or rows[at + SAMPLES] == missing:
                continue
            for side in range(2):  # how far the run goes on, backwards and forwards
                way, reach[side], row = 2 * side - 1, 0, k + 2 * side - 1
                while (
                    reach[side] < 4 and 0 <= row < tile.n_rows and tile.step[row - side] > 0
                    and rows[at + SAMPLES + (row - k) * width] != missing
                ):
                    reach[side], row = reach[side] + 1, row + way
            near, n = min(reach[0], reach[1]), min(reach[0] + reach[1] + 1, 5)
            if near > 1 or n == 1:
                continue
            way = 1 if reach[0] <= reach[1] else -1  # from the nearer end inwards
            for i in range(n):
                y[i] = rows[at + SAMPLES + way * (i - near) * width]
            for i in range(n - 1):
                h[i] = tile.step[k + way * (i - near) - (way < 0)]
            slope = way * slope_near_end(y, h, n, near)
            # h is now relative to the end's own step. Beyond the end there is no curve.
            rows[at + (ARRIVING if way > 0 else LEAVING)] = slope if near else NAN
            rows[at + (LEAVING if way > 0 else ARRIVING)] = slope * h[near]
    for at in range(base + SAMPLES, base + SAMPLES + tile.n_rows * width * has_gaps):
        rows[at] = NAN if rows[at] == missing else rows[at]
