"""The ray test, which tells whether an arc has jumped clean over a spot.

A spot is on one side of a ring if a ray from it crosses the ring an odd number of times. An open
arc has no inside, but its ends stay where they are. So as a spot and an arc both move, the count
changes only if one passes over the other, or if the ray sweeps over an end:

    old  o-------------->        the ray misses the arc
                 * end
    new  o-------|------>        the ray crosses it, but the spot is still on its left
                 |
"""

from typing import NamedTuple

import numpy as np

from .._base.types import Array
from .._kernel import geometry as kernel
from .._polylines.ragged import Polylines
from .plane import as_complex, as_points
from .searches import chains_of


class Moves(NamedTuple):
    """Spots before and after smoothing."""

    old: Array
    new: Array


def changed_sides(given: Polylines, refined: kernel.Chains, arcs: Array, moves: Moves) -> Array:
    """Tell whether each spot has changed sides of its arc, which has gone from given to refined."""
    changed = chains_of(given).odd_crossings(arcs, as_points(moves.old))
    changed ^= refined.odd_crossings(arcs, as_points(moves.new))
    xy = as_complex(given.points)
    changed ^= _sweeps_over(moves, xy[given.offsets[arcs]])
    changed ^= _sweeps_over(moves, xy[given.offsets[arcs + 1] - 1])
    return changed


def _sweeps_over(moves: Moves, ends: Array) -> Array:
    """Tell whether the ray towards greater x passes over an end, as its spot moves."""
    comes_level: Array = (ends.imag > moves.old.imag) != (ends.imag > moves.new.imag)
    move, to_end = moves.new - moves.old, ends - moves.old
    with np.errstate(all="ignore"):
        is_ahead: Array = to_end.real > to_end.imag / move.imag * move.real
    return comes_level & is_ahead
