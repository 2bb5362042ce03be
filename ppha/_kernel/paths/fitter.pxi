# Fit a batch of curves, and lay their tables out one after another.

# The arrays of a batch, as `fit` describes them.
ctypedef struct Batch:
    index dims
    const double* points
    const index* offsets
    const flag* closed
    const flag* hides_last
    const flag* corners
    const double* tangents
    bint is_single
    double* stations


cdef inline const double* unless_free(const double* tangent) noexcept nogil:
    return tangent if tangent[0] == tangent[0] else NULL


cdef Given curve_of(const Batch* batch, index curve) noexcept nogil:
    cdef index first = batch.offsets[curve], dims = batch.dims
    cdef Given given = Given(
        points=batch.points + first * dims, n_points=batch.offsets[curve + 1] - first,
        corners=NULL, first_tangent=NULL, last_tangent=NULL, is_single=batch.is_single,
    )
    if batch.corners:
        given.corners = batch.corners + first
    if batch.tangents:
        given.first_tangent = unless_free(batch.tangents + 2 * curve * dims)
        given.last_tangent = unless_free(batch.tangents + (2 * curve + 1) * dims)
    return given


cdef int fit_each(
    Splines splines, const Batch* batch, const Workspace* work, double* edges, index* stops,
    SpanList spans,
) except -1 nogil:
    cdef Path* path
    cdef Given given
    cdef index curve, n_spans = 0
    for curve in range(splines.n_curves):
        given = curve_of(batch, curve)
        path = &splines.paths[curve]
        path.edges, path.stops, path.dims = edges, stops, batch.dims
        path.closed = batch.closed[curve]
        path.hides_last = batch.hides_last != NULL and batch.hides_last[curve]
        fit_path(path, &given, work, spans, batch.stations + batch.offsets[curve])
        if not path.length < INFINITY:
            raise ValueError("points must span a length that is finite")
        edges += (path.n_edges + 1) * edge_width(batch.dims)
        stops += path.n_stops
    for curve in range(splines.n_curves):  # the spans may have moved as their list grew
        splines.paths[curve].spans = spans.at(n_spans)
        n_spans += splines.paths[curve].n_spans + 1
    return 0


def fit(
    points not None, offsets not None, closed not None, hides_last, corners, tangents,
    bint is_single, stations not None, guard,
):
    """Return the `Splines` through points[offsets[i]:offsets[i + 1]]. A ring repeats its first.

    `closed` and `hides_last` have a flag for each curve, `corners` one for each point, and
    `tangents` two unit vectors for each curve, or NaN. The last three may be None. Each point's arc
    length is written to `stations`. Cusps take many spans, so `guard` is asked as those grow.
    """
    cdef index n_rows = len(points), dims = points.shape[1], n_curves = len(closed)
    cdef Batch batch = Batch(
        dims=dims,
        points=<double*>data_of(points, FLOAT64, n_rows * dims, False),
        offsets=<index*>data_of(offsets, INTP, n_curves + 1, False),
        closed=<flag*>data_of(closed, BOOL, n_curves, False),
        hides_last=<flag*>data_of(hides_last, BOOL, n_curves, False),
        corners=<flag*>data_of(corners, BOOL, n_rows, False),
        tangents=<double*>data_of(tangents, FLOAT64, n_curves * 2 * dims, False),
        is_single=is_single,
        stations=<double*>data_of(stations, FLOAT64, n_rows, True),
    )
    require(dims > 0)
    cdef Workspace work
    _memory = allocate_workspace(&work, longest_run(batch.offsets, n_curves, n_rows), dims)

    cdef index n_points = batch.offsets[n_curves] - batch.offsets[0]
    cdef index n_doubles = (n_points + 1) * edge_width(dims)
    cdef index n_stops = n_points if batch.corners else 2 * n_curves
    cdef Store tables = new_aligned_store(n_doubles * sizeof(double) + n_stops * sizeof(index))
    cdef double* edges = <double*>tables.data
    cdef SpanList spans = SpanList.__new__(SpanList)
    # Two for each point is ample for a smooth curve.
    spans.store = new_store((2 * n_points + LANES) * sizeof(Span), guard)
    cdef Splines splines = new_splines(n_curves, dims, [tables, spans.store])
    with nogil:
        fit_each(splines, &batch, &work, edges, <index*>(edges + n_doubles), spans)
    return splines
