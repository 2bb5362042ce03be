# Find the interval that each position lies in.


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
            found[k] += half & -<Py_ssize_t>(xp[found[k] + half] <= x[k])
        size -= half


cdef inline void search(
    const Position* x, Py_ssize_t count, const Position* xp, Py_ssize_t* found,
    Py_ssize_t low, Py_ssize_t high,
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(count):
        found[k] = low
    bisect(x, count, xp, found, high + 1 - low)


cdef inline void walk(
    const Position* x, Py_ssize_t count, const Position* xp, Py_ssize_t* found,
    Py_ssize_t low, Py_ssize_t high,
) noexcept nogil:
    """Search for sorted positions. A group counts the samples it passes, with no branch on each."""
    cdef Py_ssize_t first = 0, k, half = GROUP // 2
    cdef Py_ssize_t early[GROUP]  # two halves, as the compiler keeps only short arrays in registers
    cdef Py_ssize_t late[GROUP]
    while first + GROUP <= count:
        for k in range(half):
            early[k] = late[k] = low
        while low < high and xp[low + 1] <= x[first + GROUP - 1]:
            low += 1
            for k in range(half):
                early[k] += xp[low] <= x[first + k]
                late[k] += xp[low] <= x[first + half + k]
        for k in range(half):
            found[first + k], found[first + half + k] = early[k], late[k]
        first += GROUP
    search(x + first, count - first, xp, found + first, low, high)


cdef inline Py_ssize_t sorted_run(
    const Position* x, Py_ssize_t most, Position bound, bint is_bounded,
) noexcept nogil:
    """Count the first position, and those that follow it in order and below the bound."""
    cdef Py_ssize_t count = 1, k, n_rises
    while count + 2 * GROUP <= most:
        n_rises = 0
        for k in range(count, count + 2 * GROUP):
            n_rises += x[k - 1] <= x[k]
        if n_rises < 2 * GROUP or is_bounded and not x[count + 2 * GROUP - 1] < bound:
            break
        count += 2 * GROUP
    while count < most and x[count - 1] <= x[count] and (not is_bounded or x[count] < bound):
        count += 1
    return count
