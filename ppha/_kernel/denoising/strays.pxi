# Judge the outliers again, by the shape of the path.
#
# Against the index, a point after an unusually long or short step lies far from where it is
# expected. But it is on the path. So an outlier is sound after all if it lies between its sound
# neighbours, or straight on from each of them, as a corner, a tip or an end does. And among such
# steps a true outlier can hide, so a spike of one point or two that the path passes by is one too.

cdef double ON_PATH = 5  # noises to the side,
cdef double WIDENING = 0.45  # and this share of the way to the nearer neighbour, for the bends
cdef double BASELINE = 16  # noises, over which a heading is taken
cdef index FARTHEST = 4096  # points, in the search for it: a stop may be of any length
cdef double DETOUR = 1.4  # a spike's sides are so much longer than its base, as at a right angle
cdef double SPIKE = 1e6  # the least variance that a spike is given, in squared noises
cdef double REACH = 10  # extents of the sound points, beyond which nothing is their end or tip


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
    while 0 <= i < track.n_points and (i - end) * way <= FARTHEST:
        if not strays[i] and between(track, end, i) > BASELINE * track.noise[i]:
            return i
        i += way
    return end


cdef inline bint lies_between(const Track* track, index i, index start, index end) noexcept nogil:
    return is_on_path(
        point_of(track, i), point_of(track, start), point_of(track, end), track.dims,
        track.noise[i], False,
    )


cdef inline bint lies_beyond(const Track* track, index i, index start, index end) noexcept nogil:
    return is_on_path(
        point_of(track, i), point_of(track, start), point_of(track, end), track.dims,
        track.noise[i], True,
    )


cdef double sound_extent(const Track* track, const double* strays) noexcept nogil:
    """Return the largest distance from the first sound point to another."""
    cdef index first = -1, i
    cdef double extent = 0
    for i in range(track.n_points):
        if not strays[i]:
            first = i if first < 0 else first
            extent = max(extent, between(track, first, i))
    return extent


cdef bint acquit_run(
    const Track* track, index start, index end, double reach, double* strays
) noexcept nogil:
    """Judge the outliers between these rows, of which one may not exist. Tell if any is sound."""
    cdef bint has_start = start >= 0, has_end = end < track.n_points, has_any = False
    cdef index before = far_from(track, strays, start, -1), after = far_from(track, strays, end, 1)
    cdef index i
    for i in range(start + 1, end):
        if between(track, i, start if has_start else end) > reach:
            continue
        if (has_start and has_end and lies_between(track, i, start, end)) or (
            (not has_start or lies_beyond(track, i, before, start))
            and (not has_end or lies_beyond(track, i, after, end))
        ):
            strays[i], has_any = 0, True
    return has_any


cdef bint is_spike(const Track* track, const double* strays, index start, index end) noexcept nogil:
    """Tell whether the points between these make a detour from a path that goes straight on."""
    cdef double detour = between(track, start, start + 1) + between(track, end - 1, end)
    cdef index i
    if detour < DETOUR * between(track, start, end) or strays[start] or strays[end]:
        return False
    for i in range(start + 1, end):
        if strays[i] or lies_between(track, i, start, end):
            return False
    cdef index before = far_from(track, strays, start, -1), after = far_from(track, strays, end, 1)
    return lies_between(track, start, before, after) and lies_between(track, end, before, after)


cdef inline double spike_variance(const Track* track, index i, index sound) noexcept nogil:
    cdef double height = between(track, i, sound) / track.noise[i]
    return max(SPIKE, height * height)


cdef bint rejudge_track(const Track* track, double* strays) noexcept nogil:
    cdef double reach = REACH * sound_extent(track, strays)
    cdef index first = 0, i
    cdef bint has_changed = False
    for i in range(track.n_points + 1):
        if i == track.n_points or not strays[i]:
            if 0 < i - first < track.n_points:
                has_changed |= acquit_run(track, first - 1, i, reach, strays)
            first = i + 1
    for i in range(1, track.n_points - 1):
        if is_spike(track, strays, i - 1, i + 1):
            strays[i], has_changed = spike_variance(track, i, i - 1), True
    for i in range(1, track.n_points - 2):
        if is_spike(track, strays, i - 1, i + 2):
            strays[i], has_changed = spike_variance(track, i, i - 1), True
            strays[i + 1] = spike_variance(track, i + 1, i + 2)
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
