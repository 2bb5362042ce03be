"""The loops behind `refine_geometry`.

The first two columns are x and y, and a ring repeats its first point. A segment is an edge of a
curve, given or refined, and has the number of the point that it starts at.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport uint64_t

from .interrupts cimport spend
from .ragged cimport count_curves, flag, index, norm, require, same_place

import numpy as np

cdef enum:
    X = 0
    Y = 1
    PLANE = 2

# Points closer than this share of their curves' largest coordinate differ only by rounding.
cdef double ROUNDING_SHARE = 2.0**-47
ROUNDING = ROUNDING_SHARE


cdef index count_plane_curves(
    const double[:, ::1] points, const index[::1] offsets, index fewest
) except -1:
    require(points.shape[1] >= PLANE)
    return count_curves(offsets, points.shape[0], fewest)


include "geometry/places.pxi"
include "geometry/areas.pxi"
include "geometry/boxes.pxi"
include "geometry/chains.pxi"
include "geometry/contacts.pxi"
