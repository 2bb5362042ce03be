# The nearest point of a curve.
#
# The spans are halved again and again into a tree. Each branch lies in a capsule: within a radius
# of the segment between its two ends. A capsule round a smooth curve thins as the square of its
# length, and a box would not, so a search opens only a few branches at each depth. Each branch lies
# in a box too, which is the tighter of the two where the curve goes back and forth.

cdef enum:
    ROOT_HALVINGS = 40  # two roots that stay together so long are as good as one
    ROOT_STEPS = 60  # enough for bisection alone

cdef double ROOT_PRECISION = 1e-9  # after a step of Newton's as small as this, rounding is left
cdef double FAR = 2.0**300  # from so far, all points are equally near, and squares still fit

ctypedef struct Tree:
    index dims
    double* controls  # of every span, in the path's own frame
    double* radii  # by `branch_number`
    Boxes boxes

ctypedef struct Search:
    Tree tree
    const double* query
    double distance  # to the nearest place so far
    Place nearest
    double* probe

# A polynomial of degree 5 in Bernstein's form. It has no more roots than changes of sign.
ctypedef struct Quintic:
    double at[6]


cdef inline index tree_doubles(const Path* path) noexcept nogil:
    """Each span has four control points and two branches. The boxes' direction comes last."""
    return (4 * path.dims + 2 * (1 + 2 * path.dims)) * path.n_spans + 2


cdef inline Tree view_tree(const Path* path, double* memory) noexcept nogil:
    cdef double* radii = memory + 4 * path.dims * path.n_spans
    cdef Boxes boxes = Boxes(
        dims=path.dims, direction=memory + tree_doubles(path) - 2, bounds=radii + 2 * path.n_spans
    )
    return Tree(dims=path.dims, controls=memory, radii=radii, boxes=boxes)


cdef inline index middle_of(index first, index stop) noexcept nogil:
    return (first + stop) >> 1


cdef inline index branch_number(index first, index stop) noexcept nogil:
    """Number the branches from left to right: a span is odd, and a fork is even."""
    return 2 * first + 1 if stop - first == 1 else 2 * middle_of(first, stop)


cdef inline double gap_to_axis(
    Tree tree, index first, index stop, const double* point
) noexcept nogil:
    """Return the distance from a point to the segment between the ends of a branch."""
    cdef const double* start = tree.controls + 4 * first * tree.dims
    cdef const double* end = tree.controls + (4 * stop - 1) * tree.dims
    return sqrt(squared_gap(point, start, end, tree.dims))


cdef double grow_branch(Tree tree, index first, index stop) noexcept nogil:
    """Write the radii and the boxes of the branch of these spans. Return its own radius."""
    cdef index middle = middle_of(first, stop), dims = tree.dims
    cdef index branch = branch_number(first, stop)
    cdef const double* controls = tree.controls + 4 * middle * dims
    cdef double radius
    if stop - first == 1:
        radius = greater(
            gap_to_axis(tree, first, stop, controls + dims),
            gap_to_axis(tree, first, stop, controls + 2 * dims),
        )
        box_span(tree.boxes, branch, controls)
    else:
        radius = greater(grow_branch(tree, first, middle), grow_branch(tree, middle, stop))
        radius += gap_to_axis(tree, first, stop, controls)
        box_fork(tree.boxes, branch, branch_number(first, middle), branch_number(middle, stop))
    tree.radii[branch] = radius
    return radius


cdef inline void consider(Search* search, index span, double t) noexcept nogil:
    cdef index dims = search.tree.dims
    blossom(search.tree.controls + 4 * span * dims, dims, t, t, t, search.probe)
    cdef double distance = sqrt(squared_distance(search.probe, search.query, dims))
    if distance < search.distance:
        search.distance = distance
        search.nearest = Place(span=span, t=t)


cdef inline Quintic distance_slope(const Search* search, index span) noexcept nogil:
    """Return (point - query) · velocity along a span, but for a positive factor."""
    cdef index dims = search.tree.dims, k
    cdef const double* controls = search.tree.controls + 4 * span * dims
    cdef double p0, p1, p2, p3, v0, v1, v2
    cdef Quintic slope
    for k in range(6):
        slope.at[k] = 0
    for k in range(dims):
        p0 = controls[k] - search.query[k]
        p1 = controls[dims + k] - search.query[k]
        p2 = controls[2 * dims + k] - search.query[k]
        p3 = controls[3 * dims + k] - search.query[k]
        v0 = controls[dims + k] - controls[k]
        v1 = controls[2 * dims + k] - controls[dims + k]
        v2 = controls[3 * dims + k] - controls[2 * dims + k]
        # The weight of p_i v_j is C(3, i) C(2, j) / C(5, i + j), here times 10.
        slope.at[0] += 10 * p0 * v0
        slope.at[1] += 6 * p1 * v0 + 4 * p0 * v1
        slope.at[2] += 3 * p2 * v0 + 6 * p1 * v1 + p0 * v2
        slope.at[3] += p3 * v0 + 6 * p2 * v1 + 3 * p1 * v2
        slope.at[4] += 4 * p3 * v1 + 6 * p2 * v2
        slope.at[5] += 10 * p3 * v2
    return slope


