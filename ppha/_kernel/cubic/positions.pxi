# What can be said of one position, or of two.

from libc.float cimport DBL_MAX, DBL_MIN, FLT_MIN
from libc.math cimport INFINITY, NAN
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint64_t

ctypedef fused Position:
    double
    int64_t


# An interval is a gap if it is longer than `length` by more than the rounding of its ends.
ctypedef struct MaxGap:
    double length
    double epsilon


cdef inline double distance(Position low, Position high) noexcept nogil:
    if Position is double:
        return high - low
    else:  # subtract first: nanoseconds since 1970 do not fit a double
        return <double>(<uint64_t>high - <uint64_t>low)


cdef inline bint is_missing(Position x) noexcept nogil:
    if Position is double:
        return x != x
    else:
        return x == INT64_MIN  # NaT


cdef inline bint is_gap(Position low, Position high, MaxGap most) noexcept nogil:
    cdef double rounding = most.epsilon * abs(<double>low) + most.epsilon * abs(<double>high)
    return distance(low, high) > most.length + lesser(rounding, most.length / 4)


cdef inline double fraction_of(
    Position x, Position low, Position high, double inverse, double least,
) noexcept nogil:
    """Measure from the nearer sample, and negative from the later one. Outside it is 0."""
    cdef double after = distance(low, x), before = distance(x, high)
    cdef double fraction = after * inverse if after <= before else -least - before * inverse
    return fraction if (low < x) & (x < high) else 0
