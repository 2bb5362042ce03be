# A whole call of an `Interpolator`. Like `arguments`, the calls on plain numbers refuse nothing.


@cython.final
cdef class Lookup:
    """A function in all its channels, which lie in one part or in several.

    Each of the `parts` comes with the numbers of its real channels, or with None if it has all. A
    result has the `dtype`, and the shape of the positions between `before` and `after`. `cycle` is
    None, or as for `reduce`. `finish` is None, or masks a result. If `declines_outside`, plain
    numbers outside the samples are left to Python's checks.
    """

    cdef Part first
    cdef list parts
    cdef Cycle cycle
    cdef Lines layout  # of a result, but for its place and its rows
    cdef bint declines_outside
    cdef Py_ssize_t most  # positions in a call on plain numbers
    cdef tuple before, after, channels
    cdef object dtype, scalar_type, finish, unwrap

    def __cinit__(
        self, list parts, dtype, tuple before, tuple after, cycle, finish, unwrap,
        bint declines_outside, Py_ssize_t most_outputs,
    ):
        self.parts, self.first = parts, parts[0][0]
        self.dtype, self.before, self.after, self.channels = dtype, before, after, before + after
        self.finish, self.unwrap, self.declines_outside = finish, unwrap, declines_outside
        read_cycle(&self.cycle, cycle, self.first.is_float)
        cdef Py_ssize_t n_reals = 2 if dtype.kind == "c" else 1
        self.layout.itemsize = dtype.itemsize // n_reals
        self.layout.n_lines, self.layout.n_channels = 1, n_reals
        for length in before:
            self.layout.n_lines *= length
        for length in after:
            self.layout.n_channels *= length
        cdef Py_ssize_t n_channels = count_channels(&self.layout)
        cdef Part part
        for part, channels in parts:
            require(part.is_float == self.first.is_float and n_channels > 0)
            require(part.n_channels == (n_channels if channels is None else len(channels)))
            require(channels is None or 0 <= min(channels) and max(channels) < n_channels)
        self.most = most_outputs // n_channels
        self.scalar_type = dtype.type if n_channels == 1 and not before + after else None

    def at(self, x, /):
        """Return the values at plain numbers; for any other x, None."""
        cdef Wanted wanted
        if is_plain_number(x) and self.finish is None:  # as below, in fewer steps
            wanted.number = x
            if self.declines(&wanted.number, 1):
                return None
            return self.result(&wanted.number, 1, (), False)
        x = view_wanted(x, self.unwrap, self.most, &wanted)
        if x is None:
            return None
        cdef Py_ssize_t count = wanted.line.n_rows
        if count > self.most or self.declines(<double*>wanted.line.data, count):
            return None
        result = self.result(wanted.line.data, count, shape_of(x, &wanted), False)
        if type(x) is tuple:
            return masked(result, &self.layout, x[1]) if self.finish is None else None
        return result if self.finish is None else self.finish(result)

    def between(self, a, b, /):
        """Return the integral between two plain numbers; for any other limits, None."""
        cdef double limits[2]
        if not (is_plain_number(a) and is_plain_number(b)):
            return None
        limits = [a, b]
        if self.declines(limits, 2):
            return None
        result = self.result(limits, 1, (), True)
        return result if self.finish is None else self.finish(result)

    def values(self, x):
        """Return the values at a line of positions on the samples' scale, with no mask."""
        cdef Lines wanted
        _x = self.view_on_scale(x, &wanted)
        return self.result(wanted.data, wanted.n_rows, x.shape, False)

    def integral(self, limits):
        """Return the integral between two positions on the samples' scale, with no mask."""
        cdef Lines wanted
        _limits = self.view_on_scale(limits, &wanted)
        require(wanted.n_rows == 2)
        return self.result(wanted.data, 1, (), True)

    cdef object view_on_scale(self, x, Lines* line):
        require(x.ndim == 1 and (x.dtype.kind == "f") == self.first.is_float)
        return view_positions(x, 0, line)

    cdef inline bint declines(self, const double* x, Py_ssize_t count) except -1:
        if self.declines_outside:
            for part, _ in self.parts:
                if not (<Part>part).covers(x, count):
                    return True
        return not self.first.is_float

    cdef object result(self, const void* x, Py_ssize_t count, tuple shape, bint integrates):
        """Return the values at `count` positions of this shape, or the integral between two."""
        cdef float single
        cdef double value
        cdef Lines target
        if self.scalar_type is not None and not shape:
            target = one_line(&value, 1, 8, 8)
            if self.layout.itemsize == 4:
                target = one_line(&single, 1, 4, 4)
            self.fill(x, &target, integrates)
            return self.scalar_type(number_at(&target, 0, 0))
        shape = self.before + shape + self.after if shape else self.channels
        out = empty(shape, self.dtype)
        target = packed_like(&self.layout, out, count)
        self.fill(x, &target, integrates)
        return out if shape else out[()]

    cdef int fill(self, const void* x, const Lines* out, bint integrates) except -1:
        cdef const void* reduced = x
        cdef double position
        if self.cycle.is_periodic and self.first.is_float and out.n_rows == 1:
            position = within_period((<double*>x)[0], &self.cycle)
            reduced = &position
        elif self.cycle.is_periodic:
            memory = reduced_copy(x, self.first.is_float, out.n_rows, &self.cycle)
            reduced = address_of(memory)
        if self.first.n_channels == count_channels(out):
            return fill_part(self.first, x, reduced, out, integrates)

        buffer = empty(out.n_rows * count_channels(out), float_type(out.itemsize))
        cdef Lines own = one_line(address_of(buffer), out.n_rows, 0, out.itemsize)
        cdef Py_ssize_t k, row
        cdef char* target
        cdef Part part
        own.channel_stride = out.itemsize
        for part, channels in self.parts:
            own.n_channels, own.row_stride = part.n_channels, part.n_channels * out.itemsize
            fill_part(part, x, reduced, &own, integrates)
            for k in range(part.n_channels):
                target = channel_start(out, channels[k])
                for row in range(out.n_rows):
                    store(out, target, row, number_at(&own, row, k))
        return 0


cdef inline int fill_part(
    Part part, const void* x, const void* reduced, const Lines* out, bint integrates,
) except -1:
    return (<Polynomials?>part).integrate(x, out) if integrates else part.fill(x, reduced, out)
