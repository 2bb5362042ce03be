# Find the plain kinks before the smoothing.
#
# The smoother finds a kink between long sides. Where corners are close together, as on a small
# outline of pixels, it takes the whole path for rough and rounds them all. So it is told of each
# interval round which two straight lines fit the points, and fit clearly better than a cubic.

cdef double SIDE = 20  # noises: the length of each line
cdef double LEAST_GAIN = 6  # of the lines over the cubic, in squared noises
cdef double MOST_MISS = 1  # of the lines: their mean square, over what noise alone would leave

cdef enum:
    FEWEST_ON_SIDE = 4
    MOST_ON_SIDE = 24

# Some points in a row. They are measured in noises from one of them, which keeps squares in range.
ctypedef struct Window:
    double* s
    double* points
    index count
    index dims


cdef double squared_miss(Window window, index degree, double* velocity) noexcept nogil:
    """Fit a polynomial by least squares, in orthogonal ones. Write the slope of the linear one."""
    cdef double older[2 * MOST_ON_SIDE]
    cdef double newer[2 * MOST_ON_SIDE]
    cdef index n = window.count, dims = window.dims, power, i, k
    cdef double miss = dot(window.points, window.points, n * dims)
    cdef double squares, squares_before = 1, moment, share
    for i in range(n):
        older[i], newer[i] = 0, 1
    for power in range(degree + 1):
        squares, moment = dot(newer, newer, n), 0
        for k in range(dims):
            share = 0
            for i in range(n):
                share += newer[i] * window.points[i * dims + k]
            miss -= share * share / squares
            if power == 1:
                velocity[k] = share / squares
        for i in range(n):
            moment += window.s[i] * newer[i] * newer[i]
        for i in range(n):
            older[i], newer[i] = newer[i], (
                (window.s[i] - moment / squares) * newer[i] - squares / squares_before * older[i]
            )
        squares_before = squares
    return miss


# A track whose points are in the order of their arc lengths.
ctypedef struct Ordered:
    Track track
    const double* s
    double length


cdef inline double length_to(const Ordered* path, index i) noexcept nogil:
    cdef index laps = laps_to(&path.track, i)
    return path.s[i - laps * path.track.n_points] + laps * path.length


cdef index count_on_side(const Ordered* path, index start, index way) noexcept nogil:
    """Count the points of the line that leaves `start` this way, or return 0 if there are few."""
    cdef index n = path.track.n_points, count = 1
    cdef index room = n // 4 if path.track.closed else n - start if way > 0 else start + 1
    cdef double origin = length_to(path, start), side = SIDE * path.track.noise[start % n]
    while count < min(room, <index>MOST_ON_SIDE) and (
        count < FEWEST_ON_SIDE or fabs(length_to(path, start + way * count) - origin) < side
    ):
        count += 1
    return count if count >= FEWEST_ON_SIDE else 0


cdef double miss_of_kink(
    const Ordered* path, index i, double least_cosine, double* scratch
) noexcept nogil:
    """Return the mean square by which two lines miss round the interval after point i.

    It is infinite unless they show a plain kink that is sharp enough.
    """
    cdef const Track* track = &path.track
    cdef index n_before = count_on_side(path, i, -1), n_after = count_on_side(path, i + 1, 1)
    if not (n_before and n_after):
        return INFINITY
    cdef index dims = track.dims, count = n_before + n_after, j, k, row
    cdef double* arriving = scratch
    cdef double* leaving = arriving + dims
    cdef double* s = leaving + dims
    cdef double* points = s + count
    cdef double unit = 1 / track.noise[i]
    for j in range(count):
        row = i + 1 - n_before + j
        s[j] = (length_to(path, row) - path.s[i]) * unit
        for k in range(dims):
            points[j * dims + k] = (point_of(track, row)[k] - point_of(track, i)[k]) * unit

    cdef Window before = Window(s, points, n_before, dims)
    cdef Window after = Window(s + n_before, points + n_before * dims, n_after, dims)
    cdef double miss = squared_miss(before, 1, arriving) + squared_miss(after, 1, leaving)
    cdef double speeds = sqrt(dot(arriving, arriving, dims) * dot(leaving, leaving, dims))
    cdef double mean = miss / (dims * (count - 4))
    cdef bint is_plain = (
        dot(arriving, leaving, dims) < least_cosine * speeds
        and mean < MOST_MISS
        and squared_miss(Window(s, points, count, dims), 3, arriving) > miss + LEAST_GAIN
    )
    return mean if is_plain else INFINITY


