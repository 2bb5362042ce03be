# The samples that an `Interpolator` keeps, which have been checked once and for all.
#
# Nothing is written after construction, so threads may share them.

cdef enum:
    FEW_CHANNELS = 16  # up to so many, one position is quickest from a table of slopes


cdef class Part:
    """Real channels that have their samples at the same rising positions."""

    cdef Lines known
    cdef Guide guide  # if the positions are floats
    cdef bint is_float
    cdef Py_ssize_t n_channels
    cdef list arrays  # which the pointers lead into

    cdef int take_positions(self, xp) except -1:
        self.arrays = [view_positions(xp, 0, &self.known)]
        require(xp.ndim == 1 and self.known.n_rows > 0)
        self.is_float = xp.dtype.kind == "f"
        if self.is_float and self.known.n_rows <= MAX_GUIDED_SAMPLES:
            self.arrays.append(allocate_guide(&self.guide, self.known.n_rows))
            write_guide(&self.guide, <double*>self.known.data, self.known.n_rows)
        return 0

    cdef inline void bracket(self, double x, Py_ssize_t* low, Py_ssize_t* high) noexcept:
        """Find the samples between which to search for a float."""
        cdef Py_ssize_t cell
        low[0], high[0] = 0, self.known.n_rows - 1
        if self.guide.samples != NULL:
            cell = cell_of(
                x, (<double*>self.known.data)[0], self.guide.cells_per_unit, self.guide.n_cells
            )
            low[0], high[0] = self.guide.samples[cell], self.guide.samples[cell + 1]

    cdef bint covers(self, const double* x, Py_ssize_t count) noexcept:
        """Tell whether no float is outside the samples."""
        cdef const double* xp = <double*>self.known.data
        cdef Py_ssize_t n_outside = 0, k
        for k in range(count):
            n_outside += (x[k] < xp[0]) | (x[k] > xp[self.known.n_rows - 1])
        return n_outside == 0

    cdef int fill(self, const void* x, const void* reduced, const Lines* out) except -1:
        """Write a row of `out` for each position. They are also given within their cycle."""
        raise NotImplementedError


cdef inline double cubic_from_table(
    const floating* table, Py_ssize_t pitch, Py_ssize_t interval, double fraction,
) noexcept nogil:
    cdef const floating* at = table + interval
    return between(<floating>fraction, at[0], at[1], at[pitch], at[2 * pitch + 1], <floating>0)


cdef void put_ends(
    const Position* x, const Lines* known, bint above, const double* values, const Lines* out,
) noexcept:
    """Give each channel its own value at the positions below the samples, or above them."""
    cdef const Position* xp = <Position*>known.data
    cdef Py_ssize_t row, number
    for row in range(out.n_rows):
        if x[row] > xp[known.n_rows - 1] if above else x[row] < xp[0] and not is_missing(x[row]):
            for number in range(count_channels(out)):
                store(out, channel_start(out, number), row, values[number])


@cython.final
cdef class Samples(Part):
    """The interpolant itself.

    `fp` is native and real, with gaps marked as for `interpolate`, and nothing to omit. `ends` has
    a `left` and a `right` for each channel: both are None, or a line of float64.
    """

    cdef Task task
    cdef Lines samples
    cdef char* tables  # each channel's in turn; NULL unless the channels are few
    cdef const double* ends[2]

    def __cinit__(self, xp, fp, int axis, options, bint has_gaps, ends):
        self.take_positions(xp)
        self.arrays += [fp, ends]
        read_task(&self.task, options, has_gaps, self.is_float)
        require(
            not self.task.omits and view_lines(fp, axis, 0, False, &self.samples)
            and self.known.n_rows == self.samples.n_rows
        )
        self.n_channels = count_channels(&self.samples)
        cdef Lines line
        for side, end in enumerate(ends):
            if end is not None:
                require(view_lines(end, 0, b"d", False, &line) and is_packed(&line))
                require(line.n_rows == self.n_channels)
                self.ends[side] = <double*>line.data
        if self.is_float and self.task.method == CUBIC and self.n_channels <= FEW_CHANNELS:
            tables = tabulate_all(<double*>self.known.data, &self.samples, &self.task)
            self.arrays.append(tables)
            self.tables = <char*>address_of(tables)

    cdef int fill(self, const void* x, const void* reduced, const Lines* out) except -1:
        if out.n_rows == 1 and self.is_float and self.fill_one((<double*>reduced)[0], out):
            return 0
        fill_either(reduced, self.is_float, &self.known, &self.task, &self.samples, out)
        cdef int side
        for side in range(2):
            if self.ends[side] != NULL and self.is_float:
                put_ends(<const double*>reduced, &self.known, side, self.ends[side], out)
            elif self.ends[side] != NULL:
                put_ends(<const int64_t*>reduced, &self.known, side, self.ends[side], out)
        return 0

    cdef bint fill_one(self, double x, const Lines* out) noexcept:
        """Write a few channels' values at one position among the samples. Tell whether it could."""
        cdef const double* xp = <double*>self.known.data
        cdef Py_ssize_t n = self.known.n_rows, interval, low, high, k
        cdef double values[FEW_CHANNELS]
        if self.n_channels > FEW_CHANNELS or not xp[0] <= x <= xp[n - 1]:
            return False
        self.bracket(x, &low, &high)
        if self.tables != NULL:  # in a large table, so that all the cache's misses overlap
            for k in range(TABLE_PARTS * self.n_channels):
                PREFETCH(self.tables + (k * (n + 1) + low) * self.samples.itemsize)
        search(&x, 1, xp, &interval, low, high)
        if self.task.method == CUBIC:
            self.cubic_at(x, interval, values)
        else:
            self.straight_at(x, interval, values)
        for k in range(self.n_channels):
            if self.task.method == CUBIC and not is_finite(values[k]):  # it may have overflowed
                return False
            store(out, channel_start(out, k), 0, values[k])
        return True

    cdef inline void cubic_at(self, double x, Py_ssize_t interval, double* values) noexcept:
        cdef const double* xp = <double*>self.known.data
        cdef Py_ssize_t n = self.known.n_rows, size = self.samples.itemsize, k
        cdef double low = xp[interval], high = xp[min(interval + 1, n - 1)]
        cdef double fraction = fraction_of(
            x, inner_start(low, high), high, 1 / distance(low, high), least_fraction(size)
        )
        cdef char* table
        for k in range(self.n_channels):
            table = self.tables + k * TABLE_PARTS * (n + 1) * size
            if size == 4:
                values[k] = cubic_from_table(<float*>table, n + 1, interval, fraction)
            else:
                values[k] = cubic_from_table(<double*>table, n + 1, interval, fraction)

    cdef void straight_at(self, double x, Py_ssize_t interval, double* values) noexcept:
        cdef const double* xp = <double*>self.known.data
        cdef Task task = self.task
        cdef Picks picks
        cdef Lines channel
        cdef Py_ssize_t k
        task.max_gap = for_line(task.max_gap, xp, self.known.n_rows)
        pick(&x, &interval, 1, xp, self.known.n_rows, &task, &picks)
        for k in range(self.n_channels):
            channel = one_channel(&self.samples, k)
            values[k] = picked_value(
                &picks, 0, number_at(&channel, picks.earlier[0], 0),
                number_at(&channel, picks.later[0], 0), task.shaping.has_gaps,
            )
