# The slopes that the loops of slopes.pxi leave as NaN: those near the end of a run, and those
# whose arithmetic overflowed.

cdef enum:
    STENCIL = 5  # samples that a slope depends on


cdef inline void slope_near_end(
    Spacing* spacing, floating* end, Py_ssize_t inward, int n, bint is_second,
) noexcept nogil:
    """Find the slope at the first or second of a run's first n samples, 2 to 5.

    `end` is the first of them in scratch, and the next lies `inward` from there. All is in units
    of the first step, and the run is mirrored if it goes backwards.
    """
    cdef bint is_forward = inward > 0
    cdef int onward = GROWTH if is_forward else SHRINKAGE
    cdef int back = SHRINKAGE if is_forward else GROWTH
    cdef int inner = LEAVING if is_forward else ARRIVING
    cdef int outer = ARRIVING if is_forward else LEAVING
    cdef floating way = 1 if is_forward else -1
    cdef floating growth = 1 if n == 2 else ratio(spacing, end + inward, onward)
    cdef floating rise = end[inward] - end[0]
    cdef floating third = rise - rise  # 0, or NaN if a sample is not finite
    cdef floating unit = 1, zero = 0, slope, bound
    cdef floating d[3]
    cdef floating e[2]
    cdef floating* at = end
    cdef int i
    d[0] = 0
    for i in range(n - 2):
        at += inward
        d[i] = at[BENDS] * ratio(spacing, at, back) * unit * unit
        if i:
            e[i - 1] = (d[i] - d[i - 1]) * ratio(spacing, min(at, at - inward), OF_THREE) * unit
        unit *= ratio(spacing, at, back)
        third += d[i] - d[i]
    if n == STENCIL:
        third = harmonic_mean(e[0], e[1], zero)

    if is_second:
        bound = (end[2 * inward] - end[inward]) * ratio(spacing, end + inward, back)
        slope = way * limited(rise + d[0] - third * growth, minmod(rise, bound, zero), zero, zero)
        end[inward + outer] = slope
        end[inward + inner] = slope * growth
    else:
        bound = minmod(d[0], d[1] + d[1], zero) if n > 3 else d[0]
        end[inner] = way * limited(rise - bound + third * (<floating>1 + growth), rise, zero, zero)


cdef inline void gentler_secant(
    const Batch* batch, Py_ssize_t slot, floating* at, Py_ssize_t hop, int n_before, int n_after,
) noexcept nogil:
    """Give a sample the gentler slope of its intervals, which no ratio of steps can overflow."""
    cdef double rise = at[0] - at[-hop], next_rise = at[hop] - at[0]
    cdef double step = batch.steps[slot - batch.n_windows], next_step = batch.steps[slot]
    if n_before and n_after:
        at[ARRIVING] = minmod(rise, next_rise * (step / next_step), 0.0)
        at[LEAVING] = minmod(next_rise, rise * (next_step / step), 0.0)
    elif n_before:
        at[ARRIVING] = rise
    else:
        at[LEAVING] = next_rise


cdef inline int joined_beside(const Batch* batch, Py_ssize_t slot, int way) noexcept nogil:
    """Count the samples before (-1) or after (1) a slot's, up to 4, until a jump, gap or end."""
    cdef Py_ssize_t n_windows = batch.n_windows, there
    cdef int count
    for count in range(STENCIL - 1):
        there = slot + way * n_windows
        if not (0 <= there < batch.n_rows * n_windows and batch.steps[min(slot, there)] > 0):
            return count
        slot = there
    return STENCIL - 1


cdef inline int present_beside(const floating* at, Py_ssize_t hop, int most) noexcept nogil:
    """Count the samples that follow one in steps of `hop`, up to `most`, until one is missing."""
    cdef int count
    for count in range(most):
        if is_marked(at[(count + 1) * hop]):
            return count
    return most


cdef inline bint all_finite(const floating* first, Py_ssize_t hop, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        if not is_finite(first[i * hop]):
            return False
    return True


cdef inline void mend_slope(
    Spacing* spacing, const Batch* batch, Py_ssize_t slot, floating* at, Py_ssize_t hop,
    int n_before, int n_after,
) noexcept nogil:
    """Find the slope of the sample `at` a slot, whose run has so many samples on each side.

    It stays NaN if it needs a sample that is not finite.
    """
    cdef int n = min(n_before + n_after + 1, <int>STENCIL)
    cdef int depth = min(n_before, n_after, STENCIL // 2)  # from the stencil's nearer end
    cdef Py_ssize_t inward = hop if n_before <= n_after else -hop
    cdef floating* end = at - depth * inward
    if n == 1:
        return
    if depth < STENCIL // 2:
        slope_near_end(spacing, end, inward, n, depth)
    if n_before and not is_finite(at[ARRIVING]) or n_after and not is_finite(at[LEAVING]):
        if all_finite(end, inward, n):
            gentler_secant(batch, slot, at, hop, n_before, n_after)


cdef void mend_slopes(
    Spacing* spacing, const Batch* batch, Py_ssize_t width, bint has_gaps, floating[::1] scratch,
) noexcept nogil:
    cdef Py_ssize_t n_windows = batch.n_windows, slot, k
    cdef Py_ssize_t hop = n_windows * width
    cdef int most_before, most_after, n_before, n_after
    for slot in range(MARGIN * n_windows, (batch.n_rows - MARGIN) * n_windows):
        if not any_nan(&scratch[LEAVING + slot * width], width):
            continue
        most_before, most_after = joined_beside(batch, slot, -1), joined_beside(batch, slot, 1)
        for k in range(slot * width, (slot + 1) * width):
            if scratch[LEAVING + k] == scratch[LEAVING + k] or not is_finite(scratch[k]):
                continue
            n_before, n_after = most_before, most_after
            if has_gaps:
                n_before = present_beside(&scratch[k], -hop, most_before)
                n_after = present_beside(&scratch[k], hop, most_after)
            mend_slope(spacing, batch, slot, &scratch[k], hop, n_before, n_after)
