# Plain numbers, as a caller gives them to `interp` or to an `Interpolator`.
#
# Nothing here refuses anything. On any doubt the answer is None, and Python's checks take the call.

cdef object ndarray = np.ndarray, int64 = np.int64, float32 = np.float32, float64 = np.float64
cdef double EXACT = 2.0**52  # float64 holds the integers below this, and their differences


cdef inline bint is_plain_number(value) except -1:
    kind = type(value)
    if kind is float or kind is float64:
        return True
    return (kind is int or kind is int64) and -EXACT < value < EXACT


cdef inline bint is_flag(value) noexcept:
    return value is True or value is False


cdef object as_array(values, unwrap, Py_ssize_t most):
    """Return a plain or masked array, or None. `unwrap` opens the containers of other libraries."""
    if type(values) is ndarray:
        return values
    if type(values) is not list and type(values) is not tuple:
        return unwrap(values, most)
    if len(values) > most:
        return None
    cdef bint has_float = False
    for value in values:
        if not is_plain_number(value):
            return None
        has_float = has_float or isinstance(value, float)
    return np.array(values, FLOAT64 if has_float else INT64)


cdef object view_floats(values, Py_ssize_t most, Lines* line):
    """Describe a plain array of real numbers as one line of float64, in C order.

    Return the array to keep alive. No more than `most` numbers are copied.
    """
    if type(values) is not ndarray:
        return None
    dtype = values.dtype
    if dtype is FLOAT64 or dtype == FLOAT64:  # an array that was pickled has a dtype of its own
        if view_lines(values, 0, b"d", False, line) and is_packed(line):
            line[0] = one_line(line.data, line.n_rows * line.n_channels, 8, 8)
            return values
    if dtype.kind not in "fiu" or dtype.itemsize > 8 or values.size > most:
        return None
    floats = values.astype(FLOAT64, "C")
    line[0] = one_line(address_of(floats), floats.size, 8, 8)
    cdef Py_ssize_t n_rounded = 0, k
    if dtype.kind != "f":
        for k in range(line.n_rows):
            n_rounded += abs((<double*>line.data)[k]) >= EXACT
    return None if n_rounded else floats


cdef object view_wanted(x, unwrap, Py_ssize_t most, Lines* line, bint* is_masked):
    """As `view_floats`, for up to `most` positions in any container. Masked ones become NaN."""
    x = as_array(x, unwrap, most)
    is_masked[0] = x is not None and type(x) is not ndarray
    if is_masked[0]:
        if (floats := view_floats(np.asarray(x), most, line)) is None or floats.ndim == 0:
            return None
        x = np.where(x.mask, NAN, floats)
    x = view_floats(x, most, line)
    return x if x is not None and line.n_rows <= most else None


cdef object masked(values):
    return np.ma.MaskedArray(values, np.isnan(values))
