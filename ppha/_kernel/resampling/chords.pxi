# How far the rows of a trace stray from a chord, in any dimension.
#
# A chord starts at the *anchor*, a row that is kept. Its *span* is the number of rows to its end.

cdef enum:
    GROUP = 8  # chords or rows that are taken together, as the lanes of a vector
    FULL_TRIALS = 24  # in one walk back. After so many it takes long strides, to bound its cost.

# The rows as they are seen from the anchor. Distances are in tolerances, so squares stay in range.
ctypedef struct View:
    const double* anchor  # its first coordinate; the others follow at a distance of `pitch`
    Py_ssize_t pitch
    Py_ssize_t dims
    double scale  # one over the tolerance

# The chords of the spans  span + k * pace,  for each k of a group. The pace is 0 or 1.
ctypedef struct Chords:
    Py_ssize_t span
    Py_ssize_t pace
    double inverse[GROUP]  # of the square of each length

ctypedef struct Stray:
    double square  # of the distance from a chord
    Py_ssize_t row  # counted from the anchor


cdef inline double offset(const View* view, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    cdef const double* line = view.anchor + column * view.pitch
    return (line[row] - line[0]) * view.scale


cdef inline void aim(
    const View* view, Py_ssize_t span, Py_ssize_t pace, Chords* chords,
) noexcept nogil:
    cdef Py_ssize_t column, k
    cdef double square[GROUP]
    for k in range(GROUP):
        square[k] = 0
    for column in range(view.dims):
        for k in range(GROUP):
            square[k] += offset(view, span + k * pace, column) ** 2
    for k in range(GROUP):
        chords.inverse[k] = 1 / square[k]
    chords.span = span
    chords.pace = pace


cdef inline void square_strays(
    const View* view, const Chords* chords, Py_ssize_t row, double* squares,
) noexcept nogil:
    """Find the squared distances of one row from a group of chords, or of a group from one."""
    cdef Py_ssize_t span = chords.span, pace = chords.pace, column, k
    cdef double along[GROUP]
    cdef double here
    for k in range(GROUP):
        along[k] = squares[k] = 0
    for column in range(view.dims):
        for k in range(GROUP):
            here = offset(view, row + k * (1 - pace), column)
            along[k] += here * offset(view, span + k * pace, column)
    for k in range(GROUP):  # a chord of no length gives NaN, and so 0
        along[k] = lesser(greater(along[k] * chords.inverse[k], 0.0), 1.0)
    for column in range(view.dims):
        for k in range(GROUP):
            here = offset(view, row + k * (1 - pace), column)
            squares[k] += (here - along[k] * offset(view, span + k * pace, column)) ** 2
    for k in range(GROUP):  # what overflowed is too far
        squares[k] = lesser(squares[k], <double>INFINITY)


cdef Stray worst_stray(const View* view, Py_ssize_t span) noexcept nogil:
    """Find the row that is furthest from one chord."""
    cdef Chords chords
    cdef double squares[GROUP]
    cdef double worst[GROUP]
    cdef Py_ssize_t rows[GROUP]
    cdef Py_ssize_t row = 1, furthest = 0, k
    cdef double square
    aim(view, span, 0, &chords)
    for k in range(GROUP):
        worst[k] = 0
        rows[k] = 0
    while row < span:
        square_strays(view, &chords, row, squares)
        for k in range(GROUP):
            square = squares[k] if row + k < span else 0.0
            rows[k] = row + k if square > worst[k] else rows[k]
            worst[k] = greater(worst[k], square)
        row += GROUP
    for k in range(1, GROUP):
        furthest = k if worst[k] > worst[furthest] else furthest
    return Stray(square=worst[furthest], row=rows[furthest])


cdef Py_ssize_t skip_ruled_out(
    const View* view, Py_ssize_t span, Py_ssize_t tried, Py_ssize_t witness,
) noexcept nogil:
    """Return the longest span, up to `span`, that the witness allows; or one that was tried."""
    cdef Chords chords
    cdef double squares[GROUP]
    cdef Py_ssize_t stop = max(tried, witness)
    while span > stop:
        aim(view, max(span - GROUP, stop) + 1, 1, &chords)
        square_strays(view, &chords, witness, squares)
        while span >= chords.span:
            if squares[span - chords.span] <= 1:
                return span
            span -= 1
    return span


cdef Py_ssize_t walk_back(
    const View* view, Py_ssize_t span, Py_ssize_t tried, Py_ssize_t witness,
) noexcept nogil:
    """Return the longest span that fits, between `tried` and `span`; or 0.

    Most chords are ruled out by one row, the witness, which strayed most in the last full trial.
    """
    cdef Py_ssize_t n_trials = 0
    cdef Stray worst
    while True:
        span -= 1 if n_trials < FULL_TRIALS else 1 + (span - tried) // 4
        span = skip_ruled_out(view, span, tried, witness)
        if span <= tried:
            return 0
        worst = worst_stray(view, span)
        if worst.square <= 1:
            return span
        witness = worst.row
        n_trials += 1
