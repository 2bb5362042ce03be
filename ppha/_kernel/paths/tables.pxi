# What a fitted curve is made of.
#
#     vertex                                           vertex
#       o------------------+---------+-------------------o      an edge, as t goes from 0 to 1
#       |      cubic       |  cubic  |       cubic       |      cut at `forth` and at 1 - `back`
#       |      span        |  span   |  span   |  span   |      halved until quadrature is exact
#
# Points are held as they were given. All other vectors are multiplied by the curve's `unit`, a
# power of two that brings its longest edge near 1, so that no square overflows or vanishes.

# An edge is a row of doubles: its two reaches, and then three vectors. They are its first point,
# and h² M / 6 at its two ends. One more row, after a curve's last edge, holds the last point.
cdef enum:
    FORTH = 0
    BACK = 1
    POINT = 2

ctypedef struct Span:
    double start  # its arc length from the start of the curve
    double low  # the edge's t at which it starts
    index edge

ctypedef struct Path:
    double* edges
    Span* spans  # and one more, which starts at `length`
    index* stops  # the spans that start at an end or a corner, with that extra one
    index n_edges  # -1 if the curve has no point
    index n_cubics
    index n_spans
    index n_stops
    index dims
    double length
    double unit
    double scale  # 1 / unit
    double rounding  # how far rounding may have moved a point, or an arc length
    bint closed
    bint has_smooth_seam  # it is a ring whose first point is no corner
    bint hides_last  # it is a ring that was given without its last point

ctypedef struct Place:
    index span
    double t  # from 0 to 1 within the span


cdef inline index edge_width(index dims) noexcept nogil:
    return POINT + 3 * dims


cdef inline double* edge_at(const Path* path, index edge) noexcept nogil:
    return path.edges + edge * edge_width(path.dims)


cdef inline double* vertex_at(const Path* path, index vertex) noexcept nogil:
    return edge_at(path, vertex) + POINT


cdef inline double high_end(const Span* span) noexcept nogil:
    """Return the edge's t at which a span ends."""
    return span[1].low if span[1].edge == span.edge else 1


cdef inline double stop_at(const Path* path, index stop) noexcept nogil:
    return path.spans[path.stops[stop]].start


cdef inline double between(double a, double b, double t) noexcept nogil:
    return a + t * (b - a)


cdef inline double unit_for(double size) noexcept nogil:
    """Return a power of two that brings a size near 1. Both it and its inverse are normal."""
    cdef int exponent
    frexp(size, &exponent)
    return ldexp(1, -max(-1000, min(exponent, 1000)))


cdef inline double clip(double value, double low, double high) noexcept nogil:
    """NaN gives `low`."""
    return lesser(greater(value, low), high)


cdef enum:
    NEARBY = 8  # so many spans are searched without a branch


cdef inline index find_span(const Path* path, double s, index guess) noexcept nogil:
    """Return the span that holds an arc length. It is quickest just after the span `guess`."""
    cdef const Span* spans = path.spans
    cdef index found = guess, count = path.n_spans, ahead, half
    if spans[guess].start <= s:
        if s < spans[guess + 1].start:
            return guess
        if guess + NEARBY <= count and s < spans[guess + NEARBY].start:
            for ahead in range(1, NEARBY):
                found += spans[guess + ahead].start <= s
            return found
    found = 0
    while count > 1:
        half = count >> 1
        found += half if spans[found + half].start <= s else 0
        count -= half
    return found
