# The rule: each vertex's two reaches, and then its second derivative M, along one arc. An arc runs
# from an end or a corner to the next, or all the way round a ring. docs/rules.md states the rule.

cdef enum:
    GHOSTS = 2  # a reach depends on so many vertices to either side
    ARC_COLUMNS = 8  # besides the two for each axis

cdef double LEAST_TURN = 2.0**-20  # so that rounding on a straight run decides nothing
cdef double LEAST_REACH = 2.0**-30  # leaves t the digits to halve the last cubic of an edge
cdef double FULL_REACH = 1 - 2.0**-36  # more is 1 but for rounding, and would only add a sliver

# Each pointer is a column, with an entry for each vertex i and the edge that leaves it.
ctypedef struct Arc:
    index n_edges
    index first_inner  # the vertices from this to n_edges - 1 have an edge on both sides
    index dims
    index pitch  # from one axis of a column of vectors to the next
    bint is_ring
    double* lengths
    double* turns  # T
    double* bends  # c, and later k
    double* agreements  # of the bends at the two ends of each edge, from 0 to 1
    double* forth
    double* back
    double* uppers  # the diagonal above the main one, after elimination
    double* directions  # unit vectors
    double* moments  # the turn as a vector, and later M / 6. A ring has one axis more.


cdef inline index arc_doubles(index n_vertices, index dims) noexcept nogil:
    return (ARC_COLUMNS + 2 * dims) * (n_vertices + 2 * GHOSTS)


cdef Arc new_arc(double* scratch, index n_edges, index dims, bint is_ring) noexcept nogil:
    cdef index pitch = n_edges + 1 + 2 * GHOSTS
    cdef double* column = scratch + GHOSTS
    return Arc(
        n_edges=n_edges, first_inner=0 if is_ring else 1, dims=dims, pitch=pitch, is_ring=is_ring,
        lengths=column, turns=column + pitch, bends=column + 2 * pitch,
        agreements=column + 3 * pitch, forth=column + 4 * pitch, back=column + 5 * pitch,
        uppers=column + 6 * pitch, directions=column + 7 * pitch,
        moments=column + (7 + dims) * pitch,
    )


cdef inline void wrap_ghosts(double* column, index n) noexcept nogil:
    """Continue a ring's column of n entries, two or more, at both ends."""
    cdef index k
    for k in range(GHOSTS):
        column[-1 - k] = column[n - 1 - k]
        column[n + k] = column[k]


cdef inline void set_ghosts(double* column, index n, double first, double last) noexcept nogil:
    """Give values to the two ends of an open arc of n edges, and to the vertices beyond them."""
    cdef index k
    for k in range(GHOSTS):
        column[-k] = first
        column[n + k] = last


cdef inline void take_norms(
    const Arc* arc, const double* vectors, index first, double* norms
) noexcept nogil:
    cdef index n = arc.n_edges, axis, i
    cdef const double* part
    for i in range(first, n):
        norms[i] = vectors[i] * vectors[i]
    for axis in range(1, arc.dims):
        part = vectors + axis * arc.pitch
        for i in range(first, n):
            norms[i] += part[i] * part[i]
    for i in range(first, n):
        norms[i] = sqrt(norms[i])


cdef void measure_turns(const Arc* arc) noexcept nogil:
    """From the edges, which `directions` holds at first, find their lengths and the turns."""
    cdef index n = arc.n_edges, axis, i
    cdef double* h = arc.lengths
    cdef double* direction
    cdef double* turn
    take_norms(arc, arc.directions, 0, h)
    if arc.is_ring:
        wrap_ghosts(h, n)
    else:
        set_ghosts(h, n, h[0], h[n - 1])
    for axis in range(arc.dims):
        direction = arc.directions + axis * arc.pitch
        turn = arc.moments + axis * arc.pitch
        for i in range(n):
            direction[i] /= h[i]
        if arc.is_ring:
            wrap_ghosts(direction, n)
        for i in range(arc.first_inner, n):
            turn[i] = direction[i] - direction[i - 1]
        if arc.is_ring:
            wrap_ghosts(turn, n)
    take_norms(arc, arc.moments, arc.first_inner, arc.turns)
    for i in range(arc.first_inner, n):
        arc.turns[i] += LEAST_TURN


cdef inline double reach_by_length(
    double further_behind, double behind, double ahead, double trust, double steady
) noexcept nogil:
    cdef double ratio = behind / ahead
    # The 3 leaves alone the edges that are within a factor of 3 of each other.
    cdef double even = greater(ratio, (3 * ratio) * (3 * ratio))
    # A lone short edge between long ones proves nothing: it may be a chamfer.
    cdef double measured = steady * clip(2 - 4 * further_behind / ahead, 0, 1)
    return lesser(greater(even, greater(trust, measured)), 1)


