"""Measure along curves, and place points at equal distances on them."""

cimport cython
from cython cimport floating

from .arrays cimport Lines, address_of
from .points cimport distance, view_rows

import numpy as np

cdef object empty = np.empty


def edge_lengths(points):
    """Return the distance from each point to the next, and 0 for the last."""
    cdef Lines rows
    cdef Py_ssize_t row
    view_rows(points, &rows)
    result = empty(rows.n_rows)
    cdef double* lengths = <double*>address_of(result)
    with nogil:
        for row in range(rows.n_rows):
            lengths[row] = distance(&rows, row, min(row + 1, rows.n_rows - 1))
    return result


def divide(
    const floating[:, :] points, const double[::1] lengths, const Py_ssize_t[::1] stops,
    const double[::1] steps, const Py_ssize_t[::1] counts, floating[:, ::1] out,
):
    """Write counts[i] points, steps[i] apart, from row stops[i] towards the next stop."""
    cdef Py_ssize_t n_stops = stops.shape[0], target = 0, i, k, row, last, column
    cdef double passed, share, here
    with nogil, cython.boundscheck(True):
        for i in range(n_stops):
            row, last, passed = stops[i], stops[min(i + 1, n_stops - 1)], 0
            for k in range(counts[i]):
                while row + 1 < last and passed + lengths[row] < k * steps[i]:
                    passed += lengths[row]
                    row += 1
                share = (k * steps[i] - passed) / lengths[row]  # NaN on an edge of no length
                for column in range(points.shape[1]):
                    here = points[row, column]
                    if share > 0:
                        here += min(share, 1) * (points[row + 1, column] - here)
                    out[target, column] = <floating>here
                target += 1
