# The values of the cubic at a batch's positions, from the samples and their slopes.

cdef enum:
    AHEAD = 256  # outputs that are fetched before they are written

# A span is the sorted positions in one interval. They are taken a group, or half one, at a time.
ctypedef struct Short:
    char unused
ctypedef struct Long:
    char unused
ctypedef fused Span:
    Short
    Long


cdef inline floating* values_for(
    char* target, Py_ssize_t stride, floating[::1] scratch,
) noexcept nogil:
    """Return where to compute a channel's outputs: in their place, if they are consecutive."""
    return <floating*>target if stride == sizeof(floating) else &scratch[VALUES]


cdef inline void store_values(
    floating* values, Py_ssize_t count, char* target, Py_ssize_t stride,
) noexcept nogil:
    if <char*>values != target:
        copy_line(<Store*>NULL, target, stride, count, values)


cdef void evaluate_spans(
    Span* span, const Position* x, const Position* xp, const Batch* batch, floating[::1] scratch,
    floating* values,
) noexcept nogil:
    """One channel, interval by interval, with vectors along each span.

    A whole group is evaluated and counted, with no branch. The next span overwrites the excess.
    """
    cdef Py_ssize_t size = GROUP if Span is Long else GROUP // 2
    cdef Py_ssize_t last = batch.n_rows - MARGIN - 2, stop = batch.n_positions
    cdef Py_ssize_t j = 0, slot, k, count
    cdef floating zero = OPAQUE_ZERO, first, second, leaving, arriving, share
    cdef double least = least_fraction(sizeof(floating)), inverse
    cdef Position low, high
    cdef double inverses[MAX_SLOTS]  # found ahead, so that no span waits for its division
    for slot in range(MARGIN, last + 1):
        inverses[slot] = 1 / batch.steps[slot]

    for slot in range(MARGIN, last + 1):
        low, high = xp[sample_in(batch, slot, 0)], xp[sample_in(batch, slot + 1, 0)]
        first, second = scratch[slot], scratch[slot + 1]
        leaving, arriving = scratch[LEAVING + slot], scratch[ARRIVING + slot + 1]
        inverse = inverses[slot]
        if inverse != inverse:  # a jump, a gap or the last sample
            low = inner_start(low, high)
        count = size
        while count == size and j + size <= stop:
            for k in range(size // 8):  # gcc drops a function that does nothing but prefetch
                PREFETCH(x + j + MAX_POSITIONS + 8 * k)
                PREFETCH(values + j + AHEAD + 8 * k)
            count = 0
            for k in range(size):
                count += x[j + k] < high
                share = <floating>share_of(x[j + k], low, high, inverse, least)
                values[j + k] = from_nearer(
                    is_late(x[j + k], low, high), share, first, second, leaving, arriving, zero
                )
            j += count
        while j < stop and (slot == last or count == size and x[j] < high):
            share = <floating>share_of(x[j], low, high, inverse, least)
            values[j] = from_nearer(
                is_late(x[j], low, high), share, first, second, leaving, arriving, zero
            )
            j += 1


cdef void evaluate_each(
    const Batch* batch, const Py_ssize_t* slots, const floating* samples, const floating* leaving,
    const floating* arriving, floating* values,
) noexcept nogil:
    """One channel, with a position in each lane. `slots` says where each one's interval starts."""
    cdef Py_ssize_t hop = batch.n_windows, slot, k
    cdef floating ends[4][MAX_POSITIONS + MAX_LANES]
    cdef floating zero = OPAQUE_ZERO
    for k in range(batch.n_positions):
        slot = slots[k]
        ends[0][k], ends[1][k] = samples[slot], samples[slot + hop]
        ends[2][k], ends[3][k] = leaving[slot], arriving[slot + hop]
    for k in range(batch.n_positions):
        values[k] = between(
            <floating>batch.fractions[k], ends[0][k], ends[1][k], ends[2][k], ends[3][k], zero
        )


cdef inline void evaluate_position(
    const Batch* batch, Py_ssize_t j, Py_ssize_t width, floating zero, floating[::1] scratch,
    floating* values,
) noexcept nogil:
    """Position j in `width` channels, which fill a whole number of vectors."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t hop = batch.n_windows * width
    cdef Py_ssize_t at = batch.slots[j] * width
    cdef bint late = batch.fractions[j] < 0
    cdef Py_ssize_t sample = at + if_true(late, hop)
    cdef Py_ssize_t slope = at + LEAVING + if_true(late, ARRIVING + hop - LEAVING)
    cdef Py_ssize_t far_slope = at + ARRIVING + hop - if_true(late, ARRIVING + hop - LEAVING)
    cdef Py_ssize_t k = 0, lane
    cdef floating u = <floating>batch.fractions[j]
    cdef floating held[MAX_LANES]
    cdef floating near, far, rise
    while k < width:
        for lane in range(n_lanes):
            near, far = scratch[slope + k + lane], scratch[far_slope + k + lane]
            rise = scratch[at + hop + k + lane] - scratch[at + k + lane]
            held[lane] = hermite(
                u, abs(u), scratch[sample + k + lane], near, square_term(near, far, rise),
                cube_term(near, far, rise), zero,
            )
        for lane in range(n_lanes):
            values[k + lane] = held[lane]
        k += n_lanes


cdef inline void evaluate_across(
    const Batch* batch, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t width, floating[::1] scratch,
    floating* values,
) noexcept nogil:
    """Positions start ... stop - 1 in `width` channels, into consecutive rows of `values`."""
    cdef floating zero = OPAQUE_ZERO
    cdef Py_ssize_t j
    for j in range(start, stop):
        evaluate_position(batch, j, width, zero, scratch, values + (j - start) * width)
