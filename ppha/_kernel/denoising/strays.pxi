# Take back the outliers that only their index made so.
#
# Against the index, a point after an unusually long or short step lies far from where it is
# expected. But it is on the path. So an outlier is sound after all if it lies between its sound
# neighbours, or at an end straight on from them.

cdef double ON_PATH = 5  # noises to the side,
cdef double WIDENING = 0.25  # and this share of the way to the nearer neighbour, for the bends
cdef double BASELINE = 16  # noises, over which the heading at an end is taken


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


def acquit(
    const double[:, ::1] points,
    const index[::1] offsets,
    const double[::1] noise,
    double[::1] strays,
):
    """Set `strays` to 0 for each outlier that is on the path. Tell which curves had any."""
    cdef index n_points = points.shape[0], dims = points.shape[1]
    cdef index n_curves = count_curves(offsets, n_points, 0), curve, row, size, first, stop
    require(noise.shape[0] == strays.shape[0] == n_points and dims >= 1)
    result = np.zeros(n_curves, bool)
    cdef flag[::1] had_any = result
    cdef Track track
    with nogil:
        for curve in range(n_curves):
            row, size, first = offsets[curve], offsets[curve + 1] - offsets[curve], 0
            for stop in range(size + 1):
                if stop == size or not strays[row + stop]:
                    if 0 < stop - first < size:
                        track = Track(&points[row, 0], &noise[row], NULL, size, dims, False)
                        had_any[curve] |= acquit_run(&track, first, stop, &strays[row])
                    first = stop + 1
    return result
