# Make any window of the outputs of any piece, at any depth.

cdef enum:
    WINDOW_NUMBERS = 1 << 11  # two levels of a window then stay in the first-level cache
    FEWEST_IN_WINDOW = 32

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
cdef class Refiner:
    """The control points of some pieces, and the scheme that refines them."""

    cdef Lines points
    cdef const Piece* pieces
    cdef Py_ssize_t n_pieces
    cdef Lines ghosts  # (distance outwards and side, piece, column)
    cdef Columns coordinates, carried
    cdef Py_ssize_t most_in_window
    cdef Scratch scratch

    cdef Py_ssize_t plan_windows(self) noexcept:
        """Choose the size of a window. Return how many numbers of scratch that takes."""
        cdef Py_ssize_t width = self.points.n_channels
        self.most_in_window = max(WINDOW_NUMBERS // width, <Py_ssize_t>FEWEST_IN_WINDOW)
        return 2 * width * window_pitch(self.most_in_window)

    cdef void add_outputs(
        self, const Piece* piece, int levels, Py_ssize_t first, Py_ssize_t count, Rows rows,
    ) noexcept nogil:
        """Add the outputs from `first` on to the rows."""
        self.write(&self.coordinates, piece, levels, first, count, rows)
        if self.carried.width:
            self.write(&self.carried, piece, levels, first, count, rows)
        rows.count += count

    cdef void write(
        self, const Columns* columns, const Piece* piece, int levels, Py_ssize_t first,
        Py_ssize_t count, Rows rows,
    ) noexcept nogil:
        cdef const Lines* points = &self.points
        cdef const Lines* ghosts = &self.ghosts
        cdef Samples samples
        samples.data = points.data + piece.start * points.row_stride
        samples.data += columns.first * points.channel_stride
        samples.length = piece.n_edges + (not piece.periodic)
        samples.width = columns.width
        samples.row_stride = points.row_stride
        samples.column_stride = points.channel_stride
        samples.ghosts = ghosts.data + (piece - self.pieces) * ghosts.row_stride
        samples.ghosts += columns.first * ghosts.channel_stride
        samples.ghost_stride = 2 * ghosts.line_stride
        samples.side_stride = ghosts.line_stride
        samples.ghost_column_stride = ghosts.channel_stride
        cdef double* lines = rows.line(columns.first) + rows.count
        if points.itemsize == sizeof(float):
            refine_to_lines(
                columns.rule, levels, &samples, first, count, self.scratch.singles, lines,
                rows.pitch,
            )
        else:
            refine_to_lines(
                columns.rule, levels, &samples, first, count, self.scratch.doubles, lines,
                rows.pitch,
            )
