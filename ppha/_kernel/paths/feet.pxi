# The foot of a point is where it is projected to: an arc length, and the offset from there.

ctypedef struct Foot:
    double s
    double offset

cdef Foot NO_FOOT = Foot(s=NAN, offset=NAN)


cdef inline Foot nearer_foot(Foot foot, Foot other) noexcept nogil:
    """The first wins a tie, and also if the other is NO_FOOT."""
    if fabs(other.offset) < fabs(foot.offset):
        return other
    return foot


cdef double size_of(const double* vector, index dims, double unit) noexcept nogil:
    """Return the length of a vector, however far that is from 1 / unit."""
    cdef double squared = 0, largest = 0
    cdef index k
    for k in range(dims):
        squared += (vector[k] * unit) * (vector[k] * unit)
        largest = greater(fabs(vector[k]), largest)
    if squares_safely(squared) or not 0 < largest < INFINITY or unit == unit_for(largest):
        return sqrt(squared) / unit
    return size_of(vector, dims, unit_for(largest))


cdef void look_at(const Path* path, Cubics* cubics, Place first, Place second) noexcept nogil:
    """Put the positions and the derivatives at two places in the first two lanes."""
    cdef index lane
    load_span(cubics, 0, &path.spans[first.span])
    load_span(cubics, 1, &path.spans[second.span])
    expand(path, cubics, 2)
    for lane in range(WIDEST_VECTOR):
        cubics.t[lane] = second.t if lane else first.t
    differentiate(path, cubics)
    for lane in range(2):
        if not cubics.inverse[lane] < INFINITY:  # any speed at all tells which way it turns
            turn_at_cusp(path, cubics, lane)


cdef inline double tangent_in_lane(Cubics* cubics, index lane, index axis) noexcept nogil:
    return axis_of(cubics, axis).velocity[lane] * cubics.inverse[lane]


cdef bint is_to_right(Cubics* cubics, const double* away) noexcept nogil:
    """Tell the side of a point. The lanes look both ways from its foot, and it is `away`."""
    # Outside a sharp corner, either tangent alone could put a point on the wrong side.
    cdef double along_x = tangent_in_lane(cubics, 0, 0) + tangent_in_lane(cubics, 1, 0)
    cdef double along_y = tangent_in_lane(cubics, 0, 1) + tangent_in_lane(cubics, 1, 1)
    return along_x * away[1] < along_y * away[0]


cdef inline Foot signed_foot(
    const Path* path, Cubics* cubics, double s, const double* away
) noexcept nogil:
    cdef double distance = size_of(away, path.dims, path.unit)
    cdef bint is_right = path.dims == 2 and path.n_spans and is_to_right(cubics, away)
    return Foot(s=s, offset=-distance if is_right else distance)


cdef inline double* away_from_vertex(
    const Path* path, Cubics* cubics, index vertex, const double* point
) noexcept nogil:
    cdef double* away = <double*>after_cubics(cubics, path.dims)
    cdef index k
    for k in range(path.dims):
        away[k] = point[k] - vertex_at(path, vertex)[k]
    return away


cdef Foot foot_on_lone_point(const Path* path, Cubics* cubics, const double* point) noexcept nogil:
    if path.n_edges < 0:
        return NO_FOOT
    return signed_foot(path, cubics, 0, away_from_vertex(path, cubics, 0, point))


cdef Foot foot_at(
    const Path* path, Cubics* cubics, Place place, const double* point
) noexcept nogil:
    """Return the foot at a place where the distance stops falling."""
    if place.t >= 1 and span_beside(path, place.span, 1) >= 0:
        place = Place(span=span_beside(path, place.span, 1), t=0)
    cdef index before = span_beside(path, place.span, -1) if place.t == 0 else -1, k
    look_at(path, cubics, place, place if before < 0 else Place(span=before, t=1))
    cdef double* away = away_from_vertex(path, cubics, path.n_edges, point)
    if place.t < 1:
        for k in range(path.dims):
            away[k] = point[k] - axis_of(cubics, k).position[0]
    cdef double s = on_curve(path, arc_length_in_lane(path, cubics, place))
    return signed_foot(path, cubics, s, away)


cdef Foot foot_beyond(
    const Path* path, Cubics* cubics, bint is_last, const double* point
) noexcept nogil:
    """Return the foot on the tangent beyond an end, or NO_FOOT if the point is not beyond it."""
    cdef Place end = Place(span=path.n_spans - 1, t=1) if is_last else Place(span=0, t=0)
    cdef double* away = away_from_vertex(path, cubics, path.n_edges if is_last else 0, point)
    cdef double beyond = 0
    cdef index k
    look_at(path, cubics, end, end)
    if stands_still(cubics, 0):  # as `evaluate` would
        turn_at_cusp(path, cubics, 0)
        turn_at_cusp(path, cubics, 1)
    for k in range(path.dims):
        beyond += away[k] * tangent_in_lane(cubics, 0, k)
    if not 0 < (beyond if is_last else -beyond) < INFINITY:
        return NO_FOOT
    for k in range(path.dims):
        away[k] -= beyond * tangent_in_lane(cubics, 0, k)
    return signed_foot(path, cubics, beyond + (path.length if is_last else 0), away)


cdef Foot extended_foot(
    const Path* path, Cubics* cubics, Place place, const double* point, bint extends
) noexcept nogil:
    """As `foot_at`, but from an end go on along its tangent, if the curve `extends`."""
    cdef Foot foot = foot_at(path, cubics, place, point), beyond
    if extends and not 0 < foot.s < path.length:
        beyond = foot_beyond(path, cubics, foot.s > 0, point)
        if beyond.s == beyond.s:
            return beyond
    return foot
