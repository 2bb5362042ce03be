# The slope at each sample of a batch. docs/interpolation.md has the formulas, and their letters.
#
# Positions enter only as ratios of steps, and a slope is kept times a step beside it. Every term
# then has the size of the values, and none can overflow because of the unit of the positions.
#
# Each slot holds `width` channels side by side. The loops run over all of them at once, and find
# the next sample `hop` places on. A slope comes out as NaN if it reaches beyond an end, across a
# jump or a gap, or to a missing sample; `mend_ends` finds those, so the loops know nothing of ends.

# The arrays in scratch. At sample i, the steps before and after are a = h[i-1] and b = h[i].
# A loop writes beyond all the arrays that it reads, or the compiler would suspect an overlap.
cdef enum:
    CAPACITY = 32 * MAX_SLOTS + 112  # not a power of two, which would crowd one set of the cache
    SAMPLES = 0
    GROWTH = 1 * CAPACITY  # b / a
    SHRINKAGE = 2 * CAPACITY  # a / b
    OF_TWO = 3 * CAPACITY  # a / (a + b)
    OF_THREE = 4 * CAPACITY  # b / (a + b + h[i+1])
    BENDS = 5 * CAPACITY  # d[i-1] a b
    GUESSES = 6 * CAPACITY  # the slope before it is limited, times a
    PEAKS = 7 * CAPACITY  # m a^2
    ARRIVING = 8 * CAPACITY  # the slope times a
    LEAVING = 9 * CAPACITY  # the slope times b
    VALUES = 10 * CAPACITY
    CUBIC_SCRATCH = 11 * CAPACITY

# On an even grid the ratios are constants, which the compiler folds away. The bits are the same.
ctypedef struct Even:
    char unused
ctypedef struct Uneven:
    char unused
ctypedef fused Spacing:
    Even
    Uneven

ctypedef struct Shaping:
    bint monotone
    bint is_ragged  # two steps that meet differ by a factor of more than 4
    double missing  # the value of a sample that is a gap; NaN if none is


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


