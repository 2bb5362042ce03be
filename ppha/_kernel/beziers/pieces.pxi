# A piece of the curve, from an end or a corner to the next.
#
# It is measured from its first point in units of its extent, so that a far origin costs no digits
# and no square overflows. A cubic is held as the coefficients of 1, t, t² and t³ for each axis.

cdef double ROUNDING = 128 * DBL_EPSILON  # of a coordinate: so much of the tolerance is kept back

ctypedef struct Piece:
    const double* controls  # as they were given
    double* powers
    double* lengths  # about the arc length at the start of each cubic, and at the end of the last
    index n_cubics
    index dims
    double extent
    double allowed  # the square of the tolerance, or less than zero if rounding takes it all
    index work  # since Ctrl-C was last looked for

ctypedef struct Spot:
    index cubic
    double t


cdef inline double value_at(const double* powers, double t) noexcept nogil:
    return powers[0] + t * (powers[1] + t * (powers[2] + t * powers[3]))


cdef inline double slope_at(const double* powers, double t) noexcept nogil:
    return powers[1] + t * (2 * powers[2] + t * (3 * powers[3]))


cdef inline void set_powers(double* powers, double a, double b, double c, double d) noexcept nogil:
    """Write the coefficients of one axis, from its four control points."""
    powers[0] = a
    powers[1] = 3 * (b - a)
    powers[2] = 3 * ((c - b) - (b - a))
    powers[3] = (d - a) - 3 * (c - b)


cdef inline double clip(double value, double low, double high) noexcept nogil:
    """NaN gives `low`."""
    return min(value, high) if value > low else low


cdef inline const double* cubic_at(const Piece* piece, index cubic) noexcept nogil:
    return piece.powers + cubic * 4 * piece.dims


cdef double speed_at(const double* cubic, index dims, double t) noexcept nogil:
    cdef double square = 0, slope
    cdef index k
    for k in range(dims):
        slope = slope_at(cubic + 4 * k, t)
        square += slope * slope
    return sqrt(square)


cdef int load(
    Piece* piece, const double* controls, index n_cubics, double tolerance
) except -1 nogil:
    cdef index dims = piece.dims, cubic, row, k
    cdef double extent = 0, farthest = 0
    cdef double own[4]
    cdef double* powers
    for row in range(4 * n_cubics):
        for k in range(dims):
            extent = max(extent, fabs(controls[row * dims + k] - controls[k]))
            farthest = max(farthest, fabs(controls[row * dims + k]))
    tolerance = min((tolerance - ROUNDING * dims * farthest) / extent, 4.0 * dims)
    piece.controls, piece.n_cubics, piece.extent = controls, n_cubics, extent
    piece.allowed = tolerance * fabs(tolerance)
    piece.lengths[0] = 0
    for cubic in range(n_cubics):
        spend(&piece.work, 1)
        powers = piece.powers + cubic * 4 * dims
        for k in range(dims):
            for row in range(4):
                own[row] = (controls[(4 * cubic + row) * dims + k] - controls[k]) / extent
            set_powers(powers + 4 * k, own[0], own[1], own[2], own[3])
        piece.lengths[cubic + 1] = (
            piece.lengths[cubic] + (speed_at(powers, dims, 0.2) + speed_at(powers, dims, 0.8)) / 2
        )
    return 0


cdef inline double length_at(const Piece* piece, Spot spot) noexcept nogil:
    cdef const double* ends = piece.lengths + spot.cubic
    return ends[0] + spot.t * (ends[1] - ends[0]) if spot.t < 1 else ends[1]


cdef Spot spot_at(const Piece* piece, double length) noexcept nogil:
    cdef index found = 0, count = piece.n_cubics, half
    while count > 1:
        half = count >> 1
        found += half if piece.lengths[found + half] < length else 0
        count -= half
    cdef const double* ends = piece.lengths + found
    return Spot(found, clip((length - ends[0]) / (ends[1] - ends[0]), 0, 1))


cdef inline double given_point(const Piece* piece, Spot spot, index axis) noexcept nogil:
    """Return a coordinate in the caller's units. The ends of the given cubics keep their bits."""
    cdef const double* controls = piece.controls + spot.cubic * 4 * piece.dims + axis
    cdef const double* powers = cubic_at(piece, spot.cubic) + 4 * axis
    if spot.t == 0 or spot.t == 1:
        return controls[3 * piece.dims if spot.t else 0]
    return controls[0] + piece.extent * (value_at(powers, spot.t) - powers[0])


cdef void write_exact(const Piece* piece, Spot start, double* out) noexcept nogil:
    """Write the control points of the rest of the cubic that `start` is on."""
    cdef index dims = piece.dims, k
    cdef const double* controls = piece.controls + start.cubic * 4 * dims
    cdef double t = start.t, second, third
    for k in range(dims):  # de Casteljau's construction
        second = controls[dims + k] + t * (controls[2 * dims + k] - controls[dims + k])
        third = controls[2 * dims + k] + t * (controls[3 * dims + k] - controls[2 * dims + k])
        out[k] = given_point(piece, start, k)
        out[dims + k] = second + t * (third - second)
        out[2 * dims + k] = third
        out[3 * dims + k] = controls[3 * dims + k]
