# A batch of fitted curves. It only holds them: each question has a class or a function of its own.


@cython.final
cdef class Splines:
    """Fitted curves, which never change. Batches may share their tables."""

    cdef Store store  # of the paths
    cdef list tables  # keeps alive what the paths point to
    cdef Path* paths
    cdef readonly index n_curves, dims

    cdef inline const Path* path(self, index curve) except NULL nogil:
        if not 0 <= curve < self.n_curves:
            with gil:
                raise IndexError("there is no such curve")
        return &self.paths[curve]

    def length(self, index curve):
        return self.path(curve).length

    def is_ring(self, index curve):
        return self.path(curve).closed

    def is_empty(self, index curve):
        return self.path(curve).n_edges < 0

    def lengths(self):
        result = empty(self.n_curves, FLOAT64)
        cdef double* lengths = <double*>address_of(result)
        cdef index curve
        for curve in range(self.n_curves):
            lengths[curve] = self.paths[curve].length
        return result

    def take(self, curves not None):
        """Return the curves of a slice with both its bounds and no step, or of an array."""
        cdef bint is_slice = type(curves) is slice
        cdef index first = curves.start if is_slice else 0, i
        cdef index count = curves.stop - first if is_slice else len(curves)
        cdef const index* numbers = <index*>data_of(
            None if is_slice else curves, INTP, count, False
        )
        require(0 <= count and (not is_slice or count <= self.n_curves))
        cdef Splines taken = new_splines(count, self.dims, self.tables)
        for i in range(count):
            taken.paths[i] = self.path(first + i if is_slice else numbers[i])[0]
        return taken


cdef Splines new_splines(index n_curves, index dims, list tables):
    cdef Splines splines = Splines.__new__(Splines)
    splines.store = new_aligned_store(n_curves * sizeof(Path))
    splines.paths = <Path*>splines.store.data
    splines.n_curves, splines.dims, splines.tables = n_curves, dims, tables
    return splines


def join(tuple batches not None):
    """Return one batch or more, one after another."""
    cdef Splines batch
    cdef index count = 0
    require(len(batches) > 0)
    cdef Splines joined = new_splines(sum([each.n_curves for each in batches]), batches[0].dims, [])
    for batch in batches:
        require(batch.dims == joined.dims)
        memcpy(joined.paths + count, batch.paths, batch.n_curves * sizeof(Path))
        joined.tables.append(batch.tables)
        count += batch.n_curves
    return joined
