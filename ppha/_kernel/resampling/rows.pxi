# The rows of a trace that are held. They are float64, with a line for each column.

cdef enum:
    # A trace that fits in this many numbers, half of a second-level cache, is made only once.
    HELD_NUMBERS = 1 << 16
    FEWEST_HELD = 256  # rows: more than PAIRWISE_BLOCK
    SPARE_LINES = 5  # follow those of the columns, for the rows' users to work in


@cython.final
cdef class Rows:
    """`count` rows of `width` columns, of which the first `dims` are coordinates."""

    cdef Py_ssize_t width, dims, count
    cdef Py_ssize_t capacity, pitch
    cdef double* lines
    cdef object own_memory  # or None, while `lines` is in borrowed scratch

    cdef inline double* line(self, Py_ssize_t column) noexcept nogil:
        return self.lines + column * self.pitch

    cdef Py_ssize_t set_capacity(self, Py_ssize_t n_rows) noexcept:
        """Plan to hold so many rows. Return how many numbers that takes."""
        self.capacity = max(n_rows, <Py_ssize_t>FEWEST_HELD)
        # Loops may run on to the end of a vector. An odd count keeps lines in different cache sets.
        self.pitch = ((self.capacity // MAX_LANES + 3) | 1) * MAX_LANES
        return (self.width + SPARE_LINES) * self.pitch

    cdef int enlarge(self, Py_ssize_t n_rows) except -1:
        """Make room for so many rows, keeping those that are held."""
        cdef Py_ssize_t old_pitch = self.pitch, column
        memory = empty(self.set_capacity(n_rows))
        cdef double* lines = <double*>address_of(memory)
        for column in range(self.width):
            memcpy(
                lines + column * self.pitch, self.lines + column * old_pitch,
                self.count * sizeof(double),
            )
        self.lines = lines
        self.own_memory = memory
        return 0

    cdef void drop(self, Py_ssize_t first, Py_ssize_t count) noexcept nogil:
        """Forget so many rows from `first` on, and close the gap."""
        cdef Py_ssize_t column
        cdef double* gap
        self.count -= count
        for column in range(self.width):
            gap = self.line(column) + first
            memmove(gap, gap + count, (self.count - first) * sizeof(double))

    cdef void round_to_single(self, Py_ssize_t first) noexcept nogil:
        cdef Py_ssize_t column, k
        for column in range(self.width):
            for k in range(first, self.count):
                self.line(column)[k] = <float>self.line(column)[k]

    cdef inline void add(
        self, const Lines* points, Py_ssize_t row, Py_ssize_t count,
    ) noexcept nogil:
        """Hold so many of these points as they are, from `row` on."""
        cdef const char* first = points.data + row * points.row_stride
        cdef double* lines = self.lines + self.count
        cdef Py_ssize_t column, k
        cdef bint is_packed = (
            2 <= self.width <= 3
            and points.channel_stride == points.itemsize
            and points.row_stride == self.width * points.itemsize
        )
        if is_packed and points.itemsize == sizeof(float):
            spread_packed(<const float*>first, count, self.width, lines, self.pitch)
        elif is_packed:
            spread_packed(<const double*>first, count, self.width, lines, self.pitch)
        else:
            for column in range(self.width):
                for k in range(count):
                    lines[column * self.pitch + k] = number(points, row + k, column)
        self.count += count


cdef void spread_packed(
    const floating* rows, Py_ssize_t count, Py_ssize_t width, double* lines, Py_ssize_t pitch,
) noexcept nogil:
    """Copy packed rows of two or three numbers to lines, in loops that are vectorised."""
    cdef Py_ssize_t k
    if width == 2:
        for k in range(count):
            lines[k] = rows[2 * k]
            lines[pitch + k] = rows[2 * k + 1]
    else:
        for k in range(count):
            lines[k] = rows[3 * k]
            lines[pitch + k] = rows[3 * k + 1]
            lines[2 * pitch + k] = rows[3 * k + 2]


cdef inline void copy_row(Rows rows, Py_ssize_t row, floating* out) noexcept nogil:
    cdef Py_ssize_t column
    for column in range(rows.width):
        out[column] = <floating>rows.line(column)[row]