cdef inline void split(Quintic whole, double t, Quintic* left, Quintic* right) noexcept nogil:
    cdef index depth, k
    right[0] = whole
    for depth in range(6):
        left.at[depth] = right.at[0]
        for k in range(5 - depth):
            right.at[k] = between(right.at[k], right.at[k + 1], t)


cdef double only_root(Quintic slope) noexcept nogil:
    """Find the root of a quintic that rises through zero: by Newton's method, or by bisection."""
    cdef double low = 0, high = 1, t = slope.at[0] / (slope.at[0] - slope.at[5]), step
    cdef Quintic left, right
    cdef int _step
    for _step in range(ROOT_STEPS):
        split(slope, t, &left, &right)
        if right.at[0] < 0:
            low = t
        else:
            high = t
        step = right.at[0] / (5 * (right.at[1] - left.at[4]))
        if fabs(step) < ROOT_PRECISION:
            return clip(t - step, low, high)
        t = t - step if low < t - step < high else (low + high) / 2
    return t


cdef void search_minima(
    Search* search, index span, Quintic slope, double low, double high, int depth
) noexcept nogil:
    """Consider each t, from low to high, at which the distance stops falling."""
    cdef int n_changes = 0, k
    cdef double middle = (low + high) / 2
    cdef Quintic left, right
    for k in range(5):
        n_changes += (slope.at[k] < 0) != (slope.at[k + 1] < 0)
    if n_changes == 1 and slope.at[0] < 0:
        consider(search, span, between(low, high, only_root(slope)))
    elif n_changes > 1 and depth == ROOT_HALVINGS:
        consider(search, span, middle)
    elif n_changes > 1:
        split(slope, 0.5, &left, &right)
        search_minima(search, span, left, low, middle, depth + 1)
        search_minima(search, span, right, middle, high, depth + 1)


cdef inline void search_span(Search* search, index span) noexcept nogil:
    cdef Quintic slope = distance_slope(search, span)
    if slope.at[0] >= 0:
        consider(search, span, 0)
    search_minima(search, span, slope, 0, 1, 0)
    if slope.at[5] <= 0:
        consider(search, span, 1)


cdef inline double least_distance(const Search* search, index first, index stop) noexcept nogil:
    cdef index branch = branch_number(first, stop)
    cdef double to_box = gap_to_box(search.tree.boxes, branch, search.query)
    if to_box >= search.distance:
        return to_box
    cdef double to_axis = gap_to_axis(search.tree, first, stop, search.query)
    return greater(to_axis - search.tree.radii[branch], to_box)


cdef void search_branch(Search* search, index first, index stop) noexcept nogil:
    """Search the nearer half, and then the other if it may still hold a nearer point."""
    if stop - first == 1:
        search_span(search, first)
        return
    cdef index middle = middle_of(first, stop)
    cdef double left = least_distance(search, first, middle)
    cdef double right = least_distance(search, middle, stop)
    if left <= right and left < search.distance:
        search_branch(search, first, middle)
    if right < search.distance:
        search_branch(search, middle, stop)
    if right < left < search.distance:
        search_branch(search, first, middle)


cdef double project(
    const Path* path, Tree tree, Cubics* cubics, const double* point, double* scratch
) noexcept nogil:
    """Return the arc length of the nearest point. `scratch` has room for two points."""
    cdef index k
    for k in range(path.dims):
        if not fabs(point[k]) < INFINITY:
            return NAN
        scratch[k] = clip(in_frame(own_frame(path), point[k], k), -FAR, FAR)
    if not path.n_spans:
        return 0
    cdef Search search = Search(
        tree=tree, query=scratch, distance=INFINITY, nearest=Place(0, 0), probe=scratch + path.dims
    )
    search_branch(&search, 0, path.n_spans)
    return on_curve(path, arc_length_at(path, cubics, search.nearest.span, search.nearest.t))
