# Check the points, drop those that repeat, and tell the rings.

from .ragged cimport closure_of, makes_ring


def are_rings(const flag[:] closed, const index[:] offsets, const flag[:] ends_meet):
    """Tell which curves are rings. `closed` is what the caller said, or None."""
    cdef index curve, n_points
    cdef index n_curves = ends_meet.shape[0]
    require(offsets.shape[0] == n_curves + 1)
    require(closed is None or closed.shape[0] == n_curves)
    result = np.empty(n_curves, bool)
    cdef flag[::1] rings = result
    for curve in range(n_curves):
        n_points = offsets[curve + 1] - offsets[curve]
        rings[curve] = makes_ring(closure_of(closed, curve), n_points, ends_meet[curve])
    return result


def first_unusable(const double[:, ::1] points, double largest):
    """Return the flat index of the first number too large in size, or NaN in x or y; else -1."""
    cdef index i, k
    cdef bint is_missing_height
    for i in range(points.shape[0]):
        for k in range(points.shape[1]):
            if not fabs(points[i, k]) <= largest:
                is_missing_height = k >= 2 and points[i, k] != points[i, k]
                if not is_missing_height:
                    return i * points.shape[1] + k
    return -1


cdef inline bint same_point(const double* p, const double* q, index width) noexcept nogil:
    """Compare all the columns. Here NaN equals NaN."""
    cdef index k
    for k in range(width):
        if p[k] != q[k] and (p[k] == p[k] or q[k] == q[k]):
            return False
    return True


cdef inline bint moves(const double* points, index n_points, index width) noexcept nogil:
    cdef index i
    for i in range(1, n_points):
        if not same_point(points + i * width, points, width):
            return True
    return False


def drop_repeats(
    double[:, ::1] points, index[::1] offsets, const flag[:] closed=None, index[::1] new_rows=None
):
    """Close up, in place, the points that repeat the one before. Tell which curves are rings.

    A curve that never moves keeps its points, for one alone would not be a line. `new_rows` is
    filled with the row at which each point ends up.
    """
    cdef index n_curves = count_curves(offsets, points.shape[0], 0)
    cdef index width = points.shape[1]
    require(width >= 1)
    require(closed is None or closed.shape[0] == n_curves)
    require(new_rows is None or new_rows.shape[0] == points.shape[0])
    result = np.empty(n_curves, bool)
    cdef flag[::1] rings = result
    cdef index curve, i, k, first_kept, stop
    cdef index start = 0, n_kept = 0
    cdef bint may_drop, repeats, ends_meet
    for curve in range(n_curves):
        stop = offsets[curve + 1]
        first_kept = n_kept
        may_drop = start < stop and moves(&points[start, 0], stop - start, width)
        for i in range(start, stop):
            repeats = i > start and same_point(&points[i, 0], &points[n_kept - 1, 0], width)
            if not (repeats and may_drop):
                if n_kept < i:
                    for k in range(width):
                        points[n_kept, k] = points[i, k]
                n_kept += 1
            if new_rows is not None:
                new_rows[i] = n_kept - 1
        ends_meet = start < stop and same_point(
            &points[first_kept, 0], &points[n_kept - 1, 0], width
        )
        rings[curve] = makes_ring(closure_of(closed, curve), n_kept - first_kept, ends_meet)
        offsets[curve + 1] = n_kept
        start = stop
    return result
