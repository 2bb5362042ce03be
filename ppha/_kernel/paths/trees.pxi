# The nearest place on a curve.
#
# The cubics are halved again and again into a tree. Each branch lies in a capsule: within a radius
# of the segment between its two ends. A capsule round a smooth curve thins as the square of its
# length, and a box would not, so a search opens only a few branches at each depth. Each branch lies
# in a box too, which is the tighter of the two where the curve goes back and forth.

ctypedef struct Tree:
    index dims
    double* direction  # of the boxes
    double* branches  # by `branch_number`: a radius, and then a box
    double* controls  # of every cubic, in the path's own frame
    index* first_spans  # of every cubic, and then the number of spans

ctypedef struct Search:
    Tree tree
    double* query  # in the path's own frame
    double* turned_query
    double* probe
    double distance  # to the nearest place so far
    index cubic  # which holds that place, or -1
    double t
    index* work

# A function that takes a `Space*` is compiled a second time for the plane, with no loops over axes.
ctypedef struct Plane:
    char unused
ctypedef struct AnySpace:
    char unused
ctypedef fused Space:
    Plane
    AnySpace


cdef inline index dims_of(Space* space, const Tree* tree) noexcept nogil:
    if Space is Plane:
        return 2
    else:
        return tree.dims


cdef inline index tree_bytes(const Path* path) noexcept nogil:
    """Each cubic has four control points, two branches and a first span."""
    cdef index per_cubic = 4 * path.dims + 2 * (1 + 2 * path.dims) + 1
    return (per_cubic * path.n_cubics + 3) * sizeof(double)  # the direction, and one more span


cdef inline Tree view_tree(const Path* path, char* memory) noexcept nogil:
    cdef double* branches = <double*>memory + 2
    cdef double* controls = branches + 2 * (1 + 2 * path.dims) * path.n_cubics
    return Tree(
        dims=path.dims, direction=<double*>memory, branches=branches, controls=controls,
        first_spans=<index*>(controls + 4 * path.dims * path.n_cubics),
    )


cdef inline index middle_of(index first, index stop) noexcept nogil:
    return (first + stop) >> 1


cdef inline index branch_number(index first, index stop) noexcept nogil:
    """Number the branches from left to right: a leaf is odd, and a fork is even."""
    return 2 * first + 1 if stop - first == 1 else 2 * middle_of(first, stop)


cdef inline double* branch_of(
    Space* space, const Tree* tree, index first, index stop
) noexcept nogil:
    return tree.branches + branch_number(first, stop) * (1 + 2 * dims_of(space, tree))


cdef inline double gap_to_axis(
    Space* space, const Tree* tree, index first, index stop, const double* point
) noexcept nogil:
    """Return the distance from a point to the segment between the ends of a branch."""
    cdef index dims = dims_of(space, tree)
    cdef const double* start = tree.controls + 4 * first * dims
    return sqrt(squared_gap(point, start, tree.controls + (4 * stop - 1) * dims, dims))


cdef const double* grow_branch(
    Space* space, const Tree* tree, index first, index stop, index* work
) except NULL nogil:
    """Write the branch of these cubics, and all within it. Return it."""
    cdef index middle = middle_of(first, stop), dims = dims_of(space, tree)
    cdef double* branch = branch_of(space, tree, first, stop)
    cdef const double* controls = tree.controls + 4 * middle * dims
    cdef const double* left
    cdef const double* right
    if stop - first == 1:
        branch[0] = greater(
            gap_to_axis(space, tree, first, stop, controls + dims),
            gap_to_axis(space, tree, first, stop, controls + 2 * dims),
        )
        box_cubic(branch + 1, tree.direction, controls, dims)
        spend(work, dims)
    else:
        left = grow_branch(space, tree, first, middle, work)
        right = grow_branch(space, tree, middle, stop, work)
        branch[0] = greater(left[0], right[0]) + gap_to_axis(space, tree, first, stop, controls)
        box_both(branch + 1, left + 1, right + 1, dims)
    return branch


cdef int grow_tree(const Path* path, Cubics* cubics, Tree tree) except -1 nogil:
    cdef Span* listed = <Span*>tree.branches  # which have room, and are written last
    cdef index span = 0, cubic
    list_cubics(path, listed)
    for cubic in range(path.n_cubics):
        span = find_span(path, listed[cubic].start, span)
        tree.first_spans[cubic] = span
    tree.first_spans[path.n_cubics] = path.n_spans
    write_controls(path, cubics, listed, path.n_cubics, own_frame(path), tree.controls)
    choose_direction(tree.direction, tree.controls, path.n_cubics, path.dims)
    if path.dims == 2:
        grow_branch(<Plane*>NULL, &tree, 0, path.n_cubics, &cubics.work)
    else:
        grow_branch(<AnySpace*>NULL, &tree, 0, path.n_cubics, &cubics.work)
    return 0


