# Find the corners between long edges, where the sides have no points to show a kink.
#
# They are those that `max_angle` finds without `noise`, if the noise cannot account for the excess.

cdef double DOUBT = 5  # noises, over each edge's length: four deviations of the turn, in radians


cdef bint turns_surely(const Track* track, index i, double least_cosine) noexcept nogil:
    cdef const double* before = point_of(track, i - 1)
    cdef const double* point = point_of(track, i)
    cdef double arriving = between(track, i - 1, i), leaving = between(track, i, i + 1)
    cdef double ahead = along(before, point, point_of(track, i + 1), leaving, track.dims)
    cdef double doubt = DOUBT * (track.noise[i] / arriving + track.noise[i] / leaving)
    # Each root is the distance between two unit vectors, which is about their angle.
    return sqrt(2 + 2 * ahead / arriving) > sqrt(2 - 2 * least_cosine) + doubt


def mark_sure_corners(
    const double[:, ::1] points,
    const index[::1] offsets,
    const flag[::1] closed,
    flag[::1] corners,
    const double[::1] noise,
    const double[::1] strays,
    double least_cosine,
):
    """Add them to `corners`, but for those at or beside an outlier."""
    cdef index n_points = points.shape[0], dims = points.shape[1]
    cdef index n_curves = count_curves(offsets, n_points, 0), curve, first, n, i
    require(closed.shape[0] == n_curves and dims >= 1)
    require(corners.shape[0] == noise.shape[0] == strays.shape[0] == n_points)
    cdef Track track
    cdef const double* own
    with nogil:
        for curve in range(n_curves):
            first, n = offsets[curve], offsets[curve + 1] - offsets[curve]
            if n and noise[first]:
                track = Track(&points[first, 0], &noise[first], NULL, n, dims, closed[curve])
                own = &strays[first]
                for i in range(not track.closed, n - (not track.closed)):
                    if not (own[i - 1 if i else n - 1] or own[i] or own[i + 1 if i + 1 < n else 0]):
                        corners[first + i] |= turns_surely(&track, i, least_cosine)
