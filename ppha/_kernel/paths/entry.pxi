# The entry points. They check every size that the loops rely on.


cdef index longest_run(const index* offsets, index n_curves, index n_rows) except -1:
    """Check offsets into so many rows, which need not start at 0. Return their largest step."""
    cdef index longest = 0, i
    require(n_curves >= 0 and offsets[0] >= 0 and offsets[n_curves] <= n_rows)
    for i in range(n_curves):
        require(offsets[i] <= offsets[i + 1])
        longest = max(longest, offsets[i + 1] - offsets[i])
    return longest


# The arrays of a whole batch, as `Splines` describes them.
ctypedef struct Batch:
    index dims
    const double* points
    const index* offsets
    const flag* closed
    const flag* corners
    const double* tangents
    double* stations
    double* lengths


cdef inline const double* unless_free(const double* tangent) noexcept nogil:
    return tangent if tangent[0] == tangent[0] else NULL


cdef Given curve_of(const Batch* batch, index curve) noexcept nogil:
    cdef index first = batch.offsets[curve], dims = batch.dims
    cdef Given given = Given(
        points=batch.points + first * dims, n_points=batch.offsets[curve + 1] - first,
        corners=NULL, first_tangent=NULL, last_tangent=NULL,
    )
    if batch.corners:
        given.corners = batch.corners + first
    if batch.tangents:
        given.first_tangent = unless_free(batch.tangents + 2 * curve * dims)
        given.last_tangent = unless_free(batch.tangents + (2 * curve + 1) * dims)
    return given


@cython.final
cdef class Splines:
    """The curves of a batch from `first` up to `stop`, fitted. Nothing changes after that.

    Curve i is `points[offsets[i]:offsets[i + 1]]`, and a ring repeats its first point.
    `corners` has a flag for each point, and `tangents` two unit vectors for each curve, or NaN.
    Either may be None. Each point's arc length is written to `stations`, and each curve's to
    `lengths`. The methods number these curves from 0.
    """

    cdef Store tables  # holds the paths, then their edges, and then their stops
    cdef SpanList spans
    cdef Path* paths
    cdef double* edges
    cdef index* stops
    cdef index n_curves, dims

    def __cinit__(
        self, index first, index stop, points not None, offsets not None, closed not None, corners,
        tangents, stations not None, lengths not None,
    ):
        n_rows, dims = points.shape
        n_curves = len(closed)
        cdef Batch batch = Batch(
            dims=dims,
            points=<double*>data_of(points, FLOAT64, (n_rows, dims), False),
            offsets=<index*>data_of(offsets, INTP, (n_curves + 1,), False),
            closed=<flag*>data_of(closed, BOOL, (n_curves,), False),
            corners=<flag*>data_of(corners, BOOL, (n_rows,), False),
            tangents=<double*>data_of(tangents, FLOAT64, (n_curves, 2, dims), False),
            stations=<double*>data_of(stations, FLOAT64, (n_rows,), True),
            lengths=<double*>data_of(lengths, FLOAT64, (n_curves,), True),
        )
        require(dims > 0 and 0 <= first <= stop <= n_curves)
        cdef index longest = longest_run(batch.offsets + first, stop - first, n_rows)
        cdef index n_points = batch.offsets[stop] - batch.offsets[first]
        cdef index n_stops = n_points if batch.corners else 2 * (stop - first)
        self.allocate(stop - first, n_points, dims, n_stops)
        cdef Workspace work
        _memory = allocate_workspace(&work, longest, dims)
        with nogil:
            self.fit_each(&batch, first, &work)
        self.settle_spans()

    cdef int fit_each(self, const Batch* batch, index first, const Workspace* work) except -1 nogil:
        cdef double* edges = self.edges
        cdef index* stops = self.stops
        cdef Path* path
        cdef Given given
        cdef index curve
        for curve in range(first, first + self.n_curves):
            given = curve_of(batch, curve)
            path = &self.paths[curve - first]
            path.edges = edges
            path.stops = stops
            path.dims = self.dims
            path.closed = batch.closed[curve]
            fit(path, &given, work, self.spans, batch.stations + batch.offsets[curve])
            if not path.length < INFINITY:
                raise ValueError("points must span a length that is finite")
            batch.lengths[curve] = path.length
            edges += (path.n_edges + 1) * edge_width(self.dims)
            stops += path.n_stops
        return 0

    cdef int allocate(self, index n_curves, index n_points, index dims, index n_stops) except -1:
        self.n_curves = n_curves
        self.dims = dims
        cdef index n_doubles = (n_points + 1) * edge_width(dims)
        self.tables = new_store(
            n_curves * sizeof(Path) + n_doubles * sizeof(double) + n_stops * sizeof(index)
        )
        self.paths = <Path*>self.tables.data
        self.edges = <double*>(self.paths + n_curves)
        self.stops = <index*>(self.edges + n_doubles)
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

    def near_repeat(self):
        """Return the first curve that has a near repeat, with that point, or else None."""
        cdef const Path* path
        cdef index curve, k
        for curve in range(self.n_curves):
            path = &self.paths[curve]
            if path.near_repeat:
                return curve, [vertex_at(path, path.near_repeat)[k] for k in range(self.dims)]
        return None

    def evaluate(self, index first, offsets not None, s not None, points, tangents, curvatures):
        """Evaluate curve `first + i` at the rows of `s` from offsets[i] to offsets[i + 1].

        Write the same rows of the last three arguments, but for those that are None.
        """
        cdef index n_rows = len(s), n_curves = len(offsets) - 1, i
        cdef index width = self.dims if points is None else points.shape[1]
        cdef const index* bounds = <index*>data_of(offsets, INTP, (n_curves + 1,), False)
        cdef const double* along = <double*>data_of(s, FLOAT64, (n_rows,), False)
        cdef Outputs out = Outputs(
            points=<double*>data_of(points, FLOAT64, (n_rows, width), True),
            width=width,
            tangents=<double*>data_of(tangents, FLOAT64, (n_rows, self.dims), True),
            curvatures=<double*>data_of(curvatures, FLOAT64, (n_rows,), True),
        )
        require(width >= self.dims)
        longest_run(bounds, n_curves, n_rows)
        self.require_curves(first, first + n_curves)
        for i in range(n_curves):
            if bounds[i] < bounds[i + 1]:
                self.with_points(first + i)
        cdef Store cubics = new_cubics(self.dims)
        with nogil:
            for i in range(n_curves):
                evaluate(
                    &self.paths[first + i], <Cubics*>cubics.data, along + bounds[i],
                    bounds[i + 1] - bounds[i], from_row(out, bounds[i], self.dims),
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
                choose_direction(tree.boxes, tree.controls, path.n_spans)
                grow_branch(tree, 0, path.n_spans)
        return result

    def project(
        self, index curve, search_tree not None, const double[:, ::1] points not None,
        double[::1] s not None,
    ):
        """Write to `s` the arc length of the curve's nearest point to each of `points`."""
        cdef const Path* path = self.with_points(curve)
        require(points.shape[0] == s.shape[0] and points.shape[1] == self.dims)
        cdef Tree tree = view_tree(
            path, <double*>data_of(search_tree, FLOAT64, (tree_doubles(path),), False)
        )
        cdef Store cubics = new_cubics(self.dims)
        cdef Store scratch = new_store(2 * self.dims * sizeof(double))
        cdef index i
        with nogil:
            for i in range(s.shape[0]):
                s[i] = project(
                    path, tree, <Cubics*>cubics.data, &points[i, 0], <double*>scratch.data
                )
