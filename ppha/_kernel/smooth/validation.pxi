# A second opinion on the roughness, by generalised cross-validation.
#
# The likeliest roughness is right for a line whose third derivative is noise. A smoother line does
# better with less. A rougher one, such as a price or a terrain, does better with more, and loses
# much of itself to the noise otherwise. But noise with a memory looks like a rough line too, and
# must not be followed. So more roughness has to predict the samples clearly better.

ctypedef struct Trial:
    double log_factor  # on the roughness
    double added
    double handicap  # a factor on its score

cdef enum:
    N_TRIALS = 5
    FIRST_ROUGHER = 2

cdef Trial[N_TRIALS] TRIALS = [
    Trial(-0.5, 0, 1),  # most lines are a little smoother than the likeliest roughness says
    Trial(-2.5, 0, 1.005),
    Trial(2.5, 0, 1.02),
    Trial(5, 0, 1.05),
    Trial(0, 1e3, 1.3),  # which follows the samples, where a fast signal was all taken for noise
]


cdef int cross_validate(Group group) except -1 nogil:
    """Change each line's roughness as the best trial does: the first, if its noise is known."""
    cdef double scores[MAX_LANES][N_TRIALS]
    cdef double variances[MAX_LANES][N_TRIALS]
    cdef double log_factors[MAX_LANES]
    cdef double added[MAX_LANES]
    cdef index i, lane, best, n_trials = 0
    for lane in range(group.n_lines):
        if not is_noise_known(&group.lines[lane]):
            n_trials = N_TRIALS
    for i in range(n_packs(group)):
        packs(group, group.samples - 1)[i] = packs(group, ROUGHNESS)[i]
    for i in range(n_trials):
        try_roughness(group, spread(TRIALS[i].log_factor), spread(TRIALS[i].added))
        gather_evidence(group)
        for lane in range(group.n_lines):
            scores[lane][i] = TRIALS[i].handicap * prediction_error(group, lane)
            variances[lane][i] = noise_variance(group, lane)
    for lane in range(group.width):
        best = best_trial(group, lane, scores[lane]) if lane < group.n_lines else 0
        log_factors[lane], added[lane] = TRIALS[best].log_factor, TRIALS[best].added
        if best >= FIRST_ROUGHER:
            group.variances[lane] = variances[lane][best]
    try_roughness(group, of_lines(group, log_factors), of_lines(group, added))
    return 0


cdef index best_trial(Group group, index lane, const double* scores) except -1 nogil:
    cdef const Line* line = &group.lines[lane]
    cdef index best = 0 if is_noise_known(line) else least_of(scores, N_TRIALS)
    if best >= FIRST_ROUGHER and not is_rough_throughout(group.differences, line):
        return least_of(scores, FIRST_ROUGHER)
    return best


cdef inline bint is_noise_known(const Line* line) noexcept nogil:
    return line.is_noise_given or line.has_flats or line.memory > 1


cdef inline void try_roughness(Group group, pack log_factor, pack added) noexcept nogil:
    """Set the roughness from the copy in the last column of work, which no sweep back touches."""
    cdef pack factor = exponential(log_factor)
    cdef index i
    for i in range(n_packs(group)):
        packs(group, ROUGHNESS)[i] = factor * packs(group, group.samples - 1)[i] + added
