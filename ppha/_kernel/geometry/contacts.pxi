# Where curves meet.
#
# A contact is a pair of segments within reach of each other. A joint is a place that two segments
# are meant to share, and alone it is no contact. Joints are where one segment follows another,
# where open curves end together, and with `joined_anywhere` wherever two vertices coincide.

cdef enum:
    # A bundle is up to so many chains in a row of one curve. Comparing them all with each other is
    # faster than sorting them into the tree one by one.
    BUNDLE = 8

cdef struct Part:
    const Chain* chain
    index first, last  # its points


cdef inline Part part_of(const Chain* chain, index first, index last) noexcept nogil:
    return Part(chain=chain, first=first, last=last)


cdef inline bint is_left(const double* p, const double* a, const double* b) noexcept nogil:
    return (b[X] - a[X]) * (p[Y] - a[Y]) - (b[Y] - a[Y]) * (p[X] - a[X]) > 0


cdef inline bint straddles(
    const double* p, const double* q, const double* a, const double* b
) noexcept nogil:
    """Tell whether p and q are on opposite sides of the line through a and b."""
    return is_left(p, a, b) != is_left(q, a, b)


@cython.final
cdef class Search:
    """One search among chains. Wherever it compares two, chain a comes before chain b."""

    cdef Chains chains
    cdef bint joined_anywhere
    cdef Pairs found  # the contacts, flagged if they have a joint as well
    cdef bint has_crossed  # two segments cross beyond doubt
    cdef index[::1] bundles  # the first chain of each, and the end of the last

    def __cinit__(self, Chains chains not None, bint joined_anywhere):
        self.chains = chains
        self.joined_anywhere = joined_anywhere
        self.found = Pairs(chains.count // BUNDLE)

    cdef inline bint is_end(self, const Chain* chain, index point) noexcept nogil:
        """Tell whether this point of a chain is the first or the last of its curve."""
        cdef index number = chain - self.chains.items
        if point == chain.first and number == self.chains.bounds[chain.curve]:
            return True
        return point == chain.last and number + 1 == self.chains.bounds[chain.curve + 1]

    cdef bint is_joint(self, const Chain* a, index p, const Chain* b, index q) noexcept nogil:
        """Tell whether two points at one place are meant to be there."""
        if self.joined_anywhere:
            return True
        if a.curve == b.curve and a + 1 == b and p == a.last and q == b.first:
            return True
        if not (self.is_end(a, p) and self.is_end(b, q)):
            return False
        return a.curve == b.curve or not (
            self.chains.closed[a.curve] or self.chains.closed[b.curve]
        )

    cdef int compare_segments(
        self, const Chain* a, index i, const Chain* b, index j
    ) except -1 nogil:
        # The four ends are numbered 0 and 1 for segment i, and 2 and 3 for segment j.
        cdef index[4] rows = [i, i + 1, j, j + 1]
        cdef bint[4] joined = [False, False, False, False]
        cdef int end, other, k
        for end in range(2):
            for other in range(2, 4):
                if same_place(self.chains.point(rows[end]), self.chains.point(rows[other]), PLANE):
                    if not self.is_joint(a, rows[end], b, rows[other]):
                        return self.found.add(i, j, False)
                    joined[end] = joined[other] = True
        cdef bint has_joint = joined[0] or joined[1]
        if joined[0] and joined[1]:
            if a.curve != b.curve:  # copies of a border
                return 0
            self.has_crossed = True  # a curve turns back on itself
            return self.found.add(i, j, True)

        cdef double[4][2] ends  # from the first, in units of the reach
        cdef double scale = 1 / max(a.reach, b.reach)
        for end in range(4):
            for k in range(PLANE):
                ends[end][k] = (self.chains.point(rows[end])[k] - self.chains.point(i)[k]) * scale
        for end in range(4):
            other = 2 if end < 2 else 0
            if not joined[end] and distance_to(ends[end], ends[other], ends[other + 1]) <= 1:
                return self.found.add(i, j, has_joint)
        if not has_joint and straddles(ends[0], ends[1], ends[2], ends[3]):
            if straddles(ends[2], ends[3], ends[0], ends[1]):
                self.has_crossed = True
                return self.found.add(i, j, False)
        return 0

    cdef inline bint are_apart(self, const Part* a, const Part* b) noexcept nogil:
        cdef double reach = max(a.chain.reach, b.chain.reach)
        cdef Box one = box_round(self.chains.point(a.first), self.chains.point(a.last), 0)
        cdef Box other = box_round(self.chains.point(b.first), self.chains.point(b.last), 0)
        return (
            one.left - other.right > reach or other.left - one.right > reach
            or one.bottom - other.top > reach or other.bottom - one.top > reach
        )

    cdef int compare_parts(self, const Part* a, const Part* b) except -1 nogil:
        """Halve the longer part, until the two are apart or are single segments."""
        cdef Part half
        spend(&self.found.work, 1)
        if self.are_apart(a, b):
            return 0
        if a.last - a.first > b.last - b.first:
            half = part_of(a.chain, a.first, (a.first + a.last) // 2)
            self.compare_parts(&half, b)
            half = part_of(a.chain, half.last, a.last)
            return self.compare_parts(&half, b)
        if b.last - b.first > 1:
            half = part_of(b.chain, b.first, (b.first + b.last) // 2)
            self.compare_parts(a, &half)
            half = part_of(b.chain, half.last, b.last)
            return self.compare_parts(a, &half)
        return self.compare_segments(a.chain, a.first, b.chain, b.first)

    cdef inline bint run_on(self, const Chain* a, const Chain* b) noexcept nogil:
        """Tell whether b follows a, and both keep on in x or in y. Then they share only a joint."""
        if a.last != b.first:
            return False
        cdef double margin = 2 * max(a.reach, b.reach)
        cdef double arriving, leaving
        cdef int k
        for k in range(PLANE):
            arriving = self.chains.point(a.last)[k] - self.chains.point(a.last - 1)[k]
            leaving = self.chains.point(a.last + 1)[k] - self.chains.point(a.last)[k]
            if min(arriving, leaving) > margin or max(arriving, leaving) < -margin:
                return True
        return False

    cdef inline int compare_chains(self, const Chain* a, const Chain* b) except -1 nogil:
        cdef Part whole_a = part_of(a, a.first, a.last), whole_b = part_of(b, b.first, b.last)
        if self.run_on(a, b):  # as most do whose boxes overlap
            return 0
        return self.compare_parts(&whole_a, &whole_b)

    cdef int compare_bundles(self, index one, index other) except -1 nogil:
        """Compare each chain of a bundle with the later chains of the same or a later bundle."""
        cdef const Chain* chains = self.chains.items
        cdef index first = self.bundles[other], stop = self.bundles[other + 1]
        cdef Box[BUNDLE] boxes
        cdef Box box
        cdef index i, j
        for j in range(first, stop):
            boxes[j - first] = self.chains.box_of(j)
        for i in range(self.bundles[one], self.bundles[one + 1]):
            box = self.chains.box_of(i)
            for j in range(max(first, i + 1), stop):
                if overlap_in_plane(&box, &boxes[j - first]):
                    self.compare_chains(chains + i, chains + j)
        return 0

    cdef index make_bundles(self) except -1:
        """Fill in `bundles`, and return their number."""
        cdef const index[::1] bounds = self.chains.bounds
        cdef index n_curves = bounds.shape[0] - 1
        cdef index curve, first
        cdef index n = 0
        self.bundles = np.empty(self.chains.count // BUNDLE + n_curves + 1, np.intp)
        for curve in range(n_curves):
            for first in range(bounds[curve], bounds[curve + 1], BUNDLE):
                self.bundles[n] = first
                n += 1
        self.bundles[n] = self.chains.count
        return n

    cdef BoxTree tree_of_bundles(self, const index[::1] groups, const index[::1] exemptions):
        cdef Chains chains = self.chains
        require(groups.shape[0] == chains.closed.shape[0])
        require(exemptions.shape[0] == chains.closed.shape[0])
        cdef BoxList boxes = BoxList(self.make_bundles())
        cdef Box box, chain_box
        cdef index bundle, i, curve
        for bundle in range(boxes.count):
            box = chains.box_of(self.bundles[bundle])
            for i in range(self.bundles[bundle] + 1, self.bundles[bundle + 1]):
                chain_box = chains.box_of(i)
                box = union_of(&box, &chain_box)
            curve = chains.items[self.bundles[bundle]].curve
            box.least_group = box.greatest_group = groups[curve]
            box.exemption = exemptions[curve]
            boxes.items[bundle] = box
        return BoxTree(boxes)

    cdef int search_from(self, BoxTree tree, index leaf, bint until_crossed) except -1 nogil:
        """Compare a leaf with itself and with those after it. It has met those before it."""
        cdef const Box* box = tree.nodes.items + leaf
        cdef index own = tree.box_at(leaf), other
        self.has_crossed = False
        leaf = tree.find(box, NULL, leaf)
        while leaf and not (until_crossed and self.has_crossed):
            spend(&self.found.work, BUNDLE)
            other = tree.box_at(leaf)
            self.compare_bundles(min(own, other), max(own, other))
            leaf = tree.find(box, NULL, node_after(leaf))
        return 0


def contacts(
    Chains chains not None, const index[::1] groups, const index[::1] exemptions,
    bint joined_anywhere,
):
    """Return the two segments of each contact, and whether they have a joint as well.

    Each curve has a group and an exemption, which mean what they do for a `Box`.
    """
    cdef Search search = Search(chains, joined_anywhere)
    cdef BoxTree tree = search.tree_of_bundles(groups, exemptions)
    cdef index leaf
    with nogil:
        for leaf in range(tree.first_leaf, 2 * tree.first_leaf):
            search.search_from(tree, leaf, until_crossed=False)
    firsts, seconds, joined = search.found.columns()
    return firsts, seconds, joined != 0


def crossed_groups(Chains chains not None, const index[::1] groups, index n_groups):
    """Tell in which groups two segments cross beyond doubt. One crossing ends a group's search."""
    cdef index i, leaf, group
    for i in range(groups.shape[0]):
        require(0 <= groups[i] < n_groups)
    result = np.zeros(n_groups, bool)
    cdef flag[::1] crossed = result
    cdef Search search = Search(chains, joined_anywhere=True)
    cdef BoxTree tree = search.tree_of_bundles(groups, np.zeros(groups.shape[0], np.intp))
    with nogil:
        for leaf in range(tree.first_leaf, 2 * tree.first_leaf):
            group = tree.nodes.items[leaf].least_group
            if not crossed[group]:
                search.search_from(tree, leaf, until_crossed=True)
                crossed[group] = search.has_crossed
    return result
