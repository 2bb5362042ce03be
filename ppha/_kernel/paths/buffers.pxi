# The memory that the loops read and write.

cdef enum:
    FEW_BYTES = 1 << 16  # for so few, numpy takes longer than a short question does


cdef void* data_of(array, dtype, index size, bint writable) except? NULL:
    """Check that an array is in C order, with this dtype and so many items. Return its data.

    None gives NULL.
    """
    if array is None:
        return NULL
    require(type(array) is ndarray and array.dtype == dtype)
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | (PyBUF_WRITABLE if writable else 0))
    cdef void* data = view.buf
    cdef bint is_aligned = size == 0 or <size_t>data % view.itemsize == 0
    cdef bint fits = is_aligned and view.len == size * view.itemsize
    PyBuffer_Release(&view)
    require(fits)
    return data


cdef index longest_run(const index* offsets, index n_curves, index n_rows) except -1:
    """Check offsets into so many rows, which need not start at 0. Return their largest step."""
    cdef index longest = 0, i
    require(n_curves >= 0 and offsets[0] >= 0 and offsets[n_curves] <= n_rows)
    for i in range(n_curves):
        require(offsets[i] <= offsets[i + 1])
        longest = max(longest, offsets[i + 1] - offsets[i])
    return longest


@cython.final
cdef class Store:
    """Memory that may grow, in a numpy array: numpy asks for huge pages, and can be traced."""

    cdef object array
    cdef char* data
    cdef index n_bytes
    cdef object guard  # None, or what is told each larger size first, and may refuse it

    cdef int reserve(self, index n_bytes) except -1 nogil:
        """Make room for so many bytes in all. That may move the data."""
        if n_bytes > self.n_bytes:
            with gil:
                self.grow(max(n_bytes, 2 * self.n_bytes))
        return 0

    cdef int grow(self, index n_bytes) except -1:
        if self.guard is not None:
            self.guard(n_bytes)
        array = empty(n_bytes // 8 + 1, FLOAT64)
        cdef char* data = <char*>address_of(array)
        if self.n_bytes:
            memcpy(data, self.data, self.n_bytes)
        self.array = array
        self.data = data
        self.n_bytes = n_bytes
        return 0


cdef Store new_store(index n_bytes, guard=None):
    cdef Store store = Store.__new__(Store)
    store.grow(n_bytes)
    store.guard = guard
    return store


cdef Store new_aligned_store(index n_bytes):
    """Return memory that starts on a cache line, where vectors load fastest. It must not grow."""
    cdef Store store = Store.__new__(Store)
    if n_bytes < FEW_BYTES:
        store.array = PyByteArray_FromStringAndSize(NULL, n_bytes + LINE_BYTES)
        store.data = PyByteArray_AsString(store.array)
    else:
        store.grow(n_bytes + LINE_BYTES)
    store.data += -<size_t>store.data % LINE_BYTES
    return store
