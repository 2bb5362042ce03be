"""Smooth a Dask array lazily. A fit needs all of its line, so each chunk holds whole lines."""

import copy
from functools import partial
from operator import getitem
from typing import Any

import dask.array as da
import numpy as np

from .._base import checks
from .._containers import is_lazy
from .arguments import Options
from .slabs import Smoothed, smooth_array


def smooth_lazily(y: Any, x: Any, noise: Any, options: Options) -> Smoothed:
    """Do what `smooth_array` does. All fields of one chunk come from one fit."""
    n_channel_axes = y.ndim - 2
    y = _in_chunks(y, (*("auto",) * n_channel_axes, -1, -1))
    axes = tuple(range(y.ndim))
    arguments = [y, axes]
    for each in (x, noise):
        if np.ndim(each) == 0:
            arguments += [each, None]
        else:
            own_axes = axes[-1 - each.ndim : -1]
            arguments += [_in_chunks(each, y.chunks[own_axes[0] : -1]), own_axes]
    fit = partial(smooth_array, options=options)
    fits = da.blockwise(fit, axes, *arguments, meta=np.empty((0,) * y.ndim, object))

    meta = da.utils.meta_from_array(y, dtype=checks.result_dtype(y, "y"))
    values, first, second = (
        da.blockwise(getitem, axes, fits, axes, nu, None, meta=meta) for nu in range(3)
    )
    n_lines = len(options.offsets) - 1
    return Smoothed(
        values,
        first,
        second,
        _field(fits, "noise", np.float64, (*y.chunks[:-2], (n_lines,))),
        _field(fits, "breaks", np.int8, y.chunks[:-1]),
        _field(fits, "outliers", np.bool_, y.chunks[:-1]),
    )


def _in_chunks(array: Any, chunks: Any) -> Any:
    """Return a Dask array. Other data is copied, for the caller may change it before it is used."""
    if is_lazy(array):
        return array.rechunk(chunks)
    return da.from_array(copy.copy(array), chunks, asarray=False)


def _field(fits: Any, name: str, dtype: Any, chunks: Any) -> Any:
    """Return a field that has no axis of coordinates."""
    meta = np.empty((0,) * fits.ndim, dtype)
    return fits.map_blocks(_with_last_axis, name, chunks=(*chunks, (1,)), meta=meta)[..., 0]


def _with_last_axis(fit: Smoothed, name: str) -> Any:
    return getattr(fit, name)[..., None]
