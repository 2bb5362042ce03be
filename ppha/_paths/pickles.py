"""What a pickled `Curve` or `Curves` holds: its arguments, from which it is fitted again.

Version 2 adds the vertices of noisy curves, which are not smoothed again. Other curves are still
written in version 1, which older releases can read.
"""

from typing import Any

import numpy as np

from .._base.pickles import packed, require_readable, unpacked
from .._polylines.ragged import Polylines
from .._polylines.reading import read_curves
from .arguments import Outline, read_outline
from .noise import Denoised

_VERSION = 2


def state_of(outline: Outline) -> dict[str, Any]:
    given, shaping = outline.given, outline.shaping
    state = {
        "version": 1,
        "points": packed(given.points),
        "offsets": packed(given.offsets.astype(np.int64)),
        "closed": packed(given.closed),
        "corners": packed(given.corners),
        "tangents": packed(outline.tangents),
        "spacing": shaping.spacing,
        "max_angle": None if shaping.max_angle is None else float(shaping.max_angle),
        "dims": shaping.dims,
    }
    if outline.denoised is None:
        return state
    vertices, places, noise = outline.denoised
    return {
        **state,
        "version": 2,
        "vertices": packed(vertices.points),
        "vertex_offsets": packed(vertices.offsets.astype(np.int64)),
        "vertex_corners": packed(vertices.corners),
        "hides_last": packed(vertices.hides_last),
        "places": packed(places),
        "noise": packed(noise),
    }


def outline_from(state: dict[str, Any]) -> Outline:
    require_readable("curve", state["version"], _VERSION)
    given = read_curves(
        unpacked(state["points"]),
        unpacked(state["offsets"]),
        unpacked(state["closed"]),
        unpacked(state["corners"]),
    )
    tangents = unpacked(state["tangents"])
    outline = read_outline(
        given, state["spacing"], state["max_angle"], state["dims"], tangents, is_batch=True
    )
    if state["version"] == 1:
        return outline
    vertices = Polylines(
        unpacked(state["vertices"]).astype(float),
        unpacked(state["vertex_offsets"]).astype(np.intp),
        outline.given.closed,
        unpacked(state["vertex_corners"]),
        unpacked(state["hides_last"]),
    )
    places, noise = (unpacked(state[name]).astype(float) for name in ("places", "noise"))
    return outline._replace(denoised=Denoised(vertices, places, noise))
