# What can be said of one position, or of the two that an interval lies between.

from libc.float cimport DBL_MAX, DBL_MIN, FLT_MIN
from libc.math cimport INFINITY, NAN, copysign, fmod, rint, sqrt
from libc.stdint cimport INT64_MIN, int32_t, int64_t, uint64_t

# An interval is a gap if it is longer than `length` by more than the rounding of its ends.
ctypedef struct MaxGap:
    double length
    double epsilon  # the relative rounding of the positions, as they were given
    double extent  # the size of the line's largest position; 0 if the line is there to tell

cdef MaxGap ANY_GAP = MaxGap(length=INFINITY, epsilon=0, extent=0)

# A position of either type, for a record that serves both.
ctypedef struct Either:
    double real
    int64_t whole

# One period. If it is closed, its end is a sample too.
ctypedef struct Cycle:
    bint is_periodic  # or else the rest means nothing
    bint is_closed
    Either start
    Either end
    Either period


cdef inline Position one_of(Either value, const Position* _kind) noexcept nogil:
    if Position is double:
        return value.real
    else:
        return value.whole


cdef int read_cycle(Cycle* cycle, given, bint is_float) except -1:
    """Read None, or (start, end, period, is_closed)."""
    cycle.is_periodic = given is not None
    if given is None:
        return 0
    if not given[2] > 0:
        raise ValueError("the period must be positive")
    if is_float:
        cycle.start.real, cycle.end.real, cycle.period.real, cycle.is_closed = given
    else:
        cycle.start.whole, cycle.end.whole, cycle.period.whole, cycle.is_closed = given
    return 0


cdef inline double signed_distance(Position start, Position end) noexcept nogil:
    return -distance(end, start) if end < start else distance(start, end)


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


cdef inline Position within_period(Position x, const Cycle* cycle) noexcept nogil:
    """Move x by whole periods into the cycle."""
    cdef Position start = one_of(cycle.start, &x), end = one_of(cycle.end, &x)
    cdef Position period = one_of(cycle.period, &x)
    if start <= x < end or (cycle.is_closed and x == end) or is_missing(x):
        return x
    cdef Position shift = remainder(x, period) - remainder(start, period)
    cdef Position moved = start + (shift + period if shift < 0 else shift)
    return end if cycle.is_closed and moved > end else moved
