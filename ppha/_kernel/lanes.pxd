# Lines of the caller's arrays, side by side as the lanes of a vector.
#
# Scratch memory is a stack of rows, each one vector wide. Whatever a lane holds (a stretch of a
# signal, a channel, a coordinate of a curve), the arithmetic is the same down the rows. Only the
# copy into the rows and out of them knows the caller's layout.

from cython cimport floating
from libc.string cimport memcpy

from .arrays cimport LINE_BYTES, Lines


cdef extern from "vectors.h" nogil:
    enum: VECTOR_BYTES, SQUARE_BYTES
    int OPAQUE_ZERO
    void PREFETCH(const void* address)
    void PREFETCH_NEAR(const void* address)
    void transpose(char** lines, Py_ssize_t offset, void* corner, int size, bint outward)

cdef enum:
    MAX_LANES = 16  # float32 in 64 bytes
    MIN_STRIP_BYTES = 4 * LINE_BYTES  # in a row of adjacent channels

# Lane k stands for the numbers at start[k] + row * stride, for first[k] <= row < stop[k].
ctypedef struct Lanes:
    char* start[MAX_LANES]
    Py_ssize_t first[MAX_LANES]
    Py_ssize_t stop[MAX_LANES]
    Py_ssize_t stride
    # Set by `compare_lanes`: the rows that all lanes have, and how many lanes lie side by side.
    Py_ssize_t common_first
    Py_ssize_t common_stop
    Py_ssize_t n_adjacent

# The direction of a copy is a type, so that each gets its own loops.
ctypedef struct Load:
    char unused
ctypedef struct Store:
    char unused
ctypedef fused Way:
    Load
    Store


cdef inline floating lesser(floating a, floating b) noexcept nogil:
    """The minimum; b if either is NaN, as the vector instruction has it."""
    return a if a < b else b


cdef inline floating greater(floating a, floating b) noexcept nogil:
    """The maximum; b if either is NaN."""
    return a if a > b else b


cdef inline floating minmod(floating a, floating b, floating zero) noexcept nogil:
    """The one nearer zero; zero if their signs differ."""
    return greater(lesser(a, b), lesser(greater(a, b), zero))


cdef inline bint takes_strips(const Lines* out) noexcept nogil:
    """Tell whether the result has enough adjacent channels to be written along its rows."""
    return out.channel_stride == out.itemsize and out.n_channels * out.itemsize >= MIN_STRIP_BYTES


cdef inline void compare_lanes(Lanes* lanes, Py_ssize_t size) noexcept nogil:
    """Find what the lanes have in common, which `copy_rows` needs. A number has `size` bytes."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // size
    cdef Py_ssize_t k
    lanes.common_first = lanes.first[0]
    lanes.common_stop = lanes.stop[0]
    lanes.n_adjacent = n_lanes
    for k in range(1, n_lanes):
        lanes.common_first = max(lanes.common_first, lanes.first[k])
        lanes.common_stop = min(lanes.common_stop, lanes.stop[k])
        if lanes.start[k] - lanes.start[k - 1] != size:  # a break before an even lane leaves pairs
            lanes.n_adjacent = min(lanes.n_adjacent, 1 if k & 1 else 2)


cdef inline void move(Way* way, char* outside, void* inside, size_t n_bytes) noexcept nogil:
    """Copy between the caller's memory, which is `outside`, and scratch."""
    if Way is Load:
        memcpy(inside, outside, n_bytes)
    else:
        memcpy(outside, inside, n_bytes)


cdef inline void move_vector(Way* way, floating* outside, floating* inside) noexcept nogil:
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef floating* source = outside if Way is Load else inside
    cdef floating* target = inside if Way is Load else outside
    cdef floating held[MAX_LANES]  # memcpy would move 16 bytes at a time
    cdef Py_ssize_t k
    for k in range(n_lanes):
        held[k] = source[k]
    for k in range(n_lanes):
        target[k] = held[k]