cdef void consider(Search* search, index cubic, double t) noexcept nogil:
    cdef index dims = search.tree.dims
    blossom(search.tree.controls + 4 * cubic * dims, dims, t, t, t, search.probe)
    cdef double distance = sqrt(squared_distance(search.probe, search.query, dims))
    if distance < search.distance:
        search.distance, search.cubic, search.t = distance, cubic, t


cdef void search_minima(
    Search* search, index cubic, Quintic slope, double low, double high, int depth
) noexcept nogil:
    """Consider each t, from low to high, at which the distance stops falling."""
    cdef int n_changes = 0, k
    cdef double middle = (low + high) / 2
    cdef Quintic left, right
    for k in range(5):
        n_changes += (slope.at[k] < 0) != (slope.at[k + 1] < 0)
    if n_changes == 1 and slope.at[0] < 0:
        consider(search, cubic, between(low, high, only_root(slope)))
    elif n_changes > 1 and depth == ROOT_HALVINGS:
        consider(search, cubic, middle)
    elif n_changes > 1:
        split(slope, 0.5, &left, &right)
        search_minima(search, cubic, left, low, middle, depth + 1)
        search_minima(search, cubic, right, middle, high, depth + 1)


cdef inline void search_cubic(Space* space, Search* search, index cubic) noexcept nogil:
    cdef index dims = dims_of(space, &search.tree), k
    cdef Quintic slope = zero_quintic()
    cdef const double* c
    for k in range(dims):
        c = search.tree.controls + 4 * cubic * dims + k
        add_slope(
            &slope, c[0] - search.query[k],
            c[dims] - c[0], c[2 * dims] - c[dims], c[3 * dims] - c[2 * dims],
        )
    if slope.at[0] >= 0:
        consider(search, cubic, 0)
    search_minima(search, cubic, slope, 0, 1, 0)
    if slope.at[5] <= 0:
        consider(search, cubic, 1)


cdef inline double least_distance(
    Space* space, const Search* search, index first, index stop
) noexcept nogil:
    cdef const double* branch = branch_of(space, &search.tree, first, stop)
    cdef double to_box = gap_to_box(branch + 1, search.turned_query, dims_of(space, &search.tree))
    if to_box >= search.distance:
        return to_box
    return greater(gap_to_axis(space, &search.tree, first, stop, search.query) - branch[0], to_box)


cdef int search_branch(Space* space, Search* search, index first, index stop) except -1 nogil:
    """Search the nearer half, and then the other if it may still hold a nearer point."""
    if stop - first == 1:
        search_cubic(space, search, first)
        return 0
    cdef index middle = middle_of(first, stop)
    cdef double left = least_distance(space, search, first, middle)
    cdef double right = least_distance(space, search, middle, stop)
    if left <= right and left < search.distance:
        search_branch(space, search, first, middle)
    if right < search.distance:
        search_branch(space, search, middle, stop)
    if right < left < search.distance:
        search_branch(space, search, first, middle)
    return spend(search.work, dims_of(space, &search.tree))


cdef Place place_on_cubic(const Path* path, const index* first_spans, double t) noexcept nogil:
    """Return the place of a cubic's t among the spans that it was halved into."""
    cdef const Span* spans = path.spans
    cdef index span = first_spans[0], last = first_spans[1] - 1
    if span == last or t >= 1:
        return Place(span=last, t=t)
    cdef double on_edge = between(spans[span].low, high_end(&spans[last]), t)
    while span < last and spans[span + 1].low <= on_edge:
        span += 1
    t = (on_edge - spans[span].low) / (high_end(&spans[span]) - spans[span].low)
    return Place(span=span, t=clip(t, 0, 1))


cdef bint find_nearest(
    const Path* path, Tree tree, Cubics* cubics, const double* point, double limit, Place* nearest
) except -1 nogil:
    """Tell whether any place is within a limit, and find the nearest. See `new_search_scratch`."""
    cdef index dims = path.dims, k
    cdef double* scratch = <double*>after_cubics(cubics, dims)
    cdef Search search = Search(
        tree=tree, query=scratch, turned_query=scratch + dims, probe=scratch + 2 * dims,
        distance=limit * path.unit, cubic=-1, t=0, work=&cubics.work,
    )
    for k in range(dims):
        search.query[k] = clip(in_frame(own_frame(path), point[k], k), -FAR, FAR)
    for k in range(dims):
        search.turned_query[k] = turned(tree.direction, search.query, k, dims)
    if dims == 2:
        search_branch(<Plane*>NULL, &search, 0, path.n_cubics)
    else:
        search_branch(<AnySpace*>NULL, &search, 0, path.n_cubics)
    if search.cubic < 0:
        return False
    nearest[0] = place_on_cubic(path, tree.first_spans + search.cubic, search.t)
    if search.t == 0 or search.t == 1:  # it may only tie, by rounding, with a place round the bend
        descend(path, cubics, point, 1 if search.t else -1, nearest)
    return True
