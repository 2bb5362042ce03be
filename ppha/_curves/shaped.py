"""Refine curves from their control points."""

import numpy as np

from .._base.types import Array, Settings
from .._polylines.controls import ControlPoints, control_points
from .._polylines.ragged import Polylines, to_offsets
from .._polylines.rings import rolled_rows
from .._polylines.shaping import Shaping, require_fit
from .refining import Layout

_COPIES = 3  # of a refined point that are in memory at once


def refine_controls(
    controls: ControlPoints, settings: Settings, dims: int | None
) -> tuple[Polylines, Array]:
    """Return the refined curves, and the rows of their corners."""
    curves = controls.curves
    if not settings.levels:
        return curves, np.flatnonzero(curves.corners)
    layout = Layout(curves._replace(corners=controls.unsmoothed), settings, dims=dims)
    points = layout.refine()
    if np.count_nonzero(controls.backwards) and not settings.grid.keeps_samples:
        # Such a ring starts with its first point's last output, as its reverse does with the first.
        shifts = controls.backwards.astype(np.intp) * (settings.grid.factor - 1)
        points = points.take(rolled_rows(layout.offsets, shifts), axis=0)
    refined = Polylines(points, layout.offsets, curves.closed, hides_last=curves.hides_last)
    return refined, layout.rows_of(curves.corners)


def refine_shaped(given: Polylines, settings: Settings, shaping: Shaping) -> tuple[Array, Array]:
    """Return refined control points and their offsets, in the dtype and form of the given ones."""
    is_idle = shaping.spacing is None and not settings.levels
    if is_idle or not (given.sizes > 1).any():
        return given.points.copy(), given.offsets.astype(np.int64)

    controls = control_points(given, shaping, settings.levels)
    n_controls, width = controls.curves.points.shape
    require_fit(n_controls, _COPIES * width, settings.levels, shaping.spacing)
    controls.warn_of_tight_turns()
    refined, _ = refine_controls(controls, settings, shaping.dims)
    points, offsets = refined.points, refined.offsets
    if np.count_nonzero(refined.hides_last):
        is_shown = np.ones(len(points), bool)
        is_shown[offsets[1:][refined.hides_last] - 1] = False
        points = points.compress(is_shown, axis=0)
        offsets = offsets - to_offsets(refined.hides_last)
    result = np.ascontiguousarray(points, given.points.real.dtype).view(given.points.dtype)
    return result, offsets.astype(np.int64)
