# Where curves meet, and on which side of one a point lies.
#
# A chain is a stretch that never turns back in x or y. So it cannot meet itself, and the ends of
# any part of it give that part's box.

from libc.string cimport memchr

# Points closer than this share of their curves' largest coordinate differ only by rounding.
ROUNDING = 2.0**-47

cdef enum:
    LONGEST_CHAIN = 64  # a long diagonal has a box that overlaps too many others

cdef struct Chain:
    index first, last, curve  # its first and last point
    double reach


cdef inline double side(const double* p, const double* a, const double* b) noexcept nogil:
    return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])


cdef inline bint straddles(
    const double* p, const double* q, const double* a, const double* b
) noexcept nogil:
    return (side(p, a, b) > 0) != (side(q, a, b) > 0)


cdef class Chains:
    """Curves, prepared for searches. Only curves of one group are compared with each other."""

    cdef const double[:, ::1] points
    cdef const flag[::1] closed
    cdef const index[::1] groups
    cdef index[::1] bounds  # of each curve's chains
    cdef char[::1] storage
    cdef Chain* chains
    cdef bint joined_anywhere

    def __cinit__(
        self, const double[:, ::1] points, const index[::1] offsets, const flag[::1] closed,
        const index[::1] groups,
    ):
        cdef index n_curves = count_curves(points, offsets, 0), curve, i, n = 0, first = 0
        cdef int ways, way
        cdef double largest, x, y, rounding = ROUNDING
        require(closed.shape[0] == groups.shape[0] == n_curves)
        self.points, self.closed, self.groups = points, closed, groups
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
                    self.chains[i].reach = rounding * largest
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

    cdef void compare_segments(
        self, const Chain* a, index i, const Chain* b, index j, Found* found
    ) noexcept nogil:
        cdef index[4] rows = [i, i + 1, j, j + 1]
        cdef double[4][2] ends
        cdef int p, q, joints = 0
        for p in range(2):
            for q in range(2, 4):
                if same_place(&self.points[rows[p], 0], &self.points[rows[q], 0]):
                    if not self.is_joint(a, rows[p], b, rows[q]):
                        note(found, i, j, False)
                        return
                    joints |= 1 << p | 1 << q
        if joints == 15:  # copies of a border, unless a curve turns back on itself
            if a.curve == b.curve:
                note(found, i, j, True)
            return
        cdef double scale = 1 / max(a.reach, b.reach)
        for p in range(4):
            for q in range(2):
                ends[p][q] = (self.points[rows[p], q] - self.points[i, q]) * scale
        for p in range(4):
            q = 2 - (p & 2)  # where the other segment starts
            if not joints >> p & 1 and distance_to(ends[p], ends[q], ends[q + 1]) <= 1:
                note(found, i, j, joints != 0)
                return
        if not joints and straddles(ends[0], ends[1], ends[2], ends[3]):
            if straddles(ends[2], ends[3], ends[0], ends[1]):
                note(found, i, j, False)

    cdef void compare_parts(
        self, const Chain* a, index a0, index a1, const Chain* b, index b0, index b1, Found* found
    ) noexcept nogil:
        cdef double reach = max(a.reach, b.reach), p, q, r, s
        cdef index k
        for k in range(2):
            p, q = self.points[a0, k], self.points[a1, k]
            r, s = self.points[b0, k], self.points[b1, k]
            if min(p, q) - max(r, s) > reach or min(r, s) - max(p, q) > reach:
                return
        if a1 - a0 > b1 - b0:
            self.compare_parts(a, a0, (a0 + a1) // 2, b, b0, b1, found)
            self.compare_parts(a, (a0 + a1) // 2, a1, b, b0, b1, found)
        elif b1 - b0 > 1:
            self.compare_parts(a, a0, a1, b, b0, (b0 + b1) // 2, found)
            self.compare_parts(a, a0, a1, b, (b0 + b1) // 2, b1, found)
        else:
            self.compare_segments(a, a0, b, b0, found)

    def contacts(self, bint joined_anywhere, const flag[::1] wanted=None):
        """Return the pairs of segments that meet to within rounding, and whether each has a joint.

        A joint alone is no contact. Joints are where one segment follows another, where open
        curves end together, and with `joined_anywhere` wherever two vertices coincide. Given a flag
        for each point, a pair may be left out if none of its ends is `wanted`.
        """
        require(wanted is None or wanted.shape[0] == self.points.shape[0])
        cdef index i, k, leaf, n = self.bounds[self.closed.shape[0]], n_held = 0, row
        cdef index[::1] order = np.empty(n, np.intp)  # first those that the tree holds
        cdef double[:, ::1] boxes = np.empty((n, 6))
        cdef Chain* a
        cdef Chain* b
        for i in range(n):
            a = self.chains + i
            if wanted is None or memchr(&wanted[a.first], True, a.last + 1 - a.first):
                row, n_held = n_held, n_held + 1
            else:
                row = n - 1 - (i - n_held)
            order[row] = i
            for k in range(2):
                boxes[row, k] = min(self.points[a.first, k], self.points[a.last, k]) - a.reach
                boxes[row, k + 3] = max(self.points[a.first, k], self.points[a.last, k]) + a.reach
            boxes[row, 2] = boxes[row, 5] = self.groups[a.curve]
        cdef BoxTree tree = BoxTree(boxes[:n_held])
        cdef const double* box
        cdef Found found = Found(NULL, -1, n)
        self.joined_anywhere = joined_anywhere
        while found.count > found.room:
            result = make_room(&found, found.count)
            with nogil:
                for i in range(n):
                    if i < n_held:  # it has met the leaves before its own
                        row, leaf = tree.order[i], tree.first_leaf + i
                        box = &tree.nodes[leaf, 0]
                    else:
                        row, leaf, box = i, 0, &boxes[i, 0]
                    leaf = tree.next_leaf(box, leaf)
                    while leaf:
                        k = order[tree.order[leaf - tree.first_leaf]]
                        a, b = self.chains + min(order[row], k), self.chains + max(order[row], k)
                        self.compare_parts(a, a.first, a.last, b, b.first, b.last, &found)
                        leaf = tree.next_leaf(box, leaf)
        return result[:found.count, 0], result[:found.count, 1], result[:found.count, 2] != 0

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
