# Make the rows of a trace, in order. Its users read them as float64, with a line for each column.
#
#     the trace      0 1 2 3 4 5 6 7 8 9 . . . . . .       n_rows in all
#                   | dropped | n_held  |
#                   |      n_made       |

cdef enum:
    # A trace that fits in this many numbers, half of a second-level cache, is made only once.
    HELD_NUMBERS = 1 << 16
    FEWEST_HELD = 256  # rows: more than PAIRWISE_BLOCK
    SPARE_LINES = 3  # follow those of the columns, for the tracer's users to work in
    WINDOW_NUMBERS = 1 << 11  # two levels of a window then stay in the first-level cache
    FEWEST_IN_WINDOW = 32
    # At this depth, the output after a sample is within rounding of the limit curve's point there.
    OWN_POINT_LEVELS = 54

# A row of the table of pieces. `_polylines.tracing` makes it.
ctypedef struct Piece:
    Py_ssize_t start  # the row of its first control point
    Py_ssize_t n_edges
    Py_ssize_t periodic  # it is a ring with no corner, whose last control point repeats the first
    Py_ssize_t seam  # the output at which such a ring starts
    Py_ssize_t shows_last  # its last point is an output

# Some adjacent columns of the control points, and the rule that refines them.
ctypedef struct Columns:
    RuleId rule
    Py_ssize_t first
    Py_ssize_t width


cdef const Piece* view_pieces(const Py_ssize_t[:, ::1] table, Py_ssize_t n_points) except? NULL:
    if table.shape[1] * sizeof(Py_ssize_t) != sizeof(Piece):
        raise ValueError("the table of pieces has the wrong shape")
    cdef const Piece* pieces = <const Piece*>&table[0, 0] if table.shape[0] else NULL
    cdef Py_ssize_t i
    for i in range(table.shape[0]):
        if pieces[i].start < 0 or not 0 <= pieces[i].n_edges < n_points - pieces[i].start:
            raise ValueError("a piece lies outside the points")
    return pieces


cdef void spread_packed(
    const floating* rows, Py_ssize_t count, Py_ssize_t width, double* lines, Py_ssize_t pitch,
) noexcept nogil:
    """Copy packed rows of two or three numbers to lines, in loops that are vectorised."""
    cdef Py_ssize_t k
    if width == 2:
        for k in range(count):
            lines[k] = rows[2 * k]
            lines[pitch + k] = rows[2 * k + 1]
    else:
        for k in range(count):
            lines[k] = rows[3 * k]
            lines[pitch + k] = rows[3 * k + 1]
            lines[2 * pitch + k] = rows[3 * k + 2]


cdef void refine_to_lines(
    RuleId rule, int levels, const Samples* samples, Py_ssize_t first, Py_ssize_t count,
    floating[::1] scratch, double* lines, Py_ssize_t pitch,
) noexcept nogil:
    cdef Py_ssize_t inner_pitch = window_pitch(count), column, k
    cdef Py_ssize_t at = refine_window(rule, levels, samples, first, count, inner_pitch, scratch)
    cdef const floating* refined
    for column in range(samples.width):
        refined = &scratch[at + column * inner_pitch]
        for k in range(whole_vectors(count, sizeof(floating))):
            lines[column * pitch + k] = refined[k]


