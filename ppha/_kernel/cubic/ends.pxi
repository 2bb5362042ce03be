# The slopes near the end of a run.


cdef inline void slope_near_end(
    Spacing* spacing, floating* end, Py_ssize_t inward, int n, bint is_second,
) noexcept nogil:
    """Find the slope at the first or second of a run's first n samples, 2 to 5.

    All is in units of the first step, and the run is mirrored if it goes backwards from `end`.
    """
    cdef int onward = GROWTH if inward > 0 else SHRINKAGE, back = GROWTH + SHRINKAGE - onward, i
    cdef floating d[3]
    cdef floating e[2]
    cdef floating rise = end[inward] - end[0], third = rise - rise, unit = 1, zero = 0, way = 1
    cdef floating growth = 1 if n == 2 else ratio(spacing, end + inward, onward), slope, bound
    cdef floating* at = end
    d[0] = 0
    for i in range(n - 2):
        at += inward
        d[i] = at[BENDS] * ratio(spacing, at, back) * unit * unit
        if i:
            e[i - 1] = (d[i] - d[i - 1]) * ratio(spacing, min(at, at - inward), OF_THREE) * unit
        unit *= ratio(spacing, at, back)
        third += d[i] - d[i]  # 0, or NaN if a sample is not finite
    if n == 5:
        third = harmonic_mean(e[0], e[1], zero)

    cdef int inner = LEAVING if inward > 0 else ARRIVING, outer = LEAVING + ARRIVING - inner
    way = 1 if inward > 0 else -1
    if is_second:
        bound = (end[2 * inward] - end[inward]) * ratio(spacing, end + inward, back)
        slope = way * limited(rise + d[0] - third * growth, minmod(rise, bound, zero), zero, zero)
        end[inward + outer], end[inward + inner] = slope, slope * growth
    else:
        bound = minmod(d[0], d[1] + d[1], zero) if n > 3 else d[0]
        end[inner] = way * limited(rise - bound + third * (<floating>1 + growth), rise, zero, zero)


cdef void mend_ends(
    Spacing* spacing, const Batch* batch, Py_ssize_t width, floating missing, floating[::1] scratch,
) noexcept nogil:
    """Find the slopes within two samples of a run's end."""
    cdef Py_ssize_t n_windows = batch.n_windows, hop = n_windows * width, slot, k, there
    cdef int reach[2]
    cdef int side, way, near, n
    for slot in range(MARGIN * n_windows, (batch.n_rows - MARGIN) * n_windows):
        if not any_nan(&scratch[LEAVING + slot * width], width):
            continue
        for k in range(slot * width, (slot + 1) * width):
            if scratch[LEAVING + k] == scratch[LEAVING + k] or scratch[k] == missing:
                continue
            for side in range(2):  # how far the run goes on, backwards and forwards
                way, n = 2 * side - 1, 0
                there = slot + way * n_windows
                while (
                    n < 4 and 0 <= there < batch.n_rows * n_windows
                    and batch.steps[there - side * n_windows] > 0
                    and scratch[k + (there - slot) * width] != missing
                ):
                    n, there = n + 1, there + way * n_windows
                reach[side] = n
            near, n = min(reach[0], reach[1]), min(reach[0] + reach[1] + 1, 5)
            if near < 2 and n > 1:
                way = 1 if reach[0] <= reach[1] else -1  # from the nearer end inwards
                slope_near_end(spacing, &scratch[k - near * way * hop], way * hop, n, near)