cdef inline bint any_nan(const floating* values, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t k
    cdef int found = 0
    for k in range(count):
        found += values[k] != values[k]
    return found


cdef bint find_ratios(const Batch* batch, Py_ssize_t width, floating[::1] scratch) noexcept nogil:
    """Work out all that depends on the positions alone. Tell whether the steps are ragged."""
    cdef Py_ssize_t hop = batch.n_windows, stop = (batch.n_rows - 1) * hop, slot, lane, kind, at
    cdef floating growth, inverse
    cdef int n_ragged = 0
    for slot in range(hop, stop):
        growth = batch.steps[slot] / batch.steps[slot - hop]
        inverse = <floating>1 / (growth * (<floating>1 + growth))  # one division for two
        scratch[GROWTH + slot], scratch[OF_TWO + slot] = growth, inverse * growth
        scratch[SHRINKAGE + slot] = inverse * (<floating>1 + growth)
        n_ragged += (growth > <floating>4) | (growth < <floating>0.25)
    for slot in range(hop, stop - hop):
        growth = scratch[GROWTH + slot + hop]
        scratch[OF_THREE + slot] = <floating>1 / ((scratch[SHRINKAGE + slot] + growth) + <floating>1)
    for kind in range(4 if width > 1 else 0):  # spread each ratio over the lanes
        at = GROWTH + kind * CAPACITY
        for slot in range(stop - 1, hop - 1, -1):
            growth = scratch[at + slot]
            for lane in range(<Py_ssize_t>(VECTOR_BYTES // sizeof(floating))):
                scratch[at + slot * width + lane] = growth
    return n_ragged


cdef inline void bends_around(
    Spacing* spacing, const floating* at, Py_ssize_t hop,
    floating* before, floating* here, floating* after,
) noexcept nogil:
    """Give d[i-2] a^2, d[i-1] a^2 and d[i] b^2."""
    before[0] = at[BENDS - hop] * ratio(spacing, at - hop, GROWTH)
    here[0] = at[BENDS] * ratio(spacing, at, SHRINKAGE)
    after[0] = at[BENDS + hop] * ratio(spacing, at + hop, SHRINKAGE)


cdef void find_slopes(
    Spacing* spacing, const Batch* batch, Py_ssize_t width, Shaping shaping, floating[::1] scratch,
) noexcept nogil:
    """Fill ARRIVING and LEAVING from SAMPLES, but for the margins."""
    cdef Py_ssize_t hop = batch.n_windows * width, k
    cdef Py_ssize_t first = MARGIN * hop, stop = (batch.n_rows - MARGIN) * hop
    cdef floating zero = OPAQUE_ZERO, freedom = 0 if shaping.monotone else 1
    cdef floating growth, shrinkage, rise, next_rise, before, here, after, third, trust, slope
    # Several loops, for one would be a chain too long for the processor to overlap with the next.
    for k in range(hop, (batch.n_rows - 1) * hop):
        rise, next_rise = scratch[k] - scratch[k - hop], scratch[k + hop] - scratch[k]
        next_rise -= rise * ratio(spacing, &scratch[k], GROWTH)
        scratch[BENDS + k] = next_rise * ratio(spacing, &scratch[k], OF_TWO)

    for k in range(first, stop):  # s[i-1] + (d[i-1] - t b) a,  and  minmod(d[i-2], d[i-1], d[i])
        growth, shrinkage = ratio(spacing, &scratch[k], GROWTH), ratio(spacing, &scratch[k], SHRINKAGE)
        bends_around(spacing, &scratch[k], hop, &before, &here, &after)
        third = (after - scratch[BENDS + k] * growth) * ratio(spacing, &scratch[k], OF_THREE)
        third = harmonic_mean(
            (here - before) * ratio(spacing, &scratch[k - hop], OF_THREE) * growth,
            third * shrinkage * shrinkage, zero,
        )
        scratch[GUESSES + k] = ((scratch[k] - scratch[k - hop]) + here) - third
        after = after * shrinkage * shrinkage
        scratch[PEAKS + k] = minmod(minmod(before, after, zero), here, zero) * freedom

    if Spacing is Uneven:  # m min(1, max(4, 32 r^2) min(a, b) / max(a, b))^2
        for k in range(first, stop if shaping.is_ragged else first):
            growth, shrinkage = scratch[GROWTH + k], scratch[SHRINKAGE + k]
            bends_around(spacing, &scratch[k], hop, &before, &here, &after)
            after = after * shrinkage * shrinkage
            trust = scratch[PEAKS + k] / greater(greater(abs(before), abs(after)), abs(here))
            trust = greater(<floating>32 * trust * trust, <floating>4) * lesser(growth, shrinkage)
            trust = lesser(trust, zero + <floating>1)
            scratch[PEAKS + k] = scratch[PEAKS + k] * trust * trust

    for k in range(first, stop):  # minmod(s[i-1], s[i]),  and  minmod(s[i-1] + m a, s[i] - m b) / 2
        growth, shrinkage = ratio(spacing, &scratch[k], GROWTH), ratio(spacing, &scratch[k], SHRINKAGE)
        rise, next_rise = scratch[k] - scratch[k - hop], (scratch[k + hop] - scratch[k]) * shrinkage
        here = minmod(rise + scratch[PEAKS + k], next_rise - scratch[PEAKS + k] * growth, zero)
        slope = limited(
            scratch[GUESSES + k], minmod(rise, next_rise, zero), here * <floating>0.5, zero
        )
        scratch[ARRIVING + k], scratch[LEAVING + k] = slope, slope * growth

    if any_nan(&scratch[LEAVING + first], stop - first):
        mend_ends(spacing, batch, width, <floating>shaping.missing, scratch)
    for k in range(batch.n_rows * hop if shaping.missing == shaping.missing else 0):
        scratch[k] = NAN if scratch[k] == <floating>shaping.missing else scratch[k]
