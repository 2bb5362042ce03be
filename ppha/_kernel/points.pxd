# Read points, a row each, of either float type and with any strides.

from libc.math cimport hypot, sqrt

from .arrays cimport Lines, view_lines


cdef inline int view_rows(points, Lines* lines) except -1:
    if not view_lines(points, 0, 0, False, lines):
        raise ValueError("the points must be aligned rows of real floats")
    return 0


cdef inline double number(const Lines* points, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    cdef const char* place = points.data + row * points.row_stride + column * points.channel_stride
    if points.itemsize == sizeof(float):
        return (<const float*>place)[0]
    # Unless it is volatile, gcc may make both loads and then choose, reading past the last float.
    return (<const volatile double*>place)[0]


cdef inline double distance(const Lines* points, Py_ssize_t row, Py_ssize_t other) noexcept nogil:
    cdef double square = 0
    cdef double length = 0
    cdef Py_ssize_t column
    for column in range(points.n_channels):
        square += (number(points, row, column) - number(points, other, column)) ** 2
    if 1e-290 < square < 1e290:  # no square overflowed, and none that matters underflowed
        return sqrt(square)
    for column in range(points.n_channels):  # hypot is slow, but squares nothing
        length = hypot(length, number(points, row, column) - number(points, other, column))
    return length
