"""Points and segments in x and y.

A spot is a place in the plane as one complex number, which numpy can sort, subtract and measure.
An array of segments has two rows of spots: their starts, and their ends.
"""

from typing import NamedTuple

import numpy as np

from .._base.types import Array
from .._polylines.ragged import Polylines
from .._polylines.shaping import PLANE

# A share of an edge at which no vertex of a grid is likely to lie, as it might at a half.
OFF_CENTRE = 0.381966
NO_INDICES = np.empty(0, np.intp)


class Neighbours(NamedTuple):
    """The index of the point before and after each. An open end is its own neighbour."""

    before: Array
    after: Array


class Projection(NamedTuple):
    """The point of a segment that is nearest to a spot."""

    distance: Array
    share: Array  # of the way along the segment


class SideBySide(NamedTuple):
    """How the two segments of a pair lie beside each other."""

    gaps: Array  # four rows: from each of the ends to the other segment
    length: Array  # that the ends within reach span


def as_complex(points: Array) -> Array:
    """Return a view of x and y as spots."""
    return points[:, :PLANE].view(np.complex128)[:, 0]


def as_points(xy: Array) -> Array:
    """Return spots as rows of x and y."""
    return np.ascontiguousarray(xy).view(np.float64).reshape(-1, PLANE)


def neighbours(offsets: Array, closed: Array) -> Neighbours:
    has_points = offsets[1:] > offsets[:-1]
    first, last = offsets[:-1][has_points], offsets[1:][has_points] - 1
    before = np.arange(-1, offsets[-1] - 1)
    after = np.arange(1, offsets[-1] + 1)
    before[first] = np.where(closed[has_points], np.maximum(last - 1, first), first)
    after[last] = np.where(closed[has_points], np.minimum(first + 1, last), last)
    return Neighbours(before, after)


def edge_vectors(curves: Polylines) -> Array:
    """Return the step in x and y from each point to the next, or 0 at the end of a curve."""
    xy = as_complex(curves.points)
    steps: Array = np.diff(xy, append=xy[-1:])
    steps[curves.offsets[1:] - 1] = 0
    return steps


def with_points(curves: Polylines, edges: Array, shares: Array, spots: Array) -> Polylines:
    """Add spots, sorted by their edge and their share of it, which gives their Z and M."""
    start = curves.points[edges]
    added = start + shares[:, None] * (curves.points[edges + 1] - start)
    added[:, :PLANE] = as_points(spots)
    points = np.insert(curves.points, edges + 1, added, axis=0)
    return Polylines.tidied(points, curves.offsets + np.searchsorted(edges, curves.offsets))


def project(spot: Array, start: Array, end: Array) -> Projection:
    edge, offset = end - start, spot - start
    with np.errstate(all="ignore"):  # an edge of no length gives NaN, which fmax drops
        share = np.fmin(np.fmax((offset / edge).real, 0), 1)
    return Projection(np.abs(offset - share * edge), share)


def project_ends(one: Array, other: Array) -> Projection:
    """Project the four ends of pairs of segments, each on the other segment of its pair."""
    starts, ends = np.stack([other, other, one, one], axis=1)
    return project(np.concatenate([one, other]), starts, ends)


def side_by_side(one: Array, other: Array, reach: Array | float) -> SideBySide:
    gaps = project_ends(one, other).distance
    near = np.where(gaps <= reach, np.concatenate([one, other]), np.nan)
    length = np.zeros(near.shape[1])
    for end in range(len(near) - 1):
        spans = np.abs(near[end + 1 :] - near[end])
        length = np.fmax(length, np.fmax.reduce(spans))
    return SideBySide(gaps, length)
