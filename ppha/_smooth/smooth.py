"""`smooth`: the entry point for noisy samples."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _containers
from .._base import checks
from .._base.lazy import importing
from .._containers import is_lazy
from .._containers.masks import unwrap_mask
from .._engine.memory import require_room
from . import arguments
from .arguments import Layout, Options
from .slabs import Smoothed, smooth_array


def smooth(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    noise: ArrayLike | Literal["auto"] = "auto",
    nu: int = 0,
    jumps: bool = True,
    robust: bool = False,
    vector: bool = False,
    period: Any = None,
    offsets: ArrayLike | None = None,
    axis: int = 0,
    full: bool = False,
    workers: int | None = 1,
) -> Any:
    """Take the noise out of samples, and keep their jumps sharp.

    The result is a smoothing spline whose stiffness follows the data from place to place, and
    which breaks where the data jumps or kinks. It needs no tuning. It is given at the samples
    only: use `interp` for values between them.

    Parameters
    ----------
    y : array_like, masked array, array on disk or Dask array
        The samples, with `n` of them along `axis`. Each line is smoothed alone. A NaN, an infinity
        or a masked sample is skipped, and its result is missing. float32 and complex samples keep
        their dtype, and integers give float64. A complex sample is a vector of two coordinates.
    x : array_like, shape (n,) or that of the samples, optional
        The positions: numbers or times, in any order. By default they are 0, 1, 2 and so on.
        Repeated positions are several readings, and get equal results. The two sides of a gap of
        over 100,000 typical steps are separate lines. Only a missing sample may lack a position.
    noise : "auto", number or array_like, default "auto"
        The standard deviation of the error in each coordinate. An array must broadcast to the
        shape of the samples. Give it if you know it, above all if neighbouring errors are alike.
    nu : {0, 1, 2}, default 0
        The order of the derivative to return. If `x` holds times, it is per second.
    jumps : bool, default True
        Allow jumps and kinks. A jump adds nothing to the derivatives.
    robust : bool, default False
        Ignore outliers. Otherwise a spike may be real, so a sample that is over 5 noises from the
        fit is returned as it was given, even if it shares its position with others. For a vector of
        d > 4 coordinates, that distance is 3 + √d noises.
    vector : bool, default False
        Take the last axis of `y` as coordinates, and smooth them together. The result does not
        depend on how the axes are turned. "The shape of the samples" then lacks that axis, and a
        sample is missing if any of its coordinates is.
    period : number or duration, optional
        The period of the positions, which closes each line.
    offsets : array_like of int, shape (n_lines + 1,), optional
        Cut `axis` into separate lines, of which line i is ``offsets[i]:offsets[i + 1]``.
    axis : int, default 0
        The axis of `y` that runs along the positions.
    full : bool, default False
        Return a record of all that the fit finds.
    workers : int, default 1
        The most threads to use. -1 means all the CPUs. Each line is fitted by one thread.

    Returns
    -------
    ndarray, masked array or Dask array
        The smoothed samples, or their derivative, in the shape and order of `y`. A line that is
        clean comes back as it is, with the derivatives of `Interpolator`. So does one with fewer
        than 10 samples, or than 4 if `noise` is given.
    Smoothed
        With `full`, a named tuple. ``values``, ``first`` and ``second`` are the results for each
        `nu`. ``noise`` has a figure for each line, which is 0 if it came back as it is, and the
        median if each sample was given its own. ``breaks`` says what lies between each sample and
        the one at the next position: 0 for nothing, 1 for a kink and 2 for a jump. ``outliers``
        marks the samples that were ignored, or without `robust` were returned as they were given.

    See Also
    --------
    interp : Values between samples. It reads a repeated position as a jump.
    Curve : With `noise`, a smooth path near noisy points.

    Notes
    -----
    The rule is this project's own, and not the paper's.

    Examples
    --------
    >>> import numpy as np
    >>> import ppha
    >>> t = np.linspace(0, 10, 1001)
    >>> truth = np.sin(t) + 2 * (t > 5)
    >>> y = truth + np.random.default_rng(0).normal(0, 0.1, t.size)
    >>> bool(np.std(ppha.smooth(y, t) - truth) < 0.02)
    True
    >>> fit = ppha.smooth(y, t, full=True)
    >>> round(float(fit.noise), 1), t[fit.breaks == 2].tolist()
    (0.1, [5.0])
    >>> bool(np.std(fit.first - np.cos(t)) < 0.1)
    True
    """
    source = _containers.unwrap(y, "y")
    layout = Layout.of(source.shape, axis, vector)
    full = checks.flag(full, "full")
    x, period = arguments.read_positions(x, period, layout)
    noise = arguments.read_noise(noise, y, layout)
    options = Options(
        jumps=checks.flag(jumps, "jumps"),
        robust=checks.flag(robust, "robust"),
        period=period,
        offsets=arguments.read_offsets(offsets, layout.shape[layout.axis]),
        derivatives=arguments.read_derivatives(nu, full),
        workers=checks.worker_count(workers),
    )

    if not is_lazy(y):
        require_room(source.shape, source.dtype)  # before a file is read
        y = unwrap_mask(y, "y")
    lines = layout.to_lines(y if layout.is_vector else np.expand_dims(y, -1))
    if is_lazy(y) or is_lazy(x) or is_lazy(noise):
        with importing:
            from .chunks import smooth_lazily

        fit = smooth_lazily(lines, x, noise, options)
    else:
        fit = smooth_array(lines, x, noise, options)

    results = [layout.from_lines(fit[order]) for order in options.derivatives]
    results = [each if layout.is_vector else each[..., 0] for each in results]
    if not full:
        return results[0]
    noises = fit.noise[..., 0][()] if offsets is None else layout.from_lines(fit.noise)
    values, first, second = results
    breaks, outliers = layout.from_lines(fit.breaks), layout.from_lines(fit.outliers)
    return Smoothed(values, first, second, noises, breaks, outliers)
