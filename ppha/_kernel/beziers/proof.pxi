# Prove that a candidate and its part of the curve are within the tolerance of each other.
#
# Walk along both, from their common start to their common end, and never back. In each step both
# parameters move evenly, so the vector between the two walkers is itself a cubic. That lies in the
# convex hull of its four control points, and it is enough that those are short. Every point of
# either curve is visited, so the tolerance holds both ways.

cdef enum:
    MOST_HALVINGS = 7  # of a step; each brings the bound four times as near to the true distance

# Where the two walkers are: `t` on a cubic of the curve, and `foot` on the candidate.
ctypedef struct Pair:
    double t
    double foot


cdef double foot_of(
    const double* cubic, double t, const double* candidate, index dims, double foot
) noexcept nogil:
    """Improve a guess of the candidate's nearest point. A poor answer can only fail the proof."""
    cdef double along, speed2, slope
    cdef index _, k
    for _ in range(2):
        along = speed2 = 0
        for k in range(dims):
            slope = slope_at(candidate + 4 * k, foot)
            along += slope * (value_at(cubic + 4 * k, t) - value_at(candidate + 4 * k, foot))
            speed2 += slope * slope
        foot += along / speed2
    return foot


cdef bint stays_near(
    Piece* piece, const double* cubic, const double* candidate, Pair a, Pair b, index n_halvings
) noexcept nogil:
    """Tell whether the step from a to b is proved. The distance at a is known to be allowed."""
    cdef double dt = (b.t - a.t) / 3, dfoot = (b.foot - a.foot) / 3
    cdef double second2 = 0, third2 = 0, last2 = 0, second, third, last
    cdef const double* ours
    cdef const double* theirs
    cdef index k
    piece.work += 1
    for k in range(piece.dims):
        ours, theirs = cubic + 4 * k, candidate + 4 * k
        second = value_at(ours, a.t) - value_at(theirs, a.foot)
        second += dt * slope_at(ours, a.t) - dfoot * slope_at(theirs, a.foot)
        last = value_at(ours, b.t) - value_at(theirs, b.foot)
        third = last - (dt * slope_at(ours, b.t) - dfoot * slope_at(theirs, b.foot))
        second2 += second * second
        third2 += third * third
        last2 += last * last
    if not last2 <= piece.allowed:
        return False
    if second2 <= piece.allowed and third2 <= piece.allowed:
        return True
    if n_halvings == MOST_HALVINGS:
        return False
    cdef Pair middle = Pair((a.t + b.t) / 2, (a.foot + b.foot) / 2)
    middle.foot = clip(foot_of(cubic, middle.t, candidate, piece.dims, middle.foot), a.foot, b.foot)
    return (
        stays_near(piece, cubic, candidate, a, middle, n_halvings + 1)
        and stays_near(piece, cubic, candidate, middle, b, n_halvings + 1)
    )


cdef inline double likely_foot(const Candidate* candidate, double length) noexcept nogil:
    """Guess the foot of the curve's point at this length, from those of the targets beside it."""
    cdef double place = (length - candidate.origin) / candidate.length * (N_TARGETS + 1)
    cdef index i = <index>clip(place, 0, N_TARGETS)
    return candidate.feet[i] + (place - i) * (candidate.feet[i + 1] - candidate.feet[i])


cdef bint is_proved(Piece* piece, const Candidate* candidate) except -1 nogil:
    """Take a step for each cubic of the curve, and halve it where need be."""
    cdef Pair a = Pair(candidate.start.t, 0), b
    cdef const double* cubic
    cdef double foot
    cdef index i
    for i in range(candidate.start.cubic, candidate.end.cubic + 1):
        spend(&piece.work, 1)
        cubic = cubic_at(piece, i)
        if i == candidate.end.cubic:
            b = Pair(candidate.end.t, 1)
        else:
            foot = likely_foot(candidate, piece.lengths[i + 1])
            b = Pair(1, clip(foot_of(cubic, 1, candidate.powers, piece.dims, foot), a.foot, 1))
        if not stays_near(piece, cubic, candidate.powers, a, b, 0):
            return False
        a = Pair(0, b.foot)
    return True
