# Control points at a spacing: means along an arc, each around a knot.
#
# A pin on a vertex halves the steps beside it once for each unit, up to HALVINGS. At CORNER the
# vertex is a control point itself, and at FROZEN its two edges have no other.

from libc.math cimport floor
from libc.stdlib cimport qsort

cdef enum:
    HALVINGS = 3
    CORNER = HALVINGS + 1
    FROZEN = CORNER + 1

PINS = CORNER, FROZEN

cdef struct Arc:
    const double* points
    const double* along  # the length up to each vertex
    const flag* pins
    index width, last
    bint closed


def lengths_along(const double[:, ::1] points, const index[::1] offsets):
    """Return the length, in x and y, from the start of its curve to each point."""
    result = np.zeros(points.shape[0])
    cdef double[::1] along = result
    cdef index curve, i
    for curve in range(count_curves(points, offsets, 0)):
        for i in range(offsets[curve] + 1, offsets[curve + 1]):
            along[i] = along[i - 1] + norm(
                points[i, 0] - points[i - 1, 0], points[i, 1] - points[i - 1, 1]
            )
    return result


cdef int compare(const void* a, const void* b) noexcept nogil:
    return ((<double*>a)[0] > (<double*>b)[0]) - ((<double*>a)[0] < (<double*>b)[0])


cdef index propose_knots(const Arc* arc, index n_steps, double* knots) noexcept nogil:
    """Write the even knots, and those that halve steps, in order. Return how many."""
    cdef double step = arc.along[arc.last] / n_steps, size, knot
    cdef index i, _halving, side, n = n_steps
    for i in range(n_steps):
        knots[i] = i * step
    for i in range(arc.last + 1):
        size = step
        for _halving in range(min(arc.pins[i], <int>HALVINGS)):
            for side in range(2):
                knot = (floor(arc.along[i] / size + 0.5) + side - 0.5) * size
                if 0 < knot < arc.along[arc.last]:
                    knots[n] = knot
                    n += 1
            size /= 2
    if n > n_steps:
        qsort(knots, n, sizeof(double), compare)
    return n


cdef index place_knots(
    const Arc* arc, index n_steps, double* proposed, double* knots, index* edges, flag* kept
) noexcept nogil:
    """Merge the proposed knots with the vertices that are kept. Return how many there are."""
    cdef index n_proposed = propose_knots(arc, n_steps, proposed) if n_steps else 0
    cdef double crowded = arc.along[arc.last] / max(n_steps, 1) / (2 << HALVINGS)
    cdef index i, j = 0, n = 0
    cdef bint is_end
    for i in range(arc.last + 1):
        is_end = i == 0 or i == arc.last
        if is_end or arc.pins[i] >= CORNER or not n_steps:
            if n > 1 and not kept[n - 1] and arc.along[i] - knots[n - 1] < crowded:
                n -= 1
            knots[n], edges[n] = arc.along[i], i
            kept[n] = not (arc.closed and n_steps) or arc.pins[i] >= CORNER
            n += 1
        while i < arc.last and j < n_proposed and proposed[j] < arc.along[i + 1]:
            if max(arc.pins[i], arc.pins[i + 1]) < FROZEN and proposed[j] - knots[n - 1] > crowded:
                knots[n], edges[n], kept[n] = proposed[j], i, False
                n += 1
            j += 1
    return n


