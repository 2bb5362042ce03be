# The Kalman filter.
#
# The covariance of value, slope and bend is held as U D Uᵀ, with U unit upper triangular and D
# diagonal. D then changes only by sums, products and quotients of positive numbers. So nothing
# cancels after a huge jump, across a long gap, or at a start where nothing is known.

ctypedef struct Covariance:
    pack d0, d1, d2, u01, u02, u12

# What a sample does to the state: value = sample - rest * surprise, slope += k1 * surprise, ...
ctypedef struct Gain:
    pack rest, k1, k2
    pack variance, weight  # of the surprise, and its inverse
    pack scaled_d2  # the new d2 times that variance, which is known a division sooner

# Over a step h, the state is shaken along three fixed directions, with these variances:
# w0 along (1, 0, 0), w1 along (h / 2, 1, 0), and w2 along (h² / 6, h / 2, 1).
ctypedef struct Shaking:
    pack h, w0, w1, w2

cdef enum Keep:  # what the filter leaves in the table
    NOTHING
    GAINS
    PREDICTIONS

cdef enum:
    # for GAINS
    REST = WORK
    GAIN_1
    GAIN_2
    WEIGHT
    SURPRISE  # + coordinate
    # for PREDICTIONS
    FACTORS = WORK  # + 0 ... 5
    PREDICTED = WORK + 6  # + 3 * coordinate + derivative

# At the start, these are infinite to within rounding. As they fall with the derivative, a line with
# only one or two positions is level or straight.
cdef double UNKNOWN_VALUE = 1e140, UNKNOWN_SLOPE = 1e120, UNKNOWN_BEND = 1e100


cdef inline Shaking shaking(Group group, index row, pack factor) noexcept nogil:
    """Return what the roughness, times a factor, and the shocks do after this row."""
    cdef Shaking s
    cdef pack kink = get(group, SHOCK + KINK, row)
    s.h = get(group, STEP, row)
    cdef pack twelfth = s.h * s.h * (1. / 12)
    s.w2 = factor * get(group, ROUGHNESS, row) * s.h
    s.w1 = s.w2 * twelfth + kink
    s.w0 = (s.w2 * twelfth * 0.2 + kink) * twelfth + get(group, SHOCK + JUMP, row)
    return s


cdef inline Gain observe(Covariance* p, pack noise) noexcept nogil:
    """Take in a sample whose noise has this variance, by Bierman's update."""
    cdef Gain gain
    cdef pack by_slope = p.u01 * p.d1, by_bend = p.u02 * p.d2
    cdef pack sum0 = noise + p.d0
    cdef pack sum1 = sum0 + p.u01 * by_slope
    gain.variance = sum1 + p.u02 * by_bend
    gain.weight = inverse(gain.variance)
    gain.rest = noise * gain.weight
    gain.k1 = (by_slope + p.u12 * by_bend) * gain.weight
    gain.k2 = by_bend * gain.weight
    cdef pack rest0 = noise * inverse(sum0), over_sum1 = inverse(sum1)
    p.d0 = p.d0 * rest0
    p.d1 = p.d1 * sum0 * over_sum1
    gain.scaled_d2 = p.d2 * sum1
    p.d2 = gain.scaled_d2 * gain.weight
    p.u12 = p.u12 - by_slope * p.u02 * over_sum1
    p.u01 = p.u01 * rest0
    p.u02 = p.u02 * noise * over_sum1
    return gain


