# The entry points. They check every size that the loops rely on.


cdef index longest_run(const index[::1] offsets, index n_rows) except -1:
    """Check offsets into so many rows, which need not start at 0. Return their largest step."""
    cdef index longest = 0, i
    require(offsets.shape[0] > 0 and offsets[0] >= 0 and offsets[offsets.shape[0] - 1] <= n_rows)
    for i in range(offsets.shape[0] - 1):
        require(offsets[i] <= offsets[i + 1])
        longest = max(longest, offsets[i + 1] - offsets[i])
    return longest


cdef inline const double* unless_free(const double* tangent) noexcept nogil:
    return tangent if tangent[0] == tangent[0] else NULL


@cython.final
cdef class Splines:
    """Some consecutive curves of a batch, fitted. Nothing changes after that.

    Curve i is `points[offsets[i]:offsets[i + 1], :dims]`, and a ring repeats its first point.
    `corners` has a flag for each point, and `tangents` two unit vectors for each curve, or NaN.
    Either may be None. Each point's arc length is written to `stations`, and each curve's to
    `lengths`.
    """

    cdef Store paths_store, edges, stops
    cdef SpanList spans
    cdef Path* paths
    cdef index n_curves, dims

    def __cinit__(
        self, const double[:, ::1] points not None, const index[::1] offsets not None, index dims,
        const flag[::1] closed not None, const flag[::1] corners, const double[:, :, ::1] tangents,
        double[::1] stations not None, double[::1] lengths not None,
    ):
        cdef index longest = longest_run(offsets, points.shape[0]), n_curves = offsets.shape[0] - 1
        cdef index n_points = offsets[n_curves] - offsets[0], i
        require(0 < dims <= points.shape[1] and stations.shape[0] == points.shape[0])
        require(closed.shape[0] == lengths.shape[0] == n_curves)
        require(corners is None or corners.shape[0] == points.shape[0])
        if tangents is not None:
            require(tangents.shape[0] == n_curves and tangents.shape[1] == 2)
            require(tangents.shape[2] == dims)
        self.allocate(n_curves, n_points, dims, 2 * n_curves if corners is None else n_points)

        cdef Workspace work
        _memory = allocate_workspace(&work, longest, dims)
        cdef Given given = Given(NULL, 0, points.shape[1], NULL, NULL, NULL)
        cdef double* edges = <double*>self.edges.data
        cdef index* stops = <index*>self.stops.data
        cdef Path* path
        with nogil, cython.boundscheck(False):  # an empty curve may start just past the end
            for i in range(n_curves):
                given.points = &points[offsets[i], 0]
                given.n_points = offsets[i + 1] - offsets[i]
                if corners is not None:
                    given.corners = &corners[offsets[i]]
                if tangents is not None:
                    given.first_tangent = unless_free(&tangents[i, 0, 0])
                    given.last_tangent = unless_free(&tangents[i, 1, 0])
                path = &self.paths[i]
                path.edges = edges
                path.stops = stops
                path.dims = dims
                path.closed = closed[i]
                fit(path, &given, &work, self.spans, &stations[offsets[i]])
                if not path.length < INFINITY:
                    raise ValueError("points must span a length that is finite")
                lengths[i] = path.length
                edges += (path.n_edges + 1) * edge_width(dims)
                stops += path.n_stops
        self.settle_spans()

    cdef int allocate(self, index n_curves, index n_points, index dims, index n_stops) except -1:
        self.n_curves = n_curves
        self.dims = dims
        self.paths_store = new_store(n_curves * sizeof(Path))
        self.paths = <Path*>self.paths_store.data
        self.edges = new_store((n_points + 1) * edge_width(dims) * sizeof(double))
        self.stops = new_store(n_stops * sizeof(index))
        self.spans = SpanList.__new__(SpanList)
        # Two for each point is ample for a smooth curve.
        self.spans.store = new_store((2 * n_points + LANES) * sizeof(Span))
        return 0

    cdef void settle_spans(self) noexcept:
        """Point each path at its spans, which may have moved as the list grew."""
        cdef index first = 0, i
        for i in range(self.n_curves):
            self.paths[i].spans = self.spans.at(first)
            first += self.paths[i].n_spans + 1

    cdef int require_curves(self, index first, index stop) except -1:
        return require(0 <= first <= stop <= self.n_curves)

    cdef const Path* with_points(self, index curve) except NULL:
        self.require_curves(curve, curve + 1)
        require(self.paths[curve].n_edges >= 0)
        return &self.paths[curve]

    def evaluate(
        self, index first, const index[::1] offsets not None, const double[::1] s not None,
        double[:, ::1] points, double[:, ::1] tangents, double[::1] curvatures,
    ):
        """Evaluate curve `first + i` at the rows of `s` from offsets[i] to offsets[i + 1].

        Write the same rows of the last three arguments, but for those that are None.
        """
        cdef index n_rows = s.shape[0], n_curves = offsets.shape[0] - 1, i
        cdef Outputs out = Outputs(NULL, 0, NULL, NULL)
        if not longest_run(offsets, n_rows):
            return
        for i in range(n_curves):
            if offsets[i] < offsets[i + 1]:
                self.with_points(first + i)
        if points is not None:
            require(points.shape[0] == n_rows and points.shape[1] >= self.dims)
            out.points = &points[0, 0]
            out.width = points.shape[1]
        if tangents is not None:
            require(tangents.shape[0] == n_rows and tangents.shape[1] == self.dims)
            out.tangents = &tangents[0, 0]
        if curvatures is not None:
            require(curvatures.shape[0] == n_rows)
            out.curvatures = &curvatures[0]
        cdef Store cubics = new_cubics(self.dims)
        with nogil:
            for i in range(n_curves):
                if offsets[i] < offsets[i + 1]:
                    evaluate(
                        &self.paths[first + i], <Cubics*>cubics.data, &s[offsets[i]],
                        offsets[i + 1] - offsets[i], from_row(out, offsets[i], self.dims),
                    )

    # The next seven are for the curves from `first` up to `stop`. Those that choose arc lengths
    # return them with their offsets, and take the `hides_last` of `ArcLengths`.

    def by_size(self, index first, index stop, hides_last, index size):
        """Choose so many arc lengths on each curve that has a point."""
        self.require_curves(first, stop)
        cdef index n_filled = 0, i
        for i in range(first, stop):
            n_filled += self.paths[i].n_stops > 0
        require(size > 1)
        cdef ArcLengths chosen = ArcLengths(hides_last, stop - first, <object>size * n_filled)
        with nogil:
            for i in range(first, stop):
                if self.paths[i].n_stops:
                    divide_evenly(
                        0, self.paths[i].length, size - 1 + chosen.hides_last[i - first], chosen
                    )
                chosen.end_curve(&self.paths[i])
        return chosen.with_offsets()

    cdef index count_pieces(self, index first, index stop) except -1:
        self.require_curves(first, stop)
        cdef index total = 0, i
        for i in range(first, stop):
            total += count_pieces(&self.paths[i])
        return total

    def measure_pieces(self, index first, index stop):
        """Return each piece's length, and the size of the largest coordinate at its ends."""
        cdef index n_pieces = self.count_pieces(first, stop), piece = 0, i, k
        result = empty(n_pieces, FLOAT64), empty(n_pieces, FLOAT64)
        cdef double[::1] lengths = result[0], magnitudes = result[1]
        cdef const Path* path
        for i in range(first, stop):
            path = &self.paths[i]
            for k in range(count_pieces(path)):
                lengths[piece] = stop_at(path, k + 1) - stop_at(path, k)
                magnitudes[piece] = max(magnitude_at(path, k), magnitude_at(path, k + 1))
                piece += 1
        return result

    def by_steps(self, index first, index stop, hides_last, const index[::1] n_steps not None):
        """Divide each piece into so many equal steps."""
        require(n_steps.shape[0] == self.count_pieces(first, stop))
        cdef index total = stop - first, piece = 0, i, k
        for i in range(n_steps.shape[0]):
            require(0 < n_steps[i] < (<index>1 << 56) - total)
            total += n_steps[i]
        cdef ArcLengths chosen = ArcLengths(hides_last, stop - first, total)
        cdef const Path* path
        with nogil:
            for i in range(first, stop):
                path = &self.paths[i]
                for k in range(count_pieces(path)):
                    divide_evenly(stop_at(path, k), stop_at(path, k + 1), n_steps[piece], chosen)
                    piece += 1
                chosen.end_curve(path)
        return chosen.with_offsets()

    def least_tolerance(self, index first, index stop):
        """Return the tolerance below which rounding would decide."""
        self.require_curves(first, stop)
        cdef double rounding = 0
        cdef index i
        for i in range(first, stop):
            if self.paths[i].n_spans:
                rounding = max(rounding, self.paths[i].rounding, SMALLEST_DOUBLE)
        return 4 * TOLERANCE_SLACK * rounding

    def estimate_chords(self, index first, index stop, double tolerance):
        """Return about how many arc lengths `by_tolerance` would choose, as a float."""
        self.require_curves(first, stop)
        cdef double total = 0
        cdef index i
        for i in range(first, stop):
            total += estimate_chords(&self.paths[i], tolerance)
        return total

    def by_tolerance(self, index first, index stop, hides_last, double tolerance):
        """Choose few arc lengths, whose polyline stays within a tolerance of the curve."""
        require(tolerance >= self.least_tolerance(first, stop))
        cdef ArcLengths chosen = ArcLengths(hides_last, stop - first, LANES)
        cdef Store cubics = new_cubics(self.dims), scratch = new_store(0)
        cdef index i
        with nogil:
            for i in range(first, stop):
                if self.paths[i].n_spans:
                    sample_within(&self.paths[i], <Cubics*>cubics.data, scratch, tolerance, chosen)
                chosen.end_curve(&self.paths[i])
        return chosen.with_offsets()

    def beziers(self, index curve):
        """Return the control points of a curve's cubics, with shape (m, 4, dims)."""
        cdef const Path* path = self.with_points(curve)
        cdef Store cubics = new_cubics(self.dims)
        cdef Store listed = new_store((3 * path.n_edges + 1) * sizeof(Span))
        cdef index count = list_cubics(path, <Span*>listed.data)
        result = empty((count, 4, self.dims), FLOAT64)
        cdef double* out = <double*>address_of(result)
        with nogil:
            write_controls(
                path, <Cubics*>cubics.data, <Span*>listed.data, count, Frame(NULL, 1), out
            )
        return result

    def search_tree(self, index curve):
        """Return what `project` needs of a curve, as an array."""
        cdef const Path* path = self.with_points(curve)
        cdef Store cubics = new_cubics(self.dims)
        result = empty(tree_doubles(path), FLOAT64)
        cdef Tree tree = view_tree(path, <double*>address_of(result))
        if path.n_spans:
            with nogil:
                write_controls(
                    path, <Cubics*>cubics.data, path.spans, path.n_spans, own_frame(path),
                    tree.controls,
                )
                grow_branch(tree, 0, path.n_spans)
        return result

    def project(
        self, index curve, search_tree, const double[:, ::1] points not None, double[::1] s not None
    ):
        """Write to `s` the arc length of the curve's nearest point to each of `points`."""
        cdef const Path* path = self.with_points(curve)
        require(search_tree.dtype == FLOAT64 and search_tree.shape == (tree_doubles(path),))
        require(points.shape[0] == s.shape[0] and points.shape[1] == self.dims)
        cdef Tree tree = view_tree(path, <double*>address_of(search_tree))
        cdef Store cubics = new_cubics(self.dims)
        cdef Store scratch = new_store(2 * self.dims * sizeof(double))
        cdef index i
        with nogil:
            for i in range(s.shape[0]):
                s[i] = project(
                    path, tree, <Cubics*>cubics.data, &points[i, 0], <double*>scratch.data
                )
