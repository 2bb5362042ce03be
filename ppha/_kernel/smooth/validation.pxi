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
cdef double BUSY = 0.05  # degrees of freedom for each sample; a calmer fit has little to gain


cdef int cross_validate(Group group) except -1 nogil:
    """Change each line's roughness as the best of its trials does."""
    cdef double scores[MAX_LANES][N_TRIALS]
    cdef double variances[MAX_LANES][N_TRIALS]
    cdef double log_factors[MAX_LANES]
    cdef double added[MAX_LANES]
    cdef index n_trials[MAX_LANES]
    cdef index i, lane, best, most = 0
    for lane in range(group.width):
        n_trials[lane] = count_trials(group, lane) if lane < group.n_lines else 0
        most = max(most, n_trials[lane])
    for i in range(n_packs(group)):
        packs(group, group.samples - 1)[i] = packs(group, ROUGHNESS)[i]
    for i in range(most):
        try_roughness(group, spread(TRIALS[i].log_factor), spread(TRIALS[i].added))
        gather_evidence(group)
        for lane in range(group.n_lines):
            scores[lane][i] = TRIALS[i].handicap * prediction_error(group, lane)
            variances[lane][i] = noise_variance(group, lane)
    for lane in range(group.width):
        best = least_of(scores[lane], n_trials[lane])
        log_factors[lane], added[lane] = TRIALS[best].log_factor, TRIALS[best].added
        if best >= FIRST_ROUGHER:
            group.variances[lane] = variances[lane][best]
    try_roughness(group, of_lines(group, log_factors), of_lines(group, added))
    return 0


cdef index count_trials(Group group, index lane) except -1 nogil:
    """Say how many of the trials a line is to try. With none, it takes the first."""
    cdef const Line* line = &group.lines[lane]
    cdef double freedom = 0
    cdef index row
    if line.is_noise_given or line.has_flats or line.memory > 1:
        return 0
    if is_rough_throughout(group.differences, line):
        return N_TRIALS
    for row in range(line.n_rows):
        freedom += group.at(FREEDOM, row, lane)
    return FIRST_ROUGHER if freedom > BUSY * line.n_rows else 0


cdef inline void try_roughness(Group group, pack log_factor, pack added) noexcept nogil:
    """Set the roughness from the copy in the last column of work, which no sweep back touches."""
    cdef pack factor = exponential(log_factor)
    cdef index i
    for i in range(n_packs(group)):
        packs(group, ROUGHNESS)[i] = factor * packs(group, group.samples - 1)[i] + added
