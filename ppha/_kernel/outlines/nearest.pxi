# The segments nearest to a fault.

from libc.math cimport INFINITY


cdef inline double distance_to(const double* p, const double* a, const double* b) noexcept nogil:
    cdef double x = b[0] - a[0], y = b[1] - a[1], to_x = p[0] - a[0], to_y = p[1] - a[1]
    cdef double length = norm(x, y), along
    if length > 0:
        x, y = x / length, y / length
    along = min(max(to_x * x + to_y * y, 0), length)
    return norm(to_x - along * x, to_y - along * y)


cdef void note_least(
    const double* distances, index start, index stop, double slack, index spot, Found* found
) noexcept nogil:
    cdef double least = INFINITY
    cdef index i
    for i in range(start, stop):
        least = min(distances[i], least)
    for i in range(start, stop if least < INFINITY else start):
        if distances[i] <= least + slack:
            note(found, spot, i, 0)


cdef inline double span(const double* p, const double* q) noexcept nogil:
    """Return at most the distance, and over half of it, with no root to wait for."""
    return max(fabs(p[0] - q[0]), fabs(p[1] - q[1]))


def nearest_segments(
    const double[:, ::1] points, const index[::1] offsets, const flag[::1] frozen,
    const index[:, ::1] searches, const double[:, ::1] spots,
):
    """Return pairs of a spot and a segment with no frozen end, than which none is nearer to it.

    A row of `searches` is a spot's first curve, the one after its last, and whether to search
    again without the curve that is nearest.
    """
    cdef index n_curves = count_curves(points, offsets, 0), spot, curve, i, own, start, stop
    require(frozen.shape[0] == points.shape[0] and searches.shape[0] == spots.shape[0])
    require(searches.shape[1] == 3 and spots.shape[1] == 2)
    cdef double[::1] distances = np.empty(points.shape[0] + 1)
    cdef double distance, least, slack, bound
    cdef const double* p
    cdef Found found = Found(NULL, -1, 8 * spots.shape[0])
    while found.count > found.room:
        result = make_room(&found, found.count)
        for spot in range(spots.shape[0]):
            require(0 <= searches[spot, 0] < searches[spot, 1] <= n_curves)
            p, least, own = &spots[spot, 0], INFINITY, searches[spot, 0]
            # Shapely prints a place to 15 digits; both sides of a crossing must count.
            slack = 1e-13 * norm(p[0], p[1])
            for curve in range(searches[spot, 0], searches[spot, 1]):
                bound = INFINITY
                for i in range(offsets[curve], offsets[curve + 1]):
                    distances[i] = INFINITY
                    if i > offsets[curve] and not (frozen[i - 1] or frozen[i]):
                        bound = min(span(p, &points[i, 0]) + slack, bound)
                for i in range(offsets[curve], offsets[curve + 1] - 1):
                    if span(p, &points[i, 0]) / 2 > bound + span(&points[i, 0], &points[i + 1, 0]):
                        continue
                    distance = distance_to(p, &points[i, 0], &points[i + 1, 0])
                    if distance < least:
                        least, own = distance, curve
                    if not (frozen[i] or frozen[i + 1]):
                        distances[i] = distance
            start, stop = offsets[searches[spot, 0]], offsets[searches[spot, 1]]
            note_least(&distances[0], start, stop, slack, spot, &found)
            if searches[spot, 2]:
                for i in range(offsets[own], offsets[own + 1]):
                    distances[i] = INFINITY
                note_least(&distances[0], start, stop, slack, spot, &found)
    return result[:found.count, 0], result[:found.count, 1]
