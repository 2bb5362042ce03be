"""Calls on plain numbers, which go straight to the kernel.

A short cut takes the positions, and returns the result or else None. It refuses nothing.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._engine import blocks
from .definition import Definition
from .prepared import Prepared, as_real, for_kernel, groups, marked_samples

ShortCut = Callable[[Any], Any]

_MOST_GROUPS = 8  # with more, a call for each is slower than the long way
_LARGEST_INTEGER = 2**48  # below this, float64 treats integers and their periods as int64 does


def no_short_cut(x: Any) -> None:
    return None


def takes_plain_numbers(definition: Definition) -> bool:
    """Tell whether any plain number gives the result that it would as a float."""
    xp = definition.xp
    if definition.unit is not None or xp.dtype.kind in "mM" or definition.fp.size == 0:
        return False
    if xp.dtype.kind == "f":
        return True
    extent = max(-int(xp.min()), int(xp.max())) + (definition.period or 0)
    return bool(extent < _LARGEST_INTEGER)


def to_values(definition: Definition, prepared: Prepared) -> ShortCut:
    """Return the short cut to the interpolant itself, from samples prepared for floats."""
    dtype = prepared.source.dtype
    # The kernel has one real number for each end, and never refuses.
    ends = definition.ends
    has_ends = ends.left is not None or ends.right is not None
    ends_need_python = ends.vary or (has_ends and dtype.kind == "c")
    lookup = partial(
        _kernel.interp.Lookup,
        dtype=dtype,
        cycle=prepared.cycle,
        declines_outside=definition.bounds_error or ends_need_python,
        most_outputs=blocks.MAX_OUTPUTS,
    )
    options = for_kernel(prepared.options)
    samples, missing = marked_samples(prepared)
    short_cut: ShortCut
    if missing is None or prepared.options.nan_policy != "omit":
        arguments = prepared.known.plain(), as_real(samples), prepared.axis, options
        has_gaps = missing is not None
        short_cut = lookup(*arguments, has_gaps, before=prepared.before, after=prepared.after).at
    elif (found := groups(prepared, _MOST_GROUPS)) is None:
        return no_short_cut
    elif len(found) == 1 and not prepared.before:
        _, xp, fp, has_gaps = found[0]
        arguments = xp, as_real(fp), 0, options
        short_cut = lookup(*arguments, has_gaps, before=(), after=prepared.after).at
    else:
        parts = [
            (channels, lookup(xp, as_real(fp), 0, options, has_gaps, before=(), after=fp.shape[1:]))
            for channels, xp, fp, has_gaps in found
        ]
        short_cut = partial(_group_by_group, parts, prepared)
    return short_cut if prepared.source.mask is None else partial(_masked, short_cut, prepared)


def _group_by_group(parts: list[tuple[Any, Any]], prepared: Prepared, x: Any) -> Any:
    before, after = prepared.before, prepared.after
    result = None
    for channels, lookup in parts:
        if (values := lookup.at(x)) is None:
            return None
        if result is None:
            result = np.empty((*values.shape[:-1], math.prod(before + after)), values.dtype)
        result[..., channels] = values
    assert result is not None
    return _in_callers_shape(result, before, after)


def _in_callers_shape(values: Array, before: tuple[int, ...], after: tuple[int, ...]) -> Any:
    """Take values whose last axis is all the channels, and put the other axes among those."""
    shape = values.shape[:-1]
    if before:
        values = values.reshape(math.prod(shape), math.prod(before), math.prod(after))
        values = np.ascontiguousarray(values.swapaxes(0, 1))
    return values.reshape(before + shape + after)[()]


def _masked(short_cut: ShortCut, prepared: Prepared, x: Any) -> Any:
    values = short_cut(x)
    return None if values is None else prepared.masked(values)
