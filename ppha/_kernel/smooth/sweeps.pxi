# The two ways back after the filter: one for the evidence, and one for the result.

ctypedef struct Symmetric:
    pack n00, n01, n02, n11, n12, n22

cdef enum:
    # Columns of the evidence: the squared score of each possible shock, and what chance would give.
    SEEN = WORK  # + kind
    EXPECTED = WORK + N_KINDS  # + kind
    SEEN_ROUGHNESS = WORK + 2 * N_KINDS
    FREEDOM  # the roughness that is expected, which is the degrees of freedom that the fit spends


cdef int gather_evidence(Group group) except -1 nogil:
    """Filter, and go back with the scores r of the state and their covariance N.

    r is the gradient of the later samples' log-likelihood with respect to the predicted state.
    """
    cdef pack zero = spread(0)
    cdef pack h, half, sixth, w0, w1, w2, r1, r2, score, rest, k1, k2, weight
    cdef pack jumps, kinks, bends, strays, of_kink, of_bend, freedom
    cdef pack* r
    cdef Symmetric n
    cdef index row, c
    n.n00 = n.n01 = n.n02 = n.n11 = n.n12 = n.n22 = zero
    sweep(group, GAINS)
    clear_states(group)
    for row in range(group.n_rows - 1, -1, -1):
        group.pacer.pace(row, group.n_rows)
        h = get(group, STEP, row)
        half = 0.5 * h
        sixth = h * h * (1. / 6)
        rest = get(group, REST, row)
        k1 = get(group, GAIN_1, row)
        k2 = get(group, GAIN_2, row)
        weight = get(group, WEIGHT, row)

        jumps = kinks = bends = strays = zero
        for c in range(group.dims):
            r = group.state(c)
            jumps = jumps + square(r[0])
            kinks = kinks + square(r[1] + half * r[0])
            bends = bends + square(r[2] + half * r[1] + sixth * r[0])
            r1 = r[1] + h * r[0]
            r2 = r[2] + h * (r[1] + half * r[0])
            score = get(group, SURPRISE + c, row) * weight - k1 * r1 - k2 * r2
            strays = strays + square(score - (1 - rest) * r[0])
            r[0] = score + rest * r[0]
            r[1] = r1
            r[2] = r2

        of_kink = n.n11 + h * n.n01 + half * half * n.n00
        of_bend = quadratic(&n, sixth, half, spread(1))
        w2 = get(group, ROUGHNESS, row) * h
        w1 = w2 * sixth * 0.5
        w0 = w1 * sixth * 0.1
        put(group, SEEN + JUMP, row, jumps)
        put(group, SEEN + KINK, row, kinks)
        put(group, SEEN + STRAY, row, strays)
        put(group, SEEN_ROUGHNESS, row, w0 * jumps + w1 * kinks + w2 * bends)
        put(group, EXPECTED + JUMP, row, n.n00)
        put(group, EXPECTED + KINK, row, of_kink)
        freedom = w0 * n.n00 + w1 * of_kink + w2 * of_bend  # from 0 to 3, but for rounding
        put(group, FREEDOM, row, at_most(at_least(freedom, zero), spread(3)))
        step_back(&n, h)
        put(group, EXPECTED + STRAY, row, weight + quadratic(&n, 1 - rest, k1, k2))
        unobserve(&n, rest, k1, k2, weight)
    return 0


cdef inline pack square(pack a) noexcept nogil:
    return a * a


cdef inline pack quadratic(const Symmetric* n, pack a, pack b, pack c) noexcept nogil:
    cdef pack mixed = a * (b * n.n01 + c * n.n02) + b * c * n.n12
    return a * a * n.n00 + b * b * n.n11 + c * c * n.n22 + 2 * mixed


cdef inline void step_back(Symmetric* n, pack h) noexcept nogil:
    """N becomes Tᵀ N T, where T moves a parabola on by h."""
    cdef pack g = 0.5 * h * h
    cdef pack m11 = h * n.n01 + n.n11
    cdef pack m12 = g * n.n01 + h * n.n11 + n.n12
    cdef pack m22 = g * n.n02 + h * n.n12 + n.n22
    n.n02 = g * n.n00 + h * n.n01 + n.n02
    n.n01 = h * n.n00 + n.n01
    n.n11 = h * n.n01 + m11
    n.n12 = h * n.n02 + m12
    n.n22 = g * n.n02 + h * m12 + m22


cdef inline void unobserve(Symmetric* n, pack rest, pack k1, pack k2, pack weight) noexcept nogil:
    """Go back from after a sample to before it."""
    cdef pack m00 = rest * n.n00 - k1 * n.n01 - k2 * n.n02
    n.n01 = rest * n.n01 - k1 * n.n11 - k2 * n.n12
    n.n02 = rest * n.n02 - k1 * n.n12 - k2 * n.n22
    n.n00 = rest * m00 - k1 * n.n01 - k2 * n.n02 + weight


cdef int find_states(Group group) except -1 nogil:
    """Filter, and go back as Rauch, Tung and Striebel do, to turn each prediction into the fit.

    The state at a row is the next one, less the likeliest shaking between them, moved back.
    """
    cdef pack counts = of_lines(group, group.counts)
    cdef pack half, sixth, u01, u02, u12, r0, r1, r2, e0, e1, e2, by_slope, by_bend
    cdef pack value, slope, bend
    cdef pack* state
    cdef Shaking s
    cdef index row, c, k
    sweep(group, PREDICTIONS)  # which leaves each state as it is after the last sample
    for row in range(group.n_rows - 1, 0, -1):
        group.pacer.pace(row, group.n_rows)
        s = shaking(group, row - 1, spread(1))
        half = 0.5 * s.h
        sixth = s.h * s.h * (1. / 6)
        u01 = get(group, FACTORS + 3, row)
        u02 = get(group, FACTORS + 4, row)
        u12 = get(group, FACTORS + 5, row)
        for c in range(group.dims):
            state = group.state(c)
            k = PREDICTED + 3 * c
            # A lane that ends before this row starts from its prediction.
            value = if_less(spread(row), counts, state[0], get(group, k, row))
            slope = if_less(spread(row), counts, state[1], get(group, k + 1, row))
            bend = if_less(spread(row), counts, state[2], get(group, k + 2, row))
            # Solve U D Uᵀ r = state - prediction.
            e2 = bend - get(group, k + 2, row)
            e1 = slope - get(group, k + 1, row) - u12 * e2
            e0 = value - get(group, k, row) - u01 * e1 - u02 * e2
            r0 = e0 * inverse(get(group, FACTORS, row))
            r1 = e1 * inverse(get(group, FACTORS + 1, row)) - u01 * r0
            r2 = e2 * inverse(get(group, FACTORS + 2, row)) - u02 * r0 - u12 * r1
            put(group, k, row, value)
            put(group, k + 1, row, slope)
            put(group, k + 2, row, bend)
            by_slope = s.w1 * (r1 + half * r0)
            by_bend = s.w2 * (r2 + half * r1 + sixth * r0)
            state[2] = bend - by_bend
            state[1] = slope - by_slope - half * by_bend - s.h * state[2]
            value = value - s.w0 * r0 - half * by_slope - sixth * by_bend
            state[0] = value - s.h * (state[1] + half * state[2])
    for k in range(3 * group.dims):
        put(group, PREDICTED + k, 0, group.state(0)[k])
    return 0
