# Go along a curve from a place for as long as that gets closer to a point.
#
# The slopes come from the edges' own formula. Those of control points would be mere rounding on a
# sliver of a span, and would halt the way there.


cdef Quintic slope_in_lane(
    const Path* path, Cubics* cubics, index lane, const double* point
) noexcept nogil:
    cdef Quintic slope = zero_quintic()
    cdef const Axis* axis
    cdef double start, c1, c2, c3
    cdef index k
    for k in range(path.dims):
        axis = axis_of(cubics, k)
        start = clip((axis.point[lane] - point[k]) * path.unit, -FAR, FAR) + axis.c0[lane]
        c1, c2, c3 = axis.c1[lane], axis.c2[lane], axis.c3[lane]
        add_slope(&slope, 3 * start, c1, c1 + c2, c1 + 2 * c2 + 3 * c3)
    return slope


cdef double halt_in_span(Quintic slope, double t, index way) noexcept nogil:
    """Return where the distance stops falling from t, forth (1) or back (-1), or else infinity."""
    cdef Quintic before, ahead
    cdef index k
    if t == (way > 0):
        return INFINITY
    split(slope, t, &before, &ahead)
    if way < 0:
        for k in range(6):
            ahead.at[k] = -before.at[5 - k]
    if 0 < ahead.at[0] < -STANDSTILL * ahead.at[1]:  # at a cusp, rounding gave the slope its sign
        ahead.at[0] = 0
    return first_rise(ahead, t, way > 0, 0)


cdef inline index span_beside(const Path* path, index span, index way) noexcept nogil:
    """Return the next span or the one before, round a ring. Beyond an end there is -1."""
    span += way
    if 0 <= span < path.n_spans:
        return span
    return span - way * path.n_spans if path.closed else -1


cdef int descend(
    const Path* path, Cubics* cubics, const double* point, index way, Place* place
) except -1 nogil:
    """Move a place one way, for at most a lap."""
    cdef index spans[WIDEST_VECTOR]
    cdef index span = place.span, n_left = path.n_spans + 1, count, lane
    cdef double t = place.t, halt
    while span >= 0 and n_left > 0:
        count = 0
        while span >= 0 and count < WIDEST_VECTOR:  # so many cost no more than one
            spans[count] = span
            load_span(cubics, count, &path.spans[span])
            span = span_beside(path, span, way)
            count += 1
        expand(path, cubics, count)
        for lane in range(count):
            halt = halt_in_span(slope_in_lane(path, cubics, lane, point), t, way)
            place[0] = Place(span=spans[lane], t=clip(halt, 0, 1) if halt < INFINITY else way > 0)
            if halt < INFINITY:
                return 0
            t = way < 0
        n_left -= count
        spend(&cubics.work, count * path.dims)
    return 0
