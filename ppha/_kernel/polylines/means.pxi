# Control points at a spacing: means along an arc, each around a knot.
#
# A knot is a length along the arc. A pin on a vertex halves the steps beside it once for each
# unit, up to HALVINGS. At CORNER_PIN the vertex is a control point itself, and at FROZEN_PIN its
# two edges have no other.

from libc.math cimport floor
from libc.stdlib cimport qsort

from .ragged cimport squares_safely

cdef enum:
    HALVINGS = 3
    CORNER_PIN = HALVINGS + 1
    FROZEN_PIN = CORNER_PIN + 1

CORNER = CORNER_PIN
FROZEN = FROZEN_PIN

cdef struct Arc:
    const double* points
    const double* along  # the length up to each vertex
    const flag* pins
    index width
    index last  # the number of its last vertex
    index n_steps  # 0 if it keeps its own points
    bint closed

cdef struct Knots:
    double* along
    index* edges  # the edge that each lies on
    flag* kept  # whether it is the vertex at the start of that edge, and no mean
    index count


cdef inline double edge_length(const double* p, const double* q, index dims) noexcept nogil:
    cdef double square = 0, length = 0
    cdef index k
    for k in range(dims):
        square += (q[k] - p[k]) * (q[k] - p[k])
    if squares_safely(square):
        return sqrt(square)
    for k in range(dims):
        length = hypot(length, q[k] - p[k])
    return length


def lengths_along(const double[:, ::1] points, const index[::1] offsets, index dims):
    """Return the length from the start of its curve to each point."""
    require(1 <= dims <= points.shape[1])
    result = np.zeros(points.shape[0])
    cdef double[::1] along = result
    cdef index curve, i
    for curve in range(count_curves(offsets, points.shape[0], 0)):
        for i in range(offsets[curve] + 1, offsets[curve + 1]):
            along[i] = along[i - 1] + edge_length(&points[i - 1, 0], &points[i, 0], dims)
    return result


cdef int compare(const void* a, const void* b) noexcept nogil:
    cdef double one = (<const double*>a)[0], other = (<const double*>b)[0]
    return (one > other) - (one < other)


cdef index propose_knots(const Arc* arc, double* proposed) noexcept nogil:
    """Write the even knots, and those that halve steps, in order. Return how many."""
    cdef double length = arc.along[arc.last]
    cdef double size, knot
    cdef index i, _halving, side
    cdef index n = arc.n_steps
    if not arc.n_steps:
        return 0
    cdef double step = length / arc.n_steps
    for i in range(arc.n_steps):
        proposed[i] = i * step
    for i in range(arc.last + 1):
        size = step
        for _halving in range(min(arc.pins[i], <int>HALVINGS)):
            for side in range(2):  # the middles of the steps to each side of the nearest knot
                knot = (floor(arc.along[i] / size + 0.5) + side - 0.5) * size
                if 0 < knot < length:
                    proposed[n] = knot
                    n += 1
            size /= 2
    if n > arc.n_steps:
        qsort(proposed, n, sizeof(double), compare)
    return n


cdef inline void add_knot(Knots* knots, double along, index edge, bint kept) noexcept nogil:
    knots.along[knots.count] = along
    knots.edges[knots.count] = edge
    knots.kept[knots.count] = kept
    knots.count += 1


cdef void place_knots(const Arc* arc, double* proposed, Knots* knots) noexcept nogil:
    """Merge the proposed knots with the ends and corners. `proposed` is scratch."""
    cdef index n_proposed = propose_knots(arc, proposed)
    # Knots closer than half of the least step are taken for one.
    cdef double crowded = arc.along[arc.last] / max(arc.n_steps, 1) / (2 << HALVINGS)
    cdef index i, latest
    cdef index j = 0
    cdef bint stays, is_frozen
    for i in range(arc.last + 1):
        stays = arc.pins[i] >= CORNER_PIN or not arc.n_steps
        if stays or i == 0 or i == arc.last:
            latest = knots.count - 1
            if latest > 0 and not knots.kept[latest]:
                if arc.along[i] - knots.along[latest] < crowded:
                    knots.count -= 1
            add_knot(knots, arc.along[i], i, kept=stays or not arc.closed)
        if i == arc.last:
            break
        is_frozen = max(arc.pins[i], arc.pins[i + 1]) >= FROZEN_PIN
        while j < n_proposed and proposed[j] < arc.along[i + 1]:
            if not is_frozen and proposed[j] - knots.along[knots.count - 1] > crowded:
                add_knot(knots, proposed[j], i, kept=False)
            j += 1


