# Measure arc length along a guide: a polyline through some of the points, its posts. They are
# several noises apart, so that the jitter at a stop adds no length.

cdef double POSTS_APART = 4  # noises
cdef double LEAST_LEGS = 4  # across a curve that is hardly larger than its noise
cdef double MARKS = 8  # to a noise. Feet are rounded to them, so that a stop makes no minute steps.

ctypedef struct Track:
    const double* points
    const double* noise
    const flag* corners
    index n_points
    index dims
    bint closed


cdef inline index laps_to(const Track* track, index i) noexcept nogil:
    return <index>(i >= track.n_points) - <index>(i < 0)


cdef inline const double* point_of(const Track* track, index i) noexcept nogil:
    """On a ring, i may be a lap before or after."""
    return track.points + (i - laps_to(track, i) * track.n_points) * track.dims


cdef inline double between(const Track* track, index i, index j) noexcept nogil:
    return distance(point_of(track, i), point_of(track, j), track.dims)


cdef index choose_posts(const Track* track, index* posts) noexcept nogil:
    """Write the points that are posts, among them the ends and the corners. Return how many."""
    cdef index last = track.n_points if track.closed else track.n_points - 1, count = 1, i
    cdef double most = extent_of(track.points, track.n_points, track.dims, track.dims) / LEAST_LEGS
    cdef bint is_far
    posts[0] = 0
    for i in range(1, last + 1):
        is_far = between(track, posts[count - 1], i) > min(
            POSTS_APART * track.noise[min(i, track.n_points - 1)], most
        )
        if i == last or track.corners[i]:
            if not is_far and count > 1 and not track.corners[posts[count - 1]]:
                count -= 1
        elif not is_far:
            continue
        posts[count] = i
        count += 1
    return count


cdef void reach_tips(const Track* track, index* posts, index n_posts) noexcept nogil:
    """Where the guide turns back, move its post out to the tip, which it would cut off."""
    cdef index before, after, k, i
    cdef double arriving, longest, detour
    for k in range(1, n_posts - 1):
        before, after = posts[k - 1], posts[k + 1]
        arriving = between(track, before, posts[k])
        if track.corners[posts[k]] or arriving <= along(
            point_of(track, after), point_of(track, before), point_of(track, posts[k]),
            arriving, track.dims,
        ):
            continue
        longest = 0
        for i in range(before + 1, after):
            detour = between(track, before, i) + between(track, i, after)
            if detour > longest:
                longest, posts[k] = detour, i


cdef double measure(
    const Track* track, const index* posts, index n_posts, double* s
) noexcept nogil:
    """Give each point the arc length of its foot on its leg. Return the guide's length."""
    cdef const double* start
    cdef const double* end
    cdef double length = 0, leg, mark, foot
    cdef index k, i
    for k in range(n_posts - 1):
        start, end = point_of(track, posts[k]), point_of(track, posts[k + 1])
        leg = distance(start, end, track.dims)
        mark = min(track.noise[posts[k]], leg / POSTS_APART) / MARKS
        for i in range(posts[k], posts[k + 1]):
            foot = along(point_of(track, i), start, end, leg, track.dims)
            s[i] = length + clip(mark * floor(foot / mark + 0.5), 0, leg)
        length += leg
    if not track.closed:
        s[track.n_points - 1] = length
    return length


def arc_lengths(
    const double[:, ::1] points,
    const index[::1] offsets,
    const flag[::1] closed,
    const flag[::1] corners,
    const double[::1] noise,
):
    """Return each point's arc length along its curve's guide, and each guide's length.

    A curve with no noise has no need of lengths, and counts its points.
    """
    cdef index n_points = points.shape[0], n_curves = count_curves(offsets, n_points, 0)
    require(closed.shape[0] == n_curves and points.shape[1] >= 1)
    require(corners.shape[0] == n_points and noise.shape[0] == n_points)
    results = np.empty(n_points), np.zeros(n_curves)
    cdef double[::1] s, lengths
    s, lengths = results
    cdef index[::1] posts = np.empty(n_points + 1, np.intp)
    cdef index curve, first, size, n_posts, i
    cdef Track track
    with nogil:
        for curve in range(n_curves):
            first, size = offsets[curve], offsets[curve + 1] - offsets[curve]
            if size and noise[first]:
                track = Track(
                    &points[first, 0], &noise[first], &corners[first], size, points.shape[1],
                    closed[curve],
                )
                n_posts = choose_posts(&track, &posts[0])
                reach_tips(&track, &posts[0], n_posts)
                lengths[curve] = measure(&track, &posts[0], n_posts, &s[first])
            elif size:
                for i in range(size):
                    s[first + i] = i
                lengths[curve] = size if closed[curve] else size - 1
    return results
