"""Fit the spline of `Curve` to a batch of curves, a block of curves at a time."""

from typing import Any

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._kernel import polylines as kernel
from .._polylines.ragged import LARGEST, Polylines, divide, require_in_range
from .._polylines.rings import are_rings
from .._polylines.shaping import Shaping
from .arguments import FLOAT, NUMBERS_PER_POINT, Outline
from .denoising import denoised
from .fitted import Fitted, require_bytes
from .noise import checked_noise
from .sharing import results_of
from .vertices import find_vertices

_POINTS_PER_BLOCK = 1 << 17  # some milliseconds of work, and tables that get huge pages
_PLAIN_SHAPINGS = {dims: Shaping(dims=dims) for dims in (2, 3)}


def fit(outline: Outline, workers: int = 1, warns: bool = True) -> Fitted:
    """Find the vertices that the options ask for, and fit the curves through them."""
    vertices = find_vertices(outline, warns)
    stations = np.empty(len(vertices.curves.points))
    splines = _fit_blocks(vertices.curves, outline, stations, workers)
    return Fitted(splines, outline, vertices.given_stations(stations, outline.given))


def with_noise(
    outline: Outline, noise: Any, robust: Any, is_batch: bool, workers: int = 1
) -> Outline:
    """Check these two arguments. If they say that the points are noisy, smooth those."""
    given, shaping = outline.given, outline.shaping
    checked = checked_noise(noise, robust, shaping.spacing, given.offsets, is_batch)
    if checked is None:
        return outline
    given = given._replace(points=given.points[:, : outline.dims])
    require_in_range(np.ascontiguousarray(given.points, FLOAT), given.offsets)
    tangents = None if outline.tangents is None else _unit_vectors(outline.tangents)
    return outline._replace(denoised=denoised(given, tangents, shaping.max_angle, checked, workers))


def fit_plain(points: Array) -> Fitted | None:
    """Fit one short curve of real points with no options, by a short cut into the same kernel.

    For any other points, right or wrong, return None: the full checks then deal with them.
    """
    n_points, dims = points.shape
    is_plain = points.dtype.kind == "f" and dims in _PLAIN_SHAPINGS
    if not (is_plain and 0 < n_points <= _POINTS_PER_BLOCK):
        return None
    points = points.copy()
    doubles = np.asarray(points, FLOAT)
    if kernel.first_unusable(doubles.reshape(-1, 1), LARGEST) >= 0:  # as x, no column may be NaN
        return None
    offsets = np.array((0, n_points), np.intp)
    closed = are_rings(points, offsets, None)
    outline = Outline(Polylines(points, offsets, closed), _PLAIN_SHAPINGS[dims], None)
    stations = np.empty(n_points)
    splines = _kernel.paths.fit(
        doubles, offsets, closed, None, None, None, outline.is_single, stations, require_bytes
    )
    return Fitted(splines, outline, stations)


def _fit_blocks(
    vertices: Polylines, outline: Outline, stations: Array, workers: int
) -> "_kernel.paths.Splines":
    """Fit the curves, and write each vertex's station."""
    n_points, dims = vertices.points.shape
    tangents = None if outline.tangents is None else _unit_vectors(outline.tangents)
    usual_bytes = n_points * (5 * dims + NUMBERS_PER_POINT) * FLOAT.itemsize
    grown_bytes: list[int] = []  # of every block that has so many cusps that it needs more

    def guard(n_bytes: int) -> None:
        grown_bytes.append(n_bytes // 2)  # a list of spans doubles as it grows
        require_bytes(usual_bytes + sum(grown_bytes) + n_bytes // 2)  # and is copied meanwhile

    def fit_block(curves: slice) -> "_kernel.paths.Splines":
        return _kernel.paths.fit(
            vertices.points,
            vertices.offsets[curves.start : curves.stop + 1],
            outline.given.closed[curves],
            vertices.hides_last[curves],
            vertices.corners,
            None if tangents is None else tangents[curves],
            outline.is_single,
            stations,
            guard,
        )

    if n_points <= _POINTS_PER_BLOCK:
        return fit_block(slice(0, len(vertices.offsets) - 1))
    require_bytes(usual_bytes)
    blocks = divide(vertices.offsets, _POINTS_PER_BLOCK)
    fitted = results_of(fit_block, blocks, workers, n_points)
    return _kernel.paths.join(tuple(fitted))


def _unit_vectors(vectors: Array) -> Array:
    """Return the directions of the vectors along the last axis, in any units."""
    exponents = np.frexp(np.abs(vectors).max(axis=-1, keepdims=True))[1]
    scaled = np.ldexp(vectors, -exponents)
    # Sum from left to right. numpy's own order depends on the processor.
    squares = np.add.accumulate(scaled * scaled, axis=-1)[..., -1:]
    return np.asarray(scaled / np.sqrt(squares))
