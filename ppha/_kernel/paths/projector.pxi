# Project points on the curves of a batch.


cdef inline bint is_finite_point(const double* point, index dims) noexcept nogil:
    cdef index k
    for k in range(dims):
        if not fabs(point[k]) < INFINITY:
            return False
    return True


cdef inline Store new_search_scratch(index dims):
    """Return cubics, which are followed by room for three points."""
    return new_cubics(dims, 3 * dims * sizeof(double))


cdef int project_anywhere(
    const Path* path, Tree tree, Cubics* cubics, const double* point, bint extends, Foot* foot
) except -1 nogil:
    cdef Place place = Place(0, 0)
    find_nearest(path, tree, cubics, point, INFINITY, &place)
    foot[0] = extended_foot(path, cubics, place, point, extends)
    if extends:
        foot[0] = nearer_foot(foot[0], foot_beyond(path, cubics, False, point))
        foot[0] = nearer_foot(foot[0], foot_beyond(path, cubics, True, point))
    return 0


cdef int project_from(
    const Path* path, double s, Cubics* cubics, const double* point, bint extends, Foot* foot
) except -1 nogil:
    """Get ever closer from an arc length. At a corner both ways may, and the better one counts."""
    if extends and not 0 <= s <= path.length:
        foot[0] = foot_beyond(path, cubics, s > 0, point)
        if foot.s == foot.s:
            return 0
    s = on_curve(path, s)
    cdef Place start = place_in(path, cubics, find_span(path, s, 0), s), forth = start, back = start
    descend(path, cubics, point, 1, &forth)
    descend(path, cubics, point, -1, &back)
    cdef bint went_forth = forth.span != start.span or forth.t != start.t
    cdef bint went_back = back.span != start.span or back.t != start.t
    foot[0] = extended_foot(path, cubics, forth if went_forth else back, point, extends)
    if went_forth and went_back:
        foot[0] = nearer_foot(foot[0], extended_foot(path, cubics, back, point, extends))
    return 0


@cython.final
cdef class Projector:
    """The search trees of a batch. `guard` is told their size in bytes first, and may refuse it."""

    cdef Splines splines
    cdef Store store
    cdef index* starts  # of each tree in the store

    def __cinit__(self, Splines splines not None, guard not None):
        cdef index n_curves = splines.n_curves, curve
        cdef index first = n_curves * sizeof(double), n_bytes = first
        for curve in range(n_curves):
            n_bytes += tree_bytes(&splines.paths[curve])
        guard(n_bytes)
        self.splines, self.store = splines, new_store(n_bytes)
        self.starts = <index*>self.store.data
        cdef Store scratch = new_cubics(splines.dims)
        with nogil:
            for curve in range(n_curves):
                self.starts[curve] = first
                first += tree_bytes(&splines.paths[curve])
                if splines.paths[curve].n_spans:
                    grow_tree(&splines.paths[curve], <Cubics*>scratch.data, self.tree(curve))

    cdef inline Tree tree(self, index curve) noexcept nogil:
        return view_tree(&self.splines.paths[curve], self.store.data + self.starts[curve])

    def project(
        self, points not None, curves, near, latest, bint extend, s not None, offsets not None,
        index first, index stop,
    ):
        """Write the rows from `first` up to `stop` of `s` and `offsets`.

        `curves` has each point's curve, and `near` the arc length to start from. Instead,
        `latest` keeps the last answer on each curve, and is NaN at first. All three may be None.
        """
        cdef index n_rows = s.size, dims = self.splines.dims, row, curve
        cdef const double* queries = <double*>data_of(points, FLOAT64, n_rows * dims, False)
        cdef const index* numbers = <index*>data_of(curves, INTP, n_rows, False)
        cdef const double* starts = <double*>data_of(near, FLOAT64, n_rows, False)
        cdef double* answers = <double*>data_of(latest, FLOAT64, self.splines.n_curves, True)
        cdef double* along = <double*>data_of(s, FLOAT64, n_rows, True)
        cdef double* across = <double*>data_of(offsets, FLOAT64, n_rows, True)
        require(0 <= first <= stop <= n_rows)
        cdef Store scratch = new_search_scratch(dims)
        cdef Cubics* cubics = <Cubics*>scratch.data
        cdef const Path* path
        cdef const double* point
        cdef double start
        cdef bint extends
        cdef Foot foot
        with nogil:
            for row in range(first, stop):
                curve = numbers[row] if numbers else 0
                path, point = self.splines.path(curve), queries + row * dims
                start = starts[row] if starts else answers[curve] if answers else NAN
                extends = extend and not path.closed
                if not is_finite_point(point, dims) or (starts and not fabs(start) < INFINITY):
                    foot = NO_FOOT
                elif not path.n_spans:
                    foot = foot_on_lone_point(path, cubics, point)
                elif start == start:
                    project_from(path, start, cubics, point, extends, &foot)
                else:
                    project_anywhere(path, self.tree(curve), cubics, point, extends, &foot)
                along[row], across[row] = foot.s, foot.offset
                if answers and foot.s == foot.s:
                    answers[curve] = foot.s
                spend(&cubics.work, 4 * dims)
