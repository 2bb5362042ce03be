# The cubics of up to LANES spans, side by side, so that each loop over them is a vector loop.
# Within a span, t runs from 0 to 1 again.

cdef enum:
    LANES = 64
    WIDEST_VECTOR = 8  # in doubles

# One coordinate of every lane.
ctypedef struct Axis:
    # The edge.
    double point[LANES]
    double chord[LANES]  # in the caller's units
    double leaving[LANES]
    double arriving[LANES]
    # The span is at point + scale * (c0 + c1 t + c2 t² + c3 t³).
    double c0[LANES]
    double c1[LANES]
    double c2[LANES]
    double c3[LANES]
    # At the lane's t, for `evaluate`.
    double position[LANES]
    double velocity[LANES]
    double acceleration[LANES]

ctypedef struct Cubics:
    index edge[LANES]
    double forth[LANES]
    double back[LANES]
    double low[LANES]
    double high[LANES]
    double quartic[5][LANES]
    # For `measure_spans`.
    double length[LANES]
    double roughness[LANES]
    # For `evaluate`. The distance is along the span, and the inverse is that of the speed.
    double distance[LANES]
    double t[LANES]
    double step[LANES]
    double inverse[LANES]
    double curvature[LANES]
    index n_lanes
    index work  # for `spend`: each thread has cubics of its own
    index padding[WIDEST_VECTOR - 2]  # so that the axes start on a cache line too


cdef inline Axis* axis_of(Cubics* cubics, index axis) noexcept nogil:
    """The axes follow the rest in memory."""
    return <Axis*>(cubics + 1) + axis


cdef inline index cubics_bytes(index dims) noexcept nogil:
    return sizeof(Cubics) + dims * sizeof(Axis)


cdef Store new_cubics(index dims, index n_more_bytes=0):
    cdef Store store = new_aligned_store(cubics_bytes(dims) + n_more_bytes)
    (<Cubics*>store.data).work = 0
    return store


cdef inline char* after_cubics(Cubics* cubics, index dims) noexcept nogil:
    """Return the further scratch that `new_cubics` was asked for."""
    return <char*>cubics + cubics_bytes(dims)


cdef inline index whole_vectors(index count) noexcept nogil:
    """Round a count of lanes up. A loop's scalar remainder would cost more than the rest of it."""
    return (count + WIDEST_VECTOR - 1) & -WIDEST_VECTOR


cdef inline void load_lane(
    Cubics* cubics, index lane, index edge, double low, double high
) noexcept nogil:
    """Put the part of an edge from t = low to t = high in a lane."""
    cubics.edge[lane] = edge
    cubics.low[lane] = low
    cubics.high[lane] = high


cdef inline void load_span(Cubics* cubics, index lane, const Span* span) noexcept nogil:
    load_lane(cubics, lane, span.edge, span.low, high_end(span))


cdef void gather_edges(const Path* path, Cubics* cubics) noexcept nogil:
    """Copy each lane's edge from its row."""
    cdef index dims = path.dims, width = edge_width(dims), lane, k
    cdef const double* edges = path.edges
    cdef const double* row
    cdef Axis* axis
    for lane in range(cubics.n_lanes):
        row = edges + cubics.edge[lane] * width
        cubics.forth[lane] = row[FORTH]
        cubics.back[lane] = row[BACK]
    for k in range(dims):
        axis = axis_of(cubics, k)
        for lane in range(cubics.n_lanes):
            row = edges + cubics.edge[lane] * width + POINT + k
            axis.point[lane] = row[0]
            axis.chord[lane] = row[width] - row[0]
            axis.leaving[lane] = row[dims]
            axis.arriving[lane] = row[2 * dims]


cdef inline double share_left(double reach, double t) noexcept nogil:
    """Return the share of a vertex's second derivative that is left at t from it."""
    return greater(reach - t, 0) / reach


