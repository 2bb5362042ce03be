# The rules that take a point's coordinates together. A row is `width` vectors, one a coordinate.
#
# Both shorten the second differences a and b, if need be, to some times the length of the edge,
# and then place points as a linear rule does. With A and B the lengths after shortening:
#
#     "through", to twice the edge, is FourPoint
#     "vector", to the edge, is Linear with  bend = 2 (B a + A b) / (A + B)
#                                       and  tilt = 2 min(A, B) (b - a) / (A + B)

from libc.float cimport DBL_MIN, FLT_MIN
from libc.math cimport sqrt, sqrtf
from libc.stdint cimport uint32_t, uint64_t

cdef enum:
    MAX_INTERVALS = 142  # in one call of `slide_points`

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


cdef inline floating difference(
    floating[::1] rows, Py_ssize_t at, Py_ssize_t pitch, bint second,
) noexcept nogil:
    """Return the step from rows[at] to the next row, or by how much it exceeds the one before."""
    cdef floating step = rows[at + pitch] - rows[at]
    return step - (rows[at] - rows[at - pitch]) if second else step


cdef inline void measure(
    floating[::1] rows, Py_ssize_t at, Py_ssize_t width, bint second, floating tiny,
    floating* lengths,
) noexcept nogil:
    """Find the length of a difference. It is scaled, exactly, so that its square is in range."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), column, k
    cdef floating part
    cdef floating largest[MAX_LANES]
    cdef floating square[MAX_LANES]
    for k in range(n_lanes):
        largest[k], square[k] = tiny, 0
    for column in range(width):
        for k in range(n_lanes):
            part = difference(rows, at + column * n_lanes + k, width * n_lanes, second)
            largest[k] = greater(largest[k], abs(part))
    for column in range(width):
        for k in range(n_lanes):
            part = difference(rows, at + column * n_lanes + k, width * n_lanes, second)
            part *= binade(largest[k], True)
            square[k] += part * part
    for k in range(n_lanes):
        part = sqrtf(square[k]) if floating is float else sqrt(square[k])
        lengths[k] = part * binade(largest[k], False)


cdef inline void slide_points(
    LinearRule* rule, Ambient* space, floating[::1] rows, Py_ssize_t at, Py_ssize_t n_intervals,
    Py_ssize_t width, char* target, Prefetcher* prefetcher,
) noexcept nogil:
    width = 2 if Ambient is Plane else width
    cdef floating* to = <floating*>target
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating), pitch = width * n_lanes
    cdef Py_ssize_t i, column, k, p, pace = prefetcher.pace
    cdef const char* ahead = prefetcher.address
    cdef floating one = OPAQUE_ZERO + 1, limit, a, b, here, there, step, tilt, bend, factor
    cdef floating tiny = one * <floating>(FLT_MIN if floating is float else DBL_MIN)
    cdef floating edge_length[(MAX_INTERVALS + 1) * MAX_LANES]
    cdef floating bend_length[(MAX_INTERVALS + 1) * MAX_LANES]
    cdef floating inverse[MAX_LANES]  # of the last bend's length; infinity does no harm
    cdef floating shorten[2][MAX_LANES]  # the factors of a and b
    cdef floating weight[2][MAX_LANES]
    cdef floating first[MAX_LANES]
    cdef floating second[MAX_LANES]
    for i in range(n_intervals + 1):  # a loop of its own, so that nothing waits for a root
        measure(rows, at + (i + 1) * pitch, width, False, tiny, &edge_length[i * n_lanes])
        measure(rows, at + (i + 1) * pitch, width, True, tiny, &bend_length[i * n_lanes])
    for k in range(n_lanes):
        inverse[k] = one / bend_length[k]
    for i in range(n_intervals):
        for k in range(n_lanes):
            p = i * n_lanes + k
            limit = edge_length[p] * <floating>(1 if LinearRule is Linear else 2)
            shorten[0][k] = lesser(limit * inverse[k], one)
            inverse[k] = one / bend_length[p + n_lanes]
            shorten[1][k] = lesser(limit * inverse[k], one)
            a, b = lesser(bend_length[p], limit), lesser(bend_length[p + n_lanes], limit)
            factor = (one + one) / greater(a + b, tiny)
            weight[0][k], weight[1][k] = b * factor, a * factor
        for column in range(width):
            PREFETCH(ahead + (i * width + column) * pace)
            for k in range(n_lanes):
                p = at + (i + 1) * pitch + column * n_lanes + k
                here, there, step = rows[p], rows[p + pitch], difference(rows, p, pitch, False)
                a = shorten[0][k] * difference(rows, p, pitch, True)
                b = shorten[1][k] * difference(rows, p + pitch, pitch, True)
                tilt = lesser(weight[0][k], weight[1][k]) * (b - a)
                bend = weight[0][k] * a + weight[1][k] * b
                if LinearRule is FourPoint:
                    tilt, bend = step, a + b  # it asks of its tilt only that it be finite
                place(rule, here, there, step, one, one, tilt, bend, &first[k], &second[k])
            for k in range(n_lanes):
                to[2 * i * pitch + column * n_lanes + k] = first[k]
            for k in range(n_lanes):
                to[(2 * i + 1) * pitch + column * n_lanes + k] = second[k]
    prefetcher.address = ahead + n_intervals * width * pace
