"""How many outputs there are, and where they sit.

Outputs are numbered on one grid in every mode: sample i owns numbers i * 2**levels onwards.
"valid" is the part of that grid which needs no ghost samples.
"""

import numpy as np
from numpy.typing import NDArray

from . import _checks
from ._memory import allocate
from ._types import HALO, Mode

_MAX_INDEX_BITS = 62


def ghost_free_span(n: int, levels: int) -> tuple[int, int]:
    """Return the first and one past the last output that `n` samples give with no ghosts."""
    return (HALO << levels) - HALO, ((n - HALO) << levels) + HALO


def indexable(n: int, levels: int) -> None:
    if n and n.bit_length() + levels > _MAX_INDEX_BITS:
        raise ValueError(
            f"levels={levels} is too deep: a size of {n} * 2**{levels} samples cannot be indexed"
        )


def outputs(n: int, levels: int, mode: Mode) -> range:
    """Return the numbers of the outputs that `n` samples give."""
    if n == 0:
        return range(0)
    indexable(n, levels)
    if mode != "valid":
        return range(n << levels)
    span = range(*ghost_free_span(n, levels))
    if not span:
        raise ValueError(
            f"mode='valid' needs at least {min(levels, HALO) + HALO} samples along the axis "
            f"for levels={levels}; got {n}"
        )
    return span


def positions(
    n: int, levels: int = 1, *, start: float = 0.0, step: float = 1.0, mode: Mode | None = None
) -> NDArray[np.float64]:
    """Return the coordinates of the samples that `refine` gives.

    Output ``k`` sits at ``start + step * ((k + 1/2) / 2**levels - 1/2)``: each input sample is
    a cell, cut into ``2**levels`` equal cells.

    Parameters
    ----------
    n : int
        Number of input samples.
    levels : int, default 1
        As passed to `refine`.
    start, step : float, default 0 and 1
        The first input sample's coordinate, and the spacing of the input.
    mode : str, optional
        As passed to `refine`. Only ``"valid"``, which has fewer outputs, changes the result.

    Returns
    -------
    ndarray of float64

    Examples
    --------
    >>> import ppha
    >>> ppha.positions(3, start=10, step=2)
    array([ 9.5, 10.5, 11.5, 12.5, 13.5, 14.5])
    """
    n = _checks.integer(n, "n", 0)
    start, step = _checks.real(start, "start"), _checks.real(step, "step")
    settings = _checks.settings(levels, "ppha", mode)
    span = outputs(n, settings.levels, settings.mode)
    result = allocate((len(span),), np.dtype(np.float64))
    if span:
        np.add(np.arange(span.start, span.stop), 0.5, out=result)
        result *= 0.5**settings.levels
        result -= 0.5
        result *= step
        result += start
    return result
