# What the residuals say of the noise.

cdef double LEAST_VARIANCE = 0.01, GREATEST_VARIANCE = 4  # of the noise, over its first estimate

# Sums over the samples that are no outliers.
ctypedef struct Residuals:
    double seen  # the squared residuals, each over its sample's variance squared
    double expected  # what noise of variance 1 would give in each coordinate


cdef Residuals sum_residuals(Group group, index lane, double most) noexcept nogil:
    """No sample counts as more than `most` times what is expected of it."""
    cdef double by_chance, seen = 0, expected = 0
    cdef index row
    for row in range(group.lines[lane].n_rows):
        if group.at(SHOCK + STRAY, row, lane) == 0:
            by_chance = group.at(EXPECTED + STRAY, row, lane)
            seen += min(group.at(SEEN + STRAY, row, lane), most * by_chance)
            expected += by_chance
    return Residuals(seen, expected)


cdef double noise_variance(Group group, index lane) noexcept nogil:
    """Estimate it again. A spike counts as about four noises."""
    cdef Residuals sums = sum_residuals(group, lane, (15 + group.dims) * group.variances[lane])
    if not sums.expected > 0:
        return group.variances[lane]
    cdef double least = max(group.lines[lane].least_variance, LEAST_VARIANCE)
    return min(max(sums.seen / (sums.expected * group.dims), least), GREATEST_VARIANCE)


cdef double prediction_error(Group group, index lane) noexcept nogil:
    """Return about how far off a sample would be if it were left out: squared, and to a scale."""
    cdef Residuals sums = sum_residuals(group, lane, 1e200)
    return sums.seen / sums.expected / sums.expected