cdef void add_side(
    const Arc* arc, index edge, double on_edge, double reach, int direction, double* mean
) noexcept nogil:
    """Add what the arc to one side of a knot, of which `on_edge` is on its edge, adds to the mean.

    A share t of the reach away, (1 - t)**2 / 2 of the triangular weight lies further out. So a
    stretch moves the mean by its own extent times the average of that over it.
    """
    cdef double near = 1, far, length, used, weight
    cdef const double* p
    cdef index k, _count
    for _count in range(arc.last + 1):
        length, p = arc.along[edge + 1] - arc.along[edge], arc.points + edge * arc.width
        used = min(on_edge, near * reach)
        far = near - used / reach
        if used > 0 or length == 0:
            weight = direction * (near * near + near * far + far * far) / 6
            weight *= used / length if length else 1
            for k in range(arc.width):
                mean[k] += weight * (p[arc.width + k] - p[k])
        edge += direction
        if used < on_edge or far < 1e-9 or not (arc.closed or 0 <= edge < arc.last):
            return
        edge = arc.last - 1 if edge < 0 else 0 if edge == arc.last else edge
        near, on_edge = far, arc.along[edge + 1] - arc.along[edge]


cdef void mean_at(
    const Arc* arc, index edge, double knot, double reach, double* mean
) noexcept nogil:
    cdef const double* p = arc.points + edge * arc.width
    cdef double before = knot - arc.along[edge], after = arc.along[edge + 1] - knot
    cdef index k
    for k in range(arc.width):  # relative to the edge's start, so that far origins cost no digits
        mean[k] = before / (before + after) * (p[arc.width + k] - p[k]) if before > 0 else 0
    if reach > 0:
        add_side(arc, edge, after, reach, 1, mean)
        add_side(arc, edge, before, reach, -1, mean)
    for k in range(arc.width):
        mean[k] += p[k]


def means(
    const double[:, ::1] points, const index[::1] offsets, const flag[::1] closed,
    const flag[::1] pins, const index[::1] n_steps,
):
    """Return control points, their offsets, the vertex next to each, and whether it is that vertex.

    A mean reaches as far as the nearer of the knots beside it. An arc of no steps keeps its points.
    """
    cdef index n_arcs = count_curves(points, offsets, 2), width = points.shape[1]
    cdef index i, j, k, n, edge, longest = 0, total = 0
    require(closed.shape[0] == n_arcs == n_steps.shape[0] and pins.shape[0] == points.shape[0])
    for i in range(n_arcs):
        require(0 <= n_steps[i] < (<index>1 << 56) - total)
        n = n_steps[i] + 2 if n_steps[i] else offsets[i + 1] - offsets[i]
        for j in range(offsets[i], offsets[i + 1]):
            n += 2 * HALVINGS + 1 if pins[j] else 0
        longest, total = max(longest, n), total + n
    results = (
        np.empty((total, width)), np.zeros(n_arcs + 1, np.intp),
        np.empty(total, np.intp), np.empty(total, bool),
    )
    cdef double[:, ::1] out = results[0]
    cdef index[::1] bounds = results[1], sources = results[2]
    cdef flag[::1] kept = results[3]
    cdef const double[::1] along = lengths_along(points, offsets)
    cdef double[::1] proposed = np.empty(longest), knots = np.empty(longest)
    cdef double behind
    cdef Arc arc
    with nogil:
        for i in range(n_arcs):
            j, total = offsets[i], bounds[i]
            arc = Arc(&points[j, 0], &along[j], &pins[j], width, offsets[i + 1] - j - 1, closed[i])
            n = place_knots(
                &arc, n_steps[i], &proposed[0], &knots[0], &sources[total], &kept[total]
            )
            for j in range(n):
                edge = sources[total + j]
                if kept[total + j]:
                    for k in range(width):
                        out[total + j, k] = arc.points[edge * width + k]
                elif j == n - 1:
                    for k in range(width):
                        out[total + j, k] = out[total, k]
                else:
                    behind = knots[j] - knots[j - 1] if j else knots[n - 1] - knots[n - 2]
                    mean_at(
                        &arc, edge, knots[j], min(behind, knots[j + 1] - knots[j]),
                        &out[total + j, 0],
                    )
                    edge += arc.along[edge + 1] - knots[j] < knots[j] - arc.along[edge]
                sources[total + j] = offsets[i] + edge
            bounds[i + 1] = total + n
    total = bounds[n_arcs]
    return results[0][:total], results[1], results[2][:total], results[3][:total]
