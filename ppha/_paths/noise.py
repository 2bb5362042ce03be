"""The arguments `noise` and `robust`, and the record of what they lead to."""

from collections.abc import Sized
from typing import Any, NamedTuple

import numpy as np

from .._base import checks
from .._base.types import Array
from .._containers import unmasked
from .._polylines.ragged import LARGEST, Polylines, ranges

_EPS = np.finfo(float).eps


class Noise(NamedTuple):
    """What the caller said of the noise. It shares no array with them."""

    of_curves: Array  # NaN where it is to be estimated, or is given for each point
    of_points: Array | None
    robust: bool

    def part(self, curves: slice, offsets: Array) -> "Noise":
        rows = slice(offsets[curves.start], offsets[curves.stop])
        of_points = None if self.of_points is None else self.of_points[rows]
        return Noise(self.of_curves[curves], of_points, self.robust)

    def above_rounding(self, curves: Polylines) -> "Noise":
        """A curve's figure under its coordinates' rounding is 0. A point's is raised to it."""
        sizes = np.append(np.abs(curves.points), 0.0)  # an empty curve may start at the end
        rounding = _EPS * np.maximum.reduceat(sizes, curves.offsets * curves.width)[:-1]
        if self.of_points is None:
            return self._replace(of_curves=np.where(self.of_curves < rounding, 0, self.of_curves))
        return self._replace(of_points=np.maximum(self.of_points, rounding.repeat(curves.sizes)))

    def at_points(self, curves: Polylines) -> Array:
        """Return a figure for each point, which is 0 wherever its curve's is."""
        figures = self.of_curves.repeat(curves.sizes)
        return figures if self.of_points is None else np.where(figures, self.of_points, 0.0)


class Denoised(NamedTuple):
    """What noisy curves pass through. A pickle keeps it, so that a better rule changes no curve."""

    vertices: Polylines  # with `closed`, `corners` and `hides_last`; a ring repeats its first
    places: Array  # for each given point: the edges from its curve's first vertex, with a fraction
    noise: Array  # for each curve: the figure used

    def take(self, curves: slice | Array, offsets: Array) -> "Denoised":
        """Choose curves as `Outline.take` does. The offsets are those of the given points."""
        if isinstance(curves, slice):
            places = self.places[offsets[curves.start] : offsets[curves.stop]]
            return Denoised(self.vertices.part(curves), places, self.noise[curves])
        places = self.places[ranges(offsets[curves], offsets[curves + 1] - offsets[curves])]
        return Denoised(self.vertices.take(curves), places, self.noise[curves])


def checked_noise(
    noise: Any, robust: Any, spacing: Any, offsets: Array, is_batch: bool
) -> Noise | None:
    """Check the two arguments, for curves with these offsets. Return None if there is no noise."""
    robust = checks.flag(robust, "robust")
    if noise is None:
        if not robust:
            return None
        noise = "auto"
    if spacing is not None:
        raise ValueError(f"noise and robust cannot be given with spacing; got spacing={spacing!r}")
    n_curves, n_points = len(offsets) - 1, int(offsets[-1])
    unknown = np.full(n_curves, np.nan)
    if isinstance(noise, str):
        if noise != "auto":
            raise ValueError(
                f'noise must be a distance, one for each point, or "auto"; got {noise!r}'
            )
        return Noise(unknown, None, robust)
    figures = _distances(_joined(noise, offsets) if is_batch else noise)
    if figures.shape == (n_points,):
        if not figures.all():
            raise ValueError("noise must be positive if it is given for each point; got 0")
        return Noise(unknown, figures, robust)
    if figures.ndim == 0 or (is_batch and figures.shape == (n_curves,)):
        return Noise(np.full(n_curves, figures), None, robust)
    each_curve = f", or for each of {n_curves} curve(s)" if is_batch else ""
    raise ValueError(
        f"noise must be one distance, or one for each of {n_points} point(s){each_curve}; "
        f"got shape {figures.shape}"
    )


def _joined(noise: Any, offsets: Array) -> Any:
    """Join the figures if they come as the points may: in a line for each curve."""
    sizes = np.diff(offsets).tolist()
    if isinstance(noise, (list, tuple)) and all(isinstance(each, Sized) for each in noise):
        if noise and list(map(len, noise)) == sizes:
            return np.concatenate([unmasked(each, "noise") for each in noise])
    elif getattr(noise, "ndim", 0) == 2 and [noise.shape[1]] * len(noise) == sizes:
        return unmasked(noise, "noise").ravel()
    return noise


def _distances(noise: Any) -> Array:
    data = unmasked(noise, "noise")
    if data.dtype.kind not in "fiu":
        raise TypeError(f'noise must be real numbers, or "auto"; got dtype {data.dtype}')
    figures = data.astype(float)
    if not (is_usable := (figures >= 0) & (figures <= LARGEST)).all():
        raise ValueError(f"noise must be from 0 to {LARGEST}; got {figures[~is_usable][0]}")
    return figures
