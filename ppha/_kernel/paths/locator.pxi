# The nearest curve. The curves are halved again and again into a tree of boxes, each time across
# the widest side of their centres.

cdef double SEARCH_SLACK = 1 + 2.0**-30  # so that rounding hides no curve that is as near
cdef double BOX_SLACK = 16  # times a path's rounding, for the same reason

ctypedef struct Nearest:
    const double* point
    double* scaled_point  # in the unit of the boxes
    Cubics* cubics
    double distance
    Foot foot
    index curve


cdef void box_curve(double* box, const Path* path, Tree tree) noexcept nogil:
    """Write an upright box in the caller's units, round a curve that has a point."""
    cdef index dims = path.dims, control, k
    cdef double low, high
    for k in range(dims):
        low = high = 0
        for control in range(4 * path.n_cubics):
            low = lesser(tree.controls[control * dims + k], low)
            high = greater(tree.controls[control * dims + k], high)
        box[k] = vertex_at(path, 0)[k] + low * path.scale - BOX_SLACK * path.rounding
        box[dims + k] = vertex_at(path, 0)[k] + high * path.scale + BOX_SLACK * path.rounding


@cython.final
cdef class Locator:
    """The tree over the curves of a `Projector` that have a point."""

    cdef Projector projector
    cdef Store store
    cdef index* order  # the curves, as the leaves hold them
    cdef double* curve_boxes  # by the curves' own numbers
    cdef double* boxes  # by `branch_number`, and multiplied by `unit`
    cdef double unit
    cdef index n_leaves, dims, work

    def __cinit__(self, Projector projector not None):
        cdef Splines splines = projector.splines
        cdef index n_curves = splines.n_curves, dims = splines.dims, curve, k
        cdef double largest = 0
        self.projector, self.dims = projector, dims
        self.store = new_store(n_curves * (6 * dims * sizeof(double) + sizeof(index)))
        self.curve_boxes = <double*>self.store.data
        self.boxes = self.curve_boxes + 2 * dims * n_curves
        self.order = <index*>(self.boxes + 4 * dims * n_curves)
        with nogil:
            for curve in range(n_curves):
                if splines.paths[curve].n_edges >= 0:
                    self.order[self.n_leaves] = curve
                    self.n_leaves += 1
                    box_curve(self.curve_box(curve), &splines.paths[curve], projector.tree(curve))
                    for k in range(2 * dims):
                        largest = greater(fabs(self.curve_box(curve)[k]), largest)
                    spend(&self.work, splines.paths[curve].n_cubics)
            self.unit = unit_for(largest)
            if self.n_leaves:
                self.grow(0, self.n_leaves)

    cdef inline double* curve_box(self, index curve) noexcept nogil:
        return self.curve_boxes + 2 * self.dims * curve

    cdef inline double* box(self, index first, index stop) noexcept nogil:
        return self.boxes + 2 * self.dims * branch_number(first, stop)

    cdef inline double centre(self, index leaf, index axis) noexcept nogil:
        cdef const double* box = self.curve_box(self.order[leaf])
        return between(box[axis], box[self.dims + axis], 0.5)

    cdef index widest_axis(self, index first, index stop) noexcept nogil:
        cdef double widest = 0, low, high
        cdef index found = 0, axis, leaf
        for axis in range(self.dims):
            low, high = INFINITY, -INFINITY
            for leaf in range(first, stop):
                low = lesser(self.centre(leaf, axis), low)
                high = greater(self.centre(leaf, axis), high)
            if high - low > widest:
                widest, found = high - low, axis
        return found

    cdef int halve(self, index first, index stop, index axis) except -1 nogil:
        """Bring the lower half of the centres before the upper, by Hoare's selection."""
        cdef index middle = middle_of(first, stop), last = stop - 1, up, down
        cdef double pivot
        while first < last:
            spend(&self.work, last - first)
            pivot, up, down = self.centre(middle, axis), first, last
            while up <= down:
                while self.centre(up, axis) < pivot:
                    up += 1
                while self.centre(down, axis) > pivot:
                    down -= 1
                if up <= down:
                    self.order[up], self.order[down] = self.order[down], self.order[up]
                    up, down = up + 1, down - 1
            if down < middle:
                first = up
            if middle < up:
                last = down
        return 0

    cdef const double* grow(self, index first, index stop) except NULL nogil:
        """Write the box of these leaves, and all within it. Return it."""
        cdef double* box = self.box(first, stop)
        cdef index middle = middle_of(first, stop), k
        if stop - first == 1:
            for k in range(2 * self.dims):
                box[k] = self.curve_box(self.order[first])[k] * self.unit
        else:
            self.halve(first, stop, self.widest_axis(first, stop))
            box_both(box, self.grow(first, middle), self.grow(middle, stop), self.dims)
        return box

    cdef int search_curve(self, Nearest* nearest, index curve) except -1 nogil:
        """Of curves that are equally near, the first in the batch counts."""
        cdef const Path* path = &self.projector.splines.paths[curve]
        cdef double limit = nearest.distance * SEARCH_SLACK + BOX_SLACK * path.rounding
        cdef Place place
        cdef Foot foot
        if not path.n_spans:
            foot = foot_on_lone_point(path, nearest.cubics, nearest.point)
        elif find_nearest(
            path, self.projector.tree(curve), nearest.cubics, nearest.point, limit, &place
        ):
            foot = foot_at(path, nearest.cubics, place, nearest.point)
        else:
            return 0
        cdef double distance = fabs(foot.offset)
        cdef bint wins_tie = nearest.curve < 0 or curve < nearest.curve
        if distance < nearest.distance or (distance == nearest.distance and wins_tie):
            nearest.distance, nearest.foot, nearest.curve = distance, foot, curve
        return 0

    cdef inline bint may_hold(self, const Nearest* nearest, double gap) noexcept nogil:
        return gap <= nearest.distance * self.unit * SEARCH_SLACK

    cdef int search(self, Nearest* nearest, index first, index stop) except -1 nogil:
        spend(&nearest.cubics.work, 4 * self.dims)
        if stop - first == 1:
            return self.search_curve(nearest, self.order[first])
        cdef index middle = middle_of(first, stop)
        cdef double left = gap_to_box(self.box(first, middle), nearest.scaled_point, self.dims)
        cdef double right = gap_to_box(self.box(middle, stop), nearest.scaled_point, self.dims)
        if left <= right and self.may_hold(nearest, left):
            self.search(nearest, first, middle)
        if self.may_hold(nearest, right):
            self.search(nearest, middle, stop)
        if right < left and self.may_hold(nearest, left):
            self.search(nearest, first, middle)
        return 0

    def locate(
        self, points not None, s not None, offsets not None, curves not None,
        index first, index stop,
    ):
        """Write the rows from `first` up to `stop` of the other arrays. No curve is -1."""
        cdef index n_rows = s.size, dims = self.dims, row, k
        cdef const double* queries = <double*>data_of(points, FLOAT64, n_rows * dims, False)
        cdef double* along = <double*>data_of(s, FLOAT64, n_rows, True)
        cdef double* across = <double*>data_of(offsets, FLOAT64, n_rows, True)
        cdef index* numbers = <index*>data_of(curves, INTP, n_rows, True)
        require(0 <= first <= stop <= n_rows)
        cdef Store scratch = new_search_scratch(dims), scaled = new_store(dims * sizeof(double))
        cdef Nearest nearest
        with nogil:
            for row in range(first, stop):
                nearest = Nearest(
                    point=queries + row * dims, scaled_point=<double*>scaled.data,
                    cubics=<Cubics*>scratch.data, distance=INFINITY, foot=NO_FOOT, curve=-1,
                )
                if self.n_leaves and is_finite_point(nearest.point, dims):
                    for k in range(dims):
                        nearest.scaled_point[k] = clip(nearest.point[k] * self.unit, -FAR, FAR)
                    self.search(&nearest, 0, self.n_leaves)
                along[row], across[row] = nearest.foot.s, nearest.foot.offset
                numbers[row] = nearest.curve
                spend(&nearest.cubics.work, 1)
