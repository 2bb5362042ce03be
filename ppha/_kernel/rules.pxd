# The rules of subdivision: as numbers, to choose one at run time, and as types, to compile it.

cdef enum RuleId:
    PPHA, MONOTONE, LINEAR, CHAIKIN, PPH, FOUR_POINT, MONOTONE_PPH, VECTOR, THROUGH

# A function that takes a `Rule*` is compiled once for each of these empty types, so its loops
# never test the scheme. The pointer itself is NULL.
ctypedef struct Ppha:
    char unused
ctypedef struct Monotone:
    char unused
ctypedef struct Linear:
    char unused
ctypedef struct Chaikin:
    char unused
ctypedef struct Pph:
    char unused
ctypedef struct FourPoint:
    char unused
ctypedef struct MonotonePph:
    char unused

ctypedef fused Rule:
    Ppha
    Monotone
    Linear
    Chaikin
    Pph
    FourPoint
    MonotonePph


cdef inline RuleId rule_id(str name) except *:
    """Return the number of the rule that a record of `_schemes.py` names."""
    if name == "ppha":
        return PPHA
    if name == "monotone":
        return MONOTONE
    if name == "linear":
        return LINEAR
    if name == "chaikin":
        return CHAIKIN
    if name == "pph":
        return PPH
    if name == "four-point":
        return FOUR_POINT
    if name == "monotone-pph":
        return MONOTONE_PPH
    if name == "vector":
        return VECTOR
    if name == "through":
        return THROUGH
    raise KeyError(name)


cdef inline bint keeps_samples(RuleId rule) noexcept nogil:
    """Tell whether the second output of each interval is the sample at its end."""
    return rule in (PPH, FOUR_POINT, MONOTONE_PPH, THROUGH)


cdef inline bint takes_points(RuleId rule) noexcept nogil:
    """Tell whether the rule takes all the coordinates of a point together."""
    return rule in (VECTOR, THROUGH)
