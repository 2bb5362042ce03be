# Find the interval of each position, a tile at a time. Every channel then reuses the answer.
#
# A span is consecutive positions in one interval. A tile's rows are the samples that its spans
# need: one segment of consecutive samples if the positions are sorted and dense, and otherwise a
# segment for each jump. So nothing is ever stored for all the samples, in any order of positions.

from libc.float cimport DBL_MAX, DBL_MIN, FLT_MIN
from libc.math cimport INFINITY, NAN
from libc.stdint cimport INT64_MIN, int64_t, uint64_t

ctypedef fused Position:
    double
    int64_t

cdef enum:
    MAX_ROWS = 256
    MAX_POSITIONS = 2048
    ROWS_BEFORE = 3  # interval i needs samples i - 3 ... i + 4, if a run ends near it
    ROWS_AFTER = 5
    GROUP = 16  # positions are taken so many at a time; the next span overwrites the excess
    NEARBY = 8  # intervals that are walked, rather than searched
    SEARCHES = 16  # side by side, so that their cache misses overlap

# What stands for the row of a span that takes a constant.
cdef enum:
    UNDEFINED = -1
    BELOW = -2
    ABOVE = -3

ctypedef struct Limits:
    Py_ssize_t most_rows
    Py_ssize_t most_positions
    double max_gap
    bint holds_below  # the end sample's value, rather than a constant
    bint holds_above

ctypedef struct Tile:
    Py_ssize_t n_rows, n_segments, n_spans, n_positions
    Py_ssize_t segment_row[MAX_ROWS + 1]
    Py_ssize_t segment_sample[MAX_ROWS]  # may lie before the first sample
    Py_ssize_t span_row[MAX_ROWS]
    Py_ssize_t span_stop[MAX_ROWS]
    double step[MAX_ROWS + 2]  # to the next row; NaN beyond the ends and across a long gap

ctypedef struct Guesses:
    Py_ssize_t first, stop  # the positions that were searched for
    Py_ssize_t interval[SEARCHES]


cdef inline double distance(Position low, Position high) noexcept nogil:
    if Position is double:
        return high - low
    else:  # subtract first: nanoseconds since 1970 do not fit a double
        return <double>(<uint64_t>high - <uint64_t>low)


cdef inline bint is_undefined(Position x) noexcept nogil:
    if Position is double:
        return x != x
    else:
        return x == INT64_MIN  # NaT


cdef inline double fraction_of(
    Position x, Position low, Position high, double inverse, double least,
) noexcept nogil:
    """Measure from the nearer end: negative from the later one, and 0 only on a sample."""
    cdef double after = distance(low, x), before = distance(x, high)
    cdef double early = after * inverse, late = lesser(-least, before * -inverse)
    return 0 if after == 0 else early if after <= before else late


cdef inline Py_ssize_t search(
    const Position[::1] x, Py_ssize_t j, const Position[:] xp, Guesses* guesses,
) noexcept nogil:
    """Return the last sample at or before x[j]. The next few positions are searched for too."""
    cdef Py_ssize_t k, half, size = xp.shape[0], count = min(<Py_ssize_t>SEARCHES, x.shape[0] - j)
    cdef Py_ssize_t* found = guesses.interval
    if not guesses.first <= j < guesses.stop:
        guesses.first, guesses.stop = j, j + count
        for k in range(count):
            found[k] = 0
        while size > 1:
            half = size // 2
            for k in range(count):
                found[k] += half & -<Py_ssize_t>(xp[found[k] + half] <= x[j + k])
            size -= half
    return found[j - guesses.first]


cdef inline Py_ssize_t add_rows(Tile* tile, Py_ssize_t i, Py_ssize_t most_rows) noexcept nogil:
    """Make sure that the tile has the rows of interval i. Return its row, or -1 if it is full."""
    cdef Py_ssize_t last = tile.n_segments - 1, row = -1
    if last >= 0 and i - ROWS_BEFORE >= tile.segment_sample[last]:
        row = tile.segment_row[last] + i - tile.segment_sample[last]
    if not 0 <= row <= tile.n_rows + ROWS_BEFORE:
        row, last = tile.n_rows + ROWS_BEFORE, last + 1
        tile.segment_row[last], tile.segment_sample[last] = tile.n_rows, i - ROWS_BEFORE
    if row + ROWS_AFTER > most_rows:
        return -1
    tile.n_segments, tile.n_rows = last + 1, max(tile.n_rows, row + ROWS_AFTER)
    return row


