# The short cut into an `Interpolator`, whose samples have been checked once and for all.

cdef enum:
    FEW_CHANNELS = 16  # up to so many, one position is quickest from a table of slopes


cdef inline double cubic_from_table(
    const floating* table, Py_ssize_t pitch, Py_ssize_t interval, double fraction,
) noexcept nogil:
    cdef const floating* at = table + interval
    return between(<floating>fraction, at[0], at[1], at[pitch], at[2 * pitch + 1], <floating>0)


@cython.final
cdef class Lookup:
    """Samples at rising float64 positions, ready for calls on plain numbers.

    `fp` is native and real, with gaps marked as for `interpolate`, and nothing to omit. A
    result has the `dtype`, and the shape of the positions between `before` and `after`. `cycle` is
    None, or as for `reduce`. If `declines_outside`, positions outside the samples are left to the
    long way. Nothing is written after construction, so threads may share it.
    """

    cdef Task task
    cdef Lines known, samples
    cdef Guide guide
    cdef char* tables  # each channel's in turn; NULL unless the channels are few
    cdef bint is_periodic, is_closed, declines_outside
    cdef double start, end, period
    cdef Py_ssize_t most  # positions in a call
    cdef tuple before, after, channels
    cdef object dtype, scalar_type, arrays

    def __cinit__(
        self, xp, fp, int axis, options, bint has_gaps, *, dtype, tuple before, tuple after, cycle,
        bint declines_outside, Py_ssize_t most_outputs,
    ):
        self.arrays = [view_positions(xp, 0, &self.known), fp]
        read_task(&self.task, options, has_gaps)
        if not (
            xp.dtype.kind == "f" and xp.ndim == 1 and not self.task.omits
            and view_lines(fp, axis, 0, False, &self.samples)
            and 0 < self.known.n_rows == self.samples.n_rows
            and 0 < empty(before + after, dtype).nbytes == fp.nbytes // len(xp)
        ):
            raise ValueError("the positions do not match the samples or the result")
        self.is_periodic = cycle is not None
        if self.is_periodic:
            self.start, self.end, self.period, self.is_closed = cycle
        self.declines_outside = declines_outside
        self.most = most_outputs // count_channels(&self.samples)
        self.before, self.after, self.channels = before, after, before + after
        self.dtype = dtype
        self.scalar_type = dtype.type if dtype.kind == "f" and not self.channels else None

        cdef const double* positions = <double*>self.known.data
        cdef Py_ssize_t n = self.known.n_rows
        if n <= MAX_GUIDED_SAMPLES:
            self.arrays.append(allocate_guide(&self.guide, n))
            write_guide(&self.guide, positions, n)
        if self.task.method == CUBIC and count_channels(&self.samples) <= FEW_CHANNELS:
            self.arrays.append(tabulate_all(positions, &self.samples, &self.task))
            self.tables = <char*>address_of(self.arrays[len(self.arrays) - 1])

    def at(self, x):
        """Return the values at a plain number or at an array of them; for any other x, None."""
        cdef double position, value
        cdef Lines wanted
        if not is_plain_number(x):
            if (_x := view_plain_positions(x, self.most, &wanted)) is None:
                return None
            shape = x.shape if type(x) is ndarray else (wanted.n_rows,)
            return self.at_many(<double*>wanted.data, wanted.n_rows, shape)

        position = x
        cdef double reduced = self.reduced(position)
        cdef const double* xp = <double*>self.known.data
        cdef bint is_inside = xp[0] <= reduced <= xp[self.known.n_rows - 1]
        if not is_inside or count_channels(&self.samples) > FEW_CHANNELS:
            return self.at_many(&position, 1, ())
        if self.scalar_type is not None:
            self.fill_one(reduced, &value)
            return self.scalar_type(value)

        cdef double values[FEW_CHANNELS]
        cdef Py_ssize_t k
        self.fill_one(reduced, values)
        out = empty(self.channels, self.dtype)
        cdef void* target = address_of(out)
        for k in range(count_channels(&self.samples)):
            if self.samples.itemsize == 4:
                (<float*>target)[k] = <float>values[k]
            else:
                (<double*>target)[k] = values[k]
        return out if self.channels else out[()]

    cdef inline double reduced(self, double x) noexcept:
        if not self.is_periodic:
            return x
        return within_period(x, self.start, self.end, self.period, self.is_closed)

    cdef void fill_one(self, double x, double* values) noexcept:
        """Find each channel's value at one position among the samples."""
        cdef const double* xp = <double*>self.known.data
        cdef Py_ssize_t n = self.known.n_rows, interval, k
        cdef Py_ssize_t low = 0, high = n - 1, cell
        if self.guide.samples != NULL:
            cell = cell_of(x, xp[0], self.guide.cells_per_unit, self.guide.n_cells)
            low, high = self.guide.samples[cell], self.guide.samples[cell + 1]
        if self.tables != NULL:  # in a large table, so that all the cache's misses overlap
            for k in range(TABLE_PARTS * count_channels(&self.samples)):
                PREFETCH(self.tables + (k * (n + 1) + low) * self.samples.itemsize)
        search(&x, 1, xp, &interval, low, high)
        if self.task.method == CUBIC:
            self.cubic_at(x, interval, values)
        else:
            self.straight_at(x, interval, values)

    cdef inline void cubic_at(self, double x, Py_ssize_t interval, double* values) noexcept:
        cdef const double* xp = <double*>self.known.data
        cdef Py_ssize_t n = self.known.n_rows, size = self.samples.itemsize, k
        cdef double low = xp[interval], high = xp[min(interval + 1, n - 1)]
        cdef double fraction = fraction_of(
            x, inner_start(low, high), high, 1 / distance(low, high), least_fraction(size)
        )
        cdef char* table
        for k in range(count_channels(&self.samples)):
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
        for k in range(count_channels(&self.samples)):
            channel = one_channel(&self.samples, k)
            values[k] = picked_value(
                &picks, 0, number_at(&channel, picks.earlier[0], 0),
                number_at(&channel, picks.later[0], 0), task.shaping.has_gaps,
            )

    cdef object at_many(self, const double* x, Py_ssize_t count, tuple shape):
        """Return the values at `count` positions, which have this shape, by the loops of interp."""
        cdef const double* xp = <double*>self.known.data
        cdef double* moved
        cdef Py_ssize_t k
        if self.is_periodic:
            memory = empty(count, FLOAT64)
            moved = <double*>address_of(memory)
            reduce_typed(x, count, self.start, self.end, self.period, self.is_closed, moved)
            x = moved
        elif self.declines_outside:
            for k in range(count):
                if x[k] < xp[0] or x[k] > xp[self.known.n_rows - 1]:
                    return None

        shape = self.before + shape + self.after
        out = empty(shape, self.dtype)
        cdef Lines target = packed_like(&self.samples, out, count)
        fill(x, &self.known, &self.task, &self.samples, &target)
        return out if shape else out[()]
