"""`resize`: the entry point for images and grids of any new size."""

from typing import Any, Literal, get_args

from numpy.typing import ArrayLike, DTypeLike

from . import _checks, _containers
from ._containers import Job
from ._engine.interpolation import Interpolation
from ._engine.passes import result_shape
from ._engine.positions import FLOAT, INTEGER, Positions
from ._interp import checked_options
from ._types import Array, NanPolicy

Align = Literal["centers", "corners"]


def resize(
    x: ArrayLike,
    size: int | tuple[int, ...],
    *,
    axis: int | tuple[int, ...] | None = None,
    align: Align = "centers",
    monotone: bool = False,
    nan_policy: NanPolicy | Literal["omit"] = "propagate",
    dtype: DTypeLike | None = None,
    out: Array | None = None,
    workers: int | None = 1,
) -> Any:
    """Resample evenly spaced samples to any size, with the cubic of `interp`, axis after axis.

    Shrinking does not filter: it picks values from the curve, so fine detail aliases.

    Parameters
    ----------
    x : array_like, masked array, array on disk or Dask array
        The samples. Dtypes and masks are as for `refine`.
    size : int or tuple of int
        The new length of each axis.
    axis : int or tuple of int, optional
        The axis for each of `size`. By default the leading axes, so an image keeps its channels.
    align : {"centers", "corners"}, default "centers"
        With ``"centers"`` the samples are cells that cover one extent before and after, as in
        `refine` and OpenCV; outputs beyond the end samples hold their value. With ``"corners"``
        the first and last outputs are the end samples, as in `scipy.ndimage.zoom`.
    monotone, nan_policy
        As for `interp`. With ``"centers"``, a gap takes only the outputs in its own cells.
    dtype, out, workers
        As for `refine`.

    Returns
    -------
    ndarray, masked array or Dask array

    Examples
    --------
    >>> import numpy as np
    >>> import ppha
    >>> ppha.resize([0, 3, 6, 9], 10, align="corners")
    array([0., 1., 2., 3., 4., 5., 6., 7., 8., 9.])
    >>> image = ppha.resize(np.zeros((20, 30, 3), np.uint8), (70, 45), dtype=np.uint8)
    >>> image.shape, image.dtype
    ((70, 45, 3), dtype('uint8'))
    """
    options = checked_options(monotone, nan_policy, False, _checks.worker_count(workers))
    align = _checks.choice(align, "align", get_args(Align))
    options = options._replace(holds_cells=align == "centers" and nan_policy != "omit")
    source = _containers.unwrap(x, "x")
    shape = source.shape
    sizes = [
        _checks.integer(n, "size", 0) for n in (size if isinstance(size, (tuple, list)) else [size])
    ]
    axes = _checks.axes(
        tuple(range(min(len(sizes), len(shape)))) if axis is None else axis, len(shape)
    )
    if len(axes) != len(sizes) or not sizes:
        raise ValueError(
            f"size must have a length for each axis to resize, of which there is at least one; "
            f"got size={size!r} and axis={axis!r} for {len(shape)} dimension(s)"
        )
    passes = [
        Interpolation(each, *_even_positions(shape[each], n, align), options)
        for each, n in zip(axes, sizes, strict=True)
    ]
    job = Job(
        passes,
        result_shape(shape, passes),
        workers=options.workers,
        refuses_non_finite=nan_policy == "raise",
    )
    return source.run(job.converted(dtype, source), out)


def _even_positions(n: int, size: int, align: Align) -> tuple[Positions, Positions]:
    """Return the outputs' positions and the samples', in a unit that makes them all integers."""
    if size and not n:
        raise ValueError(f"x must have a sample along each axis that size={size} is asked of")
    first, step, known_step = 0, max(n - 1, 1), max(size - 1, 1)
    if align == "centers":
        first, step, known_step = n - size, 2 * max(n, 1), 2 * max(size, 1)
    extent = step * known_step
    if extent >= 2**62:
        raise ValueError(f"size={size} is too large: its positions cannot be indexed")
    scale = FLOAT if extent < 2**52 else INTEGER
    wanted, known = range(first, first + size * step, step), range(0, n * known_step, known_step)
    return Positions(wanted, scale), Positions(known, scale)
