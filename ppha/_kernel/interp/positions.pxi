# What can be said of one position, or of the two that an interval lies between.

from libc.float cimport DBL_MAX, DBL_MIN, FLT_MIN
from libc.math cimport INFINITY, NAN, copysign, fmod, sqrt
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint64_t

# An interval is a gap if it is longer than `length` by more than the rounding of its ends.
ctypedef struct MaxGap:
    double length
    double epsilon  # the relative rounding of the positions, as they were given
    double extent  # the size of the line's largest position; 0 if the line is there to tell

cdef MaxGap ANY_GAP = MaxGap(length=INFINITY, epsilon=0, extent=0)


cdef inline bint is_missing(Position x) noexcept nogil:
    if Position is double:
        return x != x
    else:
        return x == INT64_MIN  # NaT


cdef inline double least_fraction(Py_ssize_t itemsize) noexcept nogil:
    return FLT_MIN if itemsize == 4 else DBL_MIN


cdef inline MaxGap for_line(MaxGap most, const Position* xp, Py_ssize_t n) noexcept nogil:
    """Allow for positions near zero that were counted off from a distant start.

    They are rounded as that start is. But a position far out need be no such start, so the
    allowance takes no more than the second half of the length's digits.
    """
    cdef double extent = most.extent
    if most.epsilon == 0 or n == 0:
        return most
    if extent == 0:
        extent = greater(abs(<double>xp[0]), abs(<double>xp[n - 1]))
    most.length += lesser(2 * most.epsilon * extent, most.length * sqrt(most.epsilon))
    return most


cdef inline bint is_gap(Position low, Position high, MaxGap most) noexcept nogil:
    cdef double rounding = most.epsilon * abs(<double>low) + most.epsilon * abs(<double>high)
    return distance(low, high) > most.length + lesser(rounding, most.length / 4)


cdef inline Position remainder(Position x, Position period) noexcept nogil:
    """x % period, as numpy has it for a positive period."""
    cdef Position rest
    if Position is double:
        rest = fmod(x, period)
    else:
        rest = x % period
    return rest + period if rest < 0 else rest


cdef inline Position within_period(
    Position x, Position start, Position end, Position period, bint is_closed,
) noexcept nogil:
    """Move x by whole periods to between start and end. If closed, the end is a sample too."""
    if start <= x < end or (is_closed and x == end) or is_missing(x):
        return x
    cdef Position shift = remainder(x, period) - remainder(start, period)
    cdef Position moved = start + (shift + period if shift < 0 else shift)
    return end if is_closed and moved > end else moved
