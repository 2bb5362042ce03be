# The search for the scale of the roughness, and its change from place to place.

cdef enum:
    MAX_CANDIDATES = 12
    # Columns, once the shocks have been judged.
    FADE = WORK
    TERMS
    SUM_OF_TERMS
    SUM_OF_FREEDOM

cdef double WIDTH = 2  # the degrees of freedom to each side over which roughness is judged
cdef double LEAST_LOG = -200, GREATEST_LOG = 190  # of any roughness


cdef int scale_roughness(
    Group group, index n_candidates,  # a multiple of the lanes
    const double* highest, const double* lowest,  # for each lane: logarithms of the factor
) except -1 nogil:
    """Multiply each line's roughness by the likeliest factor in a range."""
    cdef double costs[MAX_LANES][MAX_CANDIDATES]
    cdef double logs[MAX_LANES]
    cdef double found[MAX_LANES]
    cdef index at_once = N_LANES // group.width
    cdef index turn, lane, line, candidate, row
    for turn in range(n_candidates // at_once):
        for lane in range(N_LANES):
            line, candidate = lane % group.width, turn * at_once + lane // group.width
            logs[lane] = highest[line] + (lowest[line] - highest[line]) * candidate / (n_candidates - 1)
        run_filter(group, NOTHING, logs, found)
        for lane in range(N_LANES):
            costs[lane % group.width][turn * at_once + lane // group.width] = found[lane]
    for line in range(group.width):
        logs[line] = highest[line] + (lowest[line] - highest[line]) * cheapest(costs[line], n_candidates) / (n_candidates - 1)
    cdef pack factor = exponential(of_lines(group, logs))
    for row in range(group.n_rows):
        put(group, ROUGHNESS, row, factor * get(group, ROUGHNESS, row))
    return 0


cdef double cheapest(const double* costs, index n) noexcept nogil:
    """Return where the costs are least, between the candidates if a parabola says so."""
    cdef index i, best = 0
    for i in range(1, n):
        if costs[i] < costs[best]:
            best = i
    if best == 0 or best == n - 1:
        return best
    cdef double before = costs[best - 1] - costs[best], after = costs[best + 1] - costs[best]
    return best + 0.5 * (before - after) / (before + after) if before + after < INFINITY else best


cdef int adapt_roughness(Group group) except -1 nogil:
    """Raise the roughness where the fit shows more of it than was expected, and lower it elsewhere."""
    cdef pack per_coordinate = inverse(of_lines(group, group.variances) * spread(group.dims))
    cdef pack ratio, mean
    cdef index row, i
    for row in range(group.n_rows):
        put(group, TERMS, row, get(group, SEEN_ROUGHNESS, row) * per_coordinate)
    sum_nearby(group, WIDTH)
    for i in range(n_packs(group)):
        ratio = (packs(group, SUM_OF_TERMS)[i] + 1) * inverse(packs(group, SUM_OF_FREEDOM)[i] + 1)
        ratio = at_most(ratio, spread(1e40))
        packs(group, TERMS)[i] = packs(group, FREEDOM)[i] * logarithm(packs(group, ROUGHNESS)[i] * ratio * ratio)
    sum_nearby(group, WIDTH / 4)
    for i in range(n_packs(group)):
        mean = packs(group, SUM_OF_TERMS)[i] * inverse(packs(group, SUM_OF_FREEDOM)[i] + 1e-200)
        packs(group, ROUGHNESS)[i] = exponential(at_most(at_least(mean, spread(LEAST_LOG)), spread(GREATEST_LOG)))
    return 0


cdef inline pack* packs(Group group, index column) noexcept nogil:
    """View a column as packs, for work in which no cell depends on another."""
    return <pack*>group.cell(column, 0, 0)


cdef inline index n_packs(Group group) noexcept nogil:
    return (group.n_rows * group.width + N_LANES - 1) // N_LANES


cdef int sum_nearby(Group group, double width) except -1 nogil:
    """Sum the terms and the freedom round each row, fading by about e over `width` of freedom."""
    cdef pack terms, freedom, fade, z
    cdef index row, i
    for i in range(n_packs(group)):
        z = packs(group, FREEDOM)[i] * (0.5 / width)  # from the middle of an interval to its end
        packs(group, FADE)[i] = inverse(1 + z * (1 + 0.5 * z))
    terms = freedom = spread(0)
    for row in range(group.n_rows):
        group.pacer.pace(row, group.n_rows)
        fade = get(group, FADE, row)
        terms = terms * fade + get(group, TERMS, row)
        freedom = freedom * fade + get(group, FREEDOM, row)
        put(group, SUM_OF_TERMS, row, terms)
        put(group, SUM_OF_FREEDOM, row, freedom)
        terms = terms * fade
        freedom = freedom * fade
    terms = freedom = spread(0)
    for row in range(group.n_rows - 1, -1, -1):
        fade = get(group, FADE, row)
        terms = terms * fade
        freedom = freedom * fade
        put(group, SUM_OF_TERMS, row, get(group, SUM_OF_TERMS, row) + terms)
        put(group, SUM_OF_FREEDOM, row, get(group, SUM_OF_FREEDOM, row) + freedom)
        terms = (terms + get(group, TERMS, row)) * fade
        freedom = (freedom + get(group, FREEDOM, row)) * fade
    return 0
