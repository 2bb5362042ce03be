# From a curve's points to its tables: the edges by the rule, and then the spans with their lengths.

cdef double SMALLEST_DOUBLE = 5e-324

cdef enum:
    # Each halving towards a cusp leaves a quarter of the length, so these leave about 1e-8.
    MOST_HALVINGS = 13

# One curve, as it was given.
ctypedef struct Given:
    const double* points
    index n_points
    const flag* corners  # or NULL
    const double* first_tangent  # or NULL
    const double* last_tangent  # or NULL
    bint is_single  # the points have been float32

# Scratch for one curve.
ctypedef struct Workspace:
    Cubics* cubics
    double* arc
    index* vertex_of  # for each given point
    index* first_span  # for each vertex
    flag* is_corner  # for each vertex


cdef int take_vertices(Path* path, const Given* given, const Workspace* work) except -1 nogil:
    """Choose the curve's unit, and copy its points to the edges, but for the repeats."""
    cdef index dims = path.dims, n_points = given.n_points, n_vertices = 0, row = 0, stop, k
    cdef const double* points = given.points
    cdef Extent extent = extent_of(points, n_points, dims)
    cdef double gap = repeat_gap(extent, given.is_single)
    cdef double* vertex = vertex_at(path, 0)
    cdef index* vertex_of = work.vertex_of
    cdef const double* kept
    path.unit = unit_for(extent.longest)
    path.scale = 1 / path.unit
    path.rounding = DBL_EPSILON * extent.farthest
    while row < n_points:
        stop = next_vertex(points, row, n_points, dims, gap)
        kept = points + kept_row(row, stop, n_points) * dims
        for k in range(dims):
            vertex[k] = kept[k]
        while row < stop:
            vertex_of[row] = n_vertices
            row += 1
        vertex += edge_width(dims)
        n_vertices += 1
        if n_vertices % LANES == 0:
            spend(&work.cubics.work, LANES)
    path.n_edges = n_vertices - 1
    return 0


cdef void take_corners(const Given* given, const Workspace* work) noexcept nogil:
    """A vertex is a corner if any of its points is."""
    cdef index row
    memset(work.is_corner, 0, given.n_points)
    for row in range(given.n_points if given.corners else 0):
        work.is_corner[work.vertex_of[row]] |= given.corners[row]


cdef int fit_arc(
    Path* path, const Given* given, const Workspace* work, index first, index n_edges, bint is_ring
) except -1 nogil:
    """Apply the rule to the edges from `first` on, which may go past the seam of a ring."""
    cdef Arc arc = new_arc(work.arc, n_edges, path.dims, is_ring)
    cdef index dims = path.dims, to_seam = path.n_edges - first, i, k
    cdef double* row
    cdef double squared
    for k in range(dims):
        for i in range(n_edges):
            row = vertex_at(path, first + i if i < to_seam else i - to_seam)
            arc.directions[k * arc.pitch + i] = (row[edge_width(dims) + k] - row[k]) * path.unit
        spend(&work.cubics.work, n_edges)
    apply_rule(
        &arc,
        given.first_tangent if first == 0 else NULL,
        given.last_tangent if n_edges == to_seam else NULL,
        &work.cubics.work,
    )
    for i in range(n_edges):
        row = edge_at(path, first + i if i < to_seam else i - to_seam)
        row[FORTH] = arc.forth[i]
        row[BACK] = arc.back[i + 1]
    for k in range(dims):
        for i in range(n_edges):
            row = edge_at(path, first + i if i < to_seam else i - to_seam)
            squared = arc.lengths[i] * arc.lengths[i]
            row[POINT + dims + k] = squared * arc.moments[k * arc.pitch + i]
            row[POINT + 2 * dims + k] = squared * arc.moments[k * arc.pitch + i + 1]
        spend(&work.cubics.work, n_edges)
    return 0


cdef int fit_edges(Path* path, const Given* given, const Workspace* work) except -1 nogil:
    """Cut the curve into arcs at its corners, and fit each."""
    cdef cutting.Cutter cutter = cutting.cutter_of(
        0, path.n_edges + 1, path.closed, True, work.is_corner if given.corners else NULL
    )
    path.has_smooth_seam = cutter.is_whole_ring or cutter.shift > 0
    while cutting.next_piece(&cutter):
        fit_arc(
            path, given, work, cutting.vertex_at(&cutter, cutter.start), cutter.end - cutter.start,
            cutter.is_whole_ring,
        )
    return 0


