# How many levels each edge needs, for its trace to stand for the limit curve.
#
# A level halves the edges and quarters the second differences, and a chord sags from its arc by an
# eighth of the second difference. Each vertex asks for a depth from its own two edges alone. So the
# cost of a curve does not hang on its longest edge, and no curve's result depends on another.

cdef enum:
    LEAST_DEPTH = 3  # below this a window costs more than its outputs, and carried columns need it
    INDEX_BITS = 60
    # A vertex bends the curve this many edges away. Each edge further needs a level less.
    REACH_IN_EDGES = 3
    # With so many chords to a step, their sag moves a curvature taken from the outputs by 0.4 %.
    CHORDS_PER_STEP = 8

# With a step or a size, the trace may sag by this share of a vertex's longer edge.
cdef double SAG_PER_EDGE = 1e-4


cdef inline double bend_at(
    const Lines* points, Py_ssize_t before, Py_ssize_t row, double unit,
) noexcept nogil:
    """Return the length of the second difference at a row, in units that keep squares in range."""
    cdef double square = 0, here, part
    cdef Py_ssize_t column
    for column in range(points.n_channels):
        here = number(points, row, column)
        part = (number(points, row + 1, column) - here) - (here - number(points, before, column))
        square += (part / unit) ** 2
    return sqrt(square)


cdef inline int depth_at(
    const Lines* points, Py_ssize_t before, Py_ssize_t row, double step, double allowed_sag,
) noexcept nogil:
    """Return the depth that a vertex asks for. One of `step` and `allowed_sag` is infinite."""
    cdef double edge = max(distance(points, before, row), distance(points, row, row + 1))
    if edge == 0:
        return LEAST_DEPTH
    cdef double allowed = SAG_PER_EDGE if allowed_sag == INFINITY else allowed_sag / edge
    cdef double sag = bend_at(points, before, row, edge) / 8
    cdef int depth = 0
    while depth < INDEX_BITS and (sag > allowed or edge > step / CHORDS_PER_STEP):
        depth += 1
        sag /= 4
        edge /= 2
    return depth


cdef void deepen_piece(
    const Lines* points, const Piece* piece, double step, double allowed_sag, unsigned char* depths,
) noexcept nogil:
    """Raise the depths of a piece's edges, which start at `depths`, to what its vertices ask."""
    cdef Py_ssize_t n_edges = piece.n_edges, vertex, before, away
    cdef int depth, deepest = INDEX_BITS
    while n_edges >> (INDEX_BITS - deepest):
        deepest -= 1
    for vertex in range(0 if piece.periodic else 1, n_edges):  # a curve is straight at an end
        before = vertex - 1 if vertex else n_edges - 1
        depth = depth_at(points, piece.start + before, piece.start + vertex, step, allowed_sag)
        depth = min(depth, deepest)
        for away in range(min(depth - LEAST_DEPTH, <int>REACH_IN_EDGES)):
            deepen_edge(piece, vertex + away, depth - away, depths)
            deepen_edge(piece, vertex - 1 - away, depth - away, depths)


cdef inline void deepen_edge(
    const Piece* piece, Py_ssize_t edge, Py_ssize_t depth, unsigned char* depths,
) noexcept nogil:
    if not 0 <= edge < piece.n_edges:
        if not piece.periodic:
            return
        edge = (edge + REACH_IN_EDGES * piece.n_edges) % piece.n_edges
    depths[edge] = max(depths[edge], <unsigned char>depth)


def choose_depths(coordinates, table, const double[::1] steps, double allowed_sag):
    """Return the depth of the edge after each point, and the number of rows that those give.

    `steps` has the distance between the outputs of each piece. Where that is not known it is None,
    and `allowed_sag` is how far a trace may lie from the limit curve; otherwise that is infinite.
    """
    cdef Lines points
    view_rows(coordinates, &points)
    cdef const Piece* pieces = view_pieces(table, points.n_rows)
    cdef Py_ssize_t n_pieces = len(table), i, row
    if steps is not None and steps.shape[0] != n_pieces:
        raise ValueError("the steps do not match the pieces")
    result = empty(points.n_rows, np.uint8)
    cdef unsigned char* depths = <unsigned char*>address_of(result)
    cdef double n_rows = 0, step
    with nogil:
        memset(depths, LEAST_DEPTH, points.n_rows)
        for i in range(n_pieces):
            step = INFINITY if steps is None else steps[i]
            deepen_piece(&points, &pieces[i], step, allowed_sag, depths + pieces[i].start)
        for row in range(points.n_rows):
            n_rows += <Py_ssize_t>1 << depths[row]
    return result, n_rows
