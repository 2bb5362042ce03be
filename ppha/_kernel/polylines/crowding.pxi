# Means that lie far closer together than the steps between them, which are lengths along an arc.

# A clean curve brings at most one pair of means together, where it doubles back. Two edges in a row
# below this share of a step, with a turn between them, come of a trace that wanders on the spot.
cdef double CROWDED = 0.125
cdef double LEAST_COSINE = 0.5
# Where a curve retraces itself, two means are one but for their rounding, and that of the lengths.
cdef double ROUNDING_OF_LENGTHS = 1e-9
cdef double ROUNDING_OF_POINTS = 2.0**-49


def first_tight_turn(
    const double[:, ::1] points, const index[::1] offsets, const double[::1] steps, index dims
):
    """Return the row of the first mean at which an arc turns between crowded edges, or -1."""
    cdef index n_arcs = count_curves(offsets, points.shape[0], 0)
    require(steps.shape[0] == n_arcs and 1 <= dims <= points.shape[1])
    cdef index arc, i
    cdef double before, after, across
    for arc in range(n_arcs):
        after = INFINITY
        for i in range(offsets[arc], offsets[arc + 1] - 1):
            before, after = after, edge_length(&points[i, 0], &points[i + 1, 0], dims) / steps[arc]
            if 0 < before < CROWDED and 0 < after < CROWDED:
                across = edge_length(&points[i - 1, 0], &points[i + 1, 0], dims) / steps[arc]
                if across**2 - before**2 - after**2 < 2 * LEAST_COSINE * before * after:
                    return i
    return -1


def level_means(double[:, ::1] points, const index[::1] offsets, const flag[::1] kept):
    """Make two means in a row equal, in place, if they differ only by rounding."""
    require(kept.shape[0] == points.shape[0])
    cdef index width = points.shape[1], curve, i, k
    cdef double slack
    for curve in range(count_curves(offsets, points.shape[0], 0)):
        for i in range(offsets[curve] + 1, offsets[curve + 1] - 2):
            slack = ROUNDING_OF_LENGTHS * edge_length(&points[i - 1, 0], &points[i, 0], width)
            for k in range(width):
                slack += ROUNDING_OF_POINTS * fabs(points[i, k])
            if not kept[i + 1] and edge_length(&points[i, 0], &points[i + 1, 0], width) <= slack:
                copy_point(&points[i, 0], width, &points[i + 1, 0])
