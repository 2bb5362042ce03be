# Along a cubic, the slope of the squared distance from a point is a quintic. The distance stops
# falling where that rises through zero.

cdef enum:
    ROOT_HALVINGS = 40  # two roots that stay together so long are as good as one
    ROOT_STEPS = 60  # enough for bisection alone

cdef double ROOT_PRECISION = 1e-9  # after a step of Newton's as small as this, rounding is left
cdef double FAR = 2.0**300  # from so far, all points are equally near, and squares still fit

# A polynomial of degree 5 in Bernstein's form. It has no more roots than changes of sign.
ctypedef struct Quintic:
    double at[6]


cdef inline Quintic zero_quintic() noexcept nogil:
    cdef Quintic zero
    zero.at[0] = zero.at[1] = zero.at[2] = zero.at[3] = zero.at[4] = zero.at[5] = 0
    return zero


cdef inline void add_slope(
    Quintic* slope, double p0, double v0, double v1, double v2
) noexcept nogil:
    """Add one axis of (point - query) · velocity, but for a positive factor.

    The first control point is at p0 from the query, and the v lead from each to the next.
    """
    cdef double p1 = p0 + v0, p2 = p1 + v1, p3 = p2 + v2
    # The weight of p_i v_j is C(3, i) C(2, j) / C(5, i + j), here times 10.
    slope.at[0] += 10 * p0 * v0
    slope.at[1] += 6 * p1 * v0 + 4 * p0 * v1
    slope.at[2] += 3 * p2 * v0 + 6 * p1 * v1 + p0 * v2
    slope.at[3] += p3 * v0 + 6 * p2 * v1 + 3 * p1 * v2
    slope.at[4] += 4 * p3 * v1 + 6 * p2 * v2
    slope.at[5] += 10 * p3 * v2


cdef inline void split(Quintic whole, double t, Quintic* left, Quintic* right) noexcept nogil:
    cdef index depth, k
    right[0] = whole
    for depth in range(6):
        left.at[depth] = right.at[0]
        for k in range(5 - depth):
            right.at[k] = between(right.at[k], right.at[k + 1], t)


cdef double only_root(Quintic slope) noexcept nogil:
    """Find the root of a quintic that rises through zero: by Newton's method, or by bisection."""
    cdef double low = 0, high = 1, t = slope.at[0] / (slope.at[0] - slope.at[5]), rise, step
    cdef Quintic left, right
    cdef int _step
    for _step in range(ROOT_STEPS):
        split(slope, t, &left, &right)
        if right.at[0] < 0:
            low = t
        else:
            high = t
        rise = 5 * (right.at[1] - left.at[4])
        step = right.at[0] / rise
        if fabs(step) < ROOT_PRECISION and rise > 0:  # at a cusp, it may fall from zero too
            return clip(t - step, low, high)
        t = t - step if low < t - step < high else (low + high) / 2
    return t


cdef double first_rise(Quintic slope, double low, double high, int depth) noexcept nogil:
    """Return the first t from low to high after which a slope is positive, or else infinity."""
    cdef int n_changes = 0, k
    cdef double middle = (low + high) / 2, found
    cdef Quintic left, right
    if slope.at[0] > 0:
        return low
    for k in range(5):
        n_changes += (slope.at[k] > 0) != (slope.at[k + 1] > 0)
    if n_changes == 0:
        return INFINITY
    if n_changes == 1 and slope.at[0] < 0:
        return between(low, high, only_root(slope))
    if depth == ROOT_HALVINGS:
        return low if slope.at[5] > 0 else INFINITY
    split(slope, 0.5, &left, &right)
    found = first_rise(left, low, middle, depth + 1)
    return found if found < INFINITY else first_rise(right, middle, high, depth + 1)
