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
    void transpose(char** lines, Py_ssize_t offset, void* corner, int size, bint outward)

cdef enum:
    MAX_LANES = 16
    MIN_STRIP_BYTES = 256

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
    cdef Py_ssize_t k, n_lanes = VECTOR_BYTES // size
    lanes.common_first, lanes.common_stop = lanes.first[0], lanes.stop[0]
    lanes.n_adjacent = n_lanes
    for k in range(1, n_lanes):
        lanes.common_first = max(lanes.common_first, lanes.first[k])
        lanes.common_stop = min(lanes.common_stop, lanes.stop[k])
        if lanes.start[k] - lanes.start[k - 1] != size:
            lanes.n_adjacent = min(lanes.n_adjacent, 1 if k & 1 else 2)


cdef inline void move(Way* way, char* outside, void* inside, size_t n_bytes) noexcept nogil:
    if Way is Load:
        memcpy(inside, outside, n_bytes)
    else:
        memcpy(outside, inside, n_bytes)


cdef inline void move_vector(Way* way, floating* outside, floating* inside) noexcept nogil:
    cdef floating held[MAX_LANES]  # memcpy would move 16 bytes at a time
    cdef Py_ssize_t k, n_lanes = VECTOR_BYTES // sizeof(floating)
    for k in range(n_lanes):
        held[k] = (outside if Way is Load else inside)[k]
    for k in range(n_lanes):
        (inside if Way is Load else outside)[k] = held[k]


cdef inline void copy_rows(
    Way* way, const Lanes* lanes, Py_ssize_t first, Py_ssize_t stop, floating* rows,
) noexcept nogil:
    """Copy rows first ... stop - 1, where a lane has them, to or from consecutive `rows`."""
    cdef Py_ssize_t size = sizeof(floating), n_lanes = VECTOR_BYTES // size
    cdef Py_ssize_t side = SQUARE_BYTES // size, stride = lanes.stride
    cdef Py_ssize_t low = max(first, lanes.common_first), high = min(stop, lanes.common_stop)
    cdef Py_ssize_t group, k, i, row
    cdef char* starts[8]  # copies, which no store can change
    cdef char* start
    cdef floating* inside
    if high <= low:
        low = high = first
    elif stride == size and high - low >= side:
        for group in range(n_lanes // side):
            memcpy(starts, &lanes.start[group * side], side * sizeof(char*))
            for i in range((high - low + side - 1) // side):
                row = min(low + i * side, high - side)  # the last square may overlap
                inside = rows + (row - first) * n_lanes + group * side
                transpose(starts, row * size, inside, size, Way is Store)
    elif lanes.n_adjacent == n_lanes:
        start = lanes.start[0]
        for row in range(low, high):
            PREFETCH(start + row * stride + 3 * LINE_BYTES)  # for the channels further on
            move_vector(way, <floating*>(start + row * stride), rows + (row - first) * n_lanes)
    else:
        for group in range(n_lanes // 4):
            memcpy(starts, &lanes.start[4 * group], 4 * sizeof(char*))
            inside = rows + 4 * group
            if lanes.n_adjacent == 2:  # x and y, or the parts of a complex number
                for row in range(low, high):
                    i = (row - first) * n_lanes
                    move(way, starts[0] + row * stride, inside + i, 2 * size)
                    move(way, starts[2] + row * stride, inside + i + 2, 2 * size)
            else:
                for row in range(low, high):
                    i = (row - first) * n_lanes
                    move(way, starts[0] + row * stride, inside + i, size)
                    move(way, starts[1] + row * stride, inside + i + 1, size)
                    move(way, starts[2] + row * stride, inside + i + 2, size)
                    move(way, starts[3] + row * stride, inside + i + 3, size)

    if low > first or high < stop:  # the rows that only some lanes have
        for k in range(n_lanes):
            start = lanes.start[k]
            for row in range(max(first, lanes.first[k]), min(low, lanes.stop[k])):
                move(way, start + row * stride, rows + (row - first) * n_lanes + k, size)
            for row in range(max(high, lanes.first[k]), min(stop, lanes.stop[k])):
                move(way, start + row * stride, rows + (row - first) * n_lanes + k, size)
