# The slope at each sample of a batch. docs/rules.md has the formulas, and their letters.
#
# Positions enter only as ratios of steps, and a slope is kept times a step beside it. Every term
# then has the size of the values, and none can overflow because of the unit of the positions.
#
# Each slot holds `width` channels side by side. The loops run over all of them at once, and find
# the next sample `hop` places on. A slope comes out as NaN if it reaches beyond an end, across a
# jump or a gap, or to a missing sample; ends.pxi finds those, so the loops know nothing of ends.

# The arrays in scratch. At sample i, the steps before and after are a = h[i-1] and b = h[i].
# A loop writes beyond all the arrays that it reads, or the compiler would suspect an overlap.
cdef enum:
    CAPACITY = 32 * MAX_SLOTS + 112  # not a power of two, which would crowd one set of the cache
    SAMPLES = 0
    GROWTH = 1 * CAPACITY  # b / a
    SHRINKAGE = 2 * CAPACITY  # a / b
    OF_TWO = 3 * CAPACITY  # a / (a + b)
    OF_THREE = 4 * CAPACITY  # b / (a + b + h[i+1])
    N_RATIOS = 4
    BENDS = 5 * CAPACITY  # d[i-1] a b
    GUESSES = 6 * CAPACITY  # the slope before it is limited, times a
    PEAKS = 7 * CAPACITY  # m a^2
    ARRIVING = 8 * CAPACITY  # the slope times a
    LEAVING = 9 * CAPACITY  # the slope times b
    VALUES = 10 * CAPACITY
    CUBIC_SCRATCH = 11 * CAPACITY

# A peak is damped beside a step that is much longer than its neighbour, unless its bends agree.
cdef enum:
    EVEN_RATIO = 4  # steps within this factor are never damped, so the order stays 4 there
    PARABOLA_RATIO = 32  # equal bends are trusted, and so a parabola is exact, up to this factor

# On an even grid the ratios are constants, which the compiler folds away. The bits are the same.
ctypedef struct Even:
    char unused
ctypedef struct Uneven:
    char unused
ctypedef fused Spacing:
    Even
    Uneven


cdef inline floating ratio(Spacing* spacing, const floating* at, int kind) noexcept nogil:
    if Spacing is Uneven:
        return at[kind]
    else:
        return <floating>1 / <floating>(3 if kind == OF_THREE else 2 if kind == OF_TWO else 1)


cdef inline floating harmonic_mean(floating a, floating b, floating zero) noexcept nogil:
    """2ab / (a + b) if the signs agree, else 0; NaN unless both are finite."""
    cdef floating total = abs(a) + abs(b), near = minmod(a, b, zero)
    cdef floating share = greater(lesser(abs(a), abs(b)) / total, zero)
    return (near + near) * (<floating>1 - share) + (total - total)


cdef inline floating limited(floating guess, floating a, floating b, floating zero) noexcept nogil:
    """Clip to the span of 0, 3a and 3b. NaN stays.

    Three times the rise is the steepest slope that stays in range. The factor here is a few units
    of rounding less, so that a change of step cannot make the slope steeper than that.
    """
    cdef floating three = 3 - (2.0**-19 if floating is float else 2.0**-48)
    cdef floating low = lesser(lesser(a, b), zero), high = greater(greater(a, b), zero)
    return greater(three * low, lesser(three * high, guess))


cdef inline bint is_finite(floating value) noexcept nogil:
    return abs(value) < INFINITY


cdef inline bint is_marked(double sample) noexcept nogil:
    """Tell whether a sample is missing. Where any is, those are the NaNs with a minus sign."""
    return (sample != sample) & (copysign(1, sample) < 0)


