# The pieces as polynomials, for derivatives and integrals.
#
# Piece 0 lies below the first sample, piece i + 1 is interval i, and piece n lies above the last.
# In an interval, a polynomial's variable is the fraction of it. In the two outer pieces it is the
# signed distance from the end sample.


cdef object describe_typed(const Position* xp, const Lines* fp, const Task* task):
    cdef Py_ssize_t n = fp.n_rows, number, side, i
    lengths, is_long = empty(n - 1, FLOAT64), empty(n - 1, bool)
    rays = empty((count_channels(fp), 2, 3), FLOAT64)
    cdef double* length = <double*>address_of(lengths)
    cdef char* flag = <char*>address_of(is_long)
    cdef Ray* ray = <Ray*>address_of(rays)
    cdef Task fitted = task[0]
    fitted.max_gap = for_line(task.max_gap, xp, n)
    for i in range(n - 1):
        length[i] = 0 if is_jump(distance(xp[i], xp[i + 1])) else distance(xp[i], xp[i + 1])
        flag[i] = is_gap(xp[i], xp[i + 1], fitted.max_gap)

    cdef Scratch borrowed = borrow_scratch(CUBIC_SCRATCH * fp.itemsize)
    cdef Lines channel
    for number in range(count_channels(fp)):
        channel = one_channel(fp, number)
        for side in range(2):
            if fp.itemsize == 4:
                ray[2 * number + side] = ray_beyond(xp, &channel, side, &fitted, borrowed.singles)
            else:
                ray[2 * number + side] = ray_beyond(xp, &channel, side, &fitted, borrowed.doubles)
    keep_scratch(borrowed)
    return lengths, is_long, rays, tabulate_all(xp, fp, task) if task.method == CUBIC else None


def describe(xp, fp, options, bint has_gaps):
    """Return what the polynomials are made from. `fp` is (n, channels), as for `Lookup`.

    That is each interval's length, which is 0 for a jump; whether it exceeds max_gap; each
    channel's two rays as (value, rise, step); and for the cubic, each channel's table.
    """
    cdef Lines known, samples
    cdef Task task
    _xp = view_positions(xp, 0, &known)
    if not (
        xp.ndim == 1 and view_lines(fp, 0, 0, False, &samples)
        and 0 < known.n_rows == samples.n_rows
    ):
        raise ValueError("the positions do not match the samples")
    read_task(&task, options, has_gaps)
    if xp.dtype.kind == "f":
        return describe_typed(<double*>known.data, &samples, &task)
    return describe_typed(<int64_t*>known.data, &samples, &task)


cdef void place_typed(
    const Position* x, Py_ssize_t count, const Position* xp, Py_ssize_t n, Py_ssize_t last_piece,
    Py_ssize_t* pieces, double* places,
) noexcept nogil:
    cdef Py_ssize_t first = 0, k, j, i
    cdef Batch batch
    start_batches(&batch, n, ANY_GAP, sizeof(double))
    batch.limits.takes_spans = False
    while first < count:
        find_intervals(x + first, count - first, xp, &batch)
        for k in range(batch.n_positions):
            j, i = first + k, batch.intervals[k]
            if is_missing(x[j]):
                pieces[j], places[j] = 0, NAN
            elif x[j] < xp[0]:
                pieces[j], places[j] = 0, -distance(x[j], xp[0])
            elif i < n - 1:
                pieces[j], places[j] = i + 1, distance(xp[i], x[j]) / distance(xp[i], xp[i + 1])
            elif x[j] == xp[i] and last_piece < n:
                pieces[j], places[j] = last_piece, 1
            else:
                pieces[j], places[j] = n, distance(xp[i], x[j])
        first += batch.n_positions


def place(x, xp, Py_ssize_t last_piece):
    """Return the piece of each position, and its place there: the polynomial's variable.

    A sample's position starts the piece to its right. But the last sample's ends `last_piece`,
    unless that is the piece above. A missing position has the place NaN.
    """
    cdef Lines wanted, known
    _x = view_positions(x, 0, &wanted)
    _xp = view_positions(xp, 0, &known)
    if not (x.ndim == xp.ndim == 1 and x.dtype.kind == xp.dtype.kind and known.n_rows > 0):
        raise ValueError("the positions must be two lines of one kind")
    pieces, places = empty(wanted.n_rows, INTP), empty(wanted.n_rows, FLOAT64)
    cdef Py_ssize_t* piece = <Py_ssize_t*>address_of(pieces)
    cdef double* variable = <double*>address_of(places)
    cdef bint is_float = xp.dtype.kind == "f"
    with nogil:
        if is_float:
            place_typed(
                <double*>wanted.data, wanted.n_rows, <double*>known.data, known.n_rows, last_piece,
                piece, variable,
            )
        else:
            place_typed(
                <int64_t*>wanted.data, wanted.n_rows, <int64_t*>known.data, known.n_rows,
                last_piece, piece, variable,
            )
    return pieces, places


cdef inline double horner(
    const double* coefficients, Py_ssize_t n_terms, Py_ssize_t stride, double t,
) noexcept nogil:
    """At 0 only the constant counts, and a coefficient of 0 adds nothing even at infinity."""
    cdef double value = 0
    cdef Py_ssize_t power
    for power in reversed(range(n_terms)):
        value = coefficients[power * stride] + (value * t if (value != 0) & (t != 0) else 0)
    return value if t == t else NAN


def evaluate_polynomials(
    const double[:, :, ::1] coefficients, const Py_ssize_t[::1] pieces, const double[::1] places,
):
    """Return (positions, channels) values. The coefficients are (pieces, powers, channels)."""
    cdef Py_ssize_t count = pieces.shape[0], n_terms = coefficients.shape[1]
    cdef Py_ssize_t n_channels = coefficients.shape[2], j, channel
    if places.shape[0] != count:
        raise ValueError("the places do not match the pieces")
    for j in range(count):
        if not 0 <= pieces[j] < coefficients.shape[0]:
            raise ValueError("there is no such piece")
    out = empty((count, n_channels), FLOAT64)
    cdef double* values = <double*>address_of(out)
    with nogil:
        for j in range(count):
            for channel in range(n_channels):
                values[j * n_channels + channel] = horner(
                    &coefficients[pieces[j], 0, channel], n_terms, n_channels, places[j]
                )
    return out
