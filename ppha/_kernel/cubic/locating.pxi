# Find the interval of each position, a tile at a time. Every channel then reuses the answer.
#
# A span is consecutive positions in one interval. A tile's rows are the samples that its spans
# need: one segment of consecutive samples if the positions are sorted and dense, and otherwise a
# segment for each jump. So nothing is ever stored for all the samples, in any order of positions.
#
# Spans of a few positions would cost a mispredicted branch each. So unless a tile is `grouped`,
# every position is a span of its own.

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
    NEARBY = 32  # intervals that are walked, rather than searched
    SEARCHES = 16  # side by side, so that their cache misses overlap

# What stands for the row of a span that takes a constant.
cdef enum:
    UNDEFINED = -1
    BELOW = -2
    ABOVE = -3

ctypedef struct Grouped:
    char unused
ctypedef struct Loose:
    char unused
ctypedef fused Grouping:
    Grouped
    Loose

ctypedef struct Limits:
    Py_ssize_t most_rows
    Py_ssize_t most_positions
    double max_gap
    bint holds_below  # the end sample's value, rather than a constant
    bint holds_above

ctypedef struct Tile:
    bint grouped, has_constants
    Py_ssize_t n_rows, n_segments, n_spans, n_positions
    Py_ssize_t interval  # the last that was found, where the next tile starts to look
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


cdef inline floating fraction_of(
    double after, double before, double inverse, floating* kind,
) noexcept nogil:
    """Measure from the nearer sample: negative from the later one, however near."""
    cdef double late = -(FLT_MIN if floating is float else DBL_MIN) - before * inverse
    return after * inverse if after <= before else late


