# Where curves meet.
#
# A contact is a pair of segments within reach of each other. A joint is a place that two segments
# are meant to share, and alone it is no contact. Joints are where one segment follows another,
# where open curves end together, and with `joined_anywhere` wherever two vertices coincide.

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
    cdef bint has_crossed  # the last two chains cross beyond doubt

    def __cinit__(self, Chains chains not None, bint joined_anywhere):
        self.chains = chains
        self.joined_anywhere = joined_anywhere
        self.found = Pairs(chains.count)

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

    cdef inline int compare_chains(self, index one, index other) except -1 nogil:
        cdef const Chain* a = self.chains.items + min(one, other)
        cdef const Chain* b = self.chains.items + max(one, other)
        cdef Part whole_a = part_of(a, a.first, a.last), whole_b = part_of(b, b.first, b.last)
        self.has_crossed = False
        return self.compare_parts(&whole_a, &whole_b)

    cdef BoxTree plant_tree(self, const index[::1] groups, const index[::1] exemptions):
        cdef Chains chains = self.chains
        require(groups.shape[0] == chains.closed.shape[0])
        require(exemptions.shape[0] == chains.closed.shape[0])
        cdef BoxList boxes = BoxList(chains.count)
        cdef const Chain* chain
        cdef Box* box
        cdef index i
        for i in range(chains.count):
            chain = chains.items + i
            box = boxes.items + i
            box[0] = box_round(chains.point(chain.first), chains.point(chain.last), chain.reach)
            box.least_group = box.greatest_group = groups[chain.curve]
            box.exemption = exemptions[chain.curve]
        return BoxTree(boxes)

    cdef int run(
        self, const index[::1] groups, const index[::1] exemptions, flag* crossed
    ) except -1:
        """Find the contacts. Unless `crossed` is NULL, flag and leave each group that crosses."""
        cdef BoxTree tree = self.plant_tree(groups, exemptions)
        cdef const Box* box
        cdef index leaf, other
        with nogil:
            for leaf in range(tree.first_leaf, tree.first_leaf + self.chains.count):
                box = tree.nodes.items + leaf
                other = tree.find(box, NULL, node_after(leaf))  # it has met those before it
                while other and not (crossed and crossed[box.least_group]):
                    self.compare_chains(tree.box_at(leaf), tree.box_at(other))
                    if crossed and self.has_crossed:
                        crossed[box.least_group] = True
                    other = tree.find(box, NULL, node_after(other))
        return 0


def contacts(
    Chains chains not None, const index[::1] groups, const index[::1] exemptions,
    bint joined_anywhere,
):
    """Return the two segments of each contact, and whether they have a joint as well.

    Each curve has a group and an exemption, which mean what they do for a `Box`.
    """
    cdef Search search = Search(chains, joined_anywhere)
    search.run(groups, exemptions, NULL)
    firsts, seconds, joined = search.found.columns()
    return firsts, seconds, joined != 0


def crossed_groups(Chains chains not None, const index[::1] groups, index n_groups):
    """Tell in which groups two segments cross beyond doubt. One crossing ends a group's search."""
    cdef index i
    require(n_groups >= 1)
    for i in range(groups.shape[0]):
        require(0 <= groups[i] < n_groups)
    result = np.zeros(n_groups, bool)
    cdef flag[::1] crossed = result
    cdef Search search = Search(chains, joined_anywhere=True)
    search.run(groups, np.zeros(groups.shape[0], np.intp), &crossed[0])
    return result
