# Medians, and the noise that the median size of some differences shows.

from libc.math cimport sqrt
from libc.stdint cimport uint64_t

from .ragged cimport index

cdef enum:
    FEWEST_TO_JUDGE = 8  # the noise by
    FEWEST_REMAINING = 12  # differences that must not vanish, where most do


cdef inline double ranked(double* numbers, index n, index rank) noexcept nogil:
    """Return the number that sorting would put at this index. It shuffles the numbers."""
    cdef index low = 0, high = n - 1
    cdef index i, j
    cdef uint64_t chance = 1  # pivots from fixed places would be slow on some patterns
    cdef double pivot
    while low < high:
        chance = chance * 6364136223846793005ULL + 1
        pivot = numbers[low + <index>((chance >> 33) % <uint64_t>(high - low + 1))]
        i, j = low, high
        while i <= j:
            while numbers[i] < pivot:
                i += 1
            while pivot < numbers[j]:
                j -= 1
            if i <= j:
                numbers[i], numbers[j] = numbers[j], numbers[i]
                i += 1
                j -= 1
        if j < rank:
            low = i
        if rank < i:
            high = j
    return numbers[rank]


cdef inline double median(double* numbers, index n) noexcept nogil:
    """Return the middle number, or the greater of two."""
    return ranked(numbers, n, n // 2)


cdef inline double noise_of(double* sizes, index n, index dims) noexcept nogil:
    """Return the noise that has this median size, by Wilson and Hilferty's median of χ²."""
    cdef double root = 1 - 2 / (9. * dims)
    return median(sizes, n) / sqrt(dims * root * root * root)


cdef inline bint is_clean(index n_remaining, index n_all) noexcept nogil:
    """Tell whether the differences that do not vanish are too few to be noise."""
    return 2 * n_remaining < n_all and (10 * n_remaining < n_all or n_remaining < FEWEST_REMAINING)