cdef inline void advance(Covariance* p, const Gain* gain, const Shaking* s) noexcept nogil:
    """Move on by one step, and add the shaking to the factors, the last column first."""
    cdef pack half = 0.5 * s.h
    cdef pack u01 = p.u01 + s.h, u02 = p.u02 + s.h * (p.u12 + half), u12 = p.u12 + s.h
    # The bend's column becomes a mean of two directions. Their difference, e, is left over.
    cdef pack e0 = s.h * s.h * (1. / 6) - u02, e1 = half - u12
    cdef pack scaled_w2 = s.w2 * gain.variance
    cdef pack share = scaled_w2 * inverse(gain.scaled_d2 + scaled_w2)
    cdef pack left = p.d2 * share
    p.d2 = p.d2 + s.w2
    p.u02 = u02 + share * e0
    p.u12 = u12 + share * e1
    # The slope's column becomes a mean of three. The areas between them are left over.
    cdef pack a = u01 - half, b = e0 - u01 * e1, c = e0 - half * e1
    cdef pack areas = p.d1 * s.w1 * (a * a) + left * (p.d1 * (b * b) + s.w1 * (c * c))
    cdef pack d1 = p.d1 + s.w1 + left * (e1 * e1)
    cdef pack over_d1 = inverse(d1)
    p.u01 = (p.d1 * u01 + s.w1 * half + left * (e0 * e1)) * over_d1
    p.d1 = d1
    p.d0 = p.d0 + s.w0 + areas * over_d1


cdef int run_filter(
    Group group, Keep keep,
    const double* log_factors,  # for each lane: of the factor on its roughness
    double* costs,  # OUT for each lane: minus twice the log-likelihood
) except -1 nogil:
    cdef pack zero = spread(0), one = spread(1), counts = of_lines(group, group.counts)
    cdef pack factor = exponential(load(log_factors, False))
    cdef pack product = one, doublings = zero, misfit = zero
    cdef pack sample, surprise, slope, bend, present
    cdef pack* state
    cdef Covariance p
    cdef Gain gain
    cdef Shaking s
    cdef index row, c
    p.d0 = spread(UNKNOWN_VALUE)
    p.d1 = spread(UNKNOWN_SLOPE)
    p.d2 = spread(UNKNOWN_BEND)
    p.u01 = p.u02 = p.u12 = zero
    clear_states(group)
    for row in range(group.n_rows):
        group.pacer.pace(row, group.n_rows)
        if keep == PREDICTIONS:
            keep_prediction(group, row, &p)
        present = if_less(spread(row), counts, one, zero)
        gain = observe(&p, get(group, OWN_NOISE, row) + get(group, SHOCK + STRAY, row))
        gain.weight = gain.weight * present
        s = shaking(group, row, factor)
        advance(&p, &gain, &s)
        for c in range(group.dims):
            state = group.state(c)
            sample = get(group, group.samples + c, row)
            surprise = sample - state[0]
            slope = state[1] + gain.k1 * surprise
            bend = state[2] + gain.k2 * surprise
            state[0] = sample - gain.rest * surprise + s.h * (slope + 0.5 * s.h * bend)
            state[1] = slope + s.h * bend
            state[2] = bend
            misfit = misfit + surprise * surprise * gain.weight
            if keep == GAINS:
                put(group, SURPRISE + c, row, surprise)
        if keep == GAINS:
            put(group, REST, row, gain.rest)
            put(group, GAIN_1, row, gain.k1)
            put(group, GAIN_2, row, gain.k2)
            put(group, WEIGHT, row, gain.weight)
        elif keep == NOTHING:  # one logarithm of a product, in place of a sum of many
            product = product * if_less(zero, present, gain.variance, one)
            doublings = doublings + exponent(product)
            product = mantissa(product)
    misfit = misfit * inverse(of_lines(group, group.variances))
    store(costs, False, misfit + spread(group.dims) * (logarithm(product) + doublings * LOG_OF_2))
    return 0


cdef void clear_states(Group group) noexcept nogil:
    group.states[:, :] = 0


cdef inline void keep_prediction(Group group, index row, const Covariance* p) noexcept nogil:
    cdef index k
    put(group, FACTORS, row, p.d0)
    put(group, FACTORS + 1, row, p.d1)
    put(group, FACTORS + 2, row, p.d2)
    put(group, FACTORS + 3, row, p.u01)
    put(group, FACTORS + 4, row, p.u02)
    put(group, FACTORS + 5, row, p.u12)
    for k in range(3 * group.dims):
        put(group, PREDICTED + k, row, group.state(0)[k])


cdef int sweep(Group group, Keep keep) except -1 nogil:
    cdef double zeros[MAX_LANES]
    cdef double costs[MAX_LANES]
    store(zeros, False, spread(0))
    return run_filter(group, keep, zeros, costs)
