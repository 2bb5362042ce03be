"""The loops of subdivision. setup.py compiles them once for each instruction set."""

from cython cimport floating

from .arrays cimport LINE_BYTES, Lines, Scratch, borrow_scratch, keep_scratch, view_pair, write_back
from .lanes cimport (
    MAX_LANES, OPAQUE_ZERO, PREFETCH, VECTOR_BYTES, Lanes, Load, Store, compare_lanes, copy_rows,
    takes_strips,
)
from .line cimport place, tidy, weigh
from .point_rules cimport (
    Ambient, LinearRule, Plane, Space, Spread, measure, place_coordinate, weigh_bends,
)
from .rules cimport (
    CHAIKIN, FOUR_POINT, LINEAR, MONOTONE, PPH, PPHA, THROUGH, VECTOR, Chaikin, FourPoint, Linear,
    Monotone, Pph, Ppha, Rule, RuleId, rule_id,
)
from .runs cimport RUN_FIELDS, Run
from .windows cimport HALO, Prefetcher

include "subdivision/sweep.pxi"
include "subdivision/tiles.pxi"
include "subdivision/strips.pxi"
include "subdivision/entry.pxi"
