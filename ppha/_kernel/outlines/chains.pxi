# Where curves meet, and on which side of one a point lies.
#
# A chain is a stretch that never turns back in x or y. So it cannot meet itself, and the ends of
# any part of it give that part's box.

from libc.math cimport INFINITY

# Points closer than this share of their curves' largest coordinate differ only by rounding.
ROUNDING = 2.0**-47

cdef enum:
    LONGEST_CHAIN = 64  # a long diagonal has a box that overlaps too many others

cdef struct Chain:
    index first, last, curve  # its first and last point
    double reach


cdef inline bint is_left(const double* p, const double* a, const double* b) noexcept nogil:
    return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]) > 0


cdef inline double distance_to(const double* p, const double* a, const double* b) noexcept nogil:
    cdef double x = b[0] - a[0], y = b[1] - a[1], to_x = p[0] - a[0], to_y = p[1] - a[1]
    cdef double length = norm(x, y), along
    if length > 0:
        x, y = x / length, y / length
    along = min(max(to_x * x + to_y * y, 0), length)
    return norm(to_x - along * x, to_y - along * y)


cdef class Chains:
    """Curves, prepared for searches. A chain's reach is rounding, or `hair` times its length."""

    cdef const double[:, ::1] points
    cdef const flag[::1] closed
    cdef index[::1] bounds  # of each curve's chains
    cdef char[::1] storage
    cdef Chain* chains
    cdef bint joined_anywhere  # in the present search
    cdef Found found

    def __cinit__(
        self, const double[:, ::1] points, const index[::1] offsets, const flag[::1] closed,
        double hair=0,
    ):
        cdef index n_curves = count_plane_curves(points, offsets, 0), curve, i, n = 0, first = 0
        cdef int ways, way
        cdef double largest, x, y, rounding = ROUNDING
        require(closed.shape[0] == n_curves)
        self.points, self.closed = points, closed
        self.bounds = np.zeros(n_curves + 1, np.intp)
        self.storage = np.empty((points.shape[0] + 1) * sizeof(Chain), np.int8)
        self.chains = <Chain*>&self.storage[0]
        with nogil:
            for curve in range(n_curves):
                largest, ways = 1e-290, 0
                for i in range(offsets[curve], offsets[curve + 1] - 1):
                    x, y = points[i + 1, 0] - points[i, 0], points[i + 1, 1] - points[i, 1]
                    way = (x > 0) | (y > 0) << 1 | (x < 0) << 2 | (y < 0) << 3
                    ways = ways | way if ways and way else 0
                    if way and (not ways or ways & ways >> 2 or i - first == LONGEST_CHAIN):
                        self.chains[n].first, self.chains[n].curve = i, curve
                        first, ways, n = i, way, n + 1
                    if way:
                        self.chains[n - 1].last = i + 1
                for i in range(offsets[curve], offsets[curve + 1]):
                    largest = max(largest, max(fabs(points[i, 0]), fabs(points[i, 1])))
                for i in range(self.bounds[curve], n):
                    x = points[self.chains[i].last, 0] - points[self.chains[i].first, 0]
                    y = points[self.chains[i].last, 1] - points[self.chains[i].first, 1]
                    self.chains[i].reach = max(rounding * largest, hair * (fabs(x) + fabs(y)))
                self.bounds[curve + 1] = n

    cdef inline int end_number(self, const Chain* chain, index point) noexcept nogil:
        """Return 1 for a curve's start, 2 for its end, and 0 for any other point."""
        if point == chain.first and chain == self.chains + self.bounds[chain.curve]:
            return 1
        return 2 * (point == chain.last and chain + 1 == self.chains + self.bounds[chain.curve + 1])

    cdef bint is_joint(self, const Chain* a, index p, const Chain* b, index q) noexcept nogil:
        """Tell whether two points at one place are meant to be there. Chain a is before b."""
        if self.joined_anywhere:
            return True
        if a.curve == b.curve and a + 1 == b and p == a.last and q == b.first:
            return True
        return self.end_number(a, p) and self.end_number(b, q) and (
            a.curve == b.curve or not (self.closed[a.curve] or self.closed[b.curve])
        )

    cdef int compare_segments(
        self, const Chain* a, index i, const Chain* b, index j
    ) except -1 nogil:
        """Add the pair to those found if it is a contact. Return 1 for a crossing beyond doubt."""
        cdef index[4] rows = [i, i + 1, j, j + 1]
        cdef double[4][2] ends
        cdef int p, q, joints = 0
        for p in range(2):
            for q in range(2, 4):
                if same_place(&self.points[rows[p], 0], &self.points[rows[q], 0], 2):
                    if not self.is_joint(a, rows[p], b, rows[q]):
                        return self.found.add(i, j, False)
                    joints |= 1 << p | 1 << q
        if joints == 15:  # copies of a border, unless a curve turns back on itself
            return 1 + self.found.add(i, j, True) if a.curve == b.curve else 0
        cdef double scale = 1 / max(a.reach, b.reach)
        for p in range(4):
            for q in range(2):
                ends[p][q] = (self.points[rows[p], q] - self.points[i, q]) * scale
        for p in range(4):
            q = 2 - (p & 2)  # where the other segment starts
            if not joints >> p & 1 and distance_to(ends[p], ends[q], ends[q + 1]) <= 1:
                return self.found.add(i, j, joints != 0)
        if not joints and is_left(ends[0], ends[2], ends[3]) != is_left(ends[1], ends[2], ends[3]):
            if is_left(ends[2], ends[0], ends[1]) != is_left(ends[3], ends[0], ends[1]):
                return 1 + self.found.add(i, j, False)
        return 0

    cdef int compare_parts(
        self, const Chain* a, index a0, index a1, const Chain* b, index b0, index b1
    ) except -1 nogil:
        cdef double reach = max(a.reach, b.reach), p, q, r, s
        cdef index k
        for k in range(2):
            p, q = self.points[a0, k], self.points[a1, k]
            r, s = self.points[b0, k], self.points[b1, k]
            if min(p, q) - max(r, s) > reach or min(r, s) - max(p, q) > reach:
                return 0
        if a1 - a0 > b1 - b0:
            k = (a0 + a1) // 2
            return self.compare_parts(a, a0, k, b, b0, b1) | self.compare_parts(a, k, a1, b, b0, b1)
        if b1 - b0 > 1:
            k = (b0 + b1) // 2
            return self.compare_parts(a, a0, a1, b, b0, k) | self.compare_parts(a, a0, a1, b, k, b1)
        return self.compare_segments(a, a0, b, b0)

    def contacts(
        self, const index[::1] groups, const index[::1] tangles, bint joined_anywhere,
        flag[::1] crossed=None,
    ):
        """Return the pairs of segments within reach of each other, and whether each has a joint.

        Each curve has a group and a tangle, as in `BoxTree`. A joint alone is no contact. Joints
        are where one segment follows another, where open curves end together, and with
        `joined_anywhere` wherever two vertices coincide. Given a flag for each group in `crossed`,
        set it at the first crossing that is beyond doubt, and search that group no further.
        """
        require(groups.shape[0] == tangles.shape[0] == self.closed.shape[0])
        cdef index i, k, leaf, n = self.bounds[self.closed.shape[0]]
        cdef double[:, ::1] boxes = np.empty((n, 7))
        cdef Chain* a
        cdef Chain* b
        for i in range(n):
            a = self.chains + i
            require(crossed is None or 0 <= groups[a.curve] < crossed.shape[0])
            for k in range(2):
                boxes[i, k] = min(self.points[a.first, k], self.points[a.last, k]) - a.reach
                boxes[i, k + 3] = max(self.points[a.first, k], self.points[a.last, k]) + a.reach
            boxes[i, 2] = boxes[i, 5] = groups[a.curve]
            boxes[i, 6] = tangles[a.curve]
        cdef BoxTree tree = BoxTree(boxes)
        cdef const double* box
        self.found, self.joined_anywhere = Found(n), joined_anywhere
        with nogil:
            for i in range(n):
                box = &tree.nodes[tree.first_leaf + i, 0]
                leaf = tree.next_leaf(box, tree.first_leaf + i)  # it has met those before it
                while leaf and (crossed is None or not crossed[<index>box[2]]):
                    k = tree.order[leaf - tree.first_leaf]
                    a, b = self.chains + min(tree.order[i], k), self.chains + max(tree.order[i], k)
                    if self.compare_parts(a, a.first, a.last, b, b.first, b.last):
                        if crossed is not None:
                            crossed[groups[a.curve]] = True
                    leaf = tree.next_leaf(box, leaf)
        firsts, seconds, joined = self.found.columns()
        return firsts, seconds, joined != 0

    def odd_crossings(self, const index[::1] curves, const double[:, ::1] spots):
        """Tell whether a ray from each spot, towards greater x, crosses its curve an odd number."""
        require(spots.shape[0] == curves.shape[0] and spots.shape[1] == 2)
        result = np.zeros(curves.shape[0], bool)
        cdef flag[::1] odd = result
        cdef index i, j, k
        cdef bint above
        cdef const double* p
        cdef const double* q
        for i in range(curves.shape[0]):
            require(0 <= curves[i] < self.closed.shape[0])
            for k in range(self.bounds[curves[i]], self.bounds[curves[i] + 1]):
                j = self.chains[k].first
                above = self.points[j, 1] > spots[i, 1]
                if above != (self.points[self.chains[k].last, 1] > spots[i, 1]):
                    while above == (self.points[j + 1, 1] > spots[i, 1]):
                        j += 1
                    p, q = &self.points[j, 0], &self.points[j + 1, 0]
                    odd[i] ^= (
                        (spots[i, 1] - p[1]) / (q[1] - p[1]) * (q[0] - p[0]) > spots[i, 0] - p[0]
                    )
        return result

    def nearest(self, const index[::1] curves, const double[:, ::1] spots, const flag[::1] frozen):
        """Return the segment of its curve nearest to each spot. One with a frozen end is far."""
        require(spots.shape[0] == curves.shape[0] and spots.shape[1] == 2)
        require(frozen.shape[0] == self.points.shape[0])
        result = np.zeros(curves.shape[0], np.intp)
        cdef index[::1] segments = result
        cdef index i, j, k
        cdef double least, distance
        cdef const double* spot
        cdef const double* p
        cdef const double* q
        for i in range(curves.shape[0]):
            require(0 <= curves[i] < self.closed.shape[0])
            spot, least = &spots[i, 0], INFINITY
            for k in range(self.bounds[curves[i]], self.bounds[curves[i] + 1]):
                p, q = &self.points[self.chains[k].first, 0], &self.points[self.chains[k].last, 0]
                if max(min(p[0], q[0]) - spot[0], spot[0] - max(p[0], q[0])) > least:
                    continue
                for j in range(self.chains[k].first, self.chains[k].last):
                    distance = distance_to(spot, &self.points[j, 0], &self.points[j + 1, 0])
                    distance = INFINITY if frozen[j] or frozen[j + 1] else distance
                    if distance <= least:
                        least, segments[i] = distance, j
        return result
