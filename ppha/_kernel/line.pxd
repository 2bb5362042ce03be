# The paper's scheme: one level of subdivision, as a loop along the line.
#
#     S. Amat, K. Dadourian and J. Liandrat, "On a C2-nonlinear subdivision scheme avoiding Gibbs
#     oscillations", arXiv:0812.2562.
#
# The interval from f_n to f_{n+1} gives two outputs, at a quarter and at three quarters of the
# way. Let d2f_n and d2f_{n+1} be the second differences at its ends. Let H be their harmonic mean,
# or 0 if their signs differ. Then the outputs are
#
#     if |d2f_n| < |d2f_{n+1}|:   (3 f_n +   f_{n+1}) / 4  +  (-d2f_n     - 5 H) / 64
#                                 (  f_n + 3 f_{n+1}) / 4  +  ( d2f_n     - 7 H) / 64
#
#     otherwise:                  (3 f_n +   f_{n+1}) / 4  +  ( d2f_{n+1} - 7 H) / 64
#                                 (  f_n + 3 f_{n+1}) / 4  +  (-d2f_{n+1} - 5 H) / 64
#
# Each case uses the smaller second difference, which is the one that does not reach across a jump.
#
# The code has the same values in a form that is safe in floating point. With `share` the smaller
# of |d2f_n| and |d2f_{n+1}| over their sum, the outputs of both cases are
#
#     f_n + (inset - sag)    and    f_{n+1} - (inset + sag),    where
#
#     inset = (f_{n+1} - f_n) / 4  +  share (d2f_{n+1} - d2f_n) / 64
#     sag   = 6 H / 64,    H = 2 minmod(d2f_n, d2f_{n+1}) (1 - share)
#
# This has no product of two differences, which would overflow. Reversing the samples negates the
# inset and keeps the sag, exactly, so results mirror bit for bit.
#
# `weigh` and `place` are the only copy of this arithmetic. The other rules are variations on it,
# which docs/schemes.md describes.

from cython cimport floating

from .lanes cimport MAX_LANES, OPAQUE_ZERO, PREFETCH_NEAR, VECTOR_BYTES, greater, lesser, minmod
from .rules cimport FourPoint, Linear, Monotone, MonotonePph, Pph, Ppha, Rule

# Memory that will be written next. Fetching a little with each vector hides the wait for it.
ctypedef struct Prefetcher:
    const char* address
    Py_ssize_t pace  # bytes for each vector of intervals


cdef inline void refine_level(
    Rule* rule,
    const floating[::1] f,  # IN: the samples, from f[first - 1] on
    Py_ssize_t first,
    Py_ssize_t n_vectors,
    floating[::1] out,  # OUT: two outputs for each interval, from out[to] on
    Py_ssize_t to,
    Prefetcher* prefetcher,
) noexcept nogil:
    """Refine `n_vectors` vectors' worth of intervals, from the one that starts at f[first]."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t vector, k, n
    cdef Prefetcher ahead = prefetcher[0]
    cdef floating zero = OPAQUE_ZERO
    cdef floating f_n, f_n1, df_n, d2f_n, d2f_n1, share, tilt, bend
    cdef floating pairs[2 * MAX_LANES]
    for vector in range(n_vectors):
        PREFETCH_NEAR(ahead.address + vector * ahead.pace)

        for k in range(n_lanes):  # the compiler does these intervals at once, one to a lane
            n = first + vector * n_lanes + k
            f_n = f[n]
            f_n1 = f[n + 1]
            df_n = f_n1 - f_n
            d2f_n = df_n - (f_n - f[n - 1])
            d2f_n1 = (f[n + 2] - f_n1) - df_n
            weigh(rule, df_n, d2f_n, d2f_n1, zero, &share, &tilt, &bend)
            place(rule, f_n, f_n1, df_n, zero, share, tilt, bend, &pairs[2 * k], &pairs[2 * k + 1])

        for k in range(n_lanes):  # written apart, so the compiler need not fear that `out` is `f`
            out[to + k] = pairs[k]
            out[to + n_lanes + k] = pairs[n_lanes + k]
        to += 2 * n_lanes
    prefetcher.address += n_vectors * ahead.pace


cdef inline void weigh(
    Rule* rule, floating df_n, floating d2f_n, floating d2f_n1, floating zero,
    floating* share,  # OUT: the smaller second difference's share of the two; NaN if both are 0
    floating* tilt,  # OUT: the third difference, which moves the outputs opposite ways
    floating* bend,  # OUT: what moves both outputs off the chord
) noexcept nogil:
    """Weigh an interval's two second differences. A rule drops what it does not use."""
    cdef floating limit, smaller
    if Rule is Monotone or Rule is MonotonePph:
        limit = abs(df_n + df_n)
        d2f_n = greater(zero - limit, lesser(limit, d2f_n))
        d2f_n1 = greater(zero - limit, lesser(limit, d2f_n1))

    # The paper's two cases.
    if abs(d2f_n) < abs(d2f_n1):
        smaller = abs(d2f_n)
    else:
        smaller = abs(d2f_n1)
    share[0] = smaller / (abs(d2f_n) + abs(d2f_n1))

    tilt[0] = d2f_n1 - d2f_n
    if Rule is Linear or Rule is FourPoint:
        bend[0] = d2f_n + d2f_n1
    else:
        bend[0] = minmod(d2f_n, d2f_n1, zero)


cdef inline void place(
    Rule* rule, floating f_n, floating f_n1, floating df_n, floating zero,
    floating share, floating tilt, floating bend,
    floating* first,  # OUT
    floating* second,  # OUT
) noexcept nogil:
    """Place the two outputs of an interval that has been weighed."""
    # Constants are cast because a bare literal would drag float32 through double.
    cdef floating inset = df_n * <floating>0.25
    cdef floating sag = 0
    share = greater(share, zero)  # straight data gives 0 / 0
    if Rule is Ppha or Rule is Monotone:
        inset += share * (tilt * <floating>(1.0 / 64))
        sag = (bend * <floating>(12.0 / 64)) * (<floating>1 - share)
    elif Rule is Linear:
        inset += tilt * <floating>(1.0 / 128)
        sag = bend * <floating>(3.0 / 64)
    elif Rule is Pph or Rule is MonotonePph:
        sag = (bend * <floating>0.25) * (<floating>1 - share)
    elif Rule is FourPoint:
        sag = bend * <floating>(1.0 / 16)

    if Rule is Pph or Rule is MonotonePph or Rule is FourPoint:
        # These insert a midpoint, and keep the sample. The last term is 0.0, or NaN beside a sample
        # that is not finite. It tidies the midpoint, so the samples need no tidying and stay exact.
        first[0] = ((f_n + f_n1) * <floating>0.5 - sag) + (tilt - tilt)
        second[0] = f_n1
    else:
        first[0] = f_n + (inset - sag)
        second[0] = f_n1 - (inset + sag)


cdef inline floating tidy(floating sample) noexcept nogil:
    """Turn -0.0, which would not mirror, into 0.0; and infinity, which would clamp, into NaN."""
    return sample + (sample - sample)
