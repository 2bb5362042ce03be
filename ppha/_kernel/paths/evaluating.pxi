# Points, tangents and curvatures at arc lengths.

# After a step as small as this, Halley's method errs by about a tenth of its cube.
cdef double LAST_STEP = 1e-3
# A speed below this share of the span's largest is rounding: the curve has stopped, at a cusp.
cdef double STANDSTILL = 1e-7

cdef enum:
    MOST_STEPS = 8  # only the span that holds a cusp needs over three

# Where the outputs go. Any of the three may be NULL.
ctypedef struct Outputs:
    double* points
    index width  # of a row of points, which may have room for carried columns
    double* tangents
    double* curvatures


cdef inline Outputs from_row(Outputs out, index row, index dims) noexcept nogil:
    if out.points:
        out.points += row * out.width
    if out.tangents:
        out.tangents += row * dims
    if out.curvatures:
        out.curvatures += row
    return out


cdef inline double on_curve(const Path* path, double s) noexcept nogil:
    """Bring an arc length into 0 … length: round a ring, or else to the nearer end."""
    if 0 <= s < path.length:
        return s
    if path.closed:
        s = fmod(s, path.length)
        s += path.length if s < 0 else 0
    return clip(s, 0, path.length)


cdef index load_arc_lengths(
    const Path* path, Cubics* cubics, const double* s, index count, index number
) noexcept nogil:
    """Load the span of each, with a first guess at t. Return the last, as the next `number`."""
    cdef index lane
    cdef double along
    cdef const Span* span
    cdef Path own = path[0]  # a copy, which the compiler knows that no store changes
    for lane in range(count):
        along = on_curve(&own, s[lane])
        number = find_span(&own, along, number)
        span = &own.spans[number]
        load_span(cubics, lane, span)
        cubics.distance[lane] = along - span.start
        cubics.length[lane] = span[1].start - span.start
    expand(path, cubics, count)
    for lane in range(count, cubics.n_lanes):
        cubics.distance[lane] = 0
        cubics.length[lane] = 1
    return number


cdef void find_parameters(Cubics* cubics, double unit) noexcept nogil:
    """Find the t at each distance. A lane stops on its own, so the others do not change it."""
    cdef index lane, n_moving
    cdef double t, better
    cdef int _step
    for lane in range(cubics.n_lanes):
        cubics.t[lane] = cubics.distance[lane] / cubics.length[lane]
        cubics.step[lane] = 1 if cubics.t[lane] * (1 - cubics.t[lane]) > 0 else 0  # ends are exact
    for _step in range(MOST_STEPS):
        n_moving = 0
        for lane in range(cubics.n_lanes):
            t = cubics.t[lane]
            better = closer_to(quartic_of(cubics, lane), t, cubics.distance[lane] * unit)
            cubics.t[lane] = better if cubics.step[lane] > LAST_STEP else t
            cubics.step[lane] = fabs(cubics.t[lane] - t)
            n_moving += cubics.step[lane] > LAST_STEP
        if not n_moving:
            return


cdef void differentiate(const Path* path, Cubics* cubics) noexcept nogil:
    """Find each lane's position and two derivatives at its t, and the inverse of its speed."""
    cdef index lane, k
    cdef double scale = path.scale, t, c1, c2, c3
    cdef Axis* axis
    for lane in range(cubics.n_lanes):
        cubics.inverse[lane] = 0
    for k in range(path.dims):
        axis = axis_of(cubics, k)
        for lane in range(cubics.n_lanes):
            t, c1, c2, c3 = cubics.t[lane], axis.c1[lane], axis.c2[lane], axis.c3[lane]
            axis.position[lane] = (
                axis.point[lane] + scale * (axis.c0[lane] + t * (c1 + t * (c2 + t * c3)))
            )
            axis.velocity[lane] = c1 + t * (2 * c2 + t * 3 * c3)
            axis.acceleration[lane] = 2 * c2 + t * 6 * c3
            cubics.inverse[lane] += axis.velocity[lane] * axis.velocity[lane]
    for lane in range(cubics.n_lanes):
        cubics.inverse[lane] = 1 / sqrt(cubics.inverse[lane])


