# In the plane, find the chords that fit in one sweep over the rows.
#
# The directions from the anchor that pass within a tolerance of a row lie between two tangents to a
# circle round it. Those that pass all rows so far form a *wedge*, which each row may narrow. A
# chord in the wedge fits, if no row lies beyond its end.
#
#                       .-- left
#     anchor  <  - - - - - - - - -  ahead
#                       '-- right
#
# Directions are slopes, against the direction `ahead` of the first row that is a tolerance away.
# That row's own tangents keep the wedge within a right angle of it, where every slope is finite.

cdef double WEDGE_RANGE = 1e10  # tolerances, beyond which rounding would blur a wedge's sides

ctypedef struct Wedge:
    double ahead_x
    double ahead_y
    double right
    double left
    double furthest  # the square of the greatest distance of a row
    Py_ssize_t tried  # the rows that it has taken in
    Py_ssize_t last_inside  # the longest span whose chord was in the wedge
    Py_ssize_t best  # the longest such span that also went furthest

# A group of rows as the anchor sees them.
ctypedef struct Sights:
    double square[GROUP]  # of the distance
    double slope[GROUP]  # NaN if the row is not ahead
    double right[GROUP]
    double left[GROUP]


cdef inline double square_distance(const View* view, Py_ssize_t row) noexcept nogil:
    return offset(view, row, 0) ** 2 + offset(view, row, 1) ** 2


cdef inline Wedge open_wedge(const View* view, Py_ssize_t first_far) noexcept nogil:
    """Start a wedge at the first row that is more than a tolerance from the anchor."""
    return Wedge(
        ahead_x=offset(view, first_far, 0), ahead_y=offset(view, first_far, 1),
        right=-INFINITY, left=INFINITY, furthest=0,
        tried=first_far - 1, last_inside=first_far, best=first_far,
    )


cdef inline void sight(const View* view, const Wedge* wedge, Sights* sights) noexcept nogil:
    """Look at the group of rows that come next."""
    cdef Py_ssize_t row, k
    cdef double x, y, square, tangent, right_x, left_x, right, left
    for k in range(GROUP):
        row = wedge.tried + 1 + k
        x = offset(view, row, 0) * wedge.ahead_x + offset(view, row, 1) * wedge.ahead_y
        y = offset(view, row, 1) * wedge.ahead_x - offset(view, row, 0) * wedge.ahead_y
        square = square_distance(view, row)
        tangent = sqrt(greater(square - 1, 0.0))
        right_x = x * tangent + y
        left_x = x * tangent - y
        right = (y * tangent - x) / right_x
        left = (y * tangent + x) / left_x
        # A tangent that is not ahead sets no bound. If neither is, no direction ahead will do.
        right = right if right_x > 0 else -INFINITY if left_x > 0 else INFINITY
        left = left if left_x > 0 else INFINITY
        sights.square[k] = square
        sights.slope[k] = y / x if x > 0 else NAN
        sights.right[k] = right if square > 1 else -INFINITY
        sights.left[k] = left if square > 1 else INFINITY


cdef inline bint narrow(const View* view, Py_ssize_t count, Wedge* wedge) noexcept nogil:
    """Take in up to a group of rows. Tell whether the wedge is still open."""
    cdef Sights sights
    cdef Py_ssize_t k
    cdef double margin  # its minima stand for "and", as branches would be mispredicted
    sight(view, wedge, &sights)
    for k in range(count):
        wedge.tried += 1
        wedge.right = greater(sights.right[k], wedge.right)
        wedge.left = lesser(sights.left[k], wedge.left)
        wedge.furthest = greater(wedge.furthest, sights.square[k])
        margin = lesser(sights.slope[k] - wedge.right, wedge.left - sights.slope[k])
        wedge.last_inside = wedge.tried if margin >= 0 else wedge.last_inside
        margin = lesser(sights.square[k] - wedge.furthest, margin)
        wedge.best = wedge.tried if margin >= 0 else wedge.best
    return wedge.right <= wedge.left
