# The search for the scale of the roughness, and its change from place to place.

cdef enum:
    MAX_CANDIDATES = 8
    # Columns, once the shocks have been judged.
    FADE = WORK
    TERMS
    SUM_OF_TERMS
    SUM_OF_FREEDOM

cdef double JUDGED_OVER = 2.5  # degrees of freedom to each side
cdef double BLURRED_OVER = 0.25
cdef double PRIOR = 0.5  # degrees of freedom that speak for leaving the roughness as it is
cdef double LEAST_LOG = -200, GREATEST_LOG = 190  # of any roughness

# Factors on the roughness, whose logarithms are evenly spaced.
ctypedef struct Search:
    index n_candidates  # a multiple of the lanes
    double highest[MAX_LANES]  # the first logarithm, for each line
    double lowest[MAX_LANES]


cdef Search same_for_all(double highest, double lowest) noexcept nogil:
    cdef Search search
    cdef index line
    search.n_candidates = 4
    for line in range(MAX_LANES):
        search.highest[line], search.lowest[line] = highest, lowest
    return search


cdef Search first_search(Group group) noexcept nogil:
    """Go from a fit that follows every sample, to one parabola through the whole line."""
    cdef Search search = same_for_all(0, 0)
    cdef const Line* line
    cdef index lane
    search.n_candidates = MAX_CANDIDATES
    for lane in range(group.n_lines):
        line = &group.lines[lane]
        search.highest[lane] = 4 + log_of(min(max(line.third / line.noise, 1.), FARTHEST))
        search.lowest[lane] = -6 * log_of(max(length_between(group, 0, line.n_rows, lane) / 2, 2.))
    return search


cdef inline double log_factor(const Search* search, index line, double candidate) noexcept nogil:
    cdef double share = candidate / (search.n_candidates - 1)
    return search.highest[line] + share * (search.lowest[line] - search.highest[line])


cdef int scale_to_likeliest(Group group, Search search) except -1 nogil:
    """Try the candidates: side by side for a line that is alone, and otherwise one by one."""
    cdef double costs[MAX_LANES][MAX_CANDIDATES]
    cdef double logs[MAX_LANES]
    cdef double found[MAX_LANES]
    cdef index width = group.width
    cdef index lane, line, first = 0
    while first < search.n_candidates:
        for lane in range(N_LANES):
            logs[lane] = log_factor(&search, lane % width, first + lane // width)
        run_filter(group, NOTHING, logs, found)
        for lane in range(N_LANES):
            costs[lane % width][first + lane // width] = found[lane]
        first += N_LANES // width
    for line in range(width):
        logs[line] = log_factor(&search, line, cheapest(costs[line], search.n_candidates))
    scale_roughness(group, of_lines(group, logs))
    return 0


cdef inline void scale_roughness(Group group, pack logs) noexcept nogil:
    cdef pack factor = exponential(logs)
    cdef index i
    for i in range(n_packs(group)):
        packs(group, ROUGHNESS)[i] = factor * packs(group, ROUGHNESS)[i]


cdef double cheapest(const double* costs, index n) noexcept nogil:
    """Return where the costs are least, between the candidates if a parabola says so."""
    cdef index best = least_of(costs, n)
    if best == 0 or best == n - 1:
        return best
    cdef double before = costs[best - 1] - costs[best], after = costs[best + 1] - costs[best]
    return best + 0.5 * (before - after) / (before + after) if before + after < INFINITY else best


cdef int adapt_roughness(Group group) except -1 nogil:
    """Raise the roughness where the fit shows more than was expected, and lower it elsewhere."""
    cdef pack per_coordinate = inverse(of_lines(group, group.variances) * spread(group.dims))
    cdef pack* roughness = packs(group, ROUGHNESS)
    cdef pack* terms = packs(group, TERMS)
    cdef pack* sums = packs(group, SUM_OF_TERMS)
    cdef pack* weights = packs(group, SUM_OF_FREEDOM)
    cdef pack ratio, log
    cdef index i
    for i in range(n_packs(group)):
        terms[i] = packs(group, SEEN_ROUGHNESS)[i] * per_coordinate
    sum_nearby(group, JUDGED_OVER)
    for i in range(n_packs(group)):
        ratio = at_most((sums[i] + PRIOR) * inverse(weights[i] + PRIOR), spread(FARTHEST))
        terms[i] = packs(group, FREEDOM)[i] * logarithm(roughness[i] * ratio * ratio)
    sum_nearby(group, BLURRED_OVER)
    for i in range(n_packs(group)):
        log = sums[i] * inverse(weights[i] + 1e-200)
        roughness[i] = exponential(at_most(at_least(log, spread(LEAST_LOG)), spread(GREATEST_LOG)))
    return 0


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
