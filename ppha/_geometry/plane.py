"""Points, segments and boxes in x and y. A place in the plane is one complex number."""

from typing import NamedTuple

import numpy as np

from .._polylines.ragged import Polylines
from .._types import Array

# A share of an edge at which no vertex of a grid is likely to lie, as it might at a half.
OFF_CENTRE = 0.381966
NO_INDICES = np.empty(0, np.intp)


class Neighbours(NamedTuple):
    """The index of the point before and after each. An open end is its own neighbour."""

    before: Array
    after: Array


def with_points(curves: Polylines, edges: Array, shares: Array, xy: Array) -> Polylines:
    """Add points, sorted by their edge and their share of it, which gives their Z and M."""
    start = curves.points[edges]
    added = start + shares[:, None] * (curves.points[edges + 1] - start)
    added[:, :2] = xy
    points = np.insert(curves.points, edges + 1, added, axis=0)
    return Polylines.tidied(points, curves.offsets + np.searchsorted(edges, curves.offsets))


def as_complex(points: Array) -> Array:
    """Return x and y as one number each, which numpy can sort, subtract and measure."""
    return points[:, :2].view(np.complex128)[:, 0]


def as_points(xy: Array) -> Array:
    return np.stack([xy.real, xy.imag], axis=1)


def first_at_place(xy: Array) -> Array:
    """Return, for each of these complex points, the index of the first that equals it."""
    x, y = (np.unique(part, return_inverse=True)[1] for part in (xy.real, xy.imag))  # sort faster
    _, firsts, places = np.unique(x * len(xy) + y, return_index=True, return_inverse=True)
    return np.take(firsts, places)


def project(spot: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """Return a spot's distance from a segment, and how far along it the nearest point is."""
    edge, offset = end - start, spot - start
    with np.errstate(all="ignore"):
        along = np.fmin(np.fmax((offset / edge).real, 0), 1)
    return np.abs(offset - along * edge), along


def project_ends(one: Array, other: Array) -> tuple[Array, Array]:
    """Project the four ends of pairs of segments, each on the other segment. Ends are rows."""
    return project(np.concatenate([one, other]), *np.stack([other, other, one, one], axis=1))


def side_by_side(one: Array, other: Array, reach: Array | float) -> tuple[Array, Array]:
    """Return the distances of `project_ends`, and the length that the ends within reach span."""
    gaps = project_ends(one, other)[0]
    near = np.where(gaps <= reach, np.concatenate([one, other]), np.nan)
    return gaps, np.fmax.reduce(np.abs(near - near[:, None]), axis=(0, 1), initial=0)


def neighbours(offsets: Array, closed: Array) -> Neighbours:
    filled = np.diff(offsets) > 0
    first, last, closed = offsets[:-1][filled], offsets[1:][filled] - 1, closed[filled]
    before, after = np.arange(-1, offsets[-1] - 1), np.arange(1, offsets[-1] + 1)
    before[first] = np.where(closed, np.maximum(last - 1, first), first)
    after[last] = np.where(closed, np.minimum(first + 1, last), last)
    return Neighbours(before, after)


def edge_vectors(curves: Polylines) -> Array:
    """Return the step in x and y from each point to the next, or 0 at the end of a curve."""
    xy = as_complex(curves.points)
    steps: Array = np.diff(xy, append=xy[-1:])
    steps[curves.offsets[1:] - 1] = 0
    return steps


def boxes_round(
    spots: Array, margins: Array | float, groups: Array | int = 0, tangles: Array | int = 0
) -> Array:
    """Return a box, as `kernel.BoxTree` takes them, round each column of complex `spots`."""
    x, y = spots.real, spots.imag
    low, high = (x.min(0) - margins, y.min(0) - margins), (x.max(0) + margins, y.max(0) + margins)
    return np.stack(np.broadcast_arrays(*low, groups, *high, groups, tangles), axis=1)