cdef inline bint any_nan(const floating* values, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t k
    cdef int found = 0
    for k in range(count):
        found += values[k] != values[k]
    return found


cdef inline void spread_ratios(const Batch* batch, floating[::1] scratch) noexcept nogil:
    """Repeat each slot's ratios in all the lanes of a vector."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), hop = batch.n_windows
    cdef Py_ssize_t number, kind, slot, lane
    cdef floating value
    for number in range(N_RATIOS):
        kind = GROWTH + number * CAPACITY
        for slot in reversed(range(hop, (batch.n_rows - 1) * hop)):  # in place, so from the end
            value = scratch[kind + slot]
            for lane in range(n_lanes):
                scratch[kind + slot * n_lanes + lane] = value


cdef bint find_ratios(const Batch* batch, floating[::1] scratch) noexcept nogil:
    """Work out all that depends on the positions alone. Tell whether the steps are ragged."""
    cdef Py_ssize_t hop = batch.n_windows, slot
    cdef Py_ssize_t stop = (batch.n_rows - 1) * hop
    cdef floating one = 1, even = EVEN_RATIO, growth, product, inverse
    cdef int n_ragged = 0
    for slot in range(hop, stop):
        growth = batch.steps[slot] / batch.steps[slot - hop]
        product = growth * (one + growth)
        inverse = one / product + (product - product)  # serves two ratios; NaN on overflow
        scratch[GROWTH + slot] = growth
        scratch[OF_TWO + slot] = inverse * growth
        scratch[SHRINKAGE + slot] = inverse * (one + growth)
        n_ragged += (growth > even) | (growth < one / even)
    for slot in range(hop, stop - hop):
        growth = scratch[GROWTH + slot + hop]
        scratch[OF_THREE + slot] = one / ((scratch[SHRINKAGE + slot] + growth) + one)
    return n_ragged


cdef inline void bends_around(
    Spacing* spacing, const floating* at, Py_ssize_t hop,
    floating* before, floating* here, floating* after,
) noexcept nogil:
    """Give d[i-2] a^2, d[i-1] a^2 and d[i] b^2."""
    before[0] = at[BENDS - hop] * ratio(spacing, at - hop, GROWTH)
    here[0] = at[BENDS] * ratio(spacing, at, SHRINKAGE)
    after[0] = at[BENDS + hop] * ratio(spacing, at + hop, SHRINKAGE)


cdef inline void find_bends(
    Spacing* spacing, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t hop, floating[::1] scratch,
) noexcept nogil:
    cdef Py_ssize_t k
    cdef floating rise, next_rise
    for k in range(first, stop):
        rise, next_rise = scratch[k] - scratch[k - hop], scratch[k + hop] - scratch[k]
        next_rise -= rise * ratio(spacing, &scratch[k], GROWTH)
        scratch[BENDS + k] = next_rise * ratio(spacing, &scratch[k], OF_TWO)


cdef inline void guess_slopes(
    Spacing* spacing, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t hop, bint monotone,
    floating[::1] scratch,
) noexcept nogil:
    """Find s[i-1] + (d[i-1] - t b) a, and m = minmod(d[i-2], d[i-1], d[i])."""
    cdef Py_ssize_t k
    cdef floating zero = OPAQUE_ZERO
    cdef floating freedom = 0 if monotone else 1
    cdef floating growth, shrinkage, before, here, after, early, late
    for k in range(first, stop):
        growth = ratio(spacing, &scratch[k], GROWTH)
        shrinkage = ratio(spacing, &scratch[k], SHRINKAGE)
        bends_around(spacing, &scratch[k], hop, &before, &here, &after)
        early = (here - before) * ratio(spacing, &scratch[k - hop], OF_THREE) * growth
        late = (after - scratch[BENDS + k] * growth) * ratio(spacing, &scratch[k], OF_THREE)
        late = late * shrinkage * shrinkage
        scratch[GUESSES + k] = (
            ((scratch[k] - scratch[k - hop]) + here) - harmonic_mean(early, late, zero)
        )
        after = after * shrinkage * shrinkage
        scratch[PEAKS + k] = minmod(minmod(before, after, zero), here, zero) * freedom


cdef inline void damp_peaks(
    Py_ssize_t first, Py_ssize_t stop, Py_ssize_t hop, floating[::1] scratch,
) noexcept nogil:
    """Multiply m by min(1, max(4, 32 r^2) min(a, b) / max(a, b))^2."""
    cdef Py_ssize_t k
    cdef floating one = 1 + OPAQUE_ZERO
    cdef floating growth, shrinkage, before, here, after, agreement, trust
    for k in range(first, stop):
        growth, shrinkage = scratch[GROWTH + k], scratch[SHRINKAGE + k]
        bends_around(<Uneven*>NULL, &scratch[k], hop, &before, &here, &after)
        after = after * shrinkage * shrinkage
        agreement = scratch[PEAKS + k] / greater(greater(abs(before), abs(after)), abs(here))
        trust = greater(<floating>PARABOLA_RATIO * agreement * agreement, <floating>EVEN_RATIO)
        trust = lesser(trust * lesser(growth, shrinkage), one)
        scratch[PEAKS + k] = scratch[PEAKS + k] * trust * trust


cdef inline void limit_slopes(
    Spacing* spacing, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t hop, floating[::1] scratch,
) noexcept nogil:
    """Clip the guesses by minmod(s[i-1], s[i]) and minmod(s[i-1] + m a, s[i] - m b) / 2."""
    cdef Py_ssize_t k
    cdef floating zero = OPAQUE_ZERO
    cdef floating growth, rise, next_rise, peak, slope
    for k in range(first, stop):
        growth = ratio(spacing, &scratch[k], GROWTH)
        rise = scratch[k] - scratch[k - hop]
        next_rise = (scratch[k + hop] - scratch[k]) * ratio(spacing, &scratch[k], SHRINKAGE)
        peak = minmod(rise + scratch[PEAKS + k], next_rise - scratch[PEAKS + k] * growth, zero)
        slope = limited(
            scratch[GUESSES + k], minmod(rise, next_rise, zero), peak * <floating>0.5, zero
        )
        scratch[ARRIVING + k] = slope
        scratch[LEAVING + k] = slope * growth


cdef void find_slopes(
    Spacing* spacing, const Batch* batch, Py_ssize_t width, Shaping shaping, floating[::1] scratch,
) noexcept nogil:
    """Fill ARRIVING and LEAVING, but for the margins, from SAMPLES and the ratios."""
    cdef Py_ssize_t hop = batch.n_windows * width
    cdef Py_ssize_t first = MARGIN * hop, stop = (batch.n_rows - MARGIN) * hop
    # Several loops, for one would be a chain too long for the processor to overlap with the next.
    find_bends(spacing, first - 2 * hop, stop + 2 * hop, hop, scratch)
    guess_slopes(spacing, first, stop, hop, shaping.monotone, scratch)
    if Spacing is Uneven:
        if shaping.is_ragged:
            damp_peaks(first, stop, hop, scratch)
    limit_slopes(spacing, first, stop, hop, scratch)

    if any_nan(&scratch[LEAVING + first], stop - first):
        mend_slopes(spacing, batch, width, shaping.has_gaps, scratch)


cdef void find_slopes_between(
    const Position* xp, const Lines* channel, Py_ssize_t first, Py_ssize_t last, Shaping shaping,
    Batch* batch, floating[::1] scratch,
) noexcept nogil:
    """Find one channel's slopes for the intervals first ... last, from slot MARGIN on."""
    set_window(batch, first, last)
    measure_steps(xp, batch)
    shaping.is_ragged = find_ratios(batch, scratch)
    load_line(batch, channel.data, channel.row_stride, 1, &scratch[SAMPLES])
    find_slopes(<Uneven*>NULL, batch, 1, shaping, scratch)
