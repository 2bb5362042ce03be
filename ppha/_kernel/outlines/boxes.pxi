# Which boxes overlap. Shapely's STRtree needs a Python object for each, at several times the cost.

cdef struct Found:
    # Rows of three numbers. Those beyond the room are only counted, for a second try.
    index* rows
    index room, count


cdef inline void note(Found* found, index a, index b, index c) noexcept nogil:
    cdef index* row
    if found.count < found.room:
        row = found.rows + 3 * found.count
        row[0], row[1], row[2] = a, b, c
    found.count += 1


cdef object make_room(Found* found, index room):
    result = np.empty((room + 1, 3), np.intp)
    cdef index[:, ::1] rows = result
    found[0] = Found(&rows[0, 0], room, 0)
    return result


cdef inline uint64_t spread_bits(uint64_t bits) noexcept nogil:
    bits = (bits | bits << 16) & 0x0000FFFF0000FFFFULL
    bits = (bits | bits << 8) & 0x00FF00FF00FF00FFULL
    bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0FULL
    bits = (bits | bits << 2) & 0x3333333333333333ULL
    return (bits | bits << 1) & 0x5555555555555555ULL


cdef object z_order(const double[:, ::1] boxes):
    """Sort by group, and within one along a curve that keeps near boxes together."""
    cdef double[3] low = [1e308, 1e308, 0], high = [-1e308, -1e308, 0]
    cdef index i, k
    for i in range(boxes.shape[0]):
        require(0 <= boxes[i, 2] < 2.0**52)
        for k in range(3):
            low[k], high[k] = min(boxes[i, k], low[k]), max(boxes[i, k], high[k])
    cdef int bits = (63 - int(high[2]).bit_length()) // 2
    cdef double share, extent = max(high[0] - low[0], high[1] - low[1])
    result = np.empty(boxes.shape[0], np.uint64)
    cdef uint64_t[::1] keys = result
    for i in range(boxes.shape[0]):
        keys[i] = <uint64_t>boxes[i, 2] << 2 * bits
        for k in range(2):
            share = (boxes[i, k] - low[k]) / extent
            if 0 < share <= 1:
                keys[i] |= spread_bits(<uint64_t>(share * ((1ULL << bits) - 1))) << k
    return np.argsort(result)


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
        self.order = z_order(boxes)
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
        cdef Found found = Found(NULL, -1, 8 * boxes.shape[0])
        cdef index i, leaf
        require(boxes.shape[1] == 7)
        while found.count > found.room:
            result = make_room(&found, found.count)
            with nogil:
                for i in range(boxes.shape[0]):
                    leaf = self.next_leaf(&boxes[i, 0], 0)
                    while leaf:
                        note(&found, i, self.order[leaf - self.first_leaf], 0)
                        leaf = self.next_leaf(&boxes[i, 0], leaf)
        return result[:found.count, 0], result[:found.count, 1]
