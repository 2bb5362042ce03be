"""The loops behind `refine_geometry`.

The first two columns are x and y, and a ring repeats its first point. A segment is an edge of a
curve, given or refined, and has the number of the point that it starts at.
"""

from libc.math cimport fabs, sqrt

from .ragged cimport count_curves, flag, index, norm, require, same_place

import numpy as np


cdef index count_plane_curves(
    const double[:, ::1] points, const index[::1] offsets, index fewest
) except -1:
    require(points.shape[1] >= 2)
    return count_curves(offsets, points.shape[0], fewest)


include "outlines/areas.pxi"
include "outlines/boxes.pxi"
include "outlines/chains.pxi"
