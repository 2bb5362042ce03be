# Which boxes overlap. Shapely's STRtree needs a Python object for each, at several times the cost.

cdef struct Box:
    double left, bottom, right, top
    index least_group, greatest_group  # boxes overlap only within a group
    index exemption  # two boxes that have the same one, other than 0, never count as overlapping

# A segment, as a search along it needs it.
cdef struct Band:
    double x, y  # its start
    double dx, dy  # its direction, of length 1, or 0 if it is a point
    double reach  # to each side

cdef enum:
    CELL_BITS = 20  # of x and of y in a sort key, which leaves 23 for the group
    ROOT = 1


@cython.final
cdef class Pairs:
    """A list of pairs of numbers, each with a flag, that can grow without the GIL."""

    cdef index[:, ::1] rows
    cdef index count
    cdef index work  # of the search that fills it

    def __cinit__(self, index capacity):
        self.rows = np.empty((capacity + 1, 3), np.intp)

    cdef inline int add(self, index first, index second, bint flagged) except -1 nogil:
        if self.count == self.rows.shape[0]:
            with gil:
                self.grow()
        self.rows[self.count, 0] = first
        self.rows[self.count, 1] = second
        self.rows[self.count, 2] = flagged
        self.count += 1
        return 0

    cdef int grow(self) except -1:
        larger = np.empty((4 * self.count, 3), np.intp)
        larger[:self.count] = self.rows
        self.rows = larger
        return 0

    cdef tuple columns(self):
        return tuple(np.asarray(self.rows)[:self.count].T)


@cython.final
cdef class BoxList:
    cdef char[::1] storage
    cdef Box* items
    cdef index count

    def __cinit__(self, index count):
        self.storage = np.empty((count + 1) * sizeof(Box), np.int8)
        self.items = <Box*>&self.storage[0]
        self.count = count


cdef BoxList as_box_list(boxes):
    """Read the columns of a `searches.Boxes`."""
    if isinstance(boxes, BoxList):
        return boxes
    cdef const double[:] left = boxes.left, bottom = boxes.bottom
    cdef const double[:] right = boxes.right, top = boxes.top
    cdef const index[:] groups = boxes.groups, exemptions = boxes.exemptions
    cdef BoxList result = BoxList(left.shape[0])
    cdef index i
    for column in boxes:
        require(len(column) == result.count)
    for i in range(result.count):
        result.items[i] = Box(
            left=left[i], bottom=bottom[i], right=right[i], top=top[i],
            least_group=groups[i], greatest_group=groups[i], exemption=exemptions[i],
        )
    return result


cdef inline Box box_round(const double* p, const double* q, double margin) noexcept nogil:
    """Return the box of a segment, in group 0 and with no exemption."""
    return Box(
        left=min(p[X], q[X]) - margin, bottom=min(p[Y], q[Y]) - margin,
        right=max(p[X], q[X]) + margin, top=max(p[Y], q[Y]) + margin,
        least_group=0, greatest_group=0, exemption=0,
    )


cdef inline Box union_of(const Box* a, const Box* b) noexcept nogil:
    return Box(
        left=min(a.left, b.left), bottom=min(a.bottom, b.bottom),
        right=max(a.right, b.right), top=max(a.top, b.top),
        least_group=min(a.least_group, b.least_group),
        greatest_group=max(a.greatest_group, b.greatest_group),
        exemption=a.exemption if a.exemption == b.exemption else 0,
    )


cdef inline bint overlap_in_plane(const Box* a, const Box* b) noexcept nogil:
    # With & in place of `and`, there is one branch to mispredict and not four.
    return (a.left <= b.right) & (b.left <= a.right) & (a.bottom <= b.top) & (b.bottom <= a.top)


cdef inline bint overlap(const Box* a, const Box* b) noexcept nogil:
    cdef bint share_group = (
        (a.least_group <= b.greatest_group) & (b.least_group <= a.greatest_group)
    )
    cdef bint are_exempt = (a.exemption != 0) & (a.exemption == b.exemption)
    return overlap_in_plane(a, b) & share_group & (not are_exempt)


cdef inline bint touches(const Band* band, const Box* own, const Box* box) noexcept nogil:
    """Tell whether a band touches a box, within the box that is its `own`."""
    # A point lies dx * (its y - y) - dy * (its x - x) to the left of the band's middle.
    cdef double by_bottom = band.dx * (max(box.bottom, own.bottom) - band.y)
    cdef double by_top = band.dx * (min(box.top, own.top) - band.y)
    cdef double by_left = band.dy * (max(box.left, own.left) - band.x)
    cdef double by_right = band.dy * (min(box.right, own.right) - band.x)
    cdef double least = min(by_bottom, by_top) - max(by_left, by_right)
    cdef double greatest = max(by_bottom, by_top) - min(by_left, by_right)
    return least <= band.reach and greatest >= -band.reach


cdef inline Band band_along(const double* p, const double* q, double reach) noexcept nogil:
    cdef double dx = q[X] - p[X], dy = q[Y] - p[Y]
    cdef double length = norm(dx, dy)
    if length > 0:
        dx, dy = dx / length, dy / length
    # Wider than asked, so that the rounding in `touches` loses nothing.
    return Band(x=p[X], y=p[Y], dx=dx, dy=dy, reach=2 * reach + ROUNDING_SHARE * length)


