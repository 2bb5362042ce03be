# Breaks that stand far out of the noise are set before the first fit. The roughness would otherwise
# swell to take them in, and hide them. The test is the paper's: a difference that is much larger
# than those on both sides of it belongs to no smooth stretch.

cdef enum:
    THIRD = WORK  # a column: the size of the third difference that starts at this row

cdef double CLEAR = 6  # times the noise, and times the differences on each side


cdef int set_clear_breaks(Group group, index lane) except -1 nogil:
    cdef index row = END_INTERVALS + 1
    measure_thirds(group, lane)
    while row < group.lines[lane].n_rows - 3 - END_INTERVALS:
        if stands_out(group, row, row + 1, lane):
            set_break(group, row, row + 1, lane)
            row += 1
        elif stands_out(group, row, row + 2, lane):
            if not stands_out(group, row + 1, row + 2, lane):
                set_break(group, row, row + 2, lane)  # a spike, or a sample within a jump
                row += 2
        row += 1
    return 0


cdef inline bint stands_out(Group group, index first, index last, index lane) noexcept nogil:
    """Compare the differences that reach in between two rows with the next two on each side."""
    cdef index row, final = group.lines[lane].n_rows - 4
    cdef double across = 0, beside = 1
    for row in range(first - 2, last):
        across = max(across, group.at(THIRD, row, lane))
    if across <= CLEAR:
        return False
    for row in range(2):
        beside = max(beside, group.at(THIRD, max(first - 3 - row, 0), lane))
        beside = max(beside, group.at(THIRD, min(last + row, final), lane))
    return across > CLEAR * beside


cdef int measure_thirds(Group group, index lane) except -1 nogil:
    cdef index n_thirds = group.lines[lane].n_rows - 3
    cdef double steps[3]
    cdef double weights[4]
    cdef double total, squares, variance
    cdef index row, k, column
    cdef bint is_new
    for row in range(n_thirds):
        group.pacer.pace(row, n_thirds)
        is_new = row == 0
        for k in range(3):
            is_new = is_new or steps[k] != group.at(STEP, row + k, lane)
            steps[k] = group.at(STEP, row + k, lane)
        if is_new:
            weigh(steps, 3, weights)
        squares = variance = 0
        for k in range(4):
            variance += weights[k] * weights[k] * group.at(OWN_NOISE, row + k, lane)
        for column in range(group.samples, group.samples + group.dims):
            total = 0
            for k in range(4):
                total += weights[k] * group.at(column, row + k, lane)
            squares += total * total
        group.cell(THIRD, row, lane)[0] = sqrt(squares / (variance * group.dims))
    return 0


cdef void set_break(Group group, index first, index last, index lane) noexcept nogil:
    """Set a kink if the slope between two rows lies between those beside them, and else a jump."""
    cdef double before, across, after, turn = 0, excess = 0
    cdef double length = length_between(group, first, last, lane)
    cdef index column, row
    for column in range(group.samples, group.samples + group.dims):
        before = chord_slope(group, column, first - 2, first, lane, length)
        across = chord_slope(group, column, first, last, lane, length)
        after = chord_slope(group, column, last, last + 2, lane, length)
        turn += (after - before) * (after - before)
        excess += (across - (before + after) / 2) * (across - (before + after) / 2)
    cdef index kind = JUMP if excess > turn else KINK
    cdef double variance = excess * length * length if kind == JUMP else turn
    cdef double spike = squared_miss(group, first + 1, lane) if last > first + 1 else 0
    if spike > (excess + turn) * length * length:
        set_spike(group, first + 1, lane, spike)
        return
    if last > first + 1 and (kind == KINK or variance < CLEAR * CLEAR):
        return  # a bend
    for row in range(first, last):
        if group.batch.allows[kind] and may_lie(group, kind, row, lane):
            group.cell(SHOCK + kind, row, lane)[0] += min(variance, GREATEST_SHOCK)


cdef double squared_miss(Group group, index row, index lane) noexcept nogil:
    """Say how far a sample is from the straight line between its two neighbours."""
    cdef double before = group.at(STEP, row - 1, lane), after = group.at(STEP, row, lane)
    cdef double share = before / (before + after) if before + after > 0 else 0.5
    return miss_between(group, row, lane, -1, 1, share)


cdef void set_spike(Group group, index row, index lane, double variance) noexcept nogil:
    """Keep a lone spike out of the fit, if it will be given back as it came. It is no two jumps."""
    cdef double least = CLEAR * CLEAR * group.dims * group.at(OWN_NOISE, row, lane)
    if group.batch.keeps_spikes and variance > least:
        group.cell(SHOCK + STRAY, row, lane)[0] = variance


cdef double chord_slope(
    Group group, index column, index first, index last, index lane,
    double usual_length,  # a chord between positions that are nearly equal has no slope to speak of
) noexcept nogil:
    cdef double rise = group.at(column, last, lane) - group.at(column, first, lane)
    return rise / max(length_between(group, first, last, lane), 0.1 * usual_length, TIE)
