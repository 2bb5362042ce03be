"""Fit the spline of `Curve` to a batch of curves, a block of curves at a time."""

from bisect import bisect_right
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._engine import threads
from .._engine.memory import require_room
from .._kernel import polylines as kernel
from .._polylines.controls import Controls, controls, from_first_points
from .._polylines.ragged import LARGEST
from .._polylines.reading import GivenCurves
from .._polylines.rings import are_rings, close_rings
from .._polylines.shaping import Shaping

FLOAT = np.dtype(np.float64)
# Fitting a point or sampling one takes about as long as so many outputs of `refine`.
OUTPUTS_PER_POINT = 64
NUMBERS_PER_POINT = 18  # in a fitted curve's tables, besides five for each coordinate
_POINTS_PER_BLOCK = 1 << 17  # some milliseconds of work, and tables that get huge pages
_FIRST = attrgetter("first")
_PLAIN_SHAPINGS = {dims: Shaping(dims=dims) for dims in (2, 3)}
_NOT_ADDED = np.zeros(1, bool)


class Outline(NamedTuple):
    """All that decides the curves of a batch. It shares no array with the caller."""

    given: GivenCurves  # with real columns, and a flag in `closed` for each curve
    shaping: Shaping  # with `dims`
    tangents: Array | None  # (n_curves, 2, dims), NaN where free

    @property
    def dims(self) -> int:
        assert self.shaping.dims is not None
        return self.shaping.dims

    @property
    def width(self) -> int:
        width: int = self.given.points.shape[1]
        return width

    @property
    def closed(self) -> Array:
        assert self.given.closed is not None
        return self.given.closed

    def part(self, curves: slice) -> "Outline":
        tangents = None if self.tangents is None else self.tangents[curves]
        return Outline(self.given.part(curves), self.shaping, tangents)


class Block(NamedTuple):
    """The curves of a batch from `first` up to `stop`."""

    first: int
    stop: int
    splines: "_kernel.paths.Splines"


class Fitted(NamedTuple):
    """A batch of curves, fitted."""

    outline: Outline
    blocks: list[Block]
    added: Array  # for each curve: it is a ring that was given without its last point
    lengths: Array  # for each curve
    stations: Array  # for each given point

    def block_of(self, curve: int) -> Block:
        if len(self.blocks) == 1:
            return self.blocks[0]
        return self.blocks[bisect_right(self.blocks, curve, key=_FIRST) - 1]


class _Vertices(NamedTuple):
    """The points that the curves pass through, in float64. A ring repeats its first."""

    points: Array
    offsets: Array
    corners: Array | None


def fit(outline: Outline, workers: int = 1) -> Fitted:
    """Find the vertices that the options ask for, and fit the curves through them."""
    given, shaping = outline.given, outline.shaping
    coordinates = given.points[:, : outline.dims]
    if shaping.spacing is None and shaping.max_angle is None:
        has_rings = np.count_nonzero(outline.closed)
        closed = outline.closed if has_rings else None
        points, offsets, corners, added = close_rings(
            coordinates, given.offsets, closed, given.corners
        )
        vertices = _Vertices(_in_range(points), offsets, corners)
        blocks, lengths, stations = _fit_blocks(vertices, outline, workers)
        if len(points) > len(coordinates):
            stations = np.delete(stations, offsets[1:][added] - 1)
    else:
        shaped = controls(coordinates, given.offsets, given.closed, given.corners, shaping)
        shaped = from_first_points(shaped, given.offsets)
        vertices = _Vertices(shaped.points, shaped.offsets, shaped.marked)
        blocks, lengths, stations = _fit_blocks(vertices, outline, workers)
        stations = _stations_of_given(stations, shaped, given.offsets)
        added = shaped.added
    return Fitted(outline, blocks, added, lengths, stations)


def fit_plain(points: Array) -> Fitted | None:
    """Fit one short curve of real points with no options, by a short cut into the same kernel.

    For any other points, right or wrong, return None: the full checks then deal with them.
    """
    n_points, dims = points.shape
    is_plain = points.dtype.kind == "f" and dims in _PLAIN_SHAPINGS
    if not (is_plain and 0 < n_points <= _POINTS_PER_BLOCK):
        return None
    points = points.astype(FLOAT, order="C")
    if kernel.first_unusable(points.reshape(-1, 1), LARGEST) >= 0:  # as x, no column may be NaN
        return None
    offsets = np.array((0, n_points), np.intp)
    closed = are_rings(points, offsets, None)
    stations, lengths = np.empty(n_points), np.empty(1)
    splines = _kernel.paths.Splines(0, 1, points, offsets, closed, None, None, stations, lengths)
    outline = Outline(GivenCurves(points, offsets, closed, None), _PLAIN_SHAPINGS[dims], None)
    return Fitted(outline, [Block(0, 1, splines)], _NOT_ADDED, lengths, stations)


