# Cut a curve into pieces, at its corners. No other code decides where a piece starts and ends.
#
# A cutter walks along one curve, and counts the edges that it has passed. An open curve is walked
# from its first point. A ring is walked from its first corner round to that corner again, and with
# no corner it is one piece, a *whole ring*.
#
#     cutter = cutter_of(...)
#     while next_piece(&cutter):
#         ... the piece runs from vertex_at(&cutter, cutter.start) to vertex_at(&cutter, cutter.end)

from .ragged cimport flag, index

ctypedef struct Cutter:
    const flag* corners  # for all the points; NULL if there is none
    index first  # the curve's first row
    index n_distinct  # its points, without a last that repeats a ring's first
    index n_edges  # -1 if it is empty
    index shift  # how many points into a ring the walk starts
    bint is_whole_ring
    index start  # the ends of the present piece, in edges walked
    index end

# A row of the table of pieces that `layout.pieces` makes, and a tracer reads.
ctypedef struct Piece:
    index start  # the row of its first control point
    index n_edges
    index periodic  # it is a whole ring, whose last control point repeats the first
    index seam  # the output at which such a ring starts
    index shows_last  # its last point is an output


cdef inline Cutter cutter_of(
    index first, index size, bint is_ring, bint ends_meet, const flag* corners,
) noexcept nogil:
    """Start on the curve that has `size` points from row `first` on."""
    cdef index n_distinct = size - (is_ring and ends_meet)
    cdef index shift = first_corner(corners, first, n_distinct, size) if is_ring else 0
    return Cutter(
        corners=corners, first=first, n_distinct=n_distinct, n_edges=n_distinct - (not is_ring),
        shift=max(shift, 0), is_whole_ring=shift < 0, start=0, end=0,
    )


cdef inline index first_corner(
    const flag* corners, index first, index n_distinct, index size,
) noexcept nogil:
    """Return how many points into a ring its first corner is, or -1 if it has none."""
    cdef index i
    if not corners:
        return -1
    if size > n_distinct and corners[first + n_distinct]:  # the last point is also the first
        return 0
    for i in range(n_distinct):
        if corners[first + i]:
            return i
    return -1


cdef inline index vertex_at(const Cutter* cutter, index n_walked) noexcept nogil:
    """Return the row of the point that the walk reaches after so many edges."""
    cdef index place = cutter.shift + n_walked
    return cutter.first + (place if place < cutter.n_distinct else place - cutter.n_distinct)


cdef inline bint next_piece(Cutter* cutter) noexcept nogil:
    """Walk to the next corner, or to the end. Return False if there is no edge left."""
    if cutter.end >= cutter.n_edges:
        return False
    cutter.start = cutter.end
    cutter.end = cutter.end + 1 if cutter.corners else cutter.n_edges
    while cutter.end < cutter.n_edges and not cutter.corners[vertex_at(cutter, cutter.end)]:
        cutter.end += 1
    return True
