# Keep few rows of a trace, so that every other row is within a tolerance of the chord across it.
#
# From each anchor, the next is the furthest row whose chord fits: it passes near enough to all the
# rows between. A longer chord may fit where a shorter one does not, so a search goes on until it is
# hopeless. In the plane, it narrows a wedge of directions, row by row. In other dimensions, it
# jumps beyond the answer and walks back.

cdef enum:
    # If a row is two tolerances from a chord, no longer chord that way can fit. This is its square.
    HOPELESS = 4
    # Noise could keep a search hopeful to the end of the trace, again and again. So it gives up at
    # this many times the best span so far, and so many rows more.
    PATIENCE = 8
    PATIENCE_ROWS = 64


cdef inline bint out_of_patience(Py_ssize_t span, Py_ssize_t best) noexcept nogil:
    return span > PATIENCE * best + PATIENCE_ROWS


@cython.final
cdef class Thinner:
    """Thins the traces of a tracer, and collects the rows that it keeps."""

    cdef Tracer tracer
    cdef Rows rows  # the tracer's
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
        cdef Py_ssize_t n_left = self.n_left(), span = 1
        while n_left:
            span = self.plane_span(n_left) if self.rows.dims == 2 else self.any_span(n_left, span)
            self.anchor += span
            n_left = self.n_left()
            if n_left or self.tracer.piece.shows_last:
                self.keep_anchor()
        return 0

    cdef inline Py_ssize_t n_left(self) noexcept nogil:
        """Count the rows after the anchor. Descents that are yet to come may add more."""
        return self.tracer.n_rows - self.tracer.n_made + (self.rows.count - 1 - self.anchor)

    cdef Py_ssize_t plane_span(self, Py_ssize_t n_left) except -1 nogil:
        """Return the longest span that is found to fit, of a plane trace."""
        cdef Py_ssize_t first_far = self.leave_anchor(n_left), count
        cdef View view = self.view()
        cdef Wedge wedge = open_wedge(&view, first_far)
        cdef bint is_open = True
        while is_open and wedge.tried < n_left and not out_of_patience(wedge.tried, wedge.best):
            count = min(n_left - wedge.tried, <Py_ssize_t>GROUP)
            self.hold(wedge.tried + count)
            view = self.view()
            is_open = narrow(&view, count, &wedge)
        if not wedge.furthest < WEDGE_RANGE * WEDGE_RANGE:
            return self.any_span(n_left, 1)
        if wedge.last_inside > wedge.best:  # the trace turned back, but perhaps only a little
            return max(wedge.best, walk_back(&view, wedge.last_inside + 1, wedge.best, 0))
        return wedge.best

    cdef inline Py_ssize_t leave_anchor(self, Py_ssize_t n_left) except -1 nogil:
        """Return the first row that is more than a tolerance from the anchor, or else the last."""
        cdef Py_ssize_t row = 0
        cdef View view
        while True:
            row += 1
            self.hold(row)
            view = self.view()
            if row == n_left or not square_distance(&view, row) <= 1:
                return row

    cdef Py_ssize_t any_span(self, Py_ssize_t n_left, Py_ssize_t guess) except -1 nogil:
        """Return the longest span that is found to fit, in any dimension."""
        cdef Py_ssize_t span = guess, tried = 1, best = 1
        cdef View view
        cdef Stray worst
        while tried < n_left:
            span = min(span + span // 2 + 1, n_left)  # on an arc, that is just beyond hope
            self.hold(span)
            view = self.view()
            spend(&self.tracer.work, span)
            worst = worst_stray(&view, span)
            if worst.square <= 1:
                best = span
            else:
                best = max(best, walk_back(&view, span, tried, worst.row))
            if worst.square > HOPELESS or out_of_patience(span, best):
                break
            tried = span
        return best

    cdef inline View view(self) noexcept nogil:
        return View(
            anchor=self.rows.lines + self.anchor, pitch=self.rows.pitch, dims=self.rows.dims,
            scale=self.scale,
        )

    cdef inline int hold(self, Py_ssize_t span) except -1 nogil:
        """See that the anchor and so many rows after it are held."""
        return 0 if self.anchor + span < self.rows.count else self.refill(span)

    cdef int refill(self, Py_ssize_t span) except -1 nogil:
        self.rows.drop(0, self.anchor)
        self.anchor = 0
        if span >= self.rows.capacity:
            with gil:
                self.rows.enlarge(max(span + 1, 2 * self.rows.capacity))
        return self.tracer.fill()

    cdef int keep_anchor(self) except -1 nogil:
        if self.n_kept == self.room:
            with gil:
                self.enlarge(2 * self.room)
        copy_row(self.rows, self.anchor, self.kept_numbers + self.n_kept * self.rows.width)
        self.n_kept += 1
        return 0

    cdef int enlarge(self, Py_ssize_t room) except -1:
        kept = empty((room, self.rows.width))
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
    thinner.rows = tracer.rows
    thinner.scale = 1 / tolerance
    thinner.enlarge(2 * tracer.refiner.n_pieces + FEWEST_HELD)
    result = empty(tracer.refiner.n_pieces + 1, INDEX)
    cdef Py_ssize_t* offsets = <Py_ssize_t*>address_of(result)
    cdef Py_ssize_t i
    tracer.borrow_memory()
    with nogil:
        offsets[0] = 0
        for i in range(tracer.refiner.n_pieces):
            thinner.thin_piece(i)
            offsets[i + 1] = thinner.n_kept
    tracer.return_memory()
    return thinner.kept[:thinner.n_kept], result