cdef inline uint64_t spread(uint64_t bits) noexcept nogil:
    """Put a zero between each two of 32 bits, by parting the halves, then the quarters, and on."""
    bits = (bits | (bits << 16)) & 0x0000FFFF0000FFFFULL
    bits = (bits | (bits << 8)) & 0x00FF00FF00FF00FFULL
    bits = (bits | (bits << 4)) & 0x0F0F0F0F0F0F0F0FULL
    bits = (bits | (bits << 2)) & 0x3333333333333333ULL
    return (bits | (bits << 1)) & 0x5555555555555555ULL


cdef inline uint64_t cell_of(double distance, double extent) noexcept nogil:
    cdef double share = distance / extent
    if not 0 < share <= 1:  # any order is right, if slower
        return 0
    return <uint64_t>(share * ((1 << CELL_BITS) - 1))


cdef object z_order(BoxList boxes):
    """Sort by group, and within one along the Z-shaped curve that keeps near boxes together."""
    cdef double west = INFINITY, south = INFINITY, east = -INFINITY, north = -INFINITY
    cdef const Box* box
    cdef index i
    for i in range(boxes.count):
        box = boxes.items + i
        west, east = min(west, box.left), max(east, box.left)
        south, north = min(south, box.bottom), max(north, box.bottom)
    cdef double extent = max(east - west, north - south)
    result = np.empty(boxes.count, np.uint64)
    cdef uint64_t[::1] keys = result
    for i in range(boxes.count):
        box = boxes.items + i
        keys[i] = <uint64_t>box.least_group << (2 * CELL_BITS)
        keys[i] |= spread(cell_of(box.left - west, extent))
        keys[i] |= spread(cell_of(box.bottom - south, extent)) << 1
    return np.argsort(result)


cdef inline index node_after(index node) noexcept nogil:
    """Return the next node to visit once this one and all below it are done, or 0 at the end."""
    while node & 1:  # a second child, or the root
        node >>= 1
    return node + 1 if node else 0


@cython.final
cdef class BoxTree:
    """A binary tree in which node i has the children 2i and 2i + 1, and the box round both."""

    cdef BoxList nodes
    cdef index[::1] order  # which box each leaf is
    cdef index first_leaf  # which is also the number of leaves

    def __cinit__(self, boxes):
        cdef BoxList leaves = as_box_list(boxes)
        self.order = z_order(leaves)
        self.first_leaf = leaves.count
        self.nodes = BoxList(2 * self.first_leaf)
        cdef Box* nodes = self.nodes.items
        cdef index i
        for i in range(leaves.count):
            nodes[self.first_leaf + i] = leaves.items[self.order[i]]
        for i in range(self.first_leaf - 1, 0, -1):
            nodes[i] = union_of(&nodes[2 * i], &nodes[2 * i + 1])

    cdef inline index find(self, const Box* box, const Band* band, index node) noexcept nogil:
        """Return the first leaf from `node` on that overlaps the box, and the band if any; or 0."""
        cdef const Box* nodes = self.nodes.items
        while node:
            if not overlap(box, nodes + node) or (band and not touches(band, box, nodes + node)):
                node = node_after(node)
            elif node < self.first_leaf:
                node *= 2
            else:
                return node
        return 0

    cdef inline index box_at(self, index leaf) noexcept nogil:
        return self.order[leaf - self.first_leaf]

    cdef inline int add_all(
        self, Pairs found, index number, const Box* box, const Band* band
    ) except -1 nogil:
        cdef index leaf = self.find(box, band, ROOT) if self.first_leaf else 0
        spend(&found.work, 4)
        while leaf:
            spend(&found.work, 1)
            found.add(number, self.box_at(leaf), False)
            leaf = self.find(box, band, node_after(leaf))
        return 0

    def overlaps(self, boxes):
        """Return the pairs that overlap: indices of these boxes, and of the tree's."""
        cdef BoxList asked = as_box_list(boxes)
        cdef Pairs found = Pairs(8 * asked.count)
        cdef index i
        with nogil:
            for i in range(asked.count):
                self.add_all(found, i, asked.items + i, NULL)
        return found.columns()[:2]

    def along(self, const double[:, ::1] starts, const double[:, ::1] ends, double reach):
        """Return the pairs within about `reach`: indices of these segments, and of the boxes.

        A long slanted segment finds only the boxes beside it, not all those in its own box.
        """
        require(starts.shape[0] == ends.shape[0])
        require(starts.shape[1] >= PLANE and ends.shape[1] >= PLANE)
        cdef Pairs found = Pairs(starts.shape[0])
        cdef index i
        cdef Box box
        cdef Band band
        with nogil:
            for i in range(starts.shape[0]):
                box = box_round(&starts[i, 0], &ends[i, 0], reach)
                band = band_along(&starts[i, 0], &ends[i, 0], reach)
                self.add_all(found, i, &box, &band)
        return found.columns()[:2]


def scan_along(
    const double[:, ::1] spots, const double[:, ::1] starts, const double[:, ::1] ends, double reach
):
    """Do as `BoxTree.along` for a tree of spots, by trying every pair."""
    require(starts.shape[0] == ends.shape[0])
    require(min(spots.shape[1], starts.shape[1], ends.shape[1]) >= PLANE)
    cdef Pairs found = Pairs(starts.shape[0])
    cdef index i, j
    cdef Box box, spot
    cdef Band band
    with nogil:
        for i in range(starts.shape[0]):
            box = box_round(&starts[i, 0], &ends[i, 0], reach)
            band = band_along(&starts[i, 0], &ends[i, 0], reach)
            spend(&found.work, spots.shape[0] // 8)
            for j in range(spots.shape[0]):
                spot = box_round(&spots[j, 0], &spots[j, 0], 0)
                if overlap_in_plane(&box, &spot) and touches(&band, &box, &spot):
                    found.add(i, j, False)
    return found.columns()[:2]