cdef inline void copy_rows(
    Way* way, const Lanes* lanes, Py_ssize_t first, Py_ssize_t stop,
    floating* rows,  # OUT for a Load, and IN for a Store: stop - first consecutive vectors
) noexcept nogil:
    """Copy rows first ... stop - 1 of each lane that has them."""
    cdef Py_ssize_t size = sizeof(floating)
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // size
    # All lanes have rows low ... high - 1.
    cdef Py_ssize_t low = max(first, lanes.common_first)
    cdef Py_ssize_t high = min(stop, lanes.common_stop)
    if high <= low:
        low = high = first
    elif lanes.stride == size and high - low >= SQUARE_BYTES // size:
        copy_by_squares(way, lanes, low, high, rows + (low - first) * n_lanes)
    elif lanes.n_adjacent == n_lanes:
        copy_by_vectors(way, lanes, low, high, rows + (low - first) * n_lanes)
    else:
        copy_by_numbers(way, lanes, low, high, rows + (low - first) * n_lanes)
    if low > first:
        copy_ragged(way, lanes, first, low, rows)
    if high < stop:
        copy_ragged(way, lanes, high, stop, rows + (high - first) * n_lanes)


cdef inline void copy_by_squares(
    Way* way, const Lanes* lanes, Py_ssize_t first, Py_ssize_t stop, floating* rows,
) noexcept nogil:
    """Copy rows that all lanes have, where each lane is contiguous."""
    cdef Py_ssize_t size = sizeof(floating)
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // size
    cdef Py_ssize_t side = SQUARE_BYTES // size
    cdef Py_ssize_t group, i, row
    cdef char* starts[8]  # copies, which no store can change
    cdef floating* corner
    for group in range(n_lanes // side):
        memcpy(starts, &lanes.start[group * side], side * sizeof(char*))
        for i in range((stop - first + side - 1) // side):
            row = min(first + i * side, stop - side)  # the last square may overlap
            corner = rows + (row - first) * n_lanes + group * side
            transpose(starts, row * size, corner, size, Way is Store)


cdef inline void copy_by_vectors(
    Way* way, const Lanes* lanes, Py_ssize_t first, Py_ssize_t stop, floating* rows,
) noexcept nogil:
    """Copy rows that all lanes have, where the lanes lie side by side."""
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // sizeof(floating)
    cdef Py_ssize_t stride = lanes.stride
    cdef char* start = lanes.start[0]
    cdef Py_ssize_t row
    for row in range(first, stop):
        PREFETCH(start + row * stride + 3 * LINE_BYTES)  # for the channels further on
        move_vector(way, <floating*>(start + row * stride), rows + (row - first) * n_lanes)


cdef inline void copy_by_numbers(
    Way* way, const Lanes* lanes, Py_ssize_t first, Py_ssize_t stop, floating* rows,
) noexcept nogil:
    """Copy rows that all lanes have, in any layout, four lanes at a time."""
    cdef Py_ssize_t size = sizeof(floating)
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // size
    cdef Py_ssize_t stride = lanes.stride
    cdef Py_ssize_t group, row
    cdef char* starts[4]  # copies, which no store can change
    cdef floating* inside
    for group in range(n_lanes // 4):
        memcpy(starts, &lanes.start[4 * group], 4 * sizeof(char*))
        if lanes.n_adjacent == 2:  # x and y, or the parts of a complex number
            for row in range(first, stop):
                inside = rows + (row - first) * n_lanes + 4 * group
                move(way, starts[0] + row * stride, inside, 2 * size)
                move(way, starts[2] + row * stride, inside + 2, 2 * size)
        else:
            for row in range(first, stop):
                inside = rows + (row - first) * n_lanes + 4 * group
                move(way, starts[0] + row * stride, inside, size)
                move(way, starts[1] + row * stride, inside + 1, size)
                move(way, starts[2] + row * stride, inside + 2, size)
                move(way, starts[3] + row * stride, inside + 3, size)


cdef inline void copy_ragged(
    Way* way, const Lanes* lanes, Py_ssize_t first, Py_ssize_t stop, floating* rows,
) noexcept nogil:
    """Copy rows that only some lanes have."""
    cdef Py_ssize_t size = sizeof(floating)
    cdef Py_ssize_t n_lanes = VECTOR_BYTES // size
    cdef Py_ssize_t stride = lanes.stride
    cdef Py_ssize_t k, row
    cdef char* start
    for k in range(n_lanes):
        start = lanes.start[k]
        for row in range(max(first, lanes.first[k]), min(stop, lanes.stop[k])):
            move(way, start + row * stride, rows + (row - first) * n_lanes + k, size)
