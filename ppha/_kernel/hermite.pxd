# One value of the cubic of `interp`: where a position lies in its interval, and the piece there.

from cython cimport floating
from libc.float cimport DBL_MIN
from libc.stdint cimport int64_t, uint64_t

from .lanes cimport lesser

ctypedef fused Position:
    double
    int64_t


cdef inline double distance(Position low, Position high) noexcept nogil:
    if Position is double:
        return high - low
    else:  # subtract first: nanoseconds since 1970 do not fit a double
        return <double>(<uint64_t>high - <uint64_t>low)


cdef inline bint is_jump(double step) noexcept nogil:
    """Tell whether a step is 0, or so short that its inverse might overflow."""
    return step < DBL_MIN


cdef inline Position inner_start(Position low, Position high) noexcept nogil:
    """Return where the inside of an interval starts. A jump has no inside."""
    return high if is_jump(distance(low, high)) else low


cdef inline bint is_late(Position x, Position low, Position high) noexcept nogil:
    """Tell whether x is inside the interval, and nearer to its end than to its start."""
    return (low < x) & (x < high) & (distance(low, x) > distance(x, high))


cdef inline double share_of(
    Position x, Position low, Position high, double inverse, double least,
) noexcept nogil:
    """The distance from the nearer sample, as a share of the interval. Outside it is 0.

    From the later sample it is at least `least`, so that rounding cannot take a fraction's sign.
    """
    cdef double after = distance(low, x), before = distance(x, high)
    cdef double share = lesser(after, before) * inverse + (least if after > before else 0)
    return share if (low < x) & (x < high) else 0


cdef inline double fraction_of(
    Position x, Position low, Position high, double inverse, double least,
) noexcept nogil:
    """The same, but negative from the later sample."""
    cdef double share = share_of(x, low, high, inverse, least)
    return -share if is_late(x, low, high) else share


cdef inline floating square_term(floating slope, floating far_slope, floating rise) noexcept nogil:
    return (<floating>3 * rise - far_slope) - (slope + slope)


cdef inline floating cube_term(floating slope, floating far_slope, floating rise) noexcept nogil:
    return (slope + far_slope) - (rise + rise)


cdef inline floating hermite(
    floating u, floating share, floating sample, floating slope, floating square, floating cube,
    floating zero,
) noexcept nogil:
    """The piece, a fraction u of its interval from the nearer sample. `share` is |u|.

    Taken from there, its rounding is small beside that sample and cannot pass it.
    """
    cdef floating value = sample + u * (slope + share * (square + share * cube))
    return sample if share == zero else value


cdef inline floating from_nearer(
    bint late, floating share, floating first, floating second, floating leaving,
    floating arriving, floating zero,
) noexcept nogil:
    """The piece between two samples, a share of its interval from the second if `late`."""
    cdef floating rise = second - first
    cdef floating early_square = square_term(leaving, arriving, rise)
    cdef floating late_square = square_term(arriving, leaving, rise)
    return hermite(
        -share if late else share, share, second if late else first, arriving if late else leaving,
        late_square if late else early_square, cube_term(leaving, arriving, rise), zero,
    )


cdef inline floating between(
    floating u, floating first, floating second, floating leaving, floating arriving,
    floating zero,
) noexcept nogil:
    """The same at a fraction u, which is negative if it is measured from the second sample."""
    return from_nearer(u < 0, abs(u), first, second, leaving, arriving, zero)
