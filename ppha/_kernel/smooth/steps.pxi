# A line's typical step, and the gaps that cut it in two.

cdef double GAP = 1e5  # typical steps; across more, rounding would swamp the filter
cdef double BLUR = 1e-9  # of a long step: positions that are closer count as equal
cdef index FEW_GAPS = 4
cdef double SUDDEN = 1e3  # times a step beside it; steps that grow steadily make no gap


cdef double typical_step(const double* x, index n, double* spare) noexcept nogil:
    """Return the upper decile of the steps, which neither gaps nor near repeats can move."""
    cdef index i, n_steps = 0
    for i in range(n - 1):
        spare[i] = x[i + 1] - x[i]
    # Folding by a period leaves many positions that differ only by rounding. A few gaps do not.
    cdef double least = BLUR * ranked(spare, n - 1, max(n - 1 - FEW_GAPS, 0)) if n > 1 else 0
    for i in range(n - 1):
        spare[n_steps] = spare[i]
        n_steps += spare[n_steps] > least
    return ranked(spare, n_steps, (n_steps - 1) * 9 // 10) if n_steps else 1


def find_gaps(const double[::1] x not None, const index[::1] offsets not None):
    """Return the rows that come after a gap so long that its two sides are separate lines."""
    cdef index n_lines = count_curves(offsets, x.shape[0], 0)
    cdef double[::1] spare = np.empty(x.shape[0])
    cdef index line, start, stop, i
    cdef double step, beside, typical
    rows = []
    for line in range(n_lines):
        start, stop = offsets[line], offsets[line + 1]
        typical = 0
        for i in range(start + 1, stop):
            step = x[i] - x[i - 1]
            beside = x[i - 1] - x[i - 2] if i - 2 >= start else INFINITY
            beside = min(beside, x[i + 1] - x[i] if i + 1 < stop else INFINITY)
            if step > SUDDEN * beside:
                typical = typical or typical_step(&x[start], stop - start, &spare[0])
                if step > GAP * typical:
                    rows.append(i)
    return np.array(rows, np.intp)
