# Outliers that lie close together hide each other from the fit, so they are looked for before it.

cdef enum:
    REACH = 4  # the neighbours to each side, through whose pairs straight lines are drawn
    MISS = WORK  # a column: the median squared miss of those lines, in units of its variance

cdef double SUSPICIOUS = 9  # a squared miss
cdef double STANDS_OUT = 9  # times the squared miss that the signal's own bending causes nearby


cdef int suspect_strays(Group group, index lane) except -1 nogil:
    cdef index n_rows = group.lines[lane].n_rows
    cdef double nearby[4 * REACH + 1]
    cdef double miss
    cdef index row, other, n
    for row in range(n_rows):
        group.pacer.pace(row, n_rows)
        group.cell(MISS, row, lane)[0] = median_miss(group, row, lane)
    for row in range(n_rows):
        miss = group.cell(MISS, row, lane)[0]
        if miss > SUSPICIOUS:
            n = 0
            for other in range(max(row - 2 * REACH, 0), min(row + 2 * REACH + 1, n_rows)):
                nearby[n] = group.cell(MISS, other, lane)[0]
                n += 1
            if miss > STANDS_OUT * ranked(nearby, n, n // 3):
                group.cell(SHOCK + STRAY, row, lane)[0] = 2 * miss
    return 0


cdef double median_miss(Group group, index row, index lane) noexcept nogil:
    """Return the median miss, or 0 for a sample that follows on from those on one side of it."""
    cdef index first = max(row - REACH, 0), last = min(row + REACH, group.lines[lane].n_rows - 1)
    cdef double at[2 * REACH + 1]
    cdef double misses[REACH * (2 * REACH - 1)]
    cdef index a, b, n = 0
    at[0] = 0
    for a in range(first, last):
        at[a + 1 - first] = at[a - first] + group.cell(STEP, a, lane)[0]
    if follows_on(group, row, lane, -1, at + row - first) or follows_on(group, row, lane, 1, at + row - first):
        return 0
    for a in range(first, last):
        for b in range(a + 1, last + 1):
            if a != row and b != row:
                misses[n] = miss_of(group, row, lane, a - row, b - row, at + row - first)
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
    cdef double miss, squares = 0
    cdef index column
    for column in range(group.samples, group.samples + group.dims):
        miss = group.cell(column, row, lane)[0] - (1 - share) * group.cell(column, row + a, lane)[0]
        miss -= share * group.cell(column, row + b, lane)[0]
        squares += miss * miss
    cdef double variance = (
        group.cell(OWN_NOISE, row, lane)[0]
        + (1 - share) * (1 - share) * group.cell(OWN_NOISE, row + a, lane)[0]
        + share * share * group.cell(OWN_NOISE, row + b, lane)[0]
    )
    return squares / (variance * group.dims)