cdef inline Py_ssize_t take_span(
    const Position[::1] x, Py_ssize_t j, Py_ssize_t stop, Py_ssize_t sorted_stop,
    Position low, Position high, double max_gap, floating* fractions,
) noexcept nogil:
    """Find the fractions from x[j] on while they are in one interval. Return where that ends."""
    cdef double step = distance(low, high), inverse = 1 / step if step <= max_gap else NAN
    cdef double least = FLT_MIN if floating is float else DBL_MIN
    cdef floating group[GROUP]
    cdef Py_ssize_t k, count
    # Counting a whole group takes no branch that depends on the data, but needs it sorted.
    while j + GROUP <= sorted_stop:
        PREFETCH(&x[j] + MAX_POSITIONS)
        PREFETCH(&x[j] + MAX_POSITIONS + GROUP // 2)
        count = 0
        for k in range(GROUP):
            count += x[j + k] < high
            group[k] = fraction_of(x[j + k], low, high, inverse, least)
        for k in range(GROUP):
            fractions[k] = group[k]
        j, fractions = j + count, fractions + count
        if count < GROUP:
            return j
    while j < stop and low <= x[j] < high:
        fractions[0] = fraction_of(x[j], low, high, inverse, least)
        j, fractions = j + 1, fractions + 1
    return j


cdef inline bint is_sorted(
    const Position[::1] x, Py_ssize_t first, Py_ssize_t stop,
) noexcept nogil:
    cdef Py_ssize_t j, n_falls = 0
    for j in range(first + 1, stop):
        n_falls += not x[j] >= x[j - 1]
    return n_falls == 0


cdef void locate(
    const Position[::1] x, Py_ssize_t first, const Position[:] xp, const Limits* limits, Tile* tile,
    floating* fractions,
) noexcept nogil:
    """Fill the tile, and the `fractions` of their intervals, with positions from x[first] on."""
    cdef Py_ssize_t last = xp.shape[0] - 1, j = first, i = 0, row, start, k, n_spans = 0
    cdef Py_ssize_t stop = min(x.shape[0], first + limits.most_positions), sorted_stop = first
    cdef Guesses guesses
    # The tile before tells whether spans are long enough to be worth taking in groups.
    if tile.n_positions >= 3 * tile.n_spans and is_sorted(x, first, stop):
        sorted_stop = stop
    tile.n_rows = tile.n_segments = guesses.first = guesses.stop = 0
    while j < stop and n_spans < MAX_ROWS:
        start, row = j, 0
        if i + 1 < last and xp[i + 1] <= x[j] < xp[i + 2]:
            i += 1
        elif is_undefined(x[j]):
            row, j = UNDEFINED, j + 1
        elif x[j] < xp[0]:
            i, row = 0, 0 if limits.holds_below else BELOW
            while j < stop and x[j] < xp[0] and not is_undefined(x[j]):
                j += 1
        elif x[j] >= xp[last]:
            i, row, j = last, 0 if limits.holds_above or x[j] == xp[last] else ABOVE, j + 1
            while j < stop and x[j] > xp[last] and (limits.holds_above or row == ABOVE):
                j += 1
        elif i + NEARBY < last and xp[i] <= x[j] < xp[i + NEARBY]:
            while i + 1 < last and x[j] >= xp[i + 1]:
                i += 1
        else:
            i = min(search(x, j, xp, &guesses), last - 1)

        for k in range(start, j):
            fractions[k - first] = 0
        if j == start:
            j = take_span(
                x, j, stop, sorted_stop, xp[i], xp[i + 1], limits.max_gap, fractions + (j - first)
            )
        if j == start:  # only if another thread is changing the positions
            row, j = UNDEFINED, j + 1
        if row == 0:
            row = add_rows(tile, i, limits.most_rows)
            if row < 0:
                break
        tile.span_row[n_spans], tile.span_stop[n_spans] = row, j - first
        n_spans += 1
    tile.n_spans, tile.n_positions = n_spans, tile.span_stop[n_spans - 1]
    tile.segment_row[tile.n_segments] = tile.n_rows
    for k in range(GROUP):  # leftovers might be subnormal, which is slow
        fractions[tile.n_positions + k] = 0
    measure_steps(xp, limits.max_gap, tile)


cdef inline void measure_steps(const Position[:] xp, double max_gap, Tile* tile) noexcept nogil:
    cdef Py_ssize_t segment, row, shift, low, high
    for row in range(tile.n_rows + 2):
        tile.step[row] = NAN
    for segment in range(tile.n_segments):
        low, high = tile.segment_row[segment], tile.segment_row[segment + 1]
        shift = tile.segment_sample[segment] - low
        for row in range(max(low, -shift), min(high, xp.shape[0] - 1 - shift)):
            tile.step[row] = distance(xp[row + shift], xp[row + shift + 1])
    for row in range(tile.n_rows):
        tile.step[row] = tile.step[row] if tile.step[row] <= max_gap else NAN