cdef void expand_axis(const Cubics* cubics, Axis* axis, double unit) noexcept nogil:
    """Write the Taylor series of the edge's formula about the start of each span."""
    cdef index lane
    cdef double f, g, t, width, chord, leaving, arriving
    cdef double early, late, early_change, late_change
    for lane in range(cubics.n_lanes):
        f, g = cubics.forth[lane], cubics.back[lane]
        leaving, arriving = axis.leaving[lane], axis.arriving[lane]
        chord = axis.chord[lane] * unit
        t = cubics.low[lane]
        width = cubics.high[lane] - t
        early = share_left(f, t)
        late = share_left(g, 1 - t)
        early_change = share_left(f, cubics.high[lane]) - early
        late_change = share_left(g, 1 - cubics.high[lane]) - late
        axis.c0[lane] = (
            t * chord
            + f * f * (early * early * early - (1 - t)) * leaving
            + g * g * (late * late * late - t) * arriving
        )
        axis.c1[lane] = width * (
            chord
            + f * (f - 3 * early * early) * leaving
            - g * (g - 3 * late * late) * arriving
        )
        axis.c2[lane] = 3 * width * width * (early * leaving + late * arriving)
        axis.c3[lane] = width * width * (early_change * leaving + late_change * arriving)


cdef inline void add_squared_velocity(
    Cubics* cubics, const Axis* axis, bint is_first
) noexcept nogil:
    cdef index lane
    cdef double a, b, c
    for lane in range(cubics.n_lanes):
        a, b, c = axis.c1[lane], 2 * axis.c2[lane], 3 * axis.c3[lane]
        cubics.quartic[0][lane] = (0 if is_first else cubics.quartic[0][lane]) + a * a
        cubics.quartic[1][lane] = (0 if is_first else cubics.quartic[1][lane]) + 2 * a * b
        cubics.quartic[2][lane] = (0 if is_first else cubics.quartic[2][lane]) + (b * b + 2 * a * c)
        cubics.quartic[3][lane] = (0 if is_first else cubics.quartic[3][lane]) + 2 * b * c
        cubics.quartic[4][lane] = (0 if is_first else cubics.quartic[4][lane]) + c * c


cdef void expand(const Path* path, Cubics* cubics, index count) noexcept nogil:
    """Find the cubics and the quartics of the first `count` lanes, which have been loaded."""
    cdef index lane, k
    cubics.n_lanes = whole_vectors(count)
    for lane in range(count, cubics.n_lanes):
        load_lane(cubics, lane, edge=0, low=0, high=0)
    gather_edges(path, cubics)
    for k in range(path.dims):
        expand_axis(cubics, axis_of(cubics, k), path.unit)
    add_squared_velocity(cubics, axis_of(cubics, 0), is_first=True)
    for k in range(1, path.dims):
        add_squared_velocity(cubics, axis_of(cubics, k), is_first=False)


cdef inline Quartic quartic_of(const Cubics* cubics, index lane) noexcept nogil:
    return Quartic(
        cubics.quartic[0][lane], cubics.quartic[1][lane], cubics.quartic[2][lane],
        cubics.quartic[3][lane], cubics.quartic[4][lane],
    )


cdef inline double arc_length_in_lane(const Path* path, Cubics* cubics, Place place) noexcept nogil:
    """Return the arc length of a place, whose span has been expanded in the first lane."""
    cdef const Span* span = &path.spans[place.span]
    if place.t >= 1:
        return span[1].start
    cdef double within = path.scale * length_to(quartic_of(cubics, 0), place.t)
    return lesser(span.start + within, span[1].start)


cdef inline index cut_edge(const double* edge, double* cuts) noexcept nogil:
    """Write the t at which each of an edge's cubics starts, and then 1. Return how many it has."""
    cdef double first = lesser(edge[FORTH], 1 - edge[BACK])
    cdef double second = greater(edge[FORTH], 1 - edge[BACK])
    cdef index count = 1
    cuts[0] = 0
    cuts[count] = first
    count += 0 < first
    cuts[count] = second
    count += (first < second) & (second < 1)
    cuts[count] = 1
    return count
