"""What a pickled `Curve` or `Curves` holds: its arguments, from which it is fitted again."""

from typing import Any

import numpy as np

from .._base.pickles import packed, require_readable, unpacked
from .._polylines.reading import read_curves
from .arguments import Outline, read_outline

_VERSION = 1


def state_of(outline: Outline) -> dict[str, Any]:
    given, shaping = outline.given, outline.shaping
    return {
        "version": _VERSION,
        "points": packed(given.points),
        "offsets": packed(given.offsets.astype(np.int64)),
        "closed": packed(given.closed),
        "corners": packed(given.corners),
        "tangents": packed(outline.tangents),
        "spacing": shaping.spacing,
        "max_angle": None if shaping.max_angle is None else float(shaping.max_angle),
        "dims": shaping.dims,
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
    return read_outline(
        given, state["spacing"], state["max_angle"], state["dims"], tangents, is_batch=True
    )
