# Where `sample` collects the arc lengths that it chooses.


@cython.final
cdef class ArcLengths:
    """The arc lengths that have been chosen so far, for some curves in turn."""

    cdef Store store
    cdef object offsets
    cdef index* bounds  # the data of `offsets`
    cdef index count, n_curves
    cdef index work

    def __cinit__(self, index n_curves, index expected):
        require(0 <= expected < (<index>1 << 56))
        self.store = new_store(expected * sizeof(double))
        self.offsets = empty(n_curves + 1, INTP)
        self.bounds = <index*>address_of(self.offsets)
        self.bounds[0] = 0

    cdef inline double* extend(self, index n_more) except NULL nogil:
        self.store.reserve((self.count + n_more) * sizeof(double))
        self.count += n_more
        return <double*>self.store.data + self.count - n_more

    cdef int divide(self, Piece piece, index n_steps) except -1 nogil:
        """Append equal steps from the start of a piece up to, but without, its end."""
        cdef double* s = self.extend(n_steps)
        cdef double step = (piece.end - piece.start) / n_steps
        cdef index first = 0, k
        while first < n_steps:
            for k in range(first, min(first + 16 * LANES, n_steps)):
                s[k] = piece.start + k * step
            first += 16 * LANES
            spend(&self.work, LANES)
        return 0

    cdef int end_curve(self, const Part* part, bint hides_last) except -1 nogil:
        cdef bint has_any = self.count > self.bounds[self.n_curves]
        if part.path.n_stops and not (has_any and hides_last):
            self.extend(1)[0] = part.stop
        self.n_curves += 1
        self.bounds[self.n_curves] = self.count
        return 0

    cdef tuple with_offsets(self):
        return self.store.array[:self.count], self.offsets