cdef void compare_bends(const Arc* arc) noexcept nogil:
    """Find c, and how well the bends at the two ends of each edge agree, in size and direction."""
    cdef index n = arc.n_edges, axis, i
    cdef index stop = n if arc.is_ring else n - 1
    cdef const double* h = arc.lengths
    cdef const double* turn
    cdef double* c = arc.bends
    cdef double* agreements = arc.agreements
    cdef double larger
    for i in range(arc.first_inner, n):
        c[i] = arc.turns[i] / (h[i - 1] + h[i])
    if arc.is_ring:
        wrap_ghosts(c, n)
    else:
        set_ghosts(c, n, 0, 0)
    for i in range(n):
        agreements[i] = 0
    for axis in range(arc.dims):
        turn = arc.moments + axis * arc.pitch
        for i in range(arc.first_inner, stop):
            agreements[i] += turn[i] * turn[i + 1]
    for i in range(arc.first_inner, stop):
        larger = greater(c[i], c[i + 1])
        agreements[i] = greater(agreements[i], 0) / (
            (larger * (h[i - 1] + h[i])) * (larger * (h[i] + h[i + 1]))
        )
    if arc.is_ring:
        wrap_ghosts(agreements, n)


cdef void limit_by_lengths(const Arc* arc) noexcept nogil:
    """Do not reach far into a long edge, unless the points around show that it is an arc's chord.

    They do if the vertex bends gently, and as its neighbours do. They also do if two short edges
    behind it have measured the bend, and both ends of the long edge agree with them.
    """
    cdef const double* h = arc.lengths
    cdef const double* c = arc.bends
    cdef double nearby, trust, steady
    cdef index i
    for i in range(arc.first_inner, arc.n_edges):
        nearby = greater(greater(c[i - 2], c[i - 1]), greater(c[i + 1], c[i + 2]))
        trust = lesser(c[i], nearby) / greater(c[i], nearby) * clip(2 - 4 * arc.turns[i], 0, 1)
        steady = arc.agreements[i - 1] * arc.agreements[i]
        arc.forth[i] = reach_by_length(h[i - 2], h[i - 1], h[i], trust, steady)
        arc.back[i] = reach_by_length(h[i + 1], h[i], h[i - 1], trust, steady)


cdef inline double reach_by_bend(
    double behind, double own, double following, double beyond
) noexcept nogil:
    # The vertex beyond the next tells an inflection from a straight. With the 6, a curvature that
    # passes linearly through zero is never cut, which keeps fourth order.
    cdef double ahead = greater(following, lesser(beyond, own))
    return greater((6 * ahead + 0.1 * own) / (behind + 0.1 * own), 0.1)


cdef inline double settled(double reach) noexcept nogil:
    """Round a reach so that 1 - reach, where a cubic starts, is exact."""
    return 1 if reach > FULL_REACH else 1 - (1 - greater(reach, LEAST_REACH))


cdef void limit_by_bends(const Arc* arc) noexcept nogil:
    """Do not reach into a side that is much straighter than the other."""
    cdef index n = arc.n_edges, i
    cdef const double* h = arc.lengths
    cdef double* k = arc.bends
    cdef double* forth = arc.forth
    cdef double* back = arc.back
    for i in range(arc.first_inner, n):
        k[i] = arc.turns[i] / (h[i - 1] * back[i] + h[i] * forth[i])
    if arc.is_ring:
        wrap_ghosts(k, n)
    elif n > 1:
        set_ghosts(k, n, k[1], k[n - 1])
    for i in range(arc.first_inner, n):
        forth[i] = settled(lesser(forth[i], reach_by_bend(k[i - 1], k[i], k[i + 1], k[i + 2])))
        back[i] = settled(lesser(back[i], reach_by_bend(k[i + 1], k[i], k[i - 1], k[i - 2])))
    if arc.is_ring:
        wrap_ghosts(forth, n)
        wrap_ghosts(back, n)
    else:
        forth[0] = back[n] = 1


# Row i of the system says that the slopes on the two sides of vertex i are equal.
ctypedef struct Row:
    double lower
    double diagonal
    double upper


cdef inline Row inner_row(const Arc* arc, index i) noexcept nogil:
    cdef double before = arc.lengths[i - 1], after = arc.lengths[i]
    cdef double back = arc.back[i], forth = arc.forth[i]
    return Row(
        lower=before * (arc.forth[i - 1] * arc.forth[i - 1]),
        diagonal=before * (back * (3 - back)) + after * (forth * (3 - forth)),
        upper=after * (arc.back[i + 1] * arc.back[i + 1]),
    )


