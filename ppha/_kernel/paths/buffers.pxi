# The memory that the loops read and write.


cdef void* data_of(array, dtype, tuple shape, bint writable) except? NULL:
    """Check that an array is in C order, with this dtype and shape. Return its data.

    None gives NULL. A typed memoryview would cost a short curve more than its arithmetic does.
    """
    if array is None:
        return NULL
    require(type(array) is ndarray and array.dtype == dtype and array.shape == shape)
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | (PyBUF_WRITABLE if writable else 0))
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    return data


@cython.final
cdef class Store:
    """Memory that may grow, in a numpy array: numpy asks for huge pages, and can be traced."""

    cdef object array
    cdef char* data
    cdef index n_bytes

    cdef int reserve(self, index n_bytes) except -1 nogil:
        """Make room for so many bytes in all. That may move the data."""
        if n_bytes > self.n_bytes:
            with gil:
                self.grow(max(n_bytes, 2 * self.n_bytes))
        return 0

    cdef int grow(self, index n_bytes) except -1:
        array = empty(n_bytes // 8 + 1, FLOAT64)
        cdef char* data = <char*>address_of(array)
        if self.n_bytes:
            memcpy(data, self.data, self.n_bytes)
        self.array = array
        self.data = data
        self.n_bytes = n_bytes
        return 0


cdef Store new_store(index n_bytes):
    cdef Store store = Store.__new__(Store)
    store.grow(n_bytes)
    return store


cdef Store new_aligned_store(index n_bytes):
    """Return memory that starts on a cache line, where vectors load fastest. It must not grow."""
    cdef Store store = new_store(n_bytes + LINE_BYTES)
    store.data += -<size_t>store.data % LINE_BYTES
    return store
