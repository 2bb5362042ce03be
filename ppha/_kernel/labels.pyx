"""Fill the gaps of a line from the sample before them, where no position needs to be read."""

from cpython.exc cimport PyErr_CheckSignals
from cython cimport floating
from libc.math cimport NAN, isfinite, isnan

cdef enum:
    BLOCK = 1 << 20  # samples between two looks for Ctrl-C


cdef Py_ssize_t carry_along(
    const floating[:] line, floating[:] out, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t kept,
) noexcept nogil:
    """Copy line[start:stop]. `kept` is the row of the last finite sample, and is returned."""
    cdef Py_ssize_t i
    for i in range(start, stop):  # with no branch, which random gaps would mispredict
        kept = max(kept, i * (line[i] - line[i] == 0))
        out[i] = line[max(kept, i * (line[i] == line[i]))]
    return kept


cdef void copy_end(
    const floating[:] line, floating[:] out, Py_ssize_t start, Py_ssize_t stop, floating fill,
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(start, stop):
        out[i] = fill if isnan(line[i]) else line[i]


def carry_forward(
    const floating[:, :] lines, floating[:, :] out, bint holds_first, bint holds_last,
):
    """Copy each row of `lines` into `out`, with the last finite sample in place of each NaN.

    A NaN before the first finite sample, or after the last, stays unless that sample is held.
    """
    cdef Py_ssize_t n = lines.shape[1], k, first, end, start, kept
    cdef floating held
    if out.shape[0] != lines.shape[0] or out.shape[1] != n:
        raise ValueError("the result does not match the samples")
    for k in range(lines.shape[0]):
        first, end = 0, n
        while first < n and not isfinite(lines[k, first]):
            first += 1
        while end > first and not holds_last and not isfinite(lines[k, end - 1]):
            end -= 1
        held = lines[k, first] if holds_first and first < n else NAN
        copy_end(lines[k], out[k], 0, first, held)
        kept = first
        for start in range(first, end, BLOCK):
            PyErr_CheckSignals()
            with nogil:
                kept = carry_along(lines[k], out[k], start, min(start + BLOCK, end), kept)
        copy_end(lines[k], out[k], end, n, <floating>NAN)
