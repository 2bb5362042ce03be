# Outliers that lie close together hide each other from the fit, so they are looked for before it.

cdef enum:
    REACH = 4  # the neighbours to each side, through whose pairs straight lines are drawn
    MISS = WORK  # a column: the median squared miss of those lines, in units of its variance

cdef double SUSPICIOUS = 9  # a squared miss, over the noise's and over the usual one
cdef double DRAWN_IN = 1e9  # noises


cdef int suspect_strays(Group group, index lane) except -1 nogil:
    cdef index n_rows = group.lines[lane].n_rows
    cdef double miss
    cdef index row
    for row in range(n_rows):
        group.pacer.pace(row, n_rows)
        group.cell(MISS, row, lane)[0] = median_miss(group, row, lane)
    for row in range(n_rows):
        group.pacer.pace(row, n_rows)
        miss = group.at(MISS, row, lane)
        if miss > SUSPICIOUS and miss > SUSPICIOUS * usual_miss(group, row, lane):
            group.cell(SHOCK + STRAY, row, lane)[0] = 2 * miss
    return 0


cdef double usual_miss(Group group, index row, index lane) noexcept nogil:
    """Return what the signal's own bending causes nearby: a miss that two thirds of them pass."""
    cdef double misses[4 * REACH + 1]
    cdef index first = max(row - 2 * REACH, 0)
    cdef index k, n = min(row + 2 * REACH + 1, group.lines[lane].n_rows) - first
    for k in range(n):
        misses[k] = group.at(MISS, first + k, lane)
    return ranked(misses, n, n // 3)


cdef void draw_in_gross_strays(Group group, index lane) noexcept nogil:
    """Shrink such samples as a fill value of 1e37, whose mere rounding would swamp the others."""
    cdef double* sample
    cdef index row, column
    for row in range(group.lines[lane].n_rows):
        if group.at(SHOCK + STRAY, row, lane) > DRAWN_IN * DRAWN_IN:
            group.cell(SHOCK + STRAY, row, lane)[0] = DRAWN_IN * DRAWN_IN
            for column in range(group.samples, group.samples + group.dims):
                sample = group.cell(column, row, lane)
                sample[0] = min(max(sample[0], -DRAWN_IN), DRAWN_IN)


cdef double median_miss(Group group, index row, index lane) noexcept nogil:
    """Return the median miss, or 0 for a sample that follows on from those on one side of it."""
    cdef index first = max(row - REACH, 0), last = min(row + REACH, group.lines[lane].n_rows - 1)
    cdef double at[2 * REACH + 1]
    cdef double misses[REACH * (2 * REACH - 1)]
    cdef index a, b, n = 0
    at[0] = 0
    for a in range(first, last):
        at[a + 1 - first] = at[a - first] + group.at(STEP, a, lane)
    cdef const double* here = at + row - first
    if follows_on(group, row, lane, -1, here) or follows_on(group, row, lane, 1, here):
        return 0
    for a in range(first, last):
        for b in range(a + 1, last + 1):
            if a != row and b != row:
                misses[n] = miss_of(group, row, lane, a - row, b - row, here)
                n += 1
    return median(misses, n)


cdef inline bint follows_on(
    Group group, index row, index lane, index way, const double* at
) noexcept nogil:
    if not 0 <= row + way * REACH < group.lines[lane].n_rows:
        return False
    return (
        miss_of(group, row, lane, way, 3 * way, at) < 4
        and miss_of(group, row, lane, 2 * way, 4 * way, at) < 4
        and miss_of(group, row, lane, way, 4 * way, at) < 4
    )


cdef double miss_of(
    Group group, index row, index lane, index a, index b, const double* at
) noexcept nogil:
    """Say how far a sample is from the line through two others. `a`, `b` and `at` count from it."""
    cdef double share = (at[0] - at[a]) / (at[b] - at[a]) if at[a] != at[b] else 0.5
    cdef double variance = (
        group.at(OWN_NOISE, row, lane)
        + (1 - share) * (1 - share) * group.at(OWN_NOISE, row + a, lane)
        + share * share * group.at(OWN_NOISE, row + b, lane)
    )
    return miss_between(group, row, lane, a, b, share) / (variance * group.dims)


cdef inline double miss_between(
    Group group, index row, index lane, index a, index b, double share
) noexcept nogil:
    """Return a sample's squared distance from the point that is this share of the way to `b`."""
    cdef double miss, squares = 0
    cdef index column
    for column in range(group.samples, group.samples + group.dims):
        miss = group.at(column, row, lane) - (1 - share) * group.at(column, row + a, lane)
        miss -= share * group.at(column, row + b, lane)
        squares += miss * miss
    return squares
