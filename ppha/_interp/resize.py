"""`resize`: the entry point for images and grids of any new size."""

import math
from collections.abc import Sequence
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _containers
from .._base import checks
from .._base.types import Array, NanPolicy
from .._containers import InMemory, Job, Source
from .._engine.passes import result_shape
from .evaluation import REACH, Options
from .interpolation import Interpolation
from .options import checked_options
from .picking import Picking, Picks
from .planes import EvenInterpolation
from .positions import FLOAT, INTEGER, Positions

Align = Literal["centers", "corners"]
Method = Literal["cubic", "linear", "nearest"]

# An axis that grows before another shrinks can make far more values than go in or come out.
_MOST_WASTE = 32  # times as many, above which the samples that no output needs are dropped first
_MOST_UNDER_OMIT = 10**10  # such values, a minute's work, where it takes all samples to tell


def resize(
    x: ArrayLike,
    size: int | tuple[int, ...],
    *,
    axis: int | tuple[int, ...] | None = None,
    method: Method = "cubic",
    align: Align = "centers",
    monotone: bool = False,
    nan_policy: NanPolicy | Literal["omit"] = "propagate",
    dtype: DTypeLike | None = None,
    out: Array | None = None,
    workers: int | None = 1,
) -> Any:
    """Resample evenly spaced samples to any size, by the methods of `interp`, axis after axis.

    Shrinking does not filter: it picks values from the curve, so fine detail aliases.

    Parameters
    ----------
    x : array_like, masked array, array on disk or Dask array
        The samples. float32 and complex samples keep their dtype, and integers give float64.
        With ``"nearest"`` every dtype is kept.
    size : int or tuple of int
        The new length of each axis. It is not a factor: ``resize(x, 2)`` gives two outputs.
    axis : int or tuple of int, optional
        The axis for each length in `size`, in the order in which they are resized. By default they
        are the leading axes, so an image keeps its channels. If one axis grows greatly before
        another shrinks, only the samples that the outputs need are used. Under ``"omit"`` that is
        not possible, and a call that would make over 10^10 values on the way is refused: give the
        axis that shrinks first.
    method : {"cubic", "linear", "nearest"}, default "cubic"
        ``"linear"`` joins the samples with straight lines. ``"nearest"`` copies the sample that
        `scipy.ndimage.zoom` picks with ``order=0``, so it suits images of labels.
    align : {"centers", "corners"}, default "centers"
        With ``"centers"``, the samples and the outputs are cells that cover the same extent, as in
        `refine`, OpenCV and ``ndimage.zoom(grid_mode=True)``. An output beyond the first or last
        sample has that sample's value.
        With ``"corners"``, the first and last outputs are the first and last samples, as in
        `scipy.ndimage.zoom` by default.
    monotone : bool, default False
        Keep each piece of the cubic between its two samples, which flattens peaks.
    nan_policy : {"propagate", "raise", "split", "omit"}, default "propagate"
        What a NaN or an infinity does, as for `interp`. With ``"centers"``, a gap takes only the
        outputs that lie in its own cells.
    dtype : dtype, optional
        The dtype of the result: float32, float64 or an integer type. Integers are rounded, and
        clipped to the range of the type.
    out : ndarray, optional
        The array to write the result into. It must have the result's shape and dtype.
    workers : int, default 1
        The most threads to use. -1 means all the CPUs.

    Returns
    -------
    ndarray, masked array or Dask array

    See Also
    --------
    interp : The same methods at any positions.
    refine : The paper's scheme, which enlarges by a power of two.

    Examples
    --------
    >>> import numpy as np
    >>> import ppha
    >>> ppha.resize([0, 3, 6, 9], 10, align="corners")
    array([0., 1., 2., 3., 4., 5., 6., 7., 8., 9.])
    >>> image = ppha.resize(np.zeros((20, 30, 3), np.uint8), (70, 45), dtype=np.uint8)
    >>> image.shape, image.dtype
    ((70, 45, 3), dtype('uint8'))
    >>> ppha.resize([True, False], 4, method="nearest")
    array([ True,  True, False, False])
    """
    n_threads = checks.worker_count(workers)
    options, align = _checked(method, monotone, nan_policy, align, n_threads)
    source = _containers.unwrap(x, "x")
    passes = [
        EvenInterpolation(each, *_even_positions(source.shape[each], length, align), options)
        for each, length in _lengths_by_axis(size, axis, len(source.shape))
    ]
    shape = result_shape(source.shape, passes)
    job = Job(passes, shape, workers=n_threads, refuses_non_finite=nan_policy == "raise")
    if options.method == "nearest":
        return source.run(_copying(job, passes, source, align, dtype), out)
    job = job.converted(dtype, source)
    if len(passes) > 1 and _is_wasteful(source.shape, passes):
        return _from_needed_samples(job, passes, source, out)
    return source.run(job, out)


@checks.remembered
def _checked(
    method: Any, monotone: Any, nan_policy: Any, align: Any, workers: int
) -> tuple[Options, Align]:
    method = checks.choice(method, "method", get_args(Method))
    options = checked_options(method, monotone, nan_policy, False, workers)
    alignment: Align = checks.choice(align, "align", get_args(Align))
    holds_cells = alignment == "centers" and nan_policy != "omit"
    return options._replace(holds_cells=holds_cells), alignment