@cython.final
cdef class Tracer:
    """Traces the pieces of some curves, one at a time. It is for one thread.

    `points` are the control points, of which the first `dims` columns are coordinates. `table` has
    a row for each piece. Without more, the traces are the control points themselves.
    """

    cdef object arrays  # kept alive for the pointers below
    cdef Lines points
    cdef Py_ssize_t width, dims
    cdef const Piece* pieces
    cdef Py_ssize_t n_pieces
    cdef bint rounds_to_single

    # How they are refined.
    cdef int levels
    cdef const unsigned char* depths  # in place of `levels`, for the edge after each point; or NULL
    cdef Columns coordinates, carried
    cdef bint keeps_samples
    cdef Lines ghosts  # (distance outwards and side, piece, column)

    # Where the present trace has got to.
    cdef const Piece* piece
    cdef Py_ssize_t n_rows, n_made, n_held
    cdef Py_ssize_t next_edge, next_output, stop_output  # the outputs are those of `span_levels`
    cdef int span_levels

    # The rows that are held.
    cdef Scratch scratch
    cdef object more_memory
    cdef double* lines
    cdef Py_ssize_t capacity, pitch, most_in_window

    def __init__(self, points, table, Py_ssize_t dims):
        view_rows(points, &self.points)
        self.width, self.dims = self.points.n_channels, dims
        if not 0 < dims <= self.width:
            raise ValueError("the points have no such coordinates")
        self.pieces = view_pieces(table, self.points.n_rows)
        self.n_pieces = len(table)
        self.arrays = [points, table]
        self.keeps_samples = True

    def set_scheme(
        self, str rule, str carrier, ghosts, int levels, const unsigned char[::1] depths,
    ):
        """Refine by `levels`, or else by `depths`. `carrier` is the rule of the carried columns."""
        if not (
            view_lines(ghosts, 2, 0, False, &self.ghosts)
            and ghosts.shape == (HALO, 2, self.n_pieces, self.width)
            and self.ghosts.itemsize == self.points.itemsize
        ):
            raise ValueError("the ghosts do not match the pieces")
        if depths is not None:
            if depths.shape[0] != self.points.n_rows:
                raise ValueError("the depths do not match the points")
            self.depths = &depths[0] if depths.shape[0] else NULL
        self.arrays += [ghosts, depths]
        self.levels = levels
        self.coordinates = Columns(rule=rule_id(rule), first=0, width=self.dims)
        self.carried = Columns(rule=rule_id(carrier), first=self.dims, width=self.width - self.dims)
        self.keeps_samples = keeps_samples(self.coordinates.rule)

    def round_to_single(self):
        """Round the rows to float32, as if the refined points had been stored in that type."""
        self.rounds_to_single = True

    cdef int borrow_memory(self) except -1:
        self.most_in_window = max(WINDOW_NUMBERS // self.width, <Py_ssize_t>FEWEST_IN_WINDOW)
        cdef Py_ssize_t for_windows = 2 * self.width * window_pitch(self.most_in_window)
        cdef Py_ssize_t for_rows = self.set_capacity(HELD_NUMBERS // (self.width + SPARE_LINES))
        self.scratch = borrow_scratch((for_windows + for_rows) * sizeof(double))
        self.lines = &self.scratch.doubles[for_windows]
        return 0

    cdef int return_memory(self) except -1:
        return keep_scratch(self.scratch)

    cdef Py_ssize_t set_capacity(self, Py_ssize_t n_rows) noexcept:
        """Plan to hold so many rows. Return how many numbers that takes."""
        self.capacity = max(n_rows, <Py_ssize_t>FEWEST_HELD)
        # Loops may run on to the end of a vector. An odd count keeps lines in different cache sets.
        self.pitch = ((self.capacity // MAX_LANES + 3) | 1) * MAX_LANES
        return (self.width + SPARE_LINES) * self.pitch

    cdef int enlarge(self, Py_ssize_t n_rows) except -1:
        """Make room for so many rows, keeping those that are held."""
        cdef Py_ssize_t old_pitch = self.pitch, column
        memory = empty(self.set_capacity(n_rows))
        cdef double* lines = <double*>address_of(memory)
        for column in range(self.width):
            memcpy(
                lines + column * self.pitch, self.lines + column * old_pitch,
                self.n_held * sizeof(double),
            )
        self.lines = lines
        self.more_memory = memory
        return 0

    cdef inline double* line(self, Py_ssize_t column) noexcept nogil:
        return self.lines + column * self.pitch

    cdef void begin(self, Py_ssize_t index) noexcept nogil:
        """Start on the trace of a piece, with no row held."""
        cdef const Piece* piece = &self.pieces[index]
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
        self.n_made = self.n_held = 0
        self.next_edge = self.next_output = self.stop_output = 0

    cdef void drop(self, Py_ssize_t count) noexcept nogil:
        """Forget the first rows that are held."""
        cdef Py_ssize_t column
        self.n_held -= count
        for column in range(self.width):
            memmove(self.line(column), self.line(column) + count, self.n_held * sizeof(double))

    cdef void extend(self, Py_ssize_t count) noexcept nogil:
        """Make and hold the next rows. The trace must have so many, and they must fit."""
        cdef Py_ssize_t first = self.n_held, stop = self.n_held + count, column, k
        if self.levels == 0 and self.depths == NULL:
            self.add_controls(self.n_made, count)
        while self.n_held < stop:
            if self.n_made == 0:
                self.add_end(0)
            elif self.n_made == self.n_rows - 1:
                self.add_end(self.piece.n_edges)
            else:
                self.add_inner(min(stop - self.n_held, self.n_rows - 1 - self.n_made))
        if self.rounds_to_single:
            for column in range(self.width):
                for k in range(first, stop):
                    self.line(column)[k] = <float>self.line(column)[k]

    cdef void add_end(self, Py_ssize_t vertex) noexcept nogil:
        if self.keeps_samples or not self.piece.periodic:
            self.add_controls(vertex, 1)
        elif self.depths == NULL:
            self.add_outputs(self.levels, self.piece.seam, 1)
        else:
            self.add_outputs(OWN_POINT_LEVELS, self.first_between(OWN_POINT_LEVELS), 1)

    cdef void add_inner(self, Py_ssize_t most) noexcept nogil:
        """Add one window of the rows between the ends, or fewer."""
        if self.next_output == self.stop_output:
            self.begin_span()
        # Past its last control point, a ring goes on with the outputs of its first.
        cdef Py_ssize_t lap = (self.piece.n_edges + (not self.piece.periodic)) << self.span_levels
        cdef Py_ssize_t first = self.next_output - (lap if self.next_output >= lap else 0)
        cdef Py_ssize_t count = min(
            most, self.most_in_window, self.stop_output - self.next_output, lap - first
        )
        self.add_outputs(self.span_levels, first, count)
        self.next_output += count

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

    cdef void add_controls(self, Py_ssize_t vertex, Py_ssize_t count) noexcept nogil:
        cdef const Lines* points = &self.points
        cdef Py_ssize_t row = self.piece.start + vertex, column, k
        cdef const char* rows = points.data + row * points.row_stride
        cdef double* lines = self.lines + self.n_held
        cdef bint is_packed = (
            2 <= self.width <= 3
            and points.channel_stride == points.itemsize
            and points.row_stride == self.width * points.itemsize
        )
        if is_packed and points.itemsize == sizeof(float):
            spread_packed(<const float*>rows, count, self.width, lines, self.pitch)
        elif is_packed:
            spread_packed(<const double*>rows, count, self.width, lines, self.pitch)
        else:
            for column in range(self.width):
                for k in range(count):
                    lines[column * self.pitch + k] = number(points, row + k, column)
        self.n_held += count
        self.n_made += count

    cdef void add_outputs(self, int levels, Py_ssize_t first, Py_ssize_t count) noexcept nogil:
        self.refine_columns(&self.coordinates, levels, first, count)
        if self.carried.width:
            self.refine_columns(&self.carried, levels, first, count)
        self.n_held += count
        self.n_made += count

    cdef void refine_columns(
        self, const Columns* columns, int levels, Py_ssize_t first, Py_ssize_t count,
    ) noexcept nogil:
        cdef const Lines* points = &self.points
        cdef const Lines* ghosts = &self.ghosts
        cdef Samples samples
        samples.data = points.data + self.piece.start * points.row_stride
        samples.data += columns.first * points.channel_stride
        samples.length = self.piece.n_edges + (not self.piece.periodic)
        samples.width = columns.width
        samples.row_stride = points.row_stride
        samples.column_stride = points.channel_stride
        samples.ghosts = ghosts.data + (self.piece - self.pieces) * ghosts.row_stride
        samples.ghosts += columns.first * ghosts.channel_stride
        samples.ghost_stride = 2 * ghosts.line_stride
        samples.side_stride = ghosts.line_stride
        samples.ghost_column_stride = ghosts.channel_stride
        cdef double* lines = self.line(columns.first) + self.n_held
        cdef RuleId rule = columns.rule
        cdef Py_ssize_t pitch = self.pitch
        if points.itemsize == sizeof(float):
            refine_to_lines(
                rule, levels, &samples, first, count, self.scratch.singles, lines, pitch
            )
        else:
            refine_to_lines(
                rule, levels, &samples, first, count, self.scratch.doubles, lines, pitch
            )
