# Packs of lanes, and the functions that a C library would round in its own way.

cdef extern from "packs.h" nogil:
    enum: N_LANES
    # Cython takes a pack for a double. It must be set from a pack, and divided only by `inverse`.
    ctypedef double pack
    pack spread(double number)
    pack inverse(pack a)
    pack if_less(pack a, pack b, pack then, pack otherwise)
    pack at_most(pack a, pack limit)  # the limit, if a is NaN
    pack at_least(pack a, pack limit)
    pack load(const double* source, bint is_one)
    void store(double* target, bint is_one, pack a)
    pack mantissa(pack a)
    pack exponent(pack a)
    pack nearest_whole(pack a)
    pack power_of_two(pack whole)

cdef enum:
    MAX_LANES = 4

cdef double LOG_OF_2 = 0.6931471805599453
cdef double ROOT_OF_2 = 1.4142135623730951


cdef inline pack logarithm(pack a) noexcept nogil:
    """The natural logarithm of positive numbers, within 1e-10, by the series of artanh."""
    cdef pack z = (mantissa(a) - ROOT_OF_2) * inverse(mantissa(a) + ROOT_OF_2)
    cdef pack s = z * z
    cdef pack series = 2 + s * (2. / 3 + s * (2. / 5 + s * (2. / 7 + s * (2. / 9 + s * (2. / 11)))))
    return (exponent(a) + 0.5) * LOG_OF_2 + z * series


cdef inline pack exponential(pack a) noexcept nogil:
    """The exponential of numbers from -700 to 700, to 11 digits, by a Padé approximant."""
    cdef pack whole = nearest_whole(a * (1 / LOG_OF_2))
    cdef pack z = a - whole * LOG_OF_2
    cdef pack s = z * z
    cdef pack even = 1680 + s * (180 + s)
    cdef pack odd = z * (840 + s * 20)
    return (even + odd) * inverse(even - odd) * power_of_two(whole)


cdef double log_of(double number) noexcept nogil:
    cdef double result
    store(&result, True, logarithm(spread(number)))
    return result


cdef inline index least_of(const double* numbers, index n) noexcept nogil:
    """Return the index of the first number that is least."""
    cdef index i, least = 0
    for i in range(1, n):
        if numbers[i] < numbers[least]:
            least = i
    return least


cdef inline double joined(double length, double coordinate) noexcept nogil:
    """Return a vector's length once it has one more coordinate. No square overflows."""
    cdef double longer = max(length, fabs(coordinate)), shorter = min(length, fabs(coordinate))
    if shorter == 0:
        return longer
    return longer * sqrt(1 + (shorter / longer) * (shorter / longer))
