# The pieces as polynomials, for derivatives and integrals.
#
# Piece 0 lies below the first sample, piece i + 1 is interval i, and piece n lies above the last.
# In an interval, a polynomial's variable is the fraction of it. In the two outer pieces it is the
# signed distance from the end sample. That variable is a position's *place*. For "nearest", each
# interval is halved into two pieces.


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
    """Return what the polynomials are made from. `fp` is (n, channels), as for `Samples`.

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
    read_task(&task, options, has_gaps, xp.dtype.kind == "f")
    if xp.dtype.kind == "f":
        return describe_typed(<double*>known.data, &samples, &task)
    return describe_typed(<int64_t*>known.data, &samples, &task)


# The polynomials of some real channels. Their coefficients are (pieces, powers, channels).
ctypedef struct Pieces:
    const double* coefficients
    Py_ssize_t n_terms
    Py_ssize_t n_channels
    Py_ssize_t n_samples
    bint is_halved
    double tick  # the distance for a change of 1 in a position

ctypedef struct Spot:
    Py_ssize_t piece
    double place


cdef inline Spot spot_of(
    Position x, const Position* xp, Py_ssize_t interval, Py_ssize_t last_piece,
    const Pieces* pieces,
) noexcept nogil:
    """A sample's position starts the piece to its right. But the last sample's ends `last_piece`.

    That is numbered with halves joined, and may be the piece above. A missing place is NaN.
    """
    cdef Py_ssize_t n = pieces.n_samples
    cdef Spot spot = Spot(piece=interval + 1, place=distance(xp[interval], x))
    if is_missing(x):
        return Spot(piece=0, place=NAN)
    if x < xp[0]:
        return Spot(piece=0, place=-distance(x, xp[0]))
    if interval < n - 1:
        spot.place /= distance(xp[interval], xp[interval + 1])
    elif spot.place == 0 and last_piece < n:
        spot = Spot(piece=last_piece, place=1)
    if not pieces.is_halved:
        return spot
    if spot.piece == n:
        return Spot(piece=2 * n - 1, place=spot.place)
    cdef bint is_second = spot.place >= 0.5
    return Spot(piece=2 * spot.piece - 1 + is_second, place=2 * spot.place - is_second)


cdef inline const double* terms_of(const Pieces* pieces, Py_ssize_t piece) noexcept nogil:
    return pieces.coefficients + piece * pieces.n_terms * pieces.n_channels


cdef inline double horner(
    const double* coefficients, Py_ssize_t n_terms, Py_ssize_t stride, double t,
) noexcept nogil:
    """At 0 only the constant counts, and a coefficient of 0 adds nothing even at infinity."""
    cdef double value = 0
    cdef Py_ssize_t power
    for power in reversed(range(n_terms)):
        value = coefficients[power * stride] + (value * t if (value != 0) & (t != 0) else 0)
    return value if t == t else NAN


cdef inline double mean_between(
    const double* coefficients, Py_ssize_t n_terms, Py_ssize_t stride, double s, double t,
) noexcept nogil:
    """The mean of a polynomial from s to t, with no difference that could cancel.

    It is the divided difference of the integral, found by Horner's rule at s and then at t.
    """
    cdef double at_s = 0, mean = 0
    cdef Py_ssize_t power
    for power in reversed(range(n_terms)):
        at_s = coefficients[power * stride] / (power + 1) + (at_s * s if at_s != 0 != s else 0)
        mean = at_s + (mean * t if mean != 0 != t else 0)
    return mean


cdef double add_up(const double* values, Py_ssize_t count, Py_ssize_t stride) noexcept nogil:
    """Add in pairs, so that the rounding grows only with the logarithm of the count."""
    cdef Py_ssize_t half = count // 2, k, lane
    cdef double sums[4]
    if count > 256:
        return add_up(values, half, stride) + add_up(values + half * stride, count - half, stride)
    sums = [0, 0, 0, 0]
    for k in range(count // 4):
        for lane in range(4):
            sums[lane] += values[(4 * k + lane) * stride]
    for k in range(count // 4 * 4, count):
        sums[0] += values[k * stride]
    return (sums[0] + sums[1]) + (sums[2] + sums[3])


@cython.final
cdef class Polynomials(Part):
    """A derivative or an integral, from the fields of a `Pieces` in Python, which explains them."""

    cdef Pieces pieces
    cdef Py_ssize_t last_piece
    cdef Cycle cycle
    cdef const double[::1] widths
    cdef const double[:, ::1] trend
    cdef object source

    def __cinit__(self, source):
        self.take_positions(source.xp)
        cdef const double[:, :, ::1] coefficients = source.coefficients
        cdef Py_ssize_t n = self.known.n_rows
        self.source, self.widths, self.trend = source, source.widths, source.trend
        self.n_channels = coefficients.shape[2]
        self.last_piece = source.last_piece
        require(
            coefficients.shape[0] == self.widths.shape[0] == (2 * n if source.is_halved else n + 1)
            and coefficients.shape[1] > 0 and self.n_channels > 0 and 0 < self.last_piece <= n
            and (self.trend is None or self.trend.shape[1] == self.n_channels)
        )
        self.pieces = Pieces(
            coefficients=&coefficients[0, 0, 0], n_terms=coefficients.shape[1],
            n_channels=self.n_channels, n_samples=n, is_halved=source.is_halved, tick=source.tick,
        )
        read_cycle(&self.cycle, source.cycle, self.is_float)

    cdef int fill(self, const void* x, const void* reduced, const Lines* out) except -1:
        if self.is_float:
            fill_polynomials(self, <const double*>x, <const double*>reduced, out)
        else:
            fill_polynomials(self, <const int64_t*>x, <const int64_t*>reduced, out)
        return 0

    def values(self, x):
        """Return (positions, channels) values of the pieces as they are, with no period."""
        cdef Lines wanted, target
        _x = view_positions(x, 0, &wanted)
        out = empty((wanted.n_rows, self.n_channels), FLOAT64)
        require(x.ndim == 1 and (x.dtype.kind == "f") == self.is_float)
        view_lines(out, 0, 0, True, &target)
        self.fill(wanted.data, wanted.data, &target)
        return out

    cdef int integrate(self, const void* limits, const Lines* out) except -1:
        """Write the integral between two positions into the one row of `out`."""
        cdef Lines areas, channel
        _areas = self.source.areas
        require(view_lines(_areas, 0, b"d", False, &areas) and self.trend is None)
        require(areas.n_rows == self.widths.shape[0] and areas.n_channels == self.n_channels)
        cdef Py_ssize_t number
        cdef double total
        for number in range(self.n_channels):
            channel = one_channel(&areas, number)
            if self.is_float:
                total = integral_of(self, <const double*>limits, number, &channel)
            else:
                total = integral_of(self, <const int64_t*>limits, number, &channel)
            store(out, channel_start(out, number), 0, total)
        return 0


cdef inline double gain_of(
    Polynomials function, Position x, Position reduced, Py_ssize_t channel,
) noexcept nogil:
    """What the whole periods between a position and its cycle add to an integral."""
    cdef const double* trend = &function.trend[0, channel]
    cdef Py_ssize_t n_terms = function.trend.shape[0], stride = function.n_channels
    cdef double near = signed_distance(one_of(function.cycle.start, &x), reduced)
    near *= function.pieces.tick
    cdef double far = near + signed_distance(reduced, x) * function.pieces.tick
    return horner(trend, n_terms, stride, far) - horner(trend, n_terms, stride, near)


cdef void fill_polynomials(
    Polynomials function, const Position* x, const Position* reduced, const Lines* out,
) noexcept:
    cdef const Position* xp = <Position*>function.known.data
    cdef const Pieces* pieces = &function.pieces
    cdef bint has_trend = function.trend is not None
    cdef Py_ssize_t first = 0, number, j, k
    cdef Spot spots[MAX_POSITIONS]
    cdef char* target
    cdef double value
    cdef Batch batch
    start_batches(&batch, pieces.n_samples, ANY_GAP, sizeof(double))
    batch.limits.takes_spans = False
    with nogil:
        while first < out.n_rows:
            find_intervals(reduced + first, out.n_rows - first, xp, &batch)
            for k in range(batch.n_positions):
                spots[k] = spot_of(
                    reduced[first + k], xp, batch.intervals[k], function.last_piece, pieces
                )
            for number in range(pieces.n_channels):
                target = channel_start(out, number)
                for k in range(batch.n_positions):
                    j = first + k
                    value = horner(
                        terms_of(pieces, spots[k].piece) + number, pieces.n_terms,
                        pieces.n_channels, spots[k].place,
                    )
                    if has_trend and x[j] != reduced[j]:
                        value += gain_of(function, x[j], reduced[j], number)
                    store(out, target, j, value)
            first += batch.n_positions


cdef inline double part_of_piece(
    Polynomials function, Py_ssize_t piece, Py_ssize_t channel, double s, double t, double length,
) noexcept:
    """The integral over a length of one piece, from its place s to its place t."""
    cdef const Pieces* pieces = &function.pieces
    cdef double mean = mean_between(
        terms_of(pieces, piece) + channel, pieces.n_terms, pieces.n_channels, s, t
    )
    return 0 if mean == 0 or s == t == 0 and length == 0 else mean * length


cdef double integral_between(
    Polynomials function, Position low, Position high, Py_ssize_t channel, const Lines* areas,
) noexcept:
    """Integrate piece by piece, so that no other gap counts. Each length is found from its ends."""
    cdef const Position* xp = <Position*>function.known.data
    cdef const Pieces* pieces = &function.pieces
    cdef Py_ssize_t n = pieces.n_samples, i, j
    search(&low, 1, xp, &i, 0, n - 1)
    search(&high, 1, xp, &j, i, n - 1)
    cdef Spot start = spot_of(low, xp, i, n, pieces), stop = spot_of(high, xp, j, n, pieces)
    cdef double length = distance(low, high) * pieces.tick if low < high else 0
    if start.piece == stop.piece:
        return part_of_piece(function, start.piece, channel, start.place, stop.place, length)

    cdef double head = distance(low, xp[i + 1] if start.piece else xp[0]) * pieces.tick
    cdef double tail = distance(xp[j], high) * pieces.tick
    if pieces.is_halved and start.piece % 2:  # a first half
        head -= function.widths[start.piece]
    if pieces.is_halved and stop.piece % 2 == 0:
        tail -= function.widths[stop.piece]
    cdef const double* whole = <double*>(areas.data + (start.piece + 1) * areas.row_stride)
    return (
        part_of_piece(function, start.piece, channel, start.place, start.piece > 0, head)
        + add_up(whole, stop.piece - start.piece - 1, areas.row_stride // 8)
        + part_of_piece(function, stop.piece, channel, 0, stop.place, tail)
    )


cdef double integral_of(
    Polynomials function, const Position* limits, Py_ssize_t channel, const Lines* areas,
) noexcept:
    cdef Position a = min(limits[0], limits[1]), b = max(limits[0], limits[1])
    cdef double way = -1 if limits[1] < limits[0] else 1
    if is_missing(limits[0]) or is_missing(limits[1]):
        return NAN
    if not function.cycle.is_periodic:
        return way * integral_between(function, a, b, channel, areas)

    cdef const Cycle* cycle = &function.cycle
    cdef Position low = within_period(a, cycle), high = within_period(b, cycle)
    cdef Position start = one_of(cycle.start, limits), end = one_of(cycle.end, limits)
    if is_missing(low) or is_missing(high):  # a limit was infinite
        return NAN
    cdef double n_seams = rint(
        (distance(a, b) - signed_distance(low, high)) / one_of(cycle.period, limits)
    )
    if not n_seams > 0:
        return way * integral_between(function, low, max(low, high), channel, areas)
    cdef double total = integral_between(function, low, end, channel, areas)
    total += integral_between(function, start, high, channel, areas)
    if n_seams > 1:
        total += (n_seams - 1) * integral_between(function, start, end, channel, areas)
    return way * total