@cython.final
cdef class SpanList:
    """The spans of all the curves so far."""

    cdef Store store
    cdef index count
    cdef double length  # of the curve in hand, up to here

    cdef inline int reserve(self, index n_more) except -1 nogil:
        return self.store.reserve((self.count + n_more) * sizeof(Span))

    cdef inline Span* at(self, index number) noexcept nogil:
        return <Span*>self.store.data + number

    cdef inline void append(self, index edge, double low, double length) noexcept nogil:
        # Every span starts later than the last, so that a vertex's station finds that vertex.
        cdef double least = greater(DBL_EPSILON * self.length, SMALLEST_DOUBLE)
        self.at(self.count)[0] = Span(start=self.length, low=low, edge=edge)
        self.count += 1
        self.length += greater(length, least)

    cdef int append_halves(
        self, Quartic whole, index edge, double low, double high, double scale, int depth
    ) except -1 nogil:
        """Append a rough cubic, halved until each part is smooth enough."""
        cdef double middle = (low + high) / 2
        if depth == MOST_HALVINGS or not roughness(whole) > 0:
            self.reserve(LANES + 1)  # keeps room for the other lanes
            self.append(edge, low, scale * length_to(whole, 1))
            return 0
        self.append_halves(half_from(whole, 0), edge, low, middle, scale, depth + 1)
        return self.append_halves(half_from(whole, 0.5), edge, middle, high, scale, depth + 1)


cdef int measure_spans(
    const Path* path, Cubics* cubics, index count, SpanList spans
) except -1 nogil:
    """Append the spans of the cubics that are loaded."""
    cdef index lane
    expand(path, cubics, count)
    for lane in range(cubics.n_lanes):
        cubics.length[lane] = length_to(quartic_of(cubics, lane), 1)
        cubics.roughness[lane] = roughness(quartic_of(cubics, lane))
    spans.reserve(count)
    for lane in range(count):
        if cubics.roughness[lane] > 0:
            spans.append_halves(
                quartic_of(cubics, lane), cubics.edge[lane], cubics.low[lane], cubics.high[lane],
                path.scale, 0,
            )
        else:
            spans.append(cubics.edge[lane], cubics.low[lane], path.scale * cubics.length[lane])
    return spend(&cubics.work, count * path.dims)


cdef int measure_edges(Path* path, Cubics* cubics, SpanList spans) except -1 nogil:
    """Cut every edge into spans. `path.spans` holds until more are appended."""
    cdef index first = spans.count, count = 0, edge, k
    cdef double cuts[4]
    spans.length = 0
    path.n_cubics = 0
    for edge in range(path.n_edges):
        for k in range(cut_edge(edge_at(path, edge), cuts)):
            load_lane(cubics, count, edge, cuts[k], cuts[k + 1])
            count += 1
        if count + 3 > LANES or edge == path.n_edges - 1:
            measure_spans(path, cubics, count, spans)
            path.n_cubics += count
            count = 0
    path.n_spans = spans.count - first
    path.length = spans.length
    path.rounding += DBL_EPSILON * path.length
    spans.reserve(1)
    spans.append(path.n_edges, 0, 0)
    path.spans = spans.at(first)
    return 0


cdef void mark_vertices(
    Path* path, const Given* given, const Workspace* work, double* stations
) noexcept nogil:
    """Write the curve's stops, and the station of each given point."""
    cdef index number, vertex, row
    for number in range(path.n_spans, -1, -1):
        work.first_span[path.spans[number].edge] = number
    work.is_corner[0] = work.is_corner[path.n_edges] = True
    path.n_stops = 0
    for vertex in range(path.n_edges + 1):
        if work.is_corner[vertex]:
            path.stops[path.n_stops] = work.first_span[vertex]
            path.n_stops += 1
    for row in range(given.n_points):
        stations[row] = path.spans[work.first_span[work.vertex_of[row]]].start


cdef int fit_path(
    Path* path, const Given* given, const Workspace* work, SpanList spans, double* stations
) except -1 nogil:
    """Fill a path, of which `edges`, `stops`, `dims` and `closed` are set. It may have no point."""
    path.has_smooth_seam = False
    take_vertices(path, given, work)
    take_corners(given, work)
    if path.n_edges > 0:
        fit_edges(path, given, work)
    measure_edges(path, work.cubics, spans)
    if given.n_points:
        mark_vertices(path, given, work, stations)
    else:
        path.n_stops = 0
    return 0


cdef Store allocate_workspace(Workspace* work, index n_points, index dims):
    """Set up scratch for curves of up to so many points. Return its memory, to keep it alive."""
    cdef index arc_bytes = arc_doubles(n_points, dims) * sizeof(double)
    cdef index vertex_bytes = n_points * (2 * sizeof(index) + sizeof(flag))
    cdef Store store = new_cubics(dims, arc_bytes + vertex_bytes)
    work.cubics = <Cubics*>store.data
    work.arc = <double*>after_cubics(work.cubics, dims)
    work.vertex_of = <index*>(<char*>work.arc + arc_bytes)
    work.first_span = work.vertex_of + n_points
    work.is_corner = <flag*>(work.first_span + n_points)
    return store
