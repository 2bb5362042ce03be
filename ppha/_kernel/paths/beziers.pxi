# Cubics as Bézier curves: four control points each, one after another. A Bézier curve lies within
# the convex hull of its control points, which is what `tolerance` and `project` rely on.

# How control points are measured: (point - origin) * unit.
ctypedef struct Frame:
    const double* origin  # or NULL
    double unit


cdef inline Frame own_frame(const Path* path) noexcept nogil:
    """Return the frame that loses no digits to a far origin, or to extreme units."""
    return Frame(origin=vertex_at(path, 0), unit=path.unit)


cdef inline double in_frame(Frame frame, double coordinate, index axis) noexcept nogil:
    return (coordinate - frame.origin[axis]) * frame.unit if frame.origin else coordinate


cdef int write_controls(
    const Path* path, Cubics* cubics, const Span* spans, index n_spans, Frame frame, double* out
) except -1 nogil:
    """Write the control points of consecutive spans. Each ends exactly where the next starts."""
    cdef index dims = path.dims, first = 0, count, lane, k
    cdef double scale = path.scale * frame.unit, point
    cdef const Axis* axis
    cdef double* controls
    while first < n_spans:
        count = min(n_spans - first, <index>LANES)
        for lane in range(count):
            load_span(cubics, lane, &spans[first + lane])
        expand(path, cubics, count)
        for lane in range(count):
            for k in range(dims):
                axis = axis_of(cubics, k)
                controls = out + (first + lane) * 4 * dims + k
                point = in_frame(frame, axis.point[lane], k)
                controls[0] = point + scale * axis.c0[lane]
                controls[dims] = point + scale * (axis.c0[lane] + axis.c1[lane] / 3)
                controls[2 * dims] = (
                    point + scale * (axis.c0[lane] + (2 * axis.c1[lane] + axis.c2[lane]) / 3)
                )
                controls[3 * dims] = point + scale * (
                    axis.c0[lane] + axis.c1[lane] + axis.c2[lane] + axis.c3[lane]
                )
                if first + lane:
                    controls[-dims] = controls[0]
        first += count
        spend(&cubics.work, count * dims)
    if n_spans and spans[n_spans].low == 0:
        for k in range(dims):
            point = vertex_at(path, spans[n_spans].edge)[k]
            out[(4 * n_spans - 1) * dims + k] = in_frame(frame, point, k)
    return 0


cdef void list_cubics(const Path* path, Span* cubics) noexcept nogil:
    """Write the curve's whole cubics as spans, with the usual extra one."""
    cdef const Span* span = path.spans
    cdef index count = 0, edge, k
    cdef double cuts[4]
    for edge in range(path.n_edges):
        for k in range(cut_edge(edge_at(path, edge), cuts)):
            while span.edge < edge or span.low < cuts[k]:
                span += 1
            cubics[count] = Span(start=span.start, low=cuts[k], edge=edge)
            count += 1
    cubics[count] = path.spans[path.n_spans]


cdef void flag_pieces(const Path* path, const Span* cubics, flag* starts_piece) noexcept nogil:
    cdef index stop = 0, i
    for i in range(path.n_cubics):
        starts_piece[i] = cubics[i].low == 0 and cubics[i].edge == path.spans[path.stops[stop]].edge
        stop += starts_piece[i]


cdef inline void blossom(
    const double* controls, index dims, double t1, double t2, double t3, double* out
) noexcept nogil:
    """Run de Casteljau's construction with one t for each round.

    With t, t, t it gives the point at t. The part of the curve from a to b has the control points
    that a, a, a and a, a, b and a, b, b and b, b, b give.
    """
    cdef double first, second, third
    cdef index k
    for k in range(dims):
        first = between(controls[k], controls[dims + k], t1)
        second = between(controls[dims + k], controls[2 * dims + k], t1)
        third = between(controls[2 * dims + k], controls[3 * dims + k], t1)
        out[k] = between(between(first, second, t2), between(second, third, t2), t3)


cdef inline double squared_distance(const double* a, const double* b, index dims) noexcept nogil:
    cdef double total = 0
    cdef index k
    for k in range(dims):
        total += (a[k] - b[k]) * (a[k] - b[k])
    return total


cdef inline double squared_gap(
    const double* point, const double* start, const double* end, index dims
) noexcept nogil:
    """Return the square of the distance from a point to a segment."""
    cdef double along = 0, total = 0, gap
    cdef index k
    for k in range(dims):
        along += (point[k] - start[k]) * (end[k] - start[k])
    along = clip(along / squared_distance(start, end, dims), 0, 1)
    for k in range(dims):
        gap = (point[k] - start[k]) - along * (end[k] - start[k])
        total += gap * gap
    return total


def beziers(Splines splines not None, bint flags_pieces):
    """Return the control points of all the cubics, in shape (m, 4, dims), and the curves' offsets.

    The third result is None, or if `flags_pieces` it tells which start at an end or a corner.
    """
    cdef index dims = splines.dims, longest = 0, curve
    offsets = empty(splines.n_curves + 1, INTP)
    cdef index* bounds = <index*>address_of(offsets)
    bounds[0] = 0
    for curve in range(splines.n_curves):
        bounds[curve + 1] = bounds[curve] + splines.paths[curve].n_cubics
        longest = max(longest, splines.paths[curve].n_cubics)
    controls = empty((bounds[splines.n_curves], 4, dims), FLOAT64)
    starts_piece = empty(bounds[splines.n_curves], BOOL) if flags_pieces else None
    cdef double* out = <double*>address_of(controls)
    cdef flag* flags = <flag*>address_of(starts_piece) if flags_pieces else NULL
    cdef Store scratch = new_cubics(dims, (longest + 1) * sizeof(Span))
    cdef Cubics* cubics = <Cubics*>scratch.data
    cdef Span* listed = <Span*>after_cubics(cubics, dims)
    cdef const Path* path
    with nogil:
        for curve in range(splines.n_curves):
            path = &splines.paths[curve]
            list_cubics(path, listed)
            if flags:
                flag_pieces(path, listed, flags + bounds[curve])
            write_controls(
                path, cubics, listed, path.n_cubics, Frame(NULL, 1), out + 4 * dims * bounds[curve]
            )
    return controls, offsets, starts_piece
