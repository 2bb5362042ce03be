# Which boxes overlap. Shapely's STRtree needs a Python object for each, at several times the cost.

cdef class Found:
    """Rows of three numbers, added without the GIL."""

    cdef index[:, ::1] rows
    cdef index count

    def __cinit__(self, index capacity):
        self.rows = np.empty((capacity + 1, 3), np.intp)

    cdef inline int add(self, index a, index b, index c) except -1 nogil:
        if self.count == self.rows.shape[0]:
            with gil:
                self.rows = np.tile(self.rows, (4, 1))
        self.rows[self.count, 0], self.rows[self.count, 1], self.rows[self.count, 2] = a, b, c
        self.count += 1
        return 0

    cdef object columns(self):
        return np.asarray(self.rows)[:self.count].T


cdef object z_order(boxes):
    """Sort by group, and within one along a curve that keeps near boxes together."""
    with np.errstate(all="ignore"):  # any order is right, if slower
        low = np.stack([each - each.min(initial=np.inf) for each in boxes.T[:2]])
        cells = (low / low.max(initial=0) * (2**20 - 1)).astype(np.int64)
    for shift in (16, 8, 4, 2, 1):  # put a zero between each two bits
        cells = (cells | cells << shift) & 0xFFFFFFFFFFFFFFFF // ((1 << shift) + 1)
    return np.argsort(boxes[:, 2].astype(np.int64) << 40 | cells[0] | cells[1] << 1)


cdef class BoxTree:
    """Boxes are rows of the least x, y and group, then the greatest, and last a tangle.

    Two boxes of one tangle, other than 0, do not count as overlapping. Node i has 2i and 2i + 1.
    """

    cdef double[:, ::1] nodes
    cdef index[::1] order
    cdef index first_leaf

    def __cinit__(self, const double[:, ::1] boxes):
        cdef index i, k
        require(boxes.shape[1] == 7)
        self.order = z_order(np.asarray(boxes))
        self.first_leaf = <index>1 << int(max(boxes.shape[0] - 1, 0)).bit_length()
        cdef double[:, ::1] nodes = np.empty((2 * self.first_leaf, 7))
        for i in range(self.first_leaf):
            for k in range(7):
                nodes[self.first_leaf + i, k] = (
                    boxes[self.order[i], k] if i < boxes.shape[0] else 1e308 if k < 3 else -1e308
                )
        for i in range(self.first_leaf - 1, 0, -1):
            for k in range(3):
                nodes[i, k] = min(nodes[2 * i, k], nodes[2 * i + 1, k])
                nodes[i, k + 3] = max(nodes[2 * i, k + 3], nodes[2 * i + 1, k + 3])
            nodes[i, 6] = nodes[2 * i, 6] if nodes[2 * i, 6] == nodes[2 * i + 1, 6] else 0
        self.nodes = nodes

    cdef inline index next_leaf(self, const double* box, index node) noexcept nogil:
        """Return the next leaf that overlaps the box, after `node` or from the root if 0; or 0."""
        cdef const double* other
        cdef bint enter = node == 0
        while True:
            if enter:
                node = max(2 * node, 1)
            else:
                while node & 1:
                    node >>= 1
                if node == 0:
                    return 0
                node += 1
            other = &self.nodes[node, 0]
            enter = (
                (box[0] <= other[3]) & (box[1] <= other[4]) & (box[2] <= other[5])
                & (other[0] <= box[3]) & (other[1] <= box[4]) & (other[2] <= box[5])
                & ((box[6] == 0) | (box[6] != other[6]))
            )
            if enter and node >= self.first_leaf:
                return node if node - self.first_leaf < self.order.shape[0] else 0

    def query(self, const double[:, ::1] boxes):
        """Return the pairs that overlap: indices of these boxes, and of the tree's."""
        cdef Found found = Found(8 * boxes.shape[0])
        cdef index i, leaf
        require(boxes.shape[1] == 7)
        with nogil:
            for i in range(boxes.shape[0]):
                leaf = self.next_leaf(&boxes[i, 0], 0)
                while leaf:
                    found.add(i, self.order[leaf - self.first_leaf], 0)
                    leaf = self.next_leaf(&boxes[i, 0], leaf)
        return found.columns()[:2]
