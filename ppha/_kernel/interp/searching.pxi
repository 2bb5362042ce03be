# Find the interval that each position lies in: the last sample at or before it, or else the first.

cdef enum:
    GROUP = 16  # positions are taken so many at a time
    LOOK_AHEAD = 512  # sorted numbers are fetched so far ahead, past those of the next batch
    GUIDED = 256  # positions are looked up in a guide so many at a time
    MAX_GUIDED_SAMPLES = 1 << 24  # beyond that the memory matters more than the time

# A guide cuts the range of the samples into equal cells, and lists the last sample before each.
# A search then bisects only the samples of a cell, so no grid makes it worse than logarithmic.
ctypedef struct Guide:
    int32_t* samples  # n_cells + 2 of them; NULL if there is no guide
    Py_ssize_t n_cells
    double cells_per_unit
    Py_ssize_t fullest  # the most samples in one cell


cdef inline Py_ssize_t if_true(bint condition, Py_ssize_t amount) noexcept nogil:
    """Return the amount, or else 0, with no branch for the processor to mispredict."""
    return amount & -<Py_ssize_t>condition


cdef inline void bisect(
    const Position* x, Py_ssize_t count, const Position* xp, Py_ssize_t* found, Py_ssize_t size,
) noexcept nogil:
    """Move each of `found` to the last sample at or before its x, among `size` from there on.

    The searches go side by side, so that their cache misses overlap.
    """
    cdef Py_ssize_t k, half
    while size > 1:
        half = size // 2
        for k in range(count):
            found[k] += if_true(xp[found[k] + half] <= x[k], half)
        size -= half


cdef inline void search(
    const Position* x, Py_ssize_t count, const Position* xp, Py_ssize_t* found,
    Py_ssize_t low, Py_ssize_t high,
) noexcept nogil:
    """Search the samples low ... high for positions in any order."""
    cdef Py_ssize_t k
    for k in range(count):
        found[k] = low
    bisect(x, count, xp, found, high + 1 - low)


cdef inline void walk(
    const Position* x, Py_ssize_t count, const Position* xp, Py_ssize_t* found,
    Py_ssize_t low, Py_ssize_t high,
) noexcept nogil:
    """Search for sorted positions. A group counts the samples it passes, with no branch on each."""
    cdef Py_ssize_t first = 0, half = GROUP // 2, k
    cdef Py_ssize_t early[GROUP]  # two halves, as the compiler keeps only short arrays in registers
    cdef Py_ssize_t late[GROUP]
    cdef Position early_x[GROUP]
    cdef Position late_x[GROUP]
    while first + GROUP <= count:
        for k in range(half):
            early[k] = late[k] = low
            early_x[k], late_x[k] = x[first + k], x[first + half + k]
        PREFETCH(x + first + LOOK_AHEAD)
        PREFETCH(x + first + LOOK_AHEAD + half)
        while low < high and xp[low + 1] <= x[first + GROUP - 1]:
            low += 1
            PREFETCH(xp + low + LOOK_AHEAD)
            for k in range(half):
                early[k] += xp[low] <= early_x[k]
                late[k] += xp[low] <= late_x[k]
        for k in range(half):
            found[first + k], found[first + half + k] = early[k], late[k]
        first += GROUP
    search(x + first, count - first, xp, found + first, low, high)


cdef inline Py_ssize_t count_sorted(
    const Position* x, Py_ssize_t most, Position bound, bint is_bounded,
) noexcept nogil:
    """Count the first position, and those that follow it in order and below the bound."""
    cdef Py_ssize_t count = 1, stop, k, n_rises
    while count < most and most > 2 * GROUP:
        stop = min(count + 2 * GROUP, most)  # so the last group may overlap the one before
        n_rises = 0
        for k in range(2 * GROUP):
            n_rises += x[stop - 2 * GROUP + k - 1] <= x[stop - 2 * GROUP + k]
        if n_rises < 2 * GROUP or is_bounded and not x[stop - 1] < bound:
            break
        count = stop
    while count < most and x[count - 1] <= x[count] and (not is_bounded or x[count] < bound):
        count += 1
    return count


cdef inline bint pays_for_guide(
    const Position* x, Py_ssize_t n_positions, Py_ssize_t n_samples,
) noexcept nogil:
    """Tell whether there are many positions, for these samples, and they start in no order.

    Very many may also come in sorted runs, if those are too short to have many to an interval.
    """
    cdef Py_ssize_t least_run = 4 * max(min(n_samples, n_positions // 64, 1024), <Py_ssize_t>GROUP)
    return (
        n_positions > GUIDED
        and n_samples <= min(4 * n_positions, <Py_ssize_t>MAX_GUIDED_SAMPLES)
        and count_sorted(x, least_run, x[0], False) < least_run
    )


cdef object allocate_guide(Guide* guide, Py_ssize_t n_samples):
    """Make room for the guide to so many samples. Return the array that holds it."""
    guide.n_cells = 2 * n_samples
    memory = empty(guide.n_cells + 2, INT32)
    guide.samples = <int32_t*>address_of(memory)
    return memory


cdef inline int32_t cell_of(
    Position x, Position first, double cells_per_unit, double n_cells,
) noexcept nogil:
    cdef double cell = distance(first, x) * cells_per_unit if x > first else 0
    return <int32_t>lesser(greater(cell, 0), n_cells)


cdef void write_guide(Guide* guide, const Position* xp, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t n_cells = guide.n_cells, k
    cdef int32_t* samples = guide.samples
    cdef int32_t latest = 0, fullest = 0
    guide.cells_per_unit = n_cells / distance(xp[0], xp[n - 1])
    for k in range(n_cells + 2):
        samples[k] = 0
    for k in range(n):
        samples[cell_of(xp[k], xp[0], guide.cells_per_unit, n_cells) + 1] = k
    for k in range(n_cells + 2):
        fullest = max(fullest, samples[k] - latest)
        latest = max(latest, samples[k])
        samples[k] = latest
    guide.fullest = fullest


cdef inline void search_guided(
    const Position* x, Py_ssize_t count, const Position* xp, Py_ssize_t n, const Guide* guide,
    Py_ssize_t* found,
) noexcept nogil:
    """Search for up to GUIDED positions. All bisect as many samples as the fullest cell has."""
    cdef int32_t cells[GUIDED]
    cdef Py_ssize_t fullest = 0, k
    for k in range(count):
        cells[k] = cell_of(x[k], xp[0], guide.cells_per_unit, guide.n_cells)
    for k in range(count):
        found[k] = guide.samples[cells[k]]
        fullest = max(fullest, guide.samples[cells[k] + 1] - found[k])
    for k in range(count):
        found[k] = min(found[k], n - 1 - fullest)
    bisect(x, count, xp, found, fullest + 1)
