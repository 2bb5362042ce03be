# Arc length along a cubic, for t in 0 … 1. In any dimension, its speed is the root of a quartic.

ctypedef struct Quartic:
    double q0
    double q1
    double q2
    double q3
    double q4


cdef inline double speed_at(Quartic q, double t) noexcept nogil:
    # At a cusp, rounding may take the quartic below zero.
    return sqrt(fabs(q.q0 + t * (q.q1 + t * (q.q2 + t * (q.q3 + t * q.q4)))))


cdef inline double length_to(Quartic q, double t) noexcept nogil:
    """Integrate the speed from 0 to t, by the Gauss-Legendre rule of five nodes."""
    cdef double outer = speed_at(q, 0.046910077030668004 * t) + speed_at(q, 0.953089922969332 * t)
    cdef double inner = speed_at(q, 0.23076534494715845 * t) + speed_at(q, 0.7692346550528415 * t)
    cdef double middle = speed_at(q, 0.5 * t)
    return t * (  # in a form that is exact for a steady speed
        middle
        + 0.11846344252809454 * (outer - 2 * middle)
        + 0.23931433524968324 * (inner - 2 * middle)
    )


cdef inline Quartic seen_from(Quartic q, double t) noexcept nogil:
    """Return the same quartic, in powers of the distance from t."""
    return Quartic(
        q.q0 + t * (q.q1 + t * (q.q2 + t * (q.q3 + t * q.q4))),
        q.q1 + t * (2 * q.q2 + t * (3 * q.q3 + t * 4 * q.q4)),
        q.q2 + t * (3 * q.q3 + t * 6 * q.q4),
        q.q3 + t * 4 * q.q4,
        q.q4,
    )


cdef inline double closer_to(Quartic q, double t, double distance) noexcept nogil:
    """Take a step of Halley's method, from t towards the t at which the length is `distance`."""
    cdef Quartic here = seen_from(q, t)
    cdef double excess = length_to(q, t) - distance
    return clip(t - 4 * here.q0 * excess / (4 * here.q0 * speed_at(q, t) - excess * here.q1), 0, 1)


cdef inline Quartic half_from(Quartic whole, double t) noexcept nogil:
    """Return the quartic of the half of the cubic that starts at t, as a cubic of its own."""
    cdef Quartic q = seen_from(whole, t)
    return Quartic(q.q0 / 4, q.q1 / 8, q.q2 / 16, q.q3 / 32, q.q4 / 64)


cdef inline double roughness(Quartic whole) noexcept nogil:
    """Return a number that is positive unless `length_to` is sure to be accurate.

    Otherwise the quartic has no complex root within 1 of the middle. The quadrature then errs by
    under 1e-7 of the length, and the speed varies so little that Halley's method converges.
    """
    cdef Quartic q = seen_from(whole, 0.5)
    return fabs(q.q1) + fabs(q.q2) + fabs(q.q3) + fabs(q.q4) - q.q0
