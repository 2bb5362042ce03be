# Curves cut into chains, for searches.
#
# A chain is a part of a curve that never turns back in x or y. So it cannot meet itself, and the
# ends of any part of it give that part's box.

cdef enum:
    LONGEST_CHAIN = 64  # a long diagonal has a box that overlaps too many others

cdef struct Chain:
    index first, last  # its points
    index curve
    double reach  # what comes this near counts as touching it


cdef inline int sign(double value) noexcept nogil:
    return (value > 0) - (value < 0)


cdef inline double distance_to(const double* p, const double* a, const double* b) noexcept nogil:
    """Return the distance of p from the segment between a and b."""
    cdef double dx = b[X] - a[X], dy = b[Y] - a[Y]
    cdef double to_x = p[X] - a[X], to_y = p[Y] - a[Y]
    cdef double length = norm(dx, dy)
    if length > 0:
        dx, dy = dx / length, dy / length
    cdef double along = min(max(to_x * dx + to_y * dy, 0), length)
    return norm(to_x - along * dx, to_y - along * dy)


cdef index end_of_chain(const double[:, ::1] points, index first, index last) noexcept nogil:
    """Return the point at which a chain from `first` ends. No edge without a length is in one."""
    cdef int eastward = 0, northward = 0  # 1 or -1, once the chain has moved that way
    cdef int east, north
    cdef index i
    last = min(last, first + LONGEST_CHAIN)
    for i in range(first, last):
        east = sign(points[i + 1, X] - points[i, X])
        north = sign(points[i + 1, Y] - points[i, Y])
        if east * eastward < 0 or north * northward < 0 or not (east or north):
            return i
        eastward |= east
        northward |= north
    return last


cdef double largest_coordinate(const double[:, ::1] points, index start, index stop) noexcept nogil:
    cdef double largest = 1e-290  # so that a reach has a finite inverse
    cdef index i
    for i in range(start, stop):
        largest = max(largest, max(fabs(points[i, X]), fabs(points[i, Y])))
    return largest


@cython.final
cdef class Chains:
    """The chains of some curves. A chain's reach is rounding, or `hair` times its length."""

    cdef const double[:, ::1] points
    cdef const flag[::1] closed
    cdef index[::1] bounds  # of each curve's chains
    cdef char[::1] storage
    cdef Chain* items
    cdef index count

    def __cinit__(
        self, const double[:, ::1] points, const index[::1] offsets, const flag[::1] closed,
        double hair=0,
    ):
        cdef index n_curves = count_plane_curves(points, offsets, 0)
        require(closed.shape[0] == n_curves)
        self.points = points
        self.closed = closed
        self.bounds = np.zeros(n_curves + 1, np.intp)
        self.storage = np.empty((points.shape[0] + 1) * sizeof(Chain), np.int8)
        self.items = <Chain*>&self.storage[0]
        cdef index curve
        with nogil:
            for curve in range(n_curves):
                self.add_curve(curve, offsets[curve], offsets[curve + 1], hair)
                self.bounds[curve + 1] = self.count

    cdef void add_curve(self, index curve, index start, index stop, double hair) noexcept nogil:
        cdef double rounding = ROUNDING_SHARE * largest_coordinate(self.points, start, stop)
        cdef double extent
        cdef index last
        cdef index first = start
        while first < stop - 1:
            last = end_of_chain(self.points, first, stop - 1)
            if last == first:
                first += 1
                continue
            extent = fabs(self.points[last, X] - self.points[first, X])
            extent += fabs(self.points[last, Y] - self.points[first, Y])
            self.items[self.count] = Chain(
                first=first, last=last, curve=curve, reach=max(rounding, hair * extent)
            )
            self.count += 1
            first = last

    cdef inline const double* point(self, index i) noexcept nogil:
        return &self.points[i, 0]

    cdef inline Box box_of(self, index i) noexcept nogil:
        """Return the box of all that is within reach of a chain."""
        cdef const Chain* chain = self.items + i
        return box_round(self.point(chain.first), self.point(chain.last), chain.reach)

    cdef int check(self, const index[::1] curves, const double[:, ::1] spots) except -1:
        cdef index i
        require(spots.shape[0] == curves.shape[0] and spots.shape[1] == PLANE)
        for i in range(curves.shape[0]):
            require(0 <= curves[i] < self.closed.shape[0])
        return 0

    cdef bint ray_crosses(self, const Chain* chain, const double* spot) noexcept nogil:
        cdef index i = chain.first
        cdef bint starts_above = self.point(i)[Y] > spot[Y]
        if starts_above == (self.point(chain.last)[Y] > spot[Y]):
            return False
        while starts_above == (self.point(i + 1)[Y] > spot[Y]):
            i += 1
        cdef const double* p = self.point(i)
        cdef const double* q = self.point(i + 1)
        return (spot[Y] - p[Y]) / (q[Y] - p[Y]) * (q[X] - p[X]) > spot[X] - p[X]

    def odd_crossings(self, const index[::1] curves, const double[:, ::1] spots):
        """Tell whether a ray from each spot, towards greater x, crosses its curve an odd number."""
        self.check(curves, spots)
        result = np.zeros(curves.shape[0], bool)
        cdef flag[::1] odd = result
        cdef index i, k, work = 0
        for i in range(curves.shape[0]):
            spend(&work, (self.bounds[curves[i] + 1] - self.bounds[curves[i]]) // 8)
            for k in range(self.bounds[curves[i]], self.bounds[curves[i] + 1]):
                odd[i] ^= self.ray_crosses(self.items + k, &spots[i, 0])
        return result

    def nearest(self, const index[::1] curves, const double[:, ::1] spots, const flag[::1] frozen):
        """Return the segment of its curve nearest to each spot. One with a frozen end is far."""
        self.check(curves, spots)
        require(frozen.shape[0] == self.points.shape[0])
        result = np.zeros(curves.shape[0], np.intp)
        cdef index[::1] segments = result
        cdef index i, j, k, work = 0
        cdef double least, distance
        cdef const double* spot
        cdef const Chain* chain
        cdef Box box
        for i in range(curves.shape[0]):
            spot = &spots[i, 0]
            least = INFINITY
            for k in range(self.bounds[curves[i]], self.bounds[curves[i] + 1]):
                spend(&work, 1)
                chain = self.items + k
                box = box_round(self.point(chain.first), self.point(chain.last), 0)
                if max(box.left - spot[X], spot[X] - box.right) > least:
                    continue
                for j in range(chain.first, chain.last):
                    distance = INFINITY
                    if not (frozen[j] or frozen[j + 1]):
                        distance = distance_to(spot, self.point(j), self.point(j + 1))
                    if distance <= least:
                        least = distance
                        segments[i] = j
        return result
