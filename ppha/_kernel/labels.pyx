"""Fill the gaps of a line from the sample before them, where no position needs to be read."""

from cpython.exc cimport PyErr_CheckSignals
from cython cimport floating
from libc.math cimport INFINITY, NAN, fabs, isfinite, isnan
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

cdef enum:
    BLOCK = 1 << 20  # samples between two looks for Ctrl-C


cdef floating carry_along(
    const floating[:] line, floating[:] out, Py_ssize_t start, Py_ssize_t stop, floating carried,
) noexcept nogil:
    """Copy line[start:stop], with the last finite sample for each NaN. Return that sample."""
    cdef uint64_t kept = 0, bits = 0, if_nan
    cdef Py_ssize_t i
    memcpy(&kept, &carried, sizeof(floating))
    for i in range(start, stop):
        if fabs(line[i]) == INFINITY:
            out[i] = line[i]
            continue
        # Masks choose between the two, since a branch on random gaps would be mispredicted.
        memcpy(&bits, &line[i], sizeof(floating))
        if_nan = -<uint64_t>(line[i] != line[i])
        kept = kept & if_nan | bits & ~if_nan
        memcpy(&out[i], &kept, sizeof(floating))
    memcpy(&carried, &kept, sizeof(floating))
    return carried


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
    cdef Py_ssize_t n = lines.shape[1], k, first, end, start
    cdef floating carried
    if out.shape[0] != lines.shape[0] or out.shape[1] != n:
        raise ValueError("the result does not match the samples")
    for k in range(lines.shape[0]):
        first, end = 0, n
        while first < n and not isfinite(lines[k, first]):
            first += 1
        while end > first and not holds_last and not isfinite(lines[k, end - 1]):
            end -= 1
        carried = lines[k, first] if holds_first and first < n else NAN
        copy_end(lines[k], out[k], 0, first, carried)
        for start in range(first, end, BLOCK):
            PyErr_CheckSignals()
            with nogil:
                carried = carry_along(lines[k], out[k], start, min(start + BLOCK, end), carried)
        copy_end(lines[k], out[k], end, n, <floating>NAN)
