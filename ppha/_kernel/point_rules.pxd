# The rules that take a point's coordinates together: their arithmetic, and one level of a curve.
#
# Both shorten the second differences a and b, if need be, to some times the length of the edge,
# and then place points as a linear rule does. With A and B the lengths after shortening:
#
#     "through", to twice the edge, is FourPoint
#     "vector", to the edge, is Linear with  bend = 2 (B a + A b) / (A + B)
#                                       and  tilt = 2 min(A, B) (b - a) / (A + B)

from cython cimport floating
from libc.float cimport DBL_MIN, FLT_MIN
from libc.math cimport sqrt, sqrtf
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from .lanes cimport MAX_LANES, OPAQUE_ZERO, VECTOR_BYTES, greater, lesser
from .line cimport place
from .rules cimport FourPoint, Linear


cdef enum:
    MAX_INTERVALS = 256  # in one call of a loop over points, whose lengths are kept on the stack

ctypedef fused LinearRule:
    Linear
    FourPoint

# Plane curves get loops of their own, in which the compiler knows the width.
ctypedef struct Plane:
    char unused
ctypedef struct Space:
    char unused
ctypedef fused Ambient:
    Plane
    Space

# How points lie in scratch. The distances count numbers.
ctypedef struct Spread:
    Py_ssize_t width  # coordinates in a point
    Py_ssize_t next_point
    Py_ssize_t next_coordinate


cdef inline floating binade(floating size, bint inverse) noexcept nogil:
    """Return the power of two at or below a normal, positive number; or else one over it."""
    cdef uint32_t single
    cdef uint64_t bits
    if floating is float:
        memcpy(&single, &size, 4)
        single &= <uint32_t>0xFF << 23
        single = (<uint32_t>0xFE << 23) - single if inverse else single
        memcpy(&size, &single, 4)
    else:
        memcpy(&bits, &size, 8)
        bits &= <uint64_t>0x7FF << 52
        bits = (<uint64_t>0x7FE << 52) - bits if inverse else bits
        memcpy(&size, &bits, 8)
    return size


cdef inline floating least_normal(floating one) noexcept nogil:
    return one * <floating>(FLT_MIN if floating is float else DBL_MIN)


cdef inline floating difference(
    const floating* coordinate, Py_ssize_t next_point, int order,
) noexcept nogil:
    """Return the first or the second difference of a coordinate, at its point."""
    cdef floating edge = coordinate[next_point] - coordinate[0]
    return edge if order == 1 else edge - (coordinate[0] - coordinate[-next_point])


