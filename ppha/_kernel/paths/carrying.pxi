# The columns after the coordinates. `interp` has found their slopes, and has the formula.

ctypedef struct Intervals:
    index knots[LANES]  # at which each starts
    double fractions[LANES]  # as `hermite.between` takes them


cdef inline index find_knot(const double* knots, index count, double s, index guess) noexcept nogil:
    """Return the last knot that is not beyond s, or else 0. It is quickest just after `guess`."""
    cdef index found = 0, half
    if guess + 1 < count and knots[guess] <= s < knots[guess + 1]:
        return guess
    if guess + 3 < count and knots[guess] <= s < knots[guess + 3]:
        return guess + (knots[guess + 1] <= s) + (knots[guess + 2] <= s)
    while count > 1:
        half = count >> 1
        found += half if knots[found + half] <= s else 0
        count -= half
    return found


@cython.final
cdef class Carried:
    """The carried columns of a batch. Curve i has the arc lengths knots[offsets[i]:offsets[i + 1]].

    `tables` has the values, the leaving slopes and the arriving slopes of each column, in shape
    (columns, 3, knots + 1). A curve that is `periodic` has some knots beyond both its ends.
    """

    cdef tuple arrays
    cdef const double* knots
    cdef const index* offsets
    cdef const flag* periodic
    cdef const double* tables
    cdef index n_curves, n_columns, pitch

    def __cinit__(self, knots not None, offsets not None, periodic not None, tables not None):
        self.arrays = knots, offsets, periodic, tables
        self.n_curves, self.n_columns, self.pitch = len(periodic), len(tables), len(knots) + 1
        self.knots = <double*>data_of(knots, FLOAT64, self.pitch - 1, False)
        self.offsets = <index*>data_of(offsets, INTP, self.n_curves + 1, False)
        self.periodic = <flag*>data_of(periodic, BOOL, self.n_curves, False)
        self.tables = <double*>data_of(tables, FLOAT64, self.n_columns * 3 * self.pitch, False)
        longest_run(self.offsets, self.n_curves, self.pitch - 1)

    cdef void locate(
        self, const Path* path, index curve, const double* s, index count, Intervals* found
    ) noexcept nogil:
        """Find the interval of each arc length, on a curve that has a point."""
        cdef index first = self.offsets[curve], n_knots = self.offsets[curve + 1] - first
        cdef const double* knots = self.knots + first
        cdef bint wraps = path.closed and path.length > 0, is_periodic = self.periodic[curve]
        cdef double along[LANES]
        cdef double low[LANES]
        cdef double high[LANES]
        cdef index knot = 0, lane
        for lane in range(count):
            # A lap's time, say, jumps at the seam, and has its last value at the length.
            if wraps and (is_periodic or s[lane] != path.length):
                along[lane] = on_curve(path, s[lane])
            else:
                along[lane] = s[lane]
            knot = find_knot(knots, n_knots, along[lane], knot)
            found.knots[lane] = first + knot
            low[lane], high[lane] = knots[knot], knots[knot + (knot + 1 < n_knots)]
        for lane in range(count):
            found.fractions[lane] = hermite.fraction_of(
                along[lane], hermite.inner_start(low[lane], high[lane]), high[lane],
                1 / (high[lane] - low[lane]), DBL_MIN,
            ) + 0 * s[lane]  # NaN unless the arc length is finite

    cdef void interpolate(
        self, index column, const Intervals* found, index count, double* values
    ) noexcept nogil:
        cdef const double* table = self.tables + column * 3 * self.pitch
        cdef index pitch = self.pitch, lane
        cdef double zero = OPAQUE_ZERO
        cdef const double* at
        cdef double first[LANES]
        cdef double second[LANES]
        cdef double leaving[LANES]
        cdef double arriving[LANES]
        for lane in range(count):  # apart, so that the formula's loop is a vector loop
            at = table + found.knots[lane]
            first[lane], second[lane] = at[0], at[1]
            leaving[lane], arriving[lane] = at[pitch], at[2 * pitch + 1]
        for lane in range(count):
            values[lane] = hermite.between(
                found.fractions[lane], first[lane], second[lane], leaving[lane], arriving[lane],
                zero,
            )

    cdef void fill(
        self, const Path* path, index curve, const double* s, index count, Outputs out
    ) noexcept nogil:
        """Write the columns at up to LANES arc lengths."""
        cdef bint is_empty = self.offsets[curve] == self.offsets[curve + 1]
        cdef double values[LANES]
        cdef Intervals found
        cdef double* row
        cdef index lane, column
        if not is_empty:
            self.locate(path, curve, s, count, &found)
        for column in range(self.n_columns):
            if not is_empty:
                self.interpolate(column, &found, count, values)
            for lane in range(count):
                row = out.points + lane * out.width + path.dims
                row[column] = NAN if is_empty else values[lane]