cdef void find_plane_curvatures(Cubics* cubics, double unit) noexcept nogil:
    cdef const Axis* x = axis_of(cubics, 0)
    cdef const Axis* y = axis_of(cubics, 1)
    cdef double cross, inverse
    cdef index lane
    for lane in range(cubics.n_lanes):
        cross = x.velocity[lane] * y.acceleration[lane] - y.velocity[lane] * x.acceleration[lane]
        inverse = cubics.inverse[lane]
        cubics.curvature[lane] = cross * inverse * inverse * inverse * unit


cdef void find_space_curvatures(Cubics* cubics, index dims, double unit) noexcept nogil:
    """Take the size of the acceleration across the tangent, over the square of the speed."""
    cdef double along[LANES]
    cdef double across, inverse
    cdef const Axis* axis
    cdef index lane, k
    for lane in range(cubics.n_lanes):
        along[lane] = 0
        cubics.curvature[lane] = 0
    if dims == 1:
        return
    for k in range(dims):
        axis = axis_of(cubics, k)
        for lane in range(cubics.n_lanes):
            along[lane] += axis.acceleration[lane] * (axis.velocity[lane] * cubics.inverse[lane])
    for k in range(dims):
        axis = axis_of(cubics, k)
        for lane in range(cubics.n_lanes):
            across = (
                axis.acceleration[lane] - along[lane] * (axis.velocity[lane] * cubics.inverse[lane])
            )
            cubics.curvature[lane] += across * across
    for lane in range(cubics.n_lanes):
        inverse = cubics.inverse[lane]
        cubics.curvature[lane] = sqrt(cubics.curvature[lane]) * inverse * inverse * unit


cdef inline bint stands_still(const Cubics* cubics, index lane) noexcept nogil:
    cdef double inverse = STANDSTILL * cubics.inverse[lane]
    cdef double largest = (  # about the square of the largest speed in the span
        cubics.quartic[0][lane] + fabs(cubics.quartic[2][lane]) + cubics.quartic[4][lane]
    )
    return not largest * inverse * inverse < 1


cdef void turn_at_cusp(const Path* path, Cubics* cubics, index lane) noexcept nogil:
    """Where there is no velocity, leave along the acceleration, or else along the edge."""
    cdef double way = -1 if cubics.t[lane] == 1 else 1  # the end of a curve only arrives
    cdef double pull = 0, squared = 0
    cdef Axis* axis
    cdef index k
    for k in range(path.dims):
        pull += axis_of(cubics, k).acceleration[lane] * axis_of(cubics, k).acceleration[lane]
    for k in range(path.dims):
        axis = axis_of(cubics, k)
        if pull > 0:
            axis.velocity[lane] = way * axis.acceleration[lane]
        else:
            axis.velocity[lane] = axis.chord[lane] * path.unit
        squared += axis.velocity[lane] * axis.velocity[lane]
    cubics.inverse[lane] = 1 / sqrt(squared)
    cubics.curvature[lane] = INFINITY


cdef void leave_curve(const Path* path, Cubics* cubics, index lane, double s) noexcept nogil:
    """Mend a lane at or beyond an end: an open curve goes straight on. Only numbers have values."""
    cdef const double* end = vertex_at(path, 0 if s < 0 else path.n_edges)
    cdef double beyond = s - on_curve(path, s)
    cdef Axis* axis
    cdef index k
    if not fabs(s) < INFINITY:
        cubics.inverse[lane] = cubics.curvature[lane] = NAN
        for k in range(path.dims):
            axis_of(cubics, k).position[lane] = NAN
    elif not path.closed:
        for k in range(path.dims):
            axis = axis_of(cubics, k)
            axis.position[lane] = end[k] + beyond * (axis.velocity[lane] * cubics.inverse[lane])
        if beyond != 0:
            cubics.curvature[lane] = 0