def read_only(array: Array) -> Array:
    """Return a view that nobody can make writable."""
    return np.frombuffer(array.data.toreadonly(), array.dtype)


def unit_vectors(vectors: Array) -> tuple[Array, Array]:
    """Return the directions and the sizes of the vectors along the last axis, in any units."""
    exponents = np.frexp(np.abs(vectors).max(axis=-1, keepdims=True))[1]
    scaled = np.ldexp(vectors, -exponents)
    sizes = np.sqrt(dot(scaled, scaled))[..., None]
    with np.errstate(invalid="ignore", over="ignore"):
        return scaled / sizes, np.ldexp(sizes, exponents)[..., 0]


def dot(a: Array, b: Array) -> Array:
    """Sum over the last axis from left to right. numpy's own order depends on the processor."""
    products: Array = np.add.accumulate(a * b, axis=-1)
    return products[..., -1]


def _in_range(points: Array) -> Array:
    points = np.ascontiguousarray(points, FLOAT)
    if (bad := kernel.first_unusable(points, LARGEST)) >= 0:
        raise ValueError(f"points must be at most {LARGEST} in size; got {points.flat[bad]}")
    return points


def _fit_blocks(
    vertices: _Vertices, outline: Outline, workers: int
) -> tuple[list[Block], Array, Array]:
    """Return the blocks, each curve's length, and each vertex's station."""
    points, offsets, corners = vertices
    n_points, dims = points.shape
    closed, n_curves = outline.closed, len(offsets) - 1
    tangents = None if outline.tangents is None else unit_vectors(outline.tangents)[0]
    stations, lengths = np.empty(n_points), np.empty(n_curves)

    def fit_block(first: int, stop: int) -> Block:
        splines = _kernel.paths.Splines(
            first, stop, points, offsets, closed, corners, tangents, stations, lengths
        )
        return Block(first, stop, splines)

    if n_points <= _POINTS_PER_BLOCK:
        return [fit_block(0, n_curves)], lengths, stations

    require_room((n_points, 5 * dims + NUMBERS_PER_POINT), FLOAT)
    firsts = np.searchsorted(offsets, range(0, n_points, _POINTS_PER_BLOCK))
    bounds = pairwise(np.unique(np.append(firsts, n_curves)).tolist())
    blocks: list[Block] = []
    work = n_points * OUTPUTS_PER_POINT
    threads.run(lambda pair: blocks.append(fit_block(*pair)), bounds, workers, work)
    return sorted(blocks, key=_FIRST), lengths, stations


def _stations_of_given(stations: Array, shaped: Controls, given_offsets: Array) -> Array:
    """From the stations of the control points, find those of the given points between them.

    A given point's place counts edges from its curve's first control point, with a fraction.
    """
    sizes = np.diff(given_offsets)
    starts = shaped.offsets[:-1].repeat(sizes)
    firsts = given_offsets[:-1].repeat(sizes)
    n_edges = np.diff(shaped.offsets).repeat(sizes) - 1
    places = shaped.of_given

    # A ring starts at a mean, which may be half an edge from its first point. Spread that miss
    # over the two edges at the seam, unless the seam is a corner, which must keep its station.
    miss = np.where(shaped.marked[starts], 0, places[firsts])
    from_end = n_edges - places
    places = np.where(from_end < 1, n_edges - (from_end + miss) / (1 + miss), places)
    places = np.where(places < 1, (places - miss) / (1 - miss), places)
    places = places.clip(0, n_edges)
    places[firsts] = 0
    repeats = given_offsets[1:][shaped.closed & ~shaped.added] - 1
    places[repeats] = n_edges[repeats]

    whole, shares = np.divmod(places, 1)
    rows = starts + whole.astype(np.intp)
    steps = stations[rows + (shares > 0)] - stations[rows]
    return np.asarray(stations[rows] + shares * steps)
