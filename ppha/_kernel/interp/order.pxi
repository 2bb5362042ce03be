# The samples' positions and their order, where all lines share them and where each has its own.


cdef inline int view_in_place(array, Lines* line) except -2:
    """Describe packed float64 as one line, and return its number of dimensions; or else -1."""
    dtype = array.dtype
    if not (dtype is FLOAT64 or dtype == FLOAT64):  # an array that was pickled has its own dtype
        return -1
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_STRIDES)  # to ask for the format would cost as much
    line[0] = one_line(view.buf, view.len // 8, 8, 8)
    cdef int ndim = view.ndim if PyBuffer_IsContiguous(&view, b"C") else -1
    PyBuffer_Release(&view)
    return ndim if <size_t>line.data % 8 == 0 else -1


cdef object view_positions(array, int axis, Lines* lines):
    """Describe float64 or int64 positions, or else a copy. Return the one to keep alive."""
    if view_in_place(array, lines) == 1 and axis == 0:
        return array
    if array.dtype != FLOAT64:
        if array.dtype.kind not in "fi" or array.itemsize != 8:
            raise ValueError("the positions must be float64 or int64")
        array = array.view(FLOAT64)
    array = view_or_copy(array, axis, b"d", FLOAT64, lines)
    if lines.n_lines * lines.n_channels == 1 and lines.row_stride != 8 and lines.n_rows > 1:
        return view_positions(array.copy(), axis, lines)
    return array


cdef inline bint is_step(Position low, Position high) noexcept nogil:
    """Tell whether these are a jump, or an interval whose length leaves room for sums."""
    cdef double step = distance(low, high)
    cdef bint usable = (step >= 0) & (step <= DBL_MAX / 4)
    return usable if Position is double else usable & (low <= high) & (not is_missing(low))


cdef inline bint is_endless(Position low, Position high) noexcept nogil:
    """Tell whether these are in order, and one of them is infinite."""
    return low <= high and greater(abs(<double>low), abs(<double>high)) == INFINITY


cdef Py_ssize_t first_fault(
    const Position* xp, Py_ssize_t n, bint falling, bint takes_infinity,
) noexcept nogil:
    cdef const Position* low = xp + 1 if falling else xp
    cdef const Position* high = xp if falling else xp + 1
    cdef Py_ssize_t n_steps = 0, i
    if n and not (is_step(xp[0], xp[0]) or takes_infinity and is_endless(xp[0], xp[0])):
        return 0
    for i in range(n - 1):  # with no early exit, so that it is vectorised
        n_steps += is_step(low[i], high[i])
    if n_steps < n - 1:
        for i in range(n - 1):
            if not (is_step(low[i], high[i]) or takes_infinity and is_endless(low[i], high[i])):
                return i + 1
    return -1


def first_disorder(xp, bint falling, bint takes_infinity=False):
    """Return the first position that is missing or no usable step beyond the last; or -1."""
    cdef Lines seen
    _kept = view_positions(xp, 0, &seen)
    if seen.n_channels != 1:
        raise ValueError("the positions must be one line")
    if xp.dtype.kind == "f":
        return first_fault(<double*>seen.data, seen.n_rows, falling, takes_infinity)
    return first_fault(<int64_t*>seen.data, seen.n_rows, falling, takes_infinity)


cdef inline Py_ssize_t take_line(
    const Lines* xp, Py_ssize_t number, Position* kept, Py_ssize_t* first, Py_ssize_t* way,
) noexcept nogil:
    """Copy a line's positions to `kept`, rising, without those missing at its ends.

    Return how many there are. They come from the rows `first`, `first + way` and so on.
    """
    cdef const Position* line = <Position*>channel_start(xp, number)
    cdef Py_ssize_t stride = xp.row_stride // 8
    cdef Py_ssize_t low = 0, high = xp.n_rows - 1, k
    while low <= high and is_missing(line[low * stride]):
        low += 1
    while low < high and is_missing(line[high * stride]):
        high -= 1
    way[0] = -1 if low < high and line[high * stride] < line[low * stride] else 1
    first[0] = low if way[0] > 0 else high
    line += first[0] * stride
    stride *= way[0]
    for k in range(high + 1 - low):
        PREFETCH(<char*>&line[k * stride] + LINE_BYTES)  # for the channels further on
        kept[k] = line[k * stride]
    return high + 1 - low


cdef Py_ssize_t first_faulty(const Lines* xp, Position* kept, bint takes_infinity) noexcept nogil:
    cdef Py_ssize_t number, first, way
    for number in range(count_channels(xp)):
        if first_fault(kept, take_line(xp, number, kept, &first, &way), False, takes_infinity) >= 0:
            return number
    return -1


def first_disordered_line(xp, int axis, bint takes_infinity):
    """Return the number, in C order, of the first line that neither rises nor falls; or -1."""
    cdef Lines seen
    _kept = view_positions(xp, axis, &seen)
    cdef double[::1] line = empty(seen.n_rows + 1, FLOAT64)
    if xp.dtype.kind == "f":
        return first_faulty(&seen, &line[0], takes_infinity)
    return first_faulty(&seen, <int64_t*>&line[0], takes_infinity)
