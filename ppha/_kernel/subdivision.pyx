"""The loops of subdivision. setup.py compiles them once for each instruction set.

The rule is in `line.pxd`. There are three ways to fill the lanes of a vector with its work:

    along.pxi    consecutive intervals of one line
    tiles.pxi    stretches of any lines, channels or curves, side by side
    strips.pxi   adjacent channels, where there are many

All give the same bits. `entry.pxi` checks the arguments, and takes the quickest way.
"""

from cython cimport floating
from libc.string cimport memcpy

from .arrays cimport LINE_BYTES, Lines, Scratch, borrow_scratch, keep_scratch, view_pair, write_back
from .lanes cimport (
    MAX_LANES, OPAQUE_ZERO, PREFETCH, VECTOR_BYTES, Lanes, Load, Store, compare_lanes, copy_rows,
    move_vector, takes_strips,
)
from .line cimport Prefetcher, place, tidy, weigh
from .point_rules cimport (
    Ambient, LinearRule, Plane, Space, Spread, measure, place_coordinate, weigh_bends,
)
from .rules cimport (
    CHAIKIN, FOUR_POINT, LINEAR, MONOTONE, MONOTONE_PPH, PPH, PPHA, THROUGH, VECTOR,
    Chaikin, FourPoint, Linear, Monotone, MonotonePph, Pph, Ppha, Rule,
    RuleId, keeps_samples, rule_id, takes_points,
)
from .runs cimport END_ROWS, FEW_CHANNELS, HALO, RUN_FIELDS, Run
from .windows cimport (
    Samples, clear_vector, refine_window, refine_window_prefetching, sweep_line, window_pitch,
)

include "subdivision/task.pxi"
include "subdivision/along.pxi"
include "subdivision/sweep.pxi"
include "subdivision/tiles.pxi"
include "subdivision/strips.pxi"
include "subdivision/queues.pxi"
include "subdivision/entry.pxi"
