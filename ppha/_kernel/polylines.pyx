"""The loops that turn the given points of ragged polylines into control points.

The first `dims` columns are coordinates. Except in `are_rings`, a ring repeats its first point.
"""

from libc.math cimport INFINITY, fabs, hypot, sqrt

from .cutting cimport Cutter, cutter_of, next_piece, vertex_at
from .interrupts cimport spend
from .ragged cimport count_curves, flag, index, require, same_place

import numpy as np

include "polylines/tidying.pxi"
include "polylines/turns.pxi"
include "polylines/arcs.pxi"
include "polylines/means.pxi"
include "polylines/crowding.pxi"
