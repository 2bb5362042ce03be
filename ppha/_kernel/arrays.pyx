"""The caller's arrays as the other compiled modules see them, and the scratch that they share.

Any array is described as (line, row, channel), with its rows along one axis. Reshaping in Python
and then acquiring a memoryview would cost more than a small call's work.
"""

from cpython.buffer cimport (
    PyBUF_RECORDS, PyBUF_RECORDS_RO, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer,
)

import numpy as np

cdef char NATIVE_ORDER = b"<" if np.little_endian else b">"
cdef object empty = np.empty
cdef object FLOAT32 = np.dtype(np.float32)
cdef object FLOAT64 = np.dtype(np.float64)


cdef inline object float_type(Py_ssize_t itemsize):
    return FLOAT32 if itemsize == 4 else FLOAT64


cdef inline bint merge_axes(
    const Py_buffer* view, int first, int stop,
    Py_ssize_t* size,  # OUT
    Py_ssize_t* stride,  # OUT
) noexcept:
    """Find the size and the stride of some axes taken as one. Tell whether there is one stride."""
    cdef int axis
    size[0] = 1
    stride[0] = view.itemsize
    for axis in range(stop - 1, first - 1, -1):
        if size[0] == 1 and view.shape[axis] != 1:
            stride[0] = view.strides[axis]
        elif view.shape[axis] > 1 and view.strides[axis] != size[0] * stride[0]:
            return False
        size[0] *= view.shape[axis]
    return stride[0] & (view.itemsize - 1) == 0  # whether every number is aligned


cdef inline void pack_short_axes(Lines* lines) noexcept:
    """Give an axis of length 0 or 1 the stride that it would have in a packed array.

    numpy may state any stride for it. But the loops reckon addresses from rows before the first,
    and tell by the strides whether a row's channels are followed at once by the next row's.
    """
    if lines.n_channels <= 1:
        lines.channel_stride = lines.itemsize
    if lines.n_rows <= 1:
        lines.row_stride = lines.n_channels * lines.channel_stride
    if lines.n_lines <= 1:
        lines.line_stride = lines.n_rows * lines.row_stride


cdef inline bint has_kind(const char* code, char kind) noexcept:
    """Tell whether a buffer's format is `kind` in native order. 0 stands for either float."""
    if code[0] == b"=" or code[0] == NATIVE_ORDER:
        code += 1
    cdef bint matches = code[0] == kind if kind else code[0] in b"fd"
    return matches and code[1] == 0


cdef int view_lines(array, int axis, char kind, bint writable, Lines* lines) except -1:
    """Describe `array`, which must outlive `lines`. Return False if that would need a copy.

    `kind` is the buffer format that it must have, or 0 for either kind of float.
    """
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_RECORDS if writable else PyBUF_RECORDS_RO)
    lines.data = <char*>view.buf
    lines.itemsize = view.itemsize
    cdef bint fits = (
        0 <= axis < view.ndim
        and has_kind(view.format, kind)
        and <size_t>view.buf % view.itemsize == 0
        and merge_axes(&view, 0, axis, &lines.n_lines, &lines.line_stride)
        and merge_axes(&view, axis, axis + 1, &lines.n_rows, &lines.row_stride)
        and merge_axes(&view, axis + 1, view.ndim, &lines.n_channels, &lines.channel_stride)
    )
    PyBuffer_Release(&view)
    if fits:
        pack_short_axes(lines)
    return fits


cdef object view_or_copy(array, int axis, char kind, dtype, Lines* lines):
    """Describe `array`, or else a contiguous copy as `dtype`. Return the one to keep alive."""
    if not view_lines(array, axis, kind, False, lines):
        array = array.astype(dtype, "C")
        if not view_lines(array, axis, kind, False, lines):
            raise ValueError("the kernel cannot read this array")
    return array


cdef object view_arrays(x, out, int axis, Lines* source, Lines* target):
    """Describe the samples and the result. Return the arrays described, for `write_back`."""
    buffer = out
    if not view_lines(out, axis, 0, True, target):
        buffer = empty(out.shape, out.dtype)
        if not view_lines(buffer, axis, 0, True, target):
            raise ValueError("the kernel cannot write this array")
    cdef char kind = b"f" if target.itemsize == 4 else b"d"
    return view_or_copy(x, axis, kind, float_type(target.itemsize), source), buffer


cdef object view_pair(x, out, int axis, Lines* source, Lines* target):
    """As `view_arrays`, for a result that differs from the samples only along the axis."""
    described = view_arrays(x, out, axis, source, target)
    if source.n_lines != target.n_lines or source.n_channels != target.n_channels:
        raise ValueError("the result does not match the samples")
    return described


cdef int write_back(described, out) except -1:
    """Copy the result into `out`, if `view_arrays` had to put a buffer in its place."""
    _, result = described
    if result is not out:
        out[...] = result
    return 0


cdef void* address_of(fresh) except NULL:
    """Return where a new array starts. A memoryview of it would cost as much as a small call."""
    cdef Py_buffer view
    PyObject_GetBuffer(fresh, &view, PyBUF_WRITABLE)
    cdef void* start = view.buf
    PyBuffer_Release(&view)
    return start


cdef class Scratch:
    """Working memory. It is kept between calls, as acquiring a view costs more than a small call.

    Take one with `borrow_scratch`, and hand it back with `keep_scratch`.
    """


cdef list idle_scratch = []


cdef Scratch borrow_scratch(Py_ssize_t n_bytes):
    """Return scratch with room for so many bytes, from the start of a cache line."""
    cdef Scratch scratch
    try:
        scratch = idle_scratch.pop()
        if scratch.doubles.shape[0] * 8 >= n_bytes:
            return scratch
    except IndexError:
        pass
    memory = empty((n_bytes + LINE_BYTES + 7) // 8, FLOAT64)
    n_unaligned = -memory.ctypes.data % LINE_BYTES // 8
    memory = memory[n_unaligned:]
    scratch = Scratch()
    scratch.singles = memory.view(FLOAT32)
    scratch.doubles = memory
    return scratch


cdef int keep_scratch(Scratch scratch) except -1:
    idle_scratch.append(scratch)
    return 0
