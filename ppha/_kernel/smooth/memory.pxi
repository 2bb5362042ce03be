# Noise with a memory: neighbouring errors are alike, so their differences show only a part of it.
#
# The third differences of samples that lie ever further apart tell it from a signal. Those of such
# noise grow slowly, or level off. Those of a smooth signal grow eightfold when the lag doubles, and
# those of a ripple fall again. Where the first is not plainly followed by the second, the samples
# may as well be a rough signal, and are left to the ordinary estimate.

cdef enum:
    N_LAGS = 16
    LONGEST_MEMORY = 16  # samples
    SAMPLES_PER_LAG = 10  # that a line needs, for its differences to mean something
    N_LAGGED = 512  # the most differences that are taken at one lag

cdef index[N_LAGS] LAGS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256]
cdef double SLOW = 1.6, FAST = 2.5  # growth while the lag doubles; a random walk's is 1.41
cdef double UPTURN = 1.25  # of the slowest growth so far: the signal begins to show
cdef double DIP = 0.75  # of the greatest size so far
cdef double WORTHWHILE = 1.5  # the whole noise over the part that neighbours show
cdef double PATCHY = 3.1  # the upper decile of the sizes over the median; 2.44 for normal noise


cdef int allow_for_memory(Differences differences, Line* line, double given) except -1 nogil:
    """Raise the line's noise to the whole of it, and say how many samples share one error."""
    cdef double sizes[N_LAGS]
    sizes[0] = line.third
    cdef index k, level = level_of_noise(differences, sizes)
    cdef double by_chance = 50. / differences.n_rows
    if sizes[level] < (WORTHWHILE + by_chance) * sizes[0] or is_patchy(differences, LAGS[level]):
        return 0
    line.noise = min(sizes[level], given) if line.is_noise_given else sizes[level]
    line.least_variance = 1
    cdef double correlation
    for k in range(level):
        correlation = max(1 - (sizes[k] / line.noise) * (sizes[k] / line.noise), 0.)
        line.memory += 1.5 * correlation * (LAGS[k + 1] - LAGS[k])  # most of those on both sides
    return 0


cdef index level_of_noise(
    Differences differences,
    double* sizes,  # IN for the first lag, and OUT for the others
) except -1 nogil:
    """Return the number of the last lag at which the noise shows and the signal does not, or 0."""
    cdef double growth, slowest = SLOW, greatest = sizes[0]
    cdef bint is_white, has_signal_begun = False
    cdef index k, level = 0
    for k in range(1, N_LAGS):
        if LAGS[k] * SAMPLES_PER_LAG > differences.n_rows:
            break
        sizes[k] = differences.take(3, LAGS[k], N_LAGGED)
        greatest = max(greatest, sizes[k])
        is_white = LAGS[k] == 4 and greatest < 1.2 * sizes[0]
        if is_white or sizes[k] <= DIP * greatest or (LAGS[k] > LONGEST_MEMORY and level == 0):
            break
        if LAGS[k] < 4:
            continue
        growth = sizes[k] / sizes[k - 2]
        if level and growth > FAST:
            return level
        slowest = min(slowest, max(growth, 1.))
        if growth > min(SLOW, UPTURN * slowest):
            has_signal_begun = level > 0
        elif LAGS[k] <= LONGEST_MEMORY and not has_signal_begun:
            level = k
    return 0


cdef bint is_rough_throughout(Differences differences, const Line* line) except -1 nogil:
    """Tell whether the differences never turn from slow growth to fast, at any lag."""
    cdef double size, greatest = line.third
    cdef bint has_been_slow = False
    cdef index lag = 2
    differences.start(line)
    while 6 * lag <= differences.n_rows:
        size = differences.take(3, lag, N_LAGGED // 2)
        if has_been_slow and size > FAST * greatest:
            return False
        has_been_slow = has_been_slow or size < SLOW * greatest
        greatest = max(greatest, size)
        lag *= 2
    return True


cdef bint is_patchy(Differences differences, index lag) except -1 nogil:
    """Tell whether the differences come from some features of the signal. Noise is everywhere."""
    differences.take(3, lag, N_LAGGED)
    cdef double* sizes = &differences.sizes[0]
    cdef index n = differences.n_remaining
    return ranked(sizes, n, n * 9 // 10) > PATCHY * median(sizes, n)
