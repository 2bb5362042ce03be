# The subdivision rules, and the per-point loop that applies one for one level.
#
# Four samples z, p, q, w give two points, the later of which is q itself if the scheme
# interpolates. Otherwise they are  p + (inset - sag)  and  q - (inset + sag).  Reversing the
# samples negates the inset and keeps the sag, exactly, so results mirror bit for bit. With a and
# b the second differences at p and q, and H their harmonic mean, the paper has
#
#     inset = (q - p)/4 + (b - H if |a| >= |b| else H - a)/64        sag = 6H/64
#
# With share = min(|a|, |b|) / (|a| + |b|), both cases of the bracket equal share * (b - a),
# and H = 2 * minmod(a, b) * (1 - share). That form has no a * b, which would overflow.

# One tag type for each rule, so that each gets a loop with no test of the scheme inside.
ctypedef struct Ppha:
    char unused
ctypedef struct Monotone:
    char unused
ctypedef struct Linear:
    char unused
ctypedef struct Chaikin:
    char unused
ctypedef struct Pph:
    char unused
ctypedef struct FourPoint:
    char unused

ctypedef fused Rule:
    Ppha
    Monotone
    Linear
    Chaikin
    Pph
    FourPoint

# Memory that will be written next. Fetching a little with each interval hides the wait for it.
ctypedef struct Prefetcher:
    const char* address
    Py_ssize_t pace  # bytes an interval


cdef inline void weigh(
    Rule* rule, floating step, floating a, floating b, floating zero,
    floating* share, floating* tilt, floating* bend,
) noexcept nogil:
    """The first half of the rule, up to its division. A rule drops what it does not use."""
    cdef floating limit
    if Rule is Monotone:
        limit = abs(step + step)
        a = greater(zero - limit, lesser(limit, a))
        b = greater(zero - limit, lesser(limit, b))
    tilt[0] = b - a
    if Rule is Linear or Rule is FourPoint:
        bend[0] = a + b
    else:
        bend[0] = minmod(a, b, zero)
    share[0] = lesser(abs(a), abs(b)) / (abs(a) + abs(b))  # the paper's branch, |a| against |b|


cdef inline void place(
    Rule* rule, floating p, floating q, floating step, floating zero,
    floating share, floating tilt, floating bend, floating* first, floating* second,
) noexcept nogil:
    """The second half of the rule: the two points."""
    # Constants are cast because a bare literal would drag float32 through double.
    cdef floating inset = step * <floating>0.25, sag = 0
    share = greater(share, zero)  # flat data gives 0 / 0
    if Rule is Ppha or Rule is Monotone:
        inset += share * (tilt * <floating>(1.0 / 64))
        sag = (bend * <floating>(12.0 / 64)) * (<floating>1 - share)
    elif Rule is Linear:
        inset += tilt * <floating>(1.0 / 128)
        sag = bend * <floating>(3.0 / 64)
    elif Rule is Pph:
        sag = (bend * <floating>0.25) * (<floating>1 - share)
    elif Rule is FourPoint:
        sag = bend * <floating>(1.0 / 16)

    if Rule is Pph or Rule is FourPoint:
        # The last term is 0.0, or NaN beside a sample that is not finite. It tidies the new
        # point, so that the samples themselves need no tidying and stay exact.
        first[0] = ((p + q) * <floating>0.5 - sag) + (tilt - tilt)
        second[0] = q
    else:
        first[0] = p + (inset - sag)
        second[0] = q - (inset + sag)


cdef inline void slide(
    Rule* rule, floating[::1] rows, Py_ssize_t at, Py_ssize_t n_intervals,
    char* to, Py_ssize_t stride, Prefetcher* prefetcher,
) noexcept nogil:
    """Walk down the rows, carrying each difference from one interval to the next.

    The next interval is weighed while this one is placed, so that nothing waits for a division.
    """
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), i, k, p, pace = prefetcher.pace
    cdef const char* ahead = prefetcher.address
    cdef floating zero = OPAQUE_ZERO, later_step, a
    cdef floating step[MAX_LANES]
    cdef floating next_step[MAX_LANES]
    cdef floating b[MAX_LANES]
    cdef floating share[MAX_LANES]
    cdef floating tilt[MAX_LANES]
    cdef floating bend[MAX_LANES]
    cdef floating first[MAX_LANES]
    cdef floating second[MAX_LANES]
    for k in range(n_lanes):
        p = at + n_lanes + k
        step[k] = rows[p + n_lanes] - rows[p]
        next_step[k] = rows[p + 2 * n_lanes] - rows[p + n_lanes]
        a, b[k] = step[k] - (rows[p] - rows[p - n_lanes]), next_step[k] - step[k]
        weigh(rule, step[k], a, b[k], zero, &share[k], &tilt[k], &bend[k])
    for i in range(n_intervals):
        PREFETCH(ahead + i * pace)
        for k in range(n_lanes):
            p = at + (i + 1) * n_lanes + k
            place(
                rule, rows[p], rows[p + n_lanes], step[k], zero,
                share[k], tilt[k], bend[k], &first[k], &second[k],
            )
            later_step = rows[p + 3 * n_lanes] - rows[p + 2 * n_lanes]
            a, b[k] = b[k], later_step - next_step[k]
            step[k], next_step[k] = next_step[k], later_step
            weigh(rule, step[k], a, b[k], zero, &share[k], &tilt[k], &bend[k])
        for k in range(n_lanes):
            (<floating*>(to + 2 * i * stride))[k] = first[k]
        for k in range(n_lanes):
            (<floating*>(to + (2 * i + 1) * stride))[k] = second[k]
    prefetcher.address = ahead + n_intervals * pace
