# Go along a trace, and have its rows made in order.
#
#     the trace      0 1 2 3 4 5 6 7 8 9 . . . . . .       n_rows in all
#                   | dropped |  held   |
#                   |      n_made       |
#
# A *span* is a stretch of the trace that has one depth.

cdef enum:
    INDEX_BITS = 60
    # At this depth, the output after a sample is within rounding of the limit curve's point there.
    OWN_POINT_LEVELS = 54
    ROWS_PER_WORK = 4
    DESCENT_LEVELS = 2  # a *descent* makes some edges of a span again, so many levels deeper
    MOST_CHECKED = 256  # rows at a time, as those after a descent's start are made in vain
    # The limit curve over an edge hangs on its own two rows, and on so many more to each side.
    MARGIN = 2


@cython.final
cdef class Tracer:
    """Traces the pieces of some curves, one at a time. It is for one thread.

    `points` are the control points, of which the first `dims` columns are coordinates. `table` has
    a row for each piece. Without more, the traces are the control points themselves.
    """

    cdef object arrays  # kept alive for the pointers here and in the refiner
    cdef Refiner refiner
    cdef Rows rows

    cdef int levels
    cdef bint keeps_samples, rounds_to_single
    # For the limit curve. `choose_depths` sets these.
    cdef const unsigned char* depths  # in place of `levels`, for the edge after each point; or NULL
    cdef bint has_arcs  # the rows are joined by arcs, and not by straight edges
    cdef double most_bend  # a second difference beyond this calls for a descent; or 0

    # Where the present trace has got to.
    cdef const Piece* piece
    cdef Py_ssize_t n_rows, n_made  # a descent adds to `n_rows`
    cdef Py_ssize_t next_edge, next_output, stop_output  # the outputs are those of `span_levels`
    cdef int span_levels, n_descents
    cdef Py_ssize_t stops_above[INDEX_BITS]  # `stop_output` before each descent
    cdef Py_ssize_t work

    def __init__(self, points, table, Py_ssize_t dims):
        cdef Refiner refiner = Refiner.__new__(Refiner)
        view_rows(points, &refiner.points)
        if not 0 < dims <= refiner.points.n_channels:
            raise ValueError("the points have no such coordinates")
        refiner.pieces = view_pieces(table, refiner.points.n_rows)
        refiner.n_pieces = len(table)
        self.refiner = refiner
        self.rows = Rows.__new__(Rows)
        self.rows.width, self.rows.dims = refiner.points.n_channels, dims
        self.arrays = [points, table]
        self.keeps_samples = True

    def set_scheme(self, str rule, str carrier, ghosts, int levels):
        """Refine by so many levels. `carrier` is the rule of the carried columns."""
        cdef Refiner refiner = self.refiner
        cdef Py_ssize_t width = self.rows.width, dims = self.rows.dims
        if not (
            view_lines(ghosts, 2, 0, False, &refiner.ghosts)
            and ghosts.shape == (HALO, 2, refiner.n_pieces, width)
            and refiner.ghosts.itemsize == refiner.points.itemsize
        ):
            raise ValueError("the ghosts do not match the pieces")
        self.arrays.append(ghosts)
        self.levels = levels
        refiner.coordinates = Columns(rule=rule_id(rule), first=0, width=dims)
        refiner.carried = Columns(rule=rule_id(carrier), first=dims, width=width - dims)
        self.keeps_samples = keeps_samples(refiner.coordinates.rule)

    def round_to_single(self):
        """Round the rows to float32, as if the refined points had been stored in that type."""
        self.rounds_to_single = True

    cdef int borrow_memory(self) except -1:
        cdef Py_ssize_t for_windows = self.refiner.plan_windows()
        cdef Py_ssize_t n_lines = self.rows.width + SPARE_LINES
        cdef Py_ssize_t for_rows = self.rows.set_capacity(HELD_NUMBERS // n_lines)
        self.refiner.scratch = borrow_scratch((for_windows + for_rows) * sizeof(double))
        self.rows.lines = &self.refiner.scratch.doubles[for_windows]
        return 0

    cdef int return_memory(self) except -1:
        return keep_scratch(self.refiner.scratch)

    cdef inline void begin(self, Py_ssize_t index) noexcept nogil:
        """Start on the trace of a piece, with no row held."""
        cdef const Piece* piece = &self.refiner.pieces[index]
        cdef Py_ssize_t edge, n_outputs = 0
        if self.depths == NULL:
            n_outputs = piece.n_edges << self.levels
        else:
            for edge in range(piece.n_edges):
                n_outputs += <Py_ssize_t>1 << self.depths[piece.start + edge]
        # Where the trace starts at an output, that is not a row more.
        cdef bint starts_at_output = self.keeps_samples or (piece.periodic and self.depths == NULL)
        self.n_rows = n_outputs + (1 if starts_at_output or piece.n_edges == 0 else 2)
        self.piece = piece
        self.n_made = self.rows.count = 0
        self.next_edge = self.next_output = self.stop_output = self.n_descents = 0

    cdef inline int fill(self) except -1 nogil:
        """Make the next rows, until there is no room or the trace ends."""
        return self.extend(self.rows.capacity - self.rows.count)

    cdef inline int extend(self, Py_ssize_t count) except -1 nogil:
        """Make and hold so many more rows, which must fit; or fewer, if the trace ends."""
        cdef Py_ssize_t first = self.rows.count, stop = self.n_made + count
        if self.levels == 0 and self.depths == NULL:
            self.add_controls(self.n_made, min(count, self.n_rows - self.n_made))
        while self.n_made < min(stop, self.n_rows):
            self.add_refined(stop - self.n_made)
        if self.rounds_to_single:
            self.rows.round_to_single(first)
        return spend(&self.work, 1 + (self.rows.count - first) // ROWS_PER_WORK)

    cdef inline void add_controls(self, Py_ssize_t vertex, Py_ssize_t count) noexcept nogil:
        self.rows.add(&self.refiner.points, self.piece.start + vertex, count)
        self.n_made += count

    cdef void add_outputs(self, int levels, Py_ssize_t first, Py_ssize_t count) noexcept nogil:
        self.refiner.add_outputs(self.piece, levels, first, count, self.rows)
        self.n_made += count

    cdef void add_refined(self, Py_ssize_t most) noexcept nogil:
        """Add an end, or up to one window of rows."""
        if self.n_made == 0:
            self.add_end(0)
        elif self.most_bend:
            self.add_checked(most)
        elif self.n_made == self.n_rows - 1:
            self.add_end(self.piece.n_edges)
        else:
            self.add_inner(min(most, self.n_rows - 1 - self.n_made))

    cdef void add_end(self, Py_ssize_t vertex) noexcept nogil:
        if self.keeps_samples or not self.piece.periodic:
            self.add_controls(vertex, 1)
        elif self.depths == NULL:
            self.add_outputs(self.levels, self.piece.seam, 1)
        else:
            self.add_outputs(OWN_POINT_LEVELS, self.first_between(OWN_POINT_LEVELS), 1)

    cdef void add_inner(self, Py_ssize_t most) noexcept nogil:
        if self.next_output == self.stop_output:
            self.begin_span()
        # Past its last control point, a ring goes on with the outputs of its first.
        cdef Py_ssize_t lap = (self.piece.n_edges + (not self.piece.periodic)) << self.span_levels
        cdef Py_ssize_t first = self.next_output - (lap if self.next_output >= lap else 0)
        cdef Py_ssize_t count = min(
            most, self.refiner.most_in_window, self.stop_output - self.next_output, lap - first
        )
        self.add_outputs(self.span_levels, first, count)
        self.next_output += count

    cdef void add_checked(self, Py_ssize_t most) noexcept nogil:
        """Add rows for as long as they bend little, and then descend. The scheme keeps samples.

        Such a scheme may only halve a second difference at each level, near any point. Its rows are
        on the limit curve at every depth, so any of its edges can go deeper by itself.
        """
        while self.next_output == self.stop_output:
            if self.n_descents:
                self.ascend()
            else:
                self.begin_span()
        cdef Py_ssize_t first = self.rows.count, n_before = MARGIN + 1, n_extra = n_before + MARGIN
        cdef Py_ssize_t window = min(self.refiner.most_in_window, <Py_ssize_t>MOST_CHECKED)
        cdef Py_ssize_t count = min(most, window - n_extra, self.stop_output - self.next_output)
        self.refiner.add_outputs(
            self.piece, self.span_levels, self.next_output - n_before, count + n_extra, self.rows
        )
        cdef Py_ssize_t n_good = count, n_bent = 0
        if self.span_levels + DESCENT_LEVELS <= deepest_level(self.piece):
            n_good = count_flat_edges(self.rows, first, self.most_bend, &n_bent)
        self.rows.count = first + n_before + n_good
        self.rows.drop(first, n_before)
        self.n_made += n_good
        self.next_output += n_good
        if n_bent:
            self.descend(n_bent)

    cdef inline void descend(self, Py_ssize_t n_edges) noexcept nogil:
        self.stops_above[self.n_descents] = self.stop_output
        self.n_descents += 1
        self.span_levels += DESCENT_LEVELS
        self.next_output = ((self.next_output - 1) << DESCENT_LEVELS) + 1
        self.stop_output = self.next_output + (n_edges << DESCENT_LEVELS)
        self.n_rows += (n_edges << DESCENT_LEVELS) - n_edges

    cdef inline void ascend(self) noexcept nogil:
        self.n_descents -= 1
        self.span_levels -= DESCENT_LEVELS
        self.next_output = ((self.next_output - 1) >> DESCENT_LEVELS) + 1
        self.stop_output = self.stops_above[self.n_descents]

    cdef void begin_span(self) noexcept nogil:
        """Go on to the next edges that have one depth."""
        cdef const Piece* piece = self.piece
        cdef Py_ssize_t first_edge = self.next_edge
        if self.depths == NULL:
            self.span_levels = self.levels
            self.next_edge = piece.n_edges
        else:
            self.span_levels = self.depths[piece.start + first_edge]
            while (
                self.next_edge < piece.n_edges
                and self.depths[piece.start + self.next_edge] == self.span_levels
            ):
                self.next_edge += 1
        cdef Py_ssize_t lead = self.first_between(self.span_levels)
        if piece.periodic and self.depths == NULL:
            lead = piece.seam + 1
        self.next_output = (first_edge << self.span_levels) + lead
        self.stop_output = (self.next_edge << self.span_levels) + lead

    cdef inline Py_ssize_t first_between(self, int levels) noexcept nogil:
        """Return `Grid.first_between`, for a depth that only this loop knows."""
        return 1 if self.keeps_samples else (<Py_ssize_t>1 << levels) // 2


cdef inline int deepest_level(const Piece* piece) noexcept nogil:
    """Return the depth beyond which the outputs of a piece could not be numbered."""
    cdef int deepest = INDEX_BITS
    while piece.n_edges >> (INDEX_BITS - deepest):
        deepest -= 1
    return deepest


cdef Py_ssize_t count_flat_edges(
    Rows rows, Py_ssize_t first, double most_bend,
    Py_ssize_t* n_bent,  # OUT: how many of the edges after those are not flat
) noexcept nogil:
    """Count the first edges, within the margins of the rows from `first` on, that are *flat*.

    An edge is so if no second difference that its limit curve hangs on is beyond `most_bend`.
    """
    cdef Py_ssize_t n_inner = rows.count - first - 2, n_edges = n_inner + 1 - 2 * MARGIN, column, k
    cdef double* squares = rows.line(rows.width)  # edge k hangs on 2 * MARGIN of them, from k on
    cdef double scale = 1 / most_bend, bend
    cdef const double* line
    memset(squares, 0, n_inner * sizeof(double))
    for column in range(rows.dims):
        line = rows.line(column) + first
        for k in range(n_inner):
            bend = abs((line[k + 2] - line[k + 1]) - (line[k + 1] - line[k]))
            bend -= 4 * DBL_EPSILON * abs(line[k + 1])  # no depth takes the rounding away
            squares[k] += (greater(bend, 0.0) * scale) ** 2

    k = 0
    while k < n_inner and not 1 < squares[k] < INFINITY:
        k += 1
    cdef Py_ssize_t n_flat = max(k + 1 - 2 * MARGIN, 0)
    while k < n_inner and 1 < squares[k] < INFINITY:
        k += 1
    n_bent[0] = min(k, n_edges) - n_flat
    return n_flat