cdef void add_side(
    const Arc* arc, index edge, double on_edge, double reach, int direction, double* mean
) noexcept nogil:
    """Add what the arc to one side of a knot, of which `on_edge` is on its edge, adds to the mean.

    A share t of the reach away, (1 - t)**2 / 2 of the triangular weight lies further out. So a
    part of an edge moves the mean by its own extent times the average of that over it.
    """
    cdef double near = 1, far  # 1 - t at the two ends of the part
    cdef double length, used, weight
    cdef const double* p
    cdef index k, _count
    for _count in range(arc.last + 1):
        p = arc.points + edge * arc.width
        length = arc.along[edge + 1] - arc.along[edge]
        used = min(on_edge, near * reach)
        far = near - used / reach
        if used > 0 or length == 0:
            weight = direction * (near * near + near * far + far * far) / 6
            if length:
                weight *= used / length
            for k in range(arc.width):
                mean[k] += weight * (p[arc.width + k] - p[k])
        if used < on_edge or far < 1e-9:  # the reach is used up
            return
        edge += direction
        if not 0 <= edge < arc.last:
            if not arc.closed:
                return
            edge -= direction * arc.last
        near = far
        on_edge = arc.along[edge + 1] - arc.along[edge]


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


cdef inline void copy_point(const double* point, index width, double* out) noexcept nogil:
    cdef index k
    for k in range(width):
        out[k] = point[k]


cdef int write_controls(const Arc* arc, Knots* knots, double* out, index* work) except -1 nogil:
    """Write a point for each knot, and change its edge to the nearer vertex of that edge."""
    cdef const double* along = knots.along
    cdef index last = knots.count - 1
    cdef index j, edge
    cdef double behind, reach
    for j in range(knots.count):
        spend(work, 1)
        edge = knots.edges[j]
        if knots.kept[j]:
            copy_point(arc.points + edge * arc.width, arc.width, out + j * arc.width)
        elif j == last:  # of a ring
            copy_point(out, arc.width, out + j * arc.width)
        else:
            behind = along[j] - along[j - 1] if j else along[last] - along[last - 1]
            reach = min(behind, along[j + 1] - along[j])
            mean_at(arc, edge, along[j], reach, out + j * arc.width)
            if arc.along[edge + 1] - along[j] < along[j] - arc.along[edge]:
                knots.edges[j] += 1
    return 0


cdef index most_knots(const flag* pins, index n_points, index n_steps) noexcept nogil:
    cdef index most = n_steps + 2 if n_steps else n_points
    cdef index i
    for i in range(n_points):
        if pins[i]:
            most += 2 * HALVINGS + 1
    return most


def means(
    const double[:, ::1] points, const index[::1] offsets, const flag[::1] closed,
    const flag[::1] pins, const index[::1] n_steps, index dims,
):
    """Return control points, their offsets, the vertex next to each, and whether it is that vertex.

    A mean reaches as far as the nearer of the knots beside it. An arc of no steps keeps its points.
    """
    cdef index n_arcs = count_curves(offsets, points.shape[0], 2)
    cdef index width = points.shape[1]
    require(closed.shape[0] == n_arcs and n_steps.shape[0] == n_arcs)
    require(pins.shape[0] == points.shape[0])
    cdef index i, j, first, row, most
    cdef index most_in_one = 0, most_in_all = 0, work = 0
    for i in range(n_arcs):
        require(0 <= n_steps[i] < (<long long>1 << 56) - most_in_all)  # so the sum cannot overflow
        most = most_knots(&pins[offsets[i]], offsets[i + 1] - offsets[i], n_steps[i])
        most_in_one = max(most_in_one, most)
        most_in_all += most

    all_controls = np.empty((most_in_all, width))
    all_bounds = np.zeros(n_arcs + 1, np.intp)
    all_sources = np.empty(most_in_all, np.intp)
    all_kept = np.empty(most_in_all, bool)
    cdef double[:, ::1] controls = all_controls
    cdef index[::1] bounds = all_bounds, sources = all_sources
    cdef flag[::1] kept = all_kept
    cdef const double[::1] along = lengths_along(points, offsets, dims)
    cdef double[::1] proposed = np.empty(most_in_one), placed = np.empty(most_in_one)
    cdef Arc arc
    cdef Knots knots
    with nogil:
        for i in range(n_arcs):
            first = offsets[i]
            row = bounds[i]
            arc = Arc(
                points=&points[first, 0], along=&along[first], pins=&pins[first], width=width,
                last=offsets[i + 1] - first - 1, n_steps=n_steps[i], closed=closed[i],
            )
            knots = Knots(along=&placed[0], edges=&sources[row], kept=&kept[row], count=0)
            place_knots(&arc, &proposed[0], &knots)
            write_controls(&arc, &knots, &controls[row, 0], &work)
            bounds[i + 1] = row + knots.count
            for j in range(row, bounds[i + 1]):
                sources[j] += first
    n = bounds[n_arcs]
    return all_controls[:n], all_bounds, all_sources[:n], all_kept[:n]