cdef inline void measure(
    const floating* points,  # IN: the first coordinates of a vector's worth of points
    Spread spread, int order, floating one,
    floating* lengths,  # OUT: a vector's worth
) noexcept nogil:
    """Find the lengths of differences. Each is scaled, exactly, so that its square is in range."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t column, k
    cdef const floating* coordinates
    cdef floating part
    cdef floating largest[MAX_LANES]
    cdef floating square[MAX_LANES]
    for k in range(n_lanes):
        largest[k] = least_normal(one)
        square[k] = 0
    for column in range(spread.width):
        coordinates = points + column * spread.next_coordinate
        for k in range(n_lanes):
            part = difference(coordinates + k, spread.next_point, order)
            largest[k] = greater(largest[k], abs(part))
    for column in range(spread.width):
        coordinates = points + column * spread.next_coordinate
        for k in range(n_lanes):
            part = difference(coordinates + k, spread.next_point, order)
            part *= binade(largest[k], True)
            square[k] += part * part
    for k in range(n_lanes):
        part = sqrtf(square[k]) if floating is float else sqrt(square[k])
        lengths[k] = part * binade(largest[k], False)


cdef inline void weigh_bends(
    LinearRule* rule, floating edge_length, floating a_length, floating b_length,
    floating a_inverse, floating b_inverse,  # one over those lengths; infinity does no harm
    floating one,
    floating* a_factor, floating* b_factor,  # OUT: what shortens a and b
    floating* a_weight, floating* b_weight,  # OUT: their weights in the bend
) noexcept nogil:
    """Weigh the second differences a and b, at the ends of an edge, by their lengths."""
    cdef floating limit = edge_length * <floating>(1 if LinearRule is Linear else 2)
    a_factor[0] = lesser(limit * a_inverse, one)
    b_factor[0] = lesser(limit * b_inverse, one)
    a_length = lesser(a_length, limit)
    b_length = lesser(b_length, limit)
    cdef floating scale = (one + one) / greater(a_length + b_length, least_normal(one))
    a_weight[0] = b_length * scale
    b_weight[0] = a_length * scale


cdef inline void place_coordinate(
    LinearRule* rule,
    const floating* coordinate,  # IN: of the point that starts the edge
    Py_ssize_t next_point, floating one,
    floating a_factor, floating b_factor, floating a_weight, floating b_weight,
    floating* first,  # OUT
    floating* second,  # OUT
) noexcept nogil:
    """Place one coordinate of the two outputs of an edge that has been weighed."""
    cdef floating edge = difference(coordinate, next_point, 1)
    cdef floating a = a_factor * difference(coordinate, next_point, 2)
    cdef floating b = b_factor * difference(coordinate + next_point, next_point, 2)
    cdef floating tilt, bend
    if LinearRule is Linear:
        tilt = lesser(a_weight, b_weight) * (b - a)
        bend = a_weight * a + b_weight * b
    else:
        tilt = edge  # FourPoint asks of its tilt only that it be finite
        bend = a + b
    # A linear rule uses neither a zero nor a share.
    place(rule, coordinate[0], coordinate[next_point], edge, one, one, tilt, bend, first, second)


cdef inline void refine_points_level(
    LinearRule* rule, Ambient* space,
    floating[::1] scratch,  # IN and OUT: a line for each coordinate, `pitch` apart
    Py_ssize_t first, Py_ssize_t n_intervals, Py_ssize_t to, Py_ssize_t width, Py_ssize_t pitch,
) noexcept nogil:
    """Do as `refine_level` does, for the points of a curve, in whole vectors of intervals."""
    cdef Spread spread = Spread(
        width=2 if Ambient is Plane else width, next_point=1, next_coordinate=pitch
    )
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t n_measured = n_intervals // n_lanes + 1  # vectors; each edge has two ends
    cdef Py_ssize_t vector, column, i, k, at
    cdef floating one = OPAQUE_ZERO + 1
    cdef floating edge_length[MAX_INTERVALS + 2 * MAX_LANES]
    cdef floating bend_length[MAX_INTERVALS + 2 * MAX_LANES]
    cdef floating inverse[MAX_INTERVALS + 2 * MAX_LANES]
    cdef floating factor[2][MAX_LANES]
    cdef floating weight[2][MAX_LANES]
    cdef floating pairs[2 * MAX_LANES]

    for vector in range(n_measured):  # a loop of its own, so that nothing waits for a root
        i = vector * n_lanes
        measure(&scratch[first + i], spread, 1, one, &edge_length[i])
        measure(&scratch[first + i], spread, 2, one, &bend_length[i])
    for i in range(n_measured * n_lanes):
        inverse[i] = one / bend_length[i]
    bend_length[n_measured * n_lanes] = inverse[n_measured * n_lanes] = one  # for an idle lane

    for vector in range((n_intervals + n_lanes - 1) // n_lanes):
        i = vector * n_lanes
        for k in range(n_lanes):
            weigh_bends(
                rule, edge_length[i + k], bend_length[i + k], bend_length[i + k + 1],
                inverse[i + k], inverse[i + k + 1], one,
                &factor[0][k], &factor[1][k], &weight[0][k], &weight[1][k],
            )
        for column in range(spread.width):
            for k in range(n_lanes):
                place_coordinate(
                    rule, &scratch[column * pitch + first + i + k], 1, one,
                    factor[0][k], factor[1][k], weight[0][k], weight[1][k],
                    &pairs[2 * k], &pairs[2 * k + 1],
                )
            at = column * pitch + to + 2 * i
            for k in range(n_lanes):
                scratch[at + k] = pairs[k]
                scratch[at + n_lanes + k] = pairs[n_lanes + k]
