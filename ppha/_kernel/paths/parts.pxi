# The part of a curve that is sampled, and the pieces into which its corners cut it.
#
# A part of a ring may go round and round, so the corners of all laps are numbered in one row.
# Corner 0 is the first of the lap that starts at an arc length of 0.

cdef enum:
    MOST_LAPS = 1000000  # from the first lap; the numbers of corners must not overflow

ctypedef struct Part:
    const Path* path
    double start
    double stop
    index first_stop  # the first of the path's stops that counts as a corner
    index first_corner  # the first after `start`
    index n_pieces

ctypedef struct Piece:
    double start
    double end


cdef inline index corners_in_lap(const Part* part) noexcept nogil:
    return part.path.n_stops - 1 - part.first_stop


cdef double corner_at(const Part* part, index corner) noexcept nogil:
    cdef index count = corners_in_lap(part)
    if 0 <= corner < count:
        return stop_at(part.path, part.first_stop + corner)
    cdef index lap = corner // count - (corner % count < 0)  # C rounds towards zero
    cdef double station = stop_at(part.path, part.first_stop + corner - lap * count)
    cdef double s = lap * part.path.length + station
    if on_curve(part.path, s) != station:  # rounding must not put it on the side that arrives
        s += 2 * DBL_EPSILON * greater(fabs(s), part.path.length)
    return s


cdef index corner_after(const Part* part, double s) noexcept nogil:
    """Return the first corner beyond an arc length."""
    cdef index count = corners_in_lap(part), middle
    cdef index lap = <index>floor(s / part.path.length)
    cdef index low = (lap - 1) * count if part.path.closed else 0
    cdef index high = (lap + 2) * count if part.path.closed else count
    while low < high:
        middle = low + (high - low) // 2
        if corner_at(part, middle) > s:
            high = middle
        else:
            low = middle + 1
    return low


cdef inline Part whole_of(const Path* path) noexcept nogil:
    return Part(
        path=path, start=0, stop=path.length, first_stop=0, first_corner=1,
        n_pieces=max(path.n_stops - 1, 0),
    )


cdef Part part_of(const Path* path, double start, double stop, bint cuts_seam) noexcept nogil:
    """Return a part that is within an open curve, or within MOST_LAPS of a ring."""
    cdef Part part = Part(
        path=path, start=start, stop=stop, first_stop=path.has_smooth_seam and not cuts_seam,
        first_corner=0, n_pieces=0,
    )
    if start < stop:
        part.first_corner = corner_after(&part, start)
        part.n_pieces = 1 + max(corner_after(&part, stop) - part.first_corner, 0)
        if part.n_pieces > 1 and corner_at(&part, part.first_corner + part.n_pieces - 2) == stop:
            part.n_pieces -= 1
    return part


cdef inline Piece piece_of(const Part* part, index number) noexcept nogil:
    cdef index corner = part.first_corner + number
    return Piece(
        start=corner_at(part, corner - 1) if number else part.start,
        end=corner_at(part, corner) if number + 1 < part.n_pieces else part.stop,
    )


cdef double magnitude_at(const Part* part, index corner, double s) noexcept nogil:
    """Return the size of the numbers whose rounding is in s, which ends a piece.

    If it is this corner, on the first lap, they are its coordinates. Otherwise it is s itself.
    """
    cdef const Path* path = part.path
    cdef index stop = part.first_stop + corner, k
    if not (0 <= stop < path.n_stops and stop_at(path, stop) == s):
        return fabs(s)
    cdef const double* point = vertex_at(path, path.spans[path.stops[stop]].edge)
    cdef double largest = 0
    for k in range(path.dims):
        largest = greater(fabs(point[k]), largest)
    return largest


cdef int refuse_bound(str name, str rule, double bound, index curve, index n_curves) except -1:
    where = f" for curve {curve}" if n_curves > 1 else ""
    raise ValueError(f"{name} {rule}; got {bound}{where}")


cdef int check_bound(Splines splines, index curve, str name, double bound) except -1:
    cdef const Path* path = &splines.paths[curve]
    if not fabs(bound) < INFINITY:
        refuse_bound(name, "must be finite", bound, curve, splines.n_curves)
    if path.closed and 0 < MOST_LAPS * path.length < fabs(bound):
        rule = f"must be at most {<object>MOST_LAPS:,} laps from 0 on a ring"
        refuse_bound(name, rule, bound, curve, splines.n_curves)
    return 0


def settle_parts(Splines splines not None, starts not None, stops not None, bint has_both):
    """Check each curve's bounds, and make them rise and keep within an open curve, in place.

    Unless the caller gave both, a part that is wholly beyond an end is that end.
    """
    cdef double* start = <double*>data_of(starts, FLOAT64, splines.n_curves, True)
    cdef double* stop = <double*>data_of(stops, FLOAT64, splines.n_curves, True)
    cdef double length
    cdef index i
    for i in range(splines.n_curves):
        length = splines.paths[i].length
        if splines.paths[i].n_edges >= 0:  # an empty curve may be given the NaN that it answers
            check_bound(splines, i, "start", start[i])
            check_bound(splines, i, "stop", stop[i])
        if splines.paths[i].closed and length:
            if stop[i] < start[i]:
                stop[i] = greater(stop[i] - floor((stop[i] - start[i]) / length) * length, start[i])
        elif has_both and length and stop[i] < start[i]:
            rule = "must not be less than start, unless the curve is a ring"
            refuse_bound("stop", rule, stop[i], i, splines.n_curves)
        else:
            start[i] = clip(start[i], 0, length)
            stop[i] = clip(stop[i], start[i], length)
