# How many levels each edge needs, for its trace to stand for the limit curve.
#
# A level halves the edges and quarters the second differences, and a chord sags from its arc by an
# eighth of the second difference. Each vertex asks for a depth from its own two edges alone. So the
# cost of a curve does not hang on its longest edge, and no curve's result depends on another.
#
# That is an estimate. Where it can fail a tolerance, the tracer checks its rows, and goes deeper.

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


cdef inline void measure_bends(
    Rows rows,
    const double* scales,  # IN: for each inner row, one over its longer edge
    double* squares,  # OUT: of its second difference, so scaled
    double* flattened,  # OUT: the largest coordinate of that, among those large beside an edge's
) noexcept nogil:
    cdef Py_ssize_t n_rounded = whole_vectors(rows.count - 2, sizeof(double)), column, k
    cdef double arriving, leaving, part, excess
    cdef const double* line
    for k in range(n_rounded):
        squares[k] = flattened[k] = 0
    for column in range(rows.dims):
        line = rows.line(column)
        for k in range(n_rounded):
            arriving, leaving = line[k + 1] - line[k], line[k + 2] - line[k + 1]
            part = abs(leaving - arriving)
            excess = part - lesser(abs(arriving), abs(leaving))
            squares[k] += (part * scales[k]) ** 2
            flattened[k] = greater(lesser(2 * excess, part) * scales[k], flattened[k])


cdef const double* find_needs(Rows rows, Goal goal) noexcept nogil:
    """For each inner row, return a number that each level divides by 16, and that must come to 1.

    It is the fourth power of how many times too large an edge or a turn is, as a level halves
    those; or the square of that for a sag, which a level quarters.
    """
    cdef const double* lengths = edge_lengths(rows)
    cdef double* needs = rows.line(rows.width + 1)
    cdef double* squares = rows.line(rows.width + 2)
    cdef double* flattened = rows.line(rows.width + 3)
    cdef Py_ssize_t n_rounded = whole_vectors(rows.count - 2, sizeof(double)), k
    cdef double edge, turn, sag, left = LEFT_BY_ARCS if goal.flattens else 0
    measure_edges(rows)
    measure_extremes(rows)
    for k in range(n_rounded):
        needs[k] = 1 / greater(greater(lengths[k], lengths[k + 1]), SHORTEST)
    measure_bends(rows, needs, squares, flattened)
    for k in range(n_rounded):
        edge = greater(lengths[k], lengths[k + 1])
        turn = squares[k] * (edge / (lengths[k] + lengths[k + 1]) * (2 / TURN_PER_ARC)) ** 2
        sag = (flattened[k] * left) ** 2
        turn = turn if goal.has_arcs else 0.0
        sag = sag if goal.has_arcs else squares[k]
        sag *= (0.125 * (edge / goal.sag if goal.sag else 1 / SAG_PER_EDGE)) ** 2
        needs[k] = greater(greater(turn, (edge / goal.longest) ** 2) ** 2, sag)
    return needs


cdef inline int n_halvings(double number) noexcept nogil:
    """Return how often a number must be halved to be 1 or less, with no loop to mispredict."""
    cdef uint64_t bits
    number = greater(number, 1.0)
    memcpy(&bits, &number, sizeof(double))
    return ((bits - 1) >> 52) - 1022


cdef int deepen_piece(
    Tracer tracer, const Piece* piece, Goal goal, unsigned char* depths,
) except -1 nogil:
    """Raise the depths of a piece's edges, which start at `depths`, to what its vertices ask."""
    cdef const Lines* points = &tracer.refiner.points
    cdef Py_ssize_t first = 0 if piece.periodic else 1  # a curve is straight at an end
    cdef Py_ssize_t count, away, k
    cdef int depth, deepest = deepest_level(piece)
    cdef const double* needs
    while first < piece.n_edges:
        count = min(piece.n_edges - first, tracer.rows.capacity - 2)
        tracer.rows.count = 0
        tracer.rows.add(points, piece.start + (first or piece.n_edges) - 1, 1)
        tracer.rows.add(points, piece.start + first, count + 1)
        needs = find_needs(tracer.rows, goal)
        for k in range(count):
            depth = min((n_halvings(needs[k]) + 3) // 4, deepest)
            for away in range(min(depth - LEAST_DEPTH, <int>REACH_IN_EDGES)):
                deepen_edge(piece, first + k + away, depth - away, depths)
                deepen_edge(piece, first + k - 1 - away, depth - away, depths)
        first += count
        spend(&tracer.work, count)
    return 0


cdef inline void deepen_edge(
    const Piece* piece, Py_ssize_t edge, Py_ssize_t depth, unsigned char* depths,
) noexcept nogil:
    if not 0 <= edge < piece.n_edges:
        if not piece.periodic:
            return
        edge = (edge + REACH_IN_EDGES * piece.n_edges) % piece.n_edges
    depths[edge] = max(depths[edge], <unsigned char>depth)


def choose_depths(Tracer tracer not None, const double[::1] steps, double tolerance):
    """Make a tracer, which has a scheme, follow the limit curve. Return about how many rows it has.

    `steps` has the distance between the outputs of each piece. Where that is not known it is None,
    and `tolerance` is what the outputs must keep; otherwise that is 0.
    """
    cdef Refiner refiner = tracer.refiner
    if not refiner.coordinates.width or (steps is not None and steps.shape[0] != refiner.n_pieces):
        raise ValueError("the steps or the scheme do not match the pieces")
    cdef Py_ssize_t n_points = refiner.points.n_rows
    memory = empty(n_points, np.uint8)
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
    cdef double n_rows = 0, per_step = ARCS_PER_STEP if goal.has_arcs else CHORDS_PER_STEP
    cdef Py_ssize_t i, row
    tracer.borrow_memory()
    with nogil:
        memset(depths, LEAST_DEPTH, n_points)
        for i in range(refiner.n_pieces):
            if steps is not None:
                goal.longest = greater(steps[i] / per_step, SHORTEST)
            deepen_piece(tracer, &refiner.pieces[i], goal, depths + refiner.pieces[i].start)
        for row in range(n_points):
            n_rows += <Py_ssize_t>1 << depths[row]
    tracer.return_memory()
    return n_rows
