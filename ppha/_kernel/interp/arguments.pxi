# Plain numbers, as a caller gives them to `interp` or to an `Interpolator`.
#
# Nothing here refuses anything. On any doubt the answer is None, and Python's checks take the call.

cdef object ndarray = np.ndarray, int64 = np.int64, float32 = np.float32, float64 = np.float64
cdef double EXACT = 2.0**52  # float64 holds the integers below this, and their differences
cdef object LEAST_EXACT = -int(EXACT), MOST_EXACT = int(EXACT)


cdef inline bint is_plain_number(value) except -1:
    kind = type(value)
    if kind is float or kind is float64:
        return True
    return (kind is int or kind is int64) and LEAST_EXACT < value < MOST_EXACT


cdef inline bint is_flag(value) noexcept:
    return value is True or value is False


cdef object as_array(values, unwrap, Py_ssize_t most):
    """Return a plain or masked array, or None. `unwrap` opens the containers of other libraries."""
    kind = type(values)
    if kind is ndarray:
        return values
    if not (kind is list or kind is tuple or kind is range):
        return unwrap(values)
    if kind is range and not (is_plain_number(values.start) and is_plain_number(values.stop)):
        return None
    cdef Py_ssize_t count = len(values), k
    cdef double step
    if not 0 < count <= most:
        return None
    floats = empty(count)
    cdef double* numbers = <double*>address_of(floats)
    if kind is range:
        numbers[0], numbers[count - 1] = values.start, values[min(count - 1, 1)]
        step = numbers[count - 1] - numbers[0]
        for k in range(1, count):
            numbers[k] = numbers[0] + k * step
        return floats
    for k in range(count):
        value = values[k]
        if not is_plain_number(value):
            return None
        numbers[k] = value
    return floats


cdef object view_floats(values, Py_ssize_t most, Lines* line, int* ndim):
    """Describe a plain array of real numbers as one line of float64, in C order.

    Return the array to keep alive. No more than `most` numbers are copied.
    """
    if type(values) is not ndarray:
        return None
    ndim[0] = view_in_place(values, line)
    if ndim[0] >= 0:
        return values
    dtype = values.dtype
    if dtype.kind not in "fiu" or dtype.itemsize > 8 or values.size > most:
        return None
    floats = values.astype(FLOAT64, "C")
    ndim[0] = view_in_place(floats, line)
    cdef Py_ssize_t n_rounded = 0, k
    if dtype.kind != "f":
        for k in range(line.n_rows):
            n_rounded += abs((<double*>line.data)[k]) >= EXACT
    return None if n_rounded else floats


ctypedef struct Wanted:
    Lines line
    int ndim
    double number  # where the line lies, if it is one plain number


cdef object view_wanted(x, unwrap, Py_ssize_t most, Wanted* wanted):
    """Describe positions in any container, and return them. Masked ones are (numbers, mask)."""
    if is_plain_number(x):
        wanted.number, wanted.ndim = x, 0
        wanted.line = one_line(&wanted.number, 1, 8, 8)
        return x
    x = as_array(x, unwrap, most)
    if x is None or type(x) is ndarray:
        return view_floats(x, most, &wanted.line, &wanted.ndim)
    floats = view_floats(np.asarray(x), most, &wanted.line, &wanted.ndim)
    return None if floats is None or wanted.ndim == 0 else (floats, x.mask)


cdef inline object shape_of(x, const Wanted* wanted):
    """Return the shape of positions that `view_wanted` has returned."""
    if wanted.ndim < 2:
        return (wanted.line.n_rows,) if wanted.ndim else ()
    return x[0].shape if type(x) is tuple else x.shape


cdef object masked(values, const Lines* layout, mask):
    """Return new values of this layout as a masked array, without those of masked positions."""
    cdef const unsigned char[::1] is_hidden = mask.ravel().view(np.uint8)
    cdef Lines out = packed_like(layout, values, is_hidden.shape[0])
    cdef Py_ssize_t n_hidden = 0, number, row, k
    rows_memory = empty(out.n_rows + 1, INT64)
    cdef int64_t* rows = <int64_t*>address_of(rows_memory)
    for row in range(out.n_rows):  # with no branch to mispredict
        rows[n_hidden] = row
        n_hidden += is_hidden[row] != 0
    for number in range(count_channels(&out)):
        for k in range(n_hidden):
            store(&out, channel_start(&out, number), rows[k], NAN)
    return np.ma.MaskedArray(values, np.isnan(values))