cdef void mend_lanes(const Path* path, Cubics* cubics, const double* s, index count) noexcept nogil:
    """Deal with the rare lanes: at a cusp, or not inside the curve."""
    cdef index lane, n_cusps = 0, n_outside = 0
    cdef double length = path.length
    for lane in range(cubics.n_lanes):
        n_cusps += (lane < count) & stands_still(cubics, lane)
    if n_cusps:
        for lane in range(count):
            if stands_still(cubics, lane):
                turn_at_cusp(path, cubics, lane)
    for lane in range(count):
        n_outside += not ((0 <= s[lane]) & (s[lane] < length))
    if n_outside:
        for lane in range(count):
            if not 0 <= s[lane] < length:
                leave_curve(path, cubics, lane, s[lane])


cdef void store_lanes(Cubics* cubics, index dims, index count, Outputs out) noexcept nogil:
    cdef index lane, k
    cdef const Axis* axis
    for k in range(dims):
        axis = axis_of(cubics, k)
        if out.points:
            for lane in range(count):
                out.points[lane * out.width + k] = axis.position[lane]
        if out.tangents:
            for lane in range(count):
                out.tangents[lane * dims + k] = axis.velocity[lane] * cubics.inverse[lane]
    if out.curvatures:
        memcpy(out.curvatures, cubics.curvature, count * sizeof(double))


cdef void load_lone_point(
    const Path* path, Cubics* cubics, const double* s, index count
) noexcept nogil:
    """A curve that never moves stays at its point, with a tangent of zero. With no point, NaN."""
    cdef bint has_point = path.n_edges == 0
    cdef index lane, k
    cdef double zero
    for lane in range(count):
        zero = 0 if has_point and fabs(s[lane]) < INFINITY else NAN
        cubics.inverse[lane] = cubics.curvature[lane] = zero
        for k in range(path.dims):
            axis_of(cubics, k).position[lane] = vertex_at(path, 0)[k] + zero if has_point else NAN
            axis_of(cubics, k).velocity[lane] = 0


cdef void step_left(Cubics* cubics, const double* distances, index count) noexcept nogil:
    """Move the positions in the plane across their tangents."""
    cdef Axis* x = axis_of(cubics, 0)
    cdef Axis* y = axis_of(cubics, 1)
    cdef index lane
    cdef double distance
    for lane in range(count):
        distance = distances[lane] if fabs(distances[lane]) < INFINITY else NAN
        x.position[lane] -= distance * (y.velocity[lane] * cubics.inverse[lane])
        y.position[lane] += distance * (x.velocity[lane] * cubics.inverse[lane])


cdef index evaluate_lanes(
    const Path* path, Cubics* cubics, const double* s, index count, index span, bint with_curvatures
) noexcept nogil:
    """Fill the lanes at these arc lengths. Return the last one's span, as the next guess."""
    if not path.n_spans:
        load_lone_point(path, cubics, s, count)
        return 0
    span = load_arc_lengths(path, cubics, s, count, span)
    find_parameters(cubics, path.unit)
    differentiate(path, cubics)
    if with_curvatures and path.dims == 2:
        find_plane_curvatures(cubics, path.unit)
    elif with_curvatures:
        find_space_curvatures(cubics, path.dims, path.unit)
    mend_lanes(path, cubics, s, count)
    return span


cdef Place place_in(const Path* path, Cubics* cubics, index span, double s) noexcept nogil:
    """Return the place of an arc length in its span."""
    if not path.spans[span].start < s < path.spans[span + 1].start:
        return Place(span=span, t=s > path.spans[span].start)
    load_arc_lengths(path, cubics, &s, 1, span)
    find_parameters(cubics, path.unit)
    return Place(span=span, t=cubics.t[0])
