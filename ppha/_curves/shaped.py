"""Refine curves from their control points."""

import numpy as np

from .._base.types import Array, Settings
from .._polylines.controls import Controls, controls
from .._polylines.ragged import to_offsets
from .._polylines.rings import rolled_rows
from .._polylines.shaping import Shaping, require_fit
from .refining import Layout

_COPIES = 3  # of a refined point that are in memory at once


def refine_controls(
    shaped: Controls, settings: Settings, dims: int | None = None
) -> tuple[Array, Array, Array]:
    """Return the refined points, their offsets, and the rows of the marked corners among them."""
    if not settings.levels:
        return shaped.points, shaped.offsets, np.flatnonzero(shaped.marked)
    pieces = Layout(
        shaped.points, shaped.offsets, shaped.closed, shaped.corners, settings, dims=dims
    )
    points = pieces.refine()
    if np.count_nonzero(shaped.backwards) and not settings.grid.keeps_samples:
        # Such a ring starts with its first point's last output, as its reverse does with the first.
        shifts = shaped.backwards.astype(np.intp) * (settings.grid.factor - 1)
        points = points.take(rolled_rows(pieces.offsets, shifts), axis=0)
    return points, pieces.offsets, pieces.rows_of(shaped.marked)


def refine_shaped(
    points: Array,
    offsets: Array,
    closed: Array | None,
    corners: Array | None,
    settings: Settings,
    shaping: Shaping,
) -> tuple[Array, Array]:
    """Return refined control points and their offsets, in the dtype and form of the given ones."""
    is_idle = shaping.spacing is None and not settings.levels
    if is_idle or not (np.diff(offsets) > 1).any():
        return points.copy(), offsets.astype(np.int64)

    shaped = controls(points, offsets, closed, corners, shaping, settings.levels)
    n_controls, width = shaped.points.shape
    require_fit(n_controls, _COPIES * width, settings.levels, shaping.spacing)
    refined, bounds, _ = refine_controls(shaped, settings, shaping.dims)
    if np.count_nonzero(shaped.added):
        is_shown = np.ones(len(refined), bool)
        is_shown[bounds[1:][shaped.added] - 1] = False
        refined = refined.compress(is_shown, axis=0)
        bounds = bounds - to_offsets(shaped.added)
    result = np.ascontiguousarray(refined, points.real.dtype).view(points.dtype)
    return result, bounds.astype(np.int64)
