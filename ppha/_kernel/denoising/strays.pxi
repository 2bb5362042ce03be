# Judge the outliers again, by the shape of the path.
#
# Against the index, a point after an unusually long or short step lies far from where it is
# expected. But it is on the path. So an outlier is sound after all if it lies between its sound
# neighbours, or at an end straight on from them. And among such steps a true outlier can hide, so
# a spike that the path passes by is one too.

cdef double ON_PATH = 5  # noises to the side,
cdef double WIDENING = 0.45  # and this share of the way to the nearer neighbour, for the bends
cdef double BASELINE = 16  # noises, over which the heading at an end is taken
cdef double SPIKE = 1e6  # the variance that a spike is given, in squared noises


cdef bint is_on_path(
    const double* point, const double* start, const double* end, index dims, double noise,
    bint is_beyond,
) noexcept nogil:
    """Tell whether a point lies on the line from `start` to `end`, or else beyond `end`."""
    cdef double length = distance(start, end, dims), ahead = along(point, start, end, length, dims)
    cdef double way = ahead - length if is_beyond else min(ahead, length - ahead)
    cdef double side = ON_PATH * noise + WIDENING * max(way, 0.0)
    return way > -side and distance(start, point, dims) < norm(ahead, side)


cdef index far_from(const Track* track, const double* strays, index end, index way) noexcept nogil:
    """Return the first sound point this way that is a baseline from `end`, or else `end`."""
    cdef index i = end + way
    while 0 <= i < track.n_points:
        if not strays[i] and between(track, end, i) > BASELINE * track.noise[i]:
            return i
        i += way
    return end


cdef bint acquit_run(const Track* track, index first, index stop, double* strays) noexcept nogil:
    """Judge the outliers from `first` up to `stop`. Tell whether any of them is sound."""
    cdef index start = first - 1, end = stop, i
    cdef bint has_any = False
    if first == 0:
        start = far_from(track, strays, end, 1)
    elif stop == track.n_points:
        start, end = far_from(track, strays, start, -1), start
    for i in range(first, stop):
        if is_on_path(
            point_of(track, i), point_of(track, start), point_of(track, end), track.dims,
            track.noise[i], first == 0 or stop == track.n_points,
        ):
            strays[i], has_any = 0, True
    return has_any


cdef bint leads_on(const Track* track, const double* strays, index start, index end) noexcept nogil:
    """Tell whether `end` is straight on from the path's way to `start`, or there is no such way."""
    cdef index origin = far_from(track, strays, start, 1 if start > end else -1)
    return origin == start or is_on_path(
        point_of(track, end), point_of(track, origin), point_of(track, start), track.dims,
        track.noise[end], True,
    )


cdef bint is_spike(const Track* track, const double* strays, index i) noexcept nogil:
    """Tell whether the path turns back at a point, but goes straight on without it."""
    cdef const double* point = point_of(track, i)
    cdef double arriving = between(track, i - 1, i)
    cdef index dims = track.dims
    return (
        along(point + dims, point - dims, point, arriving, dims) < arriving
        and not (strays[i - 1] or strays[i] or strays[i + 1])
        and between(track, i - 1, i + 1) > ON_PATH * track.noise[i]
        and not is_on_path(point, point - dims, point + dims, dims, track.noise[i], False)
        and leads_on(track, strays, i - 1, i + 1)
        and leads_on(track, strays, i + 1, i - 1)
    )


cdef bint rejudge_track(const Track* track, double* strays) noexcept nogil:
    cdef index first = 0, i
    cdef bint has_changed = False
    for i in range(track.n_points + 1):
        if i == track.n_points or not strays[i]:
            if 0 < i - first < track.n_points:
                has_changed |= acquit_run(track, first, i, strays)
            first = i + 1
    for i in range(1, track.n_points - 1):
        if is_spike(track, strays, i):
            strays[i], has_changed = SPIKE, True
    return has_changed


def rejudge(
    const double[:, ::1] points,
    const index[::1] offsets,
    const double[::1] noise,
    double[::1] strays,
):
    """Revise `strays`, the smoother's variances of outliers. Tell for which curves they changed."""
    cdef index n_points = points.shape[0], dims = points.shape[1]
    cdef index n_curves = count_curves(offsets, n_points, 0), curve, first, size
    require(noise.shape[0] == strays.shape[0] == n_points and dims >= 1)
    result = np.zeros(n_curves, bool)
    cdef flag[::1] changed = result
    cdef Track track
    with nogil:
        for curve in range(n_curves):
            first, size = offsets[curve], offsets[curve + 1] - offsets[curve]
            if size and noise[first]:
                track = Track(&points[first, 0], &noise[first], NULL, size, dims, False)
                changed[curve] = rejudge_track(&track, &strays[first])
    return result
