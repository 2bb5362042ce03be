# Estimate a path's noise from how far each four points in a row scatter about a parabola.
#
# The scatter across their chord does not show their uneven spacing. But at a stop the noise itself
# draws the chord, and on one axis there is no across. There, the points are placed by their index.

cdef double STANDING = 6  # noises: four points with a shorter chord are at a stop
cdef double ROUNDING = 2e-14  # of a coordinate: a smaller scatter is none
# Outliers are judged in noises. On clean points, take this share of the few scatters for the noise.
cdef double STRAY_SHARE = 1e-3


cdef double third_difference(
    const double* points, const double* places, index dims, double* sums
) noexcept nogil:
    """Return the size of the third divided difference, scaled so that it keeps white noise's."""
    cdef double squares = 0, weight
    cdef index i, j, k
    for k in range(2 * dims):
        sums[k] = 0
    for i in range(4):
        weight = 1  # the usual one, times all six differences, so that nothing is divided by 0
        for j in range(4):
            for k in range(j):
                if i != j and i != k:
                    weight *= places[j] - places[k]
        if i % 2:
            weight = -weight
        squares += weight * weight
        for k in range(dims):
            sums[k] += weight * (points[i * dims + k] - points[k])
    return distance(sums, sums + dims, dims) / sqrt(squares) if squares else 0


cdef double scatter_of(
    const double* four, index dims, double standing, double* sums
) noexcept nogil:
    """Return the noise for which the scatter of these points would be the median one."""
    cdef const double* last = four + 3 * dims
    cdef double chord = distance(four, last, dims), largest = 0, size
    cdef bint is_across = dims > 1 and chord > standing
    cdef double places[4]
    cdef index i
    for i in range(4):
        places[i] = along(four + i * dims, four, last, chord, dims) / chord if is_across else i
    for i in range(dims):
        largest = max(largest, fabs(four[i]), fabs(last[i]))
    size = third_difference(four, places, dims, sums)
    return noise_of(&size, 1, dims - is_across) if size > ROUNDING * largest else 0


cdef double typical_scatter(
    const double* points, index n_points, index dims, double standing, bint robust, double* scratch
) except -1 nogil:
    """Return the median of the scatters that do not vanish, as many do on a grid of pixels."""
    cdef double* scatters = scratch + 2 * dims
    cdef index count = 0, work = 0, i
    for i in range(n_points - 3):
        spend(&work, dims)
        scatters[count] = scatter_of(points + i * dims, dims, standing, scratch)
        count += scatters[count] > 0
    if not is_clean(count, n_points - 3):
        return median(scatters, count)
    return STRAY_SHARE * median(scatters, count) if robust and count else 0


def estimate_noise(const double[:, ::1] points, const index[::1] offsets, bint robust):
    """Return each curve's noise. It is 0 for one that is clean, or too short to judge."""
    cdef index dims = points.shape[1], n_curves = count_curves(offsets, points.shape[0], 0)
    require(dims >= 1)
    result = np.zeros(n_curves)
    cdef double[::1] noise = result, scratch = np.empty(2 * dims + points.shape[0])
    cdef const double* first
    cdef double rough
    cdef index curve, size
    with nogil:
        for curve in range(n_curves):
            size = offsets[curve + 1] - offsets[curve]
            if size >= FEWEST_TO_JUDGE:
                first = &points[offsets[curve], 0]
                rough = typical_scatter(first, size, dims, 0, robust, &scratch[0])
                noise[curve] = typical_scatter(
                    first, size, dims, STANDING * rough, robust, &scratch[0]
                )
    return result
