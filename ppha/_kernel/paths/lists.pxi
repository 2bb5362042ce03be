# Points as people type them. numpy takes longer to read a short list than the rule takes to fit it.


cdef inline bint is_plain_sequence(items) noexcept:
    return type(items) is list or type(items) is tuple


cdef inline bint is_plain_number(number) except -1:
    return isinstance(number, float) or (type(number) is int and abs(number) < 2**53)


def as_array_if_plain(points):
    """Return a list of points in the plane or in space as float64, and anything else as it is."""
    if not (is_plain_sequence(points) and points):
        return points
    cdef tuple rows = tuple(points)  # which no other thread can shorten
    cdef index dims = len(rows[0]) if is_plain_sequence(rows[0]) else 0, row, k
    if not 2 <= dims <= 3:
        return points
    result = empty((len(rows), dims), FLOAT64)
    cdef double* numbers = <double*>address_of(result)
    for row in range(len(rows)):
        point = tuple(rows[row]) if is_plain_sequence(rows[row]) else ()
        if len(point) != dims:
            return points
        for k in range(dims):
            if not is_plain_number(point[k]):
                return points
            numbers[row * dims + k] = point[k]
    return result
