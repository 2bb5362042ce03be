# How many levels each edge needs, for its trace to stand for the limit curve.
#
# A level halves the edges and quarters the second differences, and a chord sags from its arc by an
# eighth of the second difference. Each vertex asks for a depth from its own two edges alone. So the
# cost of a curve does not hang on its longest edge, and no curve's result depends on another.

cdef enum:
    LEAST_DEPTH = 3  # below this a window costs more than its outputs, and carried columns need it
    # A vertex bends the curve this many edges away. Each edge further needs a level less.
    REACH_IN_EDGES = 3
    # With so many chords to a step, their sag moves a curvature taken from the outputs by 0.4 %.
    CHORDS_PER_STEP = 8
    ARCS_PER_STEP = 2

# With a step or a size, chords may sag by this share of a vertex's longer edge.
cdef double SAG_PER_EDGE = 1e-4
# Arcs are as near as that if they turn by no more than this, in radians. Random curves gave it.
cdef double TURN_PER_ARC = 0.09
# Where "monotone" flattens a coordinate, its limit is rough. Arcs leave this share of the sag.
cdef double LEFT_BY_ARCS = 0.25
# Shares of a tolerance. Depths aim at the first. A limit curve that keeps samples lies off its rows
# by under 0.135 of their second differences. With the second, that is within the 1/16 set aside.
cdef double SAG_AIMED_AT = 1.0 / 64
cdef double MOST_BEND = 0.45

# What the vertices of a piece must meet.
ctypedef struct Goal:
    double longest  # that an edge of the trace may be
    double sag  # or 0, to go by the vertex's own edges
    bint has_arcs
    bint flattens

# The second difference at a vertex, in units of its longer edge, which keep squares in range.
ctypedef struct Bend:
    double square
    double flattened  # its largest coordinate, among those that are large beside an edge's


cdef inline Bend bend_at(
    const Lines* points, Py_ssize_t before, Py_ssize_t row, double unit,
) noexcept nogil:
    cdef double scale = 1 / greater(unit, SHORTEST), square = 0, flattened = 0
    cdef double arriving, leaving, part, excess
    cdef Py_ssize_t column
    for column in range(points.n_channels):
        arriving = number(points, row, column) - number(points, before, column)
        leaving = number(points, row + 1, column) - number(points, row, column)
        part = abs(leaving - arriving)
        excess = part - lesser(abs(arriving), abs(leaving))
        square += (part * scale) ** 2
        flattened = greater(lesser(2 * excess, part), flattened)
    return Bend(square=square, flattened=flattened * scale)


cdef inline int depth_at(
    const Lines* points, Py_ssize_t before, Py_ssize_t row, double arriving, double leaving,
    const Goal* goal,
) noexcept nogil:
    """Return the depth that a vertex asks for, given the lengths of its two edges."""
    cdef double edge = greater(arriving, leaving)
    if edge == 0:
        return LEAST_DEPTH
    cdef Bend bend = bend_at(points, before, row, edge)
    # These are squares of how many times too large a thing is. A level halves an edge and a turn,
    # and quarters a sag.
    cdef double length = (edge / goal.longest) ** 2, turn = 0, sag = bend.square
    if goal.has_arcs:
        turn = bend.square * (edge / (arriving + leaving) * (2 / TURN_PER_ARC)) ** 2
        sag = (bend.flattened * LEFT_BY_ARCS) ** 2 if goal.flattens else 0
    sag *= (0.125 * (edge / goal.sag if goal.sag else 1 / SAG_PER_EDGE)) ** 2
    return max((n_halvings(greater(length, turn)) + 1) >> 1, (n_halvings(sag) + 3) >> 2)


cdef inline int n_halvings(double number) noexcept nogil:
    """Return how often a number must be halved to be 1 or less, with no loop to mispredict."""
    cdef uint64_t bits
    number = greater(number, 1.0)
    memcpy(&bits, &number, sizeof(double))
    return ((bits - 1) >> 52) - 1022


cdef void deepen_piece(
    const Lines* points, const Piece* piece, const Goal* goal, unsigned char* depths,
) noexcept nogil:
    """Raise the depths of a piece's edges, which start at `depths`, to what its vertices ask."""
    cdef Py_ssize_t first = 0 if piece.periodic else 1  # a curve is straight at an end
    if piece.n_edges <= first:
        return
    cdef Py_ssize_t before = piece.start + (piece.n_edges - 1 if piece.periodic else 0)
    cdef Py_ssize_t vertex, row, away
    cdef int depth, deepest = deepest_level(piece)
    cdef double leaving, arriving = distance(points, before, piece.start + first)
    for vertex in range(first, piece.n_edges):
        row = piece.start + vertex
        leaving = distance(points, row, row + 1)
        depth = min(depth_at(points, before, row, arriving, leaving, goal), deepest)
        for away in range(REACH_IN_EDGES):
            deepen_edge(piece, vertex + away, depth - away, depths)
            deepen_edge(piece, vertex - 1 - away, depth - away, depths)
        before, arriving = row, leaving


cdef inline void deepen_edge(
    const Piece* piece, Py_ssize_t edge, Py_ssize_t depth, unsigned char* depths,
) noexcept nogil:
    if not 0 <= edge < piece.n_edges:
        if not piece.periodic:
            return
        edge = (edge + REACH_IN_EDGES * piece.n_edges) % piece.n_edges
    depths[edge] = max(depths[edge], <unsigned char>max(depth, 0))


def choose_depths(Tracer tracer not None, const double[::1] steps, double tolerance):
    """Make a tracer, which has a scheme, follow the limit curve. Return about how many rows it has.

    `steps` has the distance between the outputs of each piece. Where that is not known it is None,
    and `tolerance` is what the outputs must keep; otherwise that is 0.
    """
    cdef Refiner refiner = tracer.refiner
    if not refiner.coordinates.width or (steps is not None and steps.shape[0] != refiner.n_pieces):
        raise ValueError("the steps or the scheme do not match the pieces")
    cdef Lines points = refiner.points
    points.n_channels = refiner.coordinates.width
    memory = empty(points.n_rows, np.uint8)
    cdef unsigned char* depths = <unsigned char*>address_of(memory)
    tracer.arrays.append(memory)
    tracer.depths = depths
    tracer.most_bend = tolerance * MOST_BEND if tracer.keeps_samples else 0
    # The limits of schemes that keep samples are too rough for arcs. Chaikin's rows lie off it.
    tracer.has_arcs = (
        steps is not None and not tracer.keeps_samples and refiner.coordinates.rule != CHAIKIN
    )

    cdef Goal goal = Goal(
        longest=INFINITY, sag=tolerance * SAG_AIMED_AT, has_arcs=tracer.has_arcs,
        flattens=refiner.coordinates.rule == MONOTONE,
    )
    cdef double n_rows = 0
    cdef Py_ssize_t i, row
    with nogil:
        memset(depths, LEAST_DEPTH, points.n_rows)
        for i in range(refiner.n_pieces):
            if steps is not None:
                goal.longest = steps[i] / (ARCS_PER_STEP if goal.has_arcs else CHORDS_PER_STEP)
            deepen_piece(&points, &refiner.pieces[i], &goal, depths + refiner.pieces[i].start)
        for row in range(points.n_rows):
            n_rows += <Py_ssize_t>1 << depths[row]
    return n_rows
