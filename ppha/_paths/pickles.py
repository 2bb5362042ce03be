"""What a pickled `Curve` or `Curves` holds: its arguments, from which it is fitted again.

They are kept as Python's own types, since an array pickled by numpy 2 does not load in numpy 1.24.
Every later release must read every version, so a change of the fields needs a new one.
"""

from typing import Any

import numpy as np

from .._base.types import Array
from .._polylines.reading import read_curves
from .arguments import read_outline
from .fitting import Outline

_VERSION = 1


def state_of(outline: Outline) -> dict[str, Any]:
    given, shaping = outline.given, outline.shaping
    return {
        "version": _VERSION,
        "points": _packed(given.points),
        "offsets": _packed(given.offsets.astype(np.int64)),
        "closed": _packed(given.closed),
        "corners": _packed(given.corners),
        "tangents": _packed(outline.tangents),
        "spacing": shaping.spacing,
        "max_angle": None if shaping.max_angle is None else float(shaping.max_angle),
        "dims": shaping.dims,
    }


def outline_from(state: dict[str, Any]) -> Outline:
    if state["version"] != _VERSION:
        raise ValueError(
            f"this curve was pickled in format {state['version']}, by a later release of ppha; "
            f"this release reads format {_VERSION}"
        )
    given = read_curves(
        _unpacked(state["points"]),
        _unpacked(state["offsets"]),
        _unpacked(state["closed"]),
        _unpacked(state["corners"]),
    )
    tangents = _unpacked(state["tangents"])
    return read_outline(
        given, state["spacing"], state["max_angle"], state["dims"], tangents, is_batch=True
    )


def _packed(array: Array | None) -> tuple[str, tuple[int, ...], bytes] | None:
    return None if array is None else (array.dtype.str, array.shape, array.tobytes())


def _unpacked(packed: tuple[str, tuple[int, ...], bytes] | None) -> Array | None:
    if packed is None:
        return None
    dtype, shape, data = packed
    return np.frombuffer(data, dtype).reshape(shape)
