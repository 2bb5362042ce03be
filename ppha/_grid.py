"""How many outputs there are, and where they sit.

Outputs are numbered on one grid in every mode: sample i owns numbers i * 2**levels onwards.
"valid" is the part of that grid which needs no ghost samples.
"""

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