cdef bint leads(const Ordered* path, const double* misses, index i) noexcept nogil:
    """Tell whether the miss after point i is the first of the least along its two lines."""
    cdef index n = path.track.n_points, j
    for j in range(1, count_on_side(path, i, -1) - 1):
        if misses[(i - j + n) % n] <= misses[i]:
            return False
    for j in range(1, count_on_side(path, i + 1, 1) - 1):
        if misses[(i + j) % n] < misses[i]:
            return False
    return True


cdef int mark_kinks(
    const Ordered* path, double least_cosine, double* misses, double* scratch, flag* kinks
) except -1 nogil:
    cdef const flag* corners = path.track.corners
    cdef index work = 0, i
    for i in range(path.track.n_points):
        spend(&work, MOST_ON_SIDE)
        misses[i] = -INFINITY if corners[i] else miss_of_kink(path, i, least_cosine, scratch)
    for i in range(path.track.n_points):
        kinks[i] = corners[i] or (misses[i] < INFINITY and leads(path, misses, i))
    return 0


def plain_kinks(
    const double[:, ::1] points,
    const index[::1] offsets,
    const flag[::1] closed,
    const flag[::1] corners,
    const double[::1] noise,
    const double[::1] s,
    const double[::1] lengths,
    double least_cosine,
):
    """Tell after which points, sorted by `s`, there is a corner or plainly so sharp a kink."""
    cdef index n_points = points.shape[0], dims = points.shape[1]
    cdef index n_curves = count_curves(offsets, n_points, 0), curve, first, size
    require(closed.shape[0] == lengths.shape[0] == n_curves and dims >= 1)
    require(corners.shape[0] == noise.shape[0] == s.shape[0] == n_points)
    result = np.zeros(n_points, bool)
    cdef flag[::1] kinks = result
    cdef double[::1] misses = np.empty(n_points)
    cdef double[::1] scratch = np.empty(2 * dims + 2 * MOST_ON_SIDE * (1 + dims))
    cdef Ordered path
    with nogil:
        for curve in range(n_curves):
            first, size = offsets[curve], offsets[curve + 1] - offsets[curve]
            if size and noise[first]:
                path.track = Track(
                    &points[first, 0], &noise[first], &corners[first], size, dims, closed[curve]
                )
                path.s, path.length = &s[first], lengths[curve]
                mark_kinks(&path, least_cosine, &misses[0], &scratch[0], &kinks[first])
    return result


def drop_blunt_kinks(
    const double[:, ::1] rows,
    const index[::1] offsets,
    const flag[::1] corners,
    flag[::1] kinks,
    double least_cosine,
):
    """Clear the kinks of a smoothed table that make no corner. Tell which curves had any."""
    cdef index n_curves = count_curves(offsets, rows.shape[0], 0), dims = dims_of(rows.shape[1])
    require(corners.shape[0] == kinks.shape[0] == rows.shape[0])
    result = np.zeros(n_curves, bool)
    cdef flag[::1] had_any = result
    cdef index curve, i, after
    with nogil:
        for curve in range(n_curves):
            for i in range(offsets[curve], offsets[curve + 1]):
                after = i + 1 if i + 1 < offsets[curve + 1] else offsets[curve]
                if kinks[i] and not corners[i] and (
                    cosine_of_turn(&rows[i, 0], &rows[after, 0], dims) >= least_cosine
                ):
                    kinks[i], had_any[curve] = False, True
    return result
