# What the other compiled modules take from `arrays.pyx`, which documents it.

cimport cython


cdef enum:
    LINE_BYTES = 64  # of the cache

ctypedef struct Lines:
    char* data
    Py_ssize_t itemsize
    Py_ssize_t n_lines
    Py_ssize_t n_rows
    Py_ssize_t n_channels
    Py_ssize_t line_stride  # all strides are in bytes
    Py_ssize_t row_stride
    Py_ssize_t channel_stride


cdef int view_lines(array, int axis, char kind, bint writable, Lines* lines) except -1
cdef object view_or_copy(array, int axis, char kind, dtype, Lines* lines)
cdef object view_arrays(x, out, int axis, Lines* source, Lines* target)
cdef object view_pair(x, out, int axis, Lines* source, Lines* target)
cdef int write_back(described, out) except -1
cdef void* address_of(fresh) except NULL


@cython.final
cdef class Scratch:
    cdef float[::1] singles
    cdef double[::1] doubles


cdef Scratch borrow_scratch(Py_ssize_t n_bytes)
cdef int keep_scratch(Scratch scratch) except -1
