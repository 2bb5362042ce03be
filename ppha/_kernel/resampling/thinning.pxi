# Keep few rows of a trace, so that every other row is within a tolerance of the chord across it.
#
# From each kept row, the *anchor*, the next is the furthest whose chord passes near enough to all
# the rows between. A *span* is a number of rows from the anchor. A longer chord may fit where a
# shorter one does not, so the search starts beyond the answer and walks back. Most chords on the
# way are ruled out by a single row, the *witness*, which strayed most from the last one tried.

cdef enum:
    FIRST_SPAN = 16
    # Noise could keep a search hopeful to the end of the trace, again and again. So it gives up at
    # this many times the best span so far, and so many rows more.
    PATIENCE = 8
    PATIENCE_ROWS = 64
    FULL_TRIALS = 24  # in one walk back. After so many it takes long strides, to bound its cost.
    ROW_BITS = 32

# Distances are in tolerances, so that their squares stay in range.
ctypedef struct Chord:
    const double* anchor  # its first coordinate; the others follow at a distance of `pitch`
    Py_ssize_t pitch
    Py_ssize_t dims
    double scale  # one over the tolerance

ctypedef struct Stray:
    double square  # of the distance from a chord
    Py_ssize_t row  # counted from the anchor


cdef inline double offset(const Chord* chord, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    cdef const double* line = chord.anchor + column * chord.pitch
    return (line[row] - line[0]) * chord.scale


cdef inline double square_stray(
    const Chord* chord, Py_ssize_t dims, Py_ssize_t span, Py_ssize_t row,
) noexcept nogil:
    """Return the square of a row's distance from the chord that ends at `span`."""
    cdef double along = 0, square_length = 0, square = 0
    cdef Py_ssize_t column
    for column in range(dims):
        along += offset(chord, row, column) * offset(chord, span, column)
        square_length += offset(chord, span, column) ** 2
    along = lesser(greater(along * (1 / square_length), 0.0), 1.0)  # 0 if the chord is a point
    for column in range(dims):
        square += (offset(chord, row, column) - along * offset(chord, span, column)) ** 2
    return square


cdef inline Stray worst_stray_in(
    const Chord* chord, Py_ssize_t dims, Py_ssize_t span,
) noexcept nogil:
    """Find the row furthest from a chord. Its square is rounded up, in the seventh digit.

    A compiler vectorises a search for the largest integer, but not for the place of the largest
    float. Positive floats are ordered as their bits are, so the row rides in their lower half.
    """
    cdef uint64_t row_mask = (<uint64_t>1 << ROW_BITS) - 1, bits, worst = 0
    cdef double square
    cdef Py_ssize_t row
    for row in range(1, span):
        square = square_stray(chord, dims, span, row)
        memcpy(&bits, &square, sizeof(double))
        worst = max(worst, ((bits + row_mask) & ~row_mask) | <uint64_t>row)
    bits = worst & ~row_mask
    memcpy(&square, &bits, sizeof(double))
    return Stray(square=square, row=worst & row_mask)


cdef Stray worst_stray(const Chord* chord, Py_ssize_t span) noexcept nogil:
    if chord.dims == 2:  # the loop is vectorised where this is a constant
        return worst_stray_in(chord, 2, span)
    if chord.dims == 3:
        return worst_stray_in(chord, 3, span)
    return worst_stray_in(chord, chord.dims, span)


cdef inline bint rules_out(const Chord* chord, Py_ssize_t span, Py_ssize_t witness) noexcept nogil:
    if witness >= span:
        return False
    if chord.dims == 2:
        return not square_stray(chord, 2, span, witness) <= 1
    return not square_stray(chord, chord.dims, span, witness) <= 1


cdef Py_ssize_t walk_back(
    const Chord* chord, Py_ssize_t span, Py_ssize_t tried, Py_ssize_t witness,
) noexcept nogil:
    """Return the longest span that fits, above `tried` and up to `span`; or 0."""
    cdef Py_ssize_t n_trials = 0
    cdef Stray worst
    while span > tried:
        if not rules_out(chord, span, witness):
            worst = worst_stray(chord, span)
            if worst.square <= 1:
                return span
            witness = worst.row
            n_trials += 1
            if n_trials > FULL_TRIALS:
                span -= (span - tried) // 4
        span -= 1
    return 0


@cython.final
cdef class Thinner:
    """Thins the traces of a tracer, and collects the rows that it keeps."""

    cdef Tracer tracer
    cdef double scale
    cdef Py_ssize_t anchor  # among the rows that are held
    cdef object kept
    cdef double* kept_numbers
    cdef Py_ssize_t n_kept, room

    cdef int thin_piece(self, Py_ssize_t index) except -1 nogil:
        self.tracer.begin(index)
        self.anchor = 0
        self.hold(0)
        self.keep_anchor()
        cdef Py_ssize_t n_left = self.tracer.n_rows - 1, span = FIRST_SPAN
        while n_left:
            # On an arc, half as far again is just beyond hope.
            span = self.longest_span(span + span // 2 + 1, n_left)
            self.anchor += span
            n_left -= span
            if n_left or self.tracer.piece.shows_last:
                self.keep_anchor()
        return 0

    cdef Py_ssize_t longest_span(self, Py_ssize_t span, Py_ssize_t n_left) except -1 nogil:
        """Return how far the chord from the anchor can reach. The search starts at `span`."""
        cdef Py_ssize_t best = 1, tried = 1
        cdef Chord chord
        cdef Stray worst
        n_left = min(n_left, <Py_ssize_t>1 << (ROW_BITS - 2))
        while tried < min(n_left, PATIENCE * best + PATIENCE_ROWS):
            span = min(span, n_left)
            self.hold(span)
            chord = Chord(
                anchor=self.tracer.lines + self.anchor, pitch=self.tracer.pitch,
                dims=self.tracer.dims, scale=self.scale,
            )
            worst = worst_stray(&chord, span)
            if worst.square <= 1:
                best = span
            else:
                best = max(best, walk_back(&chord, span - 1, tried, worst.row))
                # If a longer chord fitted, no row would be two tolerances from this one.
                if not worst.square <= 4:
                    break
            tried = span
            span += span // 2 + 1
        return best

    cdef int hold(self, Py_ssize_t span) except -1 nogil:
        """See that the anchor and so many rows after it are held."""
        if self.anchor + span < self.tracer.n_held:
            return 0
        self.tracer.drop(self.anchor)
        self.anchor = 0
        if span >= self.tracer.capacity:
            with gil:
                self.tracer.enlarge(span + 1)
        self.tracer.extend(
            min(self.tracer.n_rows - self.tracer.n_made, self.tracer.capacity - self.tracer.n_held)
        )
        return 0

    cdef int keep_anchor(self) except -1 nogil:
        if self.n_kept == self.room:
            with gil:
                self.enlarge(2 * self.room)
        copy_row(self.tracer, self.anchor, self.kept_numbers + self.n_kept * self.tracer.width)
        self.n_kept += 1
        return 0

    cdef int enlarge(self, Py_ssize_t room) except -1:
        kept = empty((room, self.tracer.width))
        if self.n_kept:
            kept[:self.n_kept] = self.kept
        self.kept = kept
        self.kept_numbers = <double*>address_of(kept)
        self.room = room
        return 0


def thin(Tracer tracer not None, double tolerance):
    """Return the rows that are kept of all the traces, and where each piece's begin and end."""
    cdef Thinner thinner = Thinner()
    thinner.tracer = tracer
    thinner.scale = 1 / tolerance
    thinner.enlarge(2 * tracer.n_pieces + FEWEST_HELD)
    result = empty(tracer.n_pieces + 1, INDEX)
    cdef Py_ssize_t* offsets = <Py_ssize_t*>address_of(result)
    cdef Py_ssize_t i
    tracer.borrow_memory()
    with nogil:
        offsets[0] = 0
        for i in range(tracer.n_pieces):
            thinner.thin_piece(i)
            offsets[i + 1] = thinner.n_kept
    tracer.return_memory()
    return thinner.kept[:thinner.n_kept], result