def _lengths_by_axis(size: Any, axis: Any, ndim: int) -> list[tuple[int, int]]:
    """Check `size` and `axis`, and return each axis with its new length."""
    given = size if isinstance(size, (tuple, list)) else [size]
    lengths = [checks.integer(each, "size", 0) for each in given]
    leading = tuple(range(min(len(lengths), ndim)))
    axes = checks.axes(leading if axis is None else axis, ndim)
    if len(axes) != len(lengths) or not lengths:
        raise ValueError(
            f"size must have a length for each axis to resize, of which there is at least one; "
            f"got size={size!r} and axis={axis!r} for {ndim} dimension(s)"
        )
    return list(zip(axes, lengths, strict=True))


def _even_positions(n: int, size: int, align: Align) -> tuple[Positions, Positions]:
    """Return the outputs' positions and the samples', in a unit that makes them all integers."""
    if size and not n:
        raise ValueError(f"x must have a sample along each axis that size={size} is asked of")
    if align == "centers":
        first = n - size
        step, known_step = 2 * max(n, 1), 2 * max(size, 1)
    else:
        first = 0
        step, known_step = max(n - 1, 1), max(size - 1, 1)
    extent = step * known_step
    if extent >= 2**62:
        raise ValueError(f"size={size} is too large: its positions cannot be indexed")
    scale = FLOAT if extent < 2**52 else INTEGER
    wanted = range(first, first + size * step, step)
    known = range(0, n * known_step, known_step)
    return Positions(wanted, scale), Positions(known, scale)


def _copying(
    job: Job, passes: Sequence[Interpolation], source: Source, align: Align, dtype: Any
) -> Job:
    """Return the job with passes that copy their samples, and with the samples' own dtype."""
    if passes[0].reaches_any_distance:
        _require_little_waste(source.shape, passes)
    else:  # the order changes no value, so the axes that shrink go first
        passes = sorted(passes, key=lambda each: (each.size > source.shape[each.axis], each.axis))
    pickings = [
        Picking(each, Picks(source.shape[each.axis], each.size, align), range(each.size))
        for each in passes
    ]
    own = source.given_dtype.newbyteorder("=")
    job = job._replace(passes=pickings, dtype=own)
    return job if dtype is None or _is_same(dtype, own) else job.converted(dtype, source)


def _is_same(asked: Any, dtype: np.dtype[Any]) -> bool:
    try:
        return bool(np.dtype(asked) == dtype)
    except (TypeError, ValueError):
        return False


def _sizes(shape: tuple[int, ...], passes: Sequence[Interpolation]) -> list[int]:
    """Count the values before the first pass, and after each."""
    sizes = [math.prod(shape)]
    for each in passes:
        sizes.append(sizes[-1] // max(shape[each.axis], 1) * each.size)
    return sizes


def _is_wasteful(shape: tuple[int, ...], passes: Sequence[Interpolation]) -> bool:
    sizes = _sizes(shape, passes)
    return sizes[-1] > 0 and max(sizes) > _MOST_WASTE * (sizes[0] + sizes[-1])


def _require_little_waste(shape: tuple[int, ...], passes: Sequence[Interpolation]) -> None:
    """Refuse what would seem to hang under "omit", where no sample can be dropped unseen."""
    if _is_wasteful(shape, passes) and (most := max(_sizes(shape, passes))) > _MOST_UNDER_OMIT:
        raise ValueError(
            f"with nan_policy='omit', this size and order of axes would take {most:,} values "
            "on the way; give the axes that shrink first, in axis and in size"
        )


def _from_needed_samples(
    job: Job, passes: Sequence[Interpolation], source: Source, out: Array | None
) -> Any:
    """Run the job on just the samples that its outputs depend on, which gives the same result."""
    if passes[0].reaches_any_distance:
        _require_little_waste(source.shape, passes)
        return source.run(job, out)

    picks, later_passes = [], []
    for each in passes[1:]:
        if each.size * 2 * REACH < source.shape[each.axis]:
            needed = _needed_positions(each)
            picks.append(Interpolation(each.axis, needed, each.known, Options(method="previous")))
            each = each._replace(known=needed)
        later_passes.append(each)
    if not picks:
        return source.run(job, out)

    picking = job._replace(passes=picks, shape=result_shape(source.shape, picks), dtype=None)
    samples = _containers.unwrap(source.run(picking), "x")
    given = {"x": source.data} if isinstance(source, InMemory) else None
    return samples.run(job._replace(passes=[passes[0], *later_passes]), out, given)


def _needed_positions(step: Interpolation) -> Positions:
    """Return the positions of the samples within reach of the outputs of an even pass."""
    known = step.known.given
    assert isinstance(known, range)
    intervals = (step.wanted.plain().astype(INTEGER) // known.step).clip(0, len(known) - 2)
    rows = np.add.outer(intervals, np.arange(1 - REACH, 1 + REACH)).clip(0, len(known) - 1)
    return Positions(np.unique(rows) * known.step, step.known.scale)