cdef inline Py_ssize_t search(
    const Position[::1] x, Py_ssize_t j, const Position[::1] xp, Guesses* guesses,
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


cdef inline Py_ssize_t find(
    const Position[::1] x, Py_ssize_t j, const Position[::1] xp, Py_ssize_t i, Guesses* guesses,
) noexcept nogil:
    """Return the last sample at or before x[j], which is often just after i; or a constant."""
    cdef Py_ssize_t last = xp.shape[0] - 1
    cdef Position value = x[j]
    if i + 4 <= last and xp[i] <= value < xp[i + 4]:
        return i + (xp[i + 1] <= value) + (xp[i + 2] <= value) + (xp[i + 3] <= value)
    if is_undefined(value):
        return UNDEFINED
    if value < xp[0]:
        return BELOW
    if value >= xp[last]:
        return last if value == xp[last] else ABOVE
    if not xp[i] <= value < xp[min(i + NEARBY, last)]:
        return search(x, j, xp, guesses)
    while i + 1 < last and value >= xp[i + 1]:
        i += 1
    return i


cdef inline Py_ssize_t add_segment(Tile* tile, Py_ssize_t i, Py_ssize_t row) noexcept nogil:
    """Start a segment at `row`, for interval i. Return how far its samples are from their rows."""
    tile.segment_row[tile.n_segments], tile.segment_sample[tile.n_segments] = row, i - ROWS_BEFORE
    tile.n_segments += 1
    return i - ROWS_BEFORE - row


cdef inline Py_ssize_t take_span(
    const Position[::1] x, Py_ssize_t j, Py_ssize_t stop, Position low, Position high,
    floating* fractions,
) noexcept nogil:
    """Find the fractions from x[j] on, which are sorted, up to `high`. Return where that ends."""
    cdef double inverse = 1 / distance(low, high)
    cdef Py_ssize_t k, count
    while j + GROUP <= stop:  # counting a whole group takes no branch that depends on the data
        PREFETCH(&x[j] + MAX_POSITIONS)
        PREFETCH(&x[j] + MAX_POSITIONS + GROUP // 2)
        count = 0
        for k in range(GROUP):
            count += x[j + k] < high
            fractions[k] = fraction_of(
                distance(low, x[j + k]), distance(x[j + k], high), inverse, fractions
            )
        j, fractions = j + count, fractions + count
        if count < GROUP:
            return j
    while j < stop and x[j] < high:
        fractions[0] = fraction_of(distance(low, x[j]), distance(x[j], high), inverse, fractions)
        j, fractions = j + 1, fractions + 1
    return j


cdef inline bint is_sorted(
    const Position[::1] x, Py_ssize_t first, Py_ssize_t stop,
) noexcept nogil:
    cdef Py_ssize_t j, n_falls = 0
    for j in range(first + 1, stop):
        n_falls += not x[j] >= x[j - 1]
    return n_falls == 0


cdef inline void take_spans(
    Grouping* grouping, const Position[::1] x, Py_ssize_t first, Py_ssize_t stop,
    const Position[::1] xp, const Limits* limits, Tile* tile, floating* fractions,
) noexcept nogil:
    cdef Py_ssize_t last = xp.shape[0] - 1, j = first, i = tile.interval, n_spans = 0, n_rows = 0
    cdef Py_ssize_t found, row, start, k, shift = 0, least = last + 1, most_rows = limits.most_rows
    cdef double after[MAX_ROWS]
    cdef double before[MAX_ROWS]
    cdef double step[MAX_ROWS]
    cdef Guesses guesses
    tile.n_segments = tile.has_constants = guesses.first = guesses.stop = 0
    while j < stop and n_spans < MAX_ROWS:
        if Grouping is Grouped and i + 1 < last and xp[i + 1] <= x[j] < xp[i + 2]:
            found = i + 1  # a branch, so that the next span need not wait for this one
        else:
            found = find(x, j, xp, i, &guesses)
        start, row, j = j, 0, j + 1
        if not 0 <= found < last:
            i = 0 if found == BELOW else last
            if found == UNDEFINED or found == BELOW and not limits.holds_below or (
                found == ABOVE and not limits.holds_above
            ):
                row, tile.has_constants = found, True
            if Grouping is Grouped:
                while j < stop and (x[j] < xp[0] if found == BELOW else found == ABOVE):
                    j += 1
                for k in range(start, j):
                    fractions[k - first] = 0
            else:
                after[n_spans], before[n_spans], step[n_spans] = 0, 1, 1
        elif Grouping is Grouped:
            i = found
            j = max(take_span(x, start, stop, xp[i], xp[i + 1], fractions + (start - first)), j)
        else:
            i, k = found, n_spans
            after[k], before[k] = distance(xp[i], x[start]), distance(x[start], xp[i + 1])
            step[k] = distance(xp[i], xp[i + 1])

        if row == 0:
            if i < least or i - shift > n_rows + ROWS_BEFORE:
                if n_rows + ROWS_BEFORE + ROWS_AFTER > most_rows:
                    break
                least, shift = i, add_segment(tile, i, n_rows)
            row = i - shift
            if row + ROWS_AFTER > most_rows:
                break
            n_rows = max(n_rows, row + ROWS_AFTER)
        tile.span_row[n_spans], tile.span_stop[n_spans] = row, j - first
        n_spans += 1
    tile.n_rows, tile.n_spans, tile.n_positions = n_rows, n_spans, tile.span_stop[n_spans - 1]
    tile.segment_row[tile.n_segments], tile.interval = n_rows, i
    if Grouping is Loose:
        for k in range(n_spans):
            fractions[k] = fraction_of(after[k], before[k], 1 / step[k], fractions)


cdef void locate(
    const Position[::1] x, Py_ssize_t first, const Position[::1] xp, const Limits* limits,
    Tile* tile, floating* fractions,
) noexcept nogil:
    """Fill the tile, and the `fractions` of their intervals, with positions from x[first] on."""
    cdef Py_ssize_t stop = min(x.shape[0], first + limits.most_positions), k
    # The tile before tells whether spans are long enough to be worth taking in groups.
    tile.grouped = (
        tile.n_positions >= 3 * (tile.n_rows - ROWS_BEFORE - ROWS_AFTER)
        and is_sorted(x, first, stop)
    )
    if tile.grouped:
        take_spans(<Grouped*>NULL, x, first, stop, xp, limits, tile, fractions)
    else:
        take_spans(<Loose*>NULL, x, first, stop, xp, limits, tile, fractions)
    for k in range(GROUP):  # leftovers might be subnormal, which is slow
        fractions[tile.n_positions + k] = 0
    measure_steps(xp, limits.max_gap, tile)


cdef inline void measure_steps(const Position[::1] xp, double max_gap, Tile* tile) noexcept nogil:
    cdef Py_ssize_t segment, row, shift, low, high, n_rows = tile.n_rows
    for row in range(n_rows + 2):
        tile.step[row] = NAN
    for segment in range(tile.n_segments):
        low, high = tile.segment_row[segment], tile.segment_row[segment + 1]
        shift = tile.segment_sample[segment] - low
        for row in range(max(low, -shift), min(high, xp.shape[0] - 1 - shift)):
            tile.step[row] = distance(xp[row + shift], xp[row + shift + 1])
    for row in range(n_rows):
        tile.step[row] = tile.step[row] if tile.step[row] <= max_gap else NAN
