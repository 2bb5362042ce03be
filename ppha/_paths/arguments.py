"""From the arguments of `Curve` and `Curves` to an `Outline`."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array
from .._containers import unmasked
from .._engine.memory import require_room
from .._engine.rows import real_columns
from .._polylines.ragged import Polylines, require_in_range
from .._polylines.rings import are_rings
from .._polylines.shaping import Shaping, checked_shaping
from .noise import Denoised

FLOAT = np.dtype(np.float64)
NUMBERS_PER_POINT = 18  # in a fitted curve's tables, besides five for each coordinate
_SURE_TO_FIT = 1 << 16  # numbers; a short curve is spared the time of the check


class Outline(NamedTuple):
    """All that decides the curves of a batch. It shares no array with the caller."""

    given: Polylines  # with real columns, and a flag in `closed` for each curve
    shaping: Shaping  # with `dims`
    tangents: Array | None  # (n_curves, 2, dims), NaN where free
    denoised: Denoised | None = None  # if the points are noisy

    @property
    def dims(self) -> int:
        assert self.shaping.dims is not None
        return self.shaping.dims

    @property
    def is_single(self) -> bool:
        """Whether the points have the rounding of float32."""
        return self.given.points.itemsize == 4

    def take(self, curves: slice | Array) -> "Outline":
        """Return the curves of a slice with both its bounds and no step, or of these numbers."""
        given = self.given.part(curves) if isinstance(curves, slice) else self.given.take(curves)
        tangents = None if self.tangents is None else self.tangents[curves]
        denoised = None if self.denoised is None else self.denoised.take(curves, self.given.offsets)
        return Outline(given, self.shaping, tangents, denoised)


def require_room_for(points: Any) -> None:
    """Refuse a vast array, such as a mapped file, before any of it is read."""
    if isinstance(points, np.ndarray) and points.size > _SURE_TO_FIT and points.ndim > 1:
        require_room((*points.shape[:-1], points.shape[-1] + NUMBERS_PER_POINT), FLOAT)


def require_rows(shape: tuple[int, ...], width: int) -> None:
    """Refuse a result that cannot fit, which has so many numbers at each place of a shape."""
    if math.prod(shape) * width > _SURE_TO_FIT:
        require_room((*shape, width), FLOAT)


def read_outline(
    given: Polylines, spacing: Any, max_angle: Any, dims: Any, tangents: Any, is_batch: bool
) -> Outline:
    """Check the options, and copy all that is the caller's."""
    points = np.array(real_columns(given.points), order="C")
    width = points.shape[1]
    shaping = checked_shaping(spacing, max_angle, dims, width)
    shaping = Shaping(shaping.spacing, shaping.max_angle, shaping.dims or width)
    if shaping.dims != width:
        require_in_range(np.ascontiguousarray(points[:, shaping.dims :], FLOAT), given.offsets)
    closed = are_rings(points, given.offsets, given.closed)
    corners = None if given.corners is None else given.corners.copy()
    outline = Outline(Polylines(points, given.offsets, closed, corners), shaping, None)
    if tangents is None:
        return outline
    if is_batch:
        vectors = _tangents_of_each(tangents, len(closed), outline.dims)
    else:
        vectors = _pair(tangents, "tangents", outline.dims)[None]
    _require_directions(vectors, closed, is_batch)
    return outline._replace(tangents=vectors)


def real_array(values: Any, name: str) -> Array:
    """Return an array of real numbers as it is."""
    data = np.asarray(values) if isinstance(values, float) else unmasked(values, name)
    if data.dtype.kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers; got dtype {data.dtype}")
    return data


def _pair(pair: Any, name: str, dims: int) -> Array:
    """Return the first tangent and the last, with NaN for None."""
    vectors = np.full((2, dims), np.nan)
    if pair is None:
        return vectors
    if not np.iterable(pair) or len(ends := list(pair)) != 2:
        raise ValueError(f"{name} must be a pair (first, last) of vectors or None; got {pair!r}")
    for end, tangent in enumerate(ends):
        if tangent is not None:
            vector = real_array(tangent, f"{name}[{end}]")
            if vector.shape != (dims,):
                raise ValueError(
                    f"{name}[{end}] must be None or a vector of shape ({dims},); "
                    f"got shape {vector.shape}"
                )
            vectors[end] = vector
    return vectors


def _tangents_of_each(tangents: Any, n_curves: int, dims: int) -> Array:
    shape = (n_curves, 2, dims)
    if isinstance(tangents, (list, tuple)) and len(tangents) == n_curves:
        pairs = [_pair(pair, f"tangents[{i}]", dims) for i, pair in enumerate(tangents)]
        return np.array(pairs, FLOAT).reshape(shape)
    if isinstance(tangents, (list, tuple)):
        got = f"{len(tangents)} item(s)"
    elif (vectors := real_array(tangents, "tangents")).shape == shape:
        return np.array(vectors, FLOAT, order="C")
    else:
        got = f"shape {vectors.shape}"
    raise ValueError(
        f"tangents must have a pair (first, last) for each curve, in shape {shape}; got {got}"
    )


def _require_directions(vectors: Array, closed: Array, is_batch: bool) -> None:
    is_given = ~np.isnan(vectors).all(axis=2)
    is_direction = np.isfinite(vectors).all(axis=2) & vectors.any(axis=2)
    for faults, rule in (
        (is_given & ~is_direction, "must be finite and not zero, or else all NaN for a free end"),
        (is_given & closed[:, None], "cannot be given for a ring, which has no ends"),
    ):
        if faults.any():
            curve, end = np.argwhere(faults)[0]
            where = f" for curve {curve}" if is_batch else ""
            raise ValueError(f"tangents {rule}; got {vectors[curve, end].tolist()}{where}")