cdef double steady_share(const Arc* arc, index near, index far, double reach) noexcept nogil:
    """Return θ, the share of the M at `near` that the free end beside it takes."""
    cdef const double* h = arc.lengths
    cdef double agreement = 0
    cdef index axis
    if arc.n_edges == 1:
        return 0
    if arc.n_edges == 2:
        far = near
    for axis in range(arc.dims):
        agreement += arc.moments[axis * arc.pitch + near] * arc.moments[axis * arc.pitch + far]
    agreement *= (h[near - 1] + h[near]) / (h[far - 1] + h[far])
    return clip(2 * agreement / (arc.turns[near] * arc.turns[near]), 0, 1) * max(2 * reach - 1, 0)


cdef Row first_row(const Arc* arc, const double* tangent) noexcept nogil:
    """Return the row of the first vertex, and write its right side. `tangent` may be NULL."""
    cdef double h = arc.lengths[0], reach = arc.back[1]
    cdef index axis, at
    for axis in range(arc.dims):
        at = axis * arc.pitch
        arc.moments[at] = arc.directions[at] - tangent[axis] if tangent else 0
    if tangent:
        return Row(lower=0, diagonal=2 * h, upper=h * (reach * reach))
    return Row(lower=0, diagonal=1, upper=-steady_share(arc, 1, 2, reach))


cdef Row last_row(const Arc* arc, const double* tangent) noexcept nogil:
    """The mirror image of `first_row`."""
    cdef index n = arc.n_edges, axis, at
    cdef double h = arc.lengths[n - 1], reach = arc.forth[n - 1]
    for axis in range(arc.dims):
        at = axis * arc.pitch + n
        arc.moments[at] = tangent[axis] - arc.directions[at - 1] if tangent else 0
    if tangent:
        return Row(lower=h * (reach * reach), diagonal=2 * h, upper=0)
    return Row(lower=-steady_share(arc, n - 1, n - 2, reach), diagonal=1, upper=0)


cdef void solve_rows(
    const Arc* arc, index n_rows, Row first, Row last, index n_axes
) noexcept nogil:
    """Solve a tridiagonal system in place. It is diagonally dominant, and needs no pivoting."""
    cdef index pitch = arc.pitch, axis, i
    cdef double* x = arc.moments
    cdef double upper = 0, inverse, known
    cdef Row row
    for axis in range(n_axes):
        x[axis * pitch - 1] = 0
    for i in range(n_rows):
        row = first if i == 0 else last if i == n_rows - 1 else inner_row(arc, i)
        inverse = 1 / (row.diagonal - row.lower * upper)
        upper = row.upper * inverse
        arc.uppers[i] = upper
        for axis in range(n_axes):
            x[axis * pitch + i] = (
                x[axis * pitch + i] - row.lower * x[axis * pitch + i - 1]
            ) * inverse
    for axis in range(n_axes):
        known = x[axis * pitch + n_rows - 1]
        for i in range(n_rows - 2, -1, -1):
            known = x[axis * pitch + i] - arc.uppers[i] * known
            x[axis * pitch + i] = known


cdef void solve_ring(const Arc* arc) noexcept nogil:
    """Solve the cyclic system. The extra axis finds how the other vertices respond to the last."""
    cdef index last = arc.n_edges - 1, axis, i
    cdef double* response = arc.moments + arc.dims * arc.pitch
    cdef double* x
    cdef Row first = inner_row(arc, 0), before_last = inner_row(arc, last - 1)
    cdef Row closing = inner_row(arc, last)
    for i in range(last):
        response[i] = 0
    response[0] -= first.lower
    response[last - 1] -= before_last.upper
    solve_rows(arc, last, first, before_last, arc.dims + 1)

    cdef double pivot = (
        closing.diagonal + closing.lower * response[last - 1] + closing.upper * response[0]
    )
    cdef double moment
    for axis in range(arc.dims):
        x = arc.moments + axis * arc.pitch
        moment = (x[last] - closing.lower * x[last - 1] - closing.upper * x[0]) / pivot
        for i in range(last):
            x[i] += moment * response[i]
        x[last] = moment
        x[last + 1] = x[0]


cdef int apply_rule(
    const Arc* arc, const double* first, const double* last, index* work
) except -1 nogil:
    """Find the reaches and the moments. `first` and `last` are unit tangents, or NULL."""
    measure_turns(arc)
    spend(work, arc.n_edges)
    compare_bends(arc)
    limit_by_lengths(arc)
    spend(work, arc.n_edges)
    limit_by_bends(arc)
    spend(work, arc.n_edges)
    if arc.is_ring:
        solve_ring(arc)
    else:
        solve_rows(arc, arc.n_edges + 1, first_row(arc, first), last_row(arc, last), arc.dims)
    return spend(work, arc.n_edges)
