"""Argument checks, in one place so that every entry point words its errors alike."""

import contextlib
import functools
import math
import numbers
import operator
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeVar, get_args

import numpy as np

from . import limits
from .schemes import SCHEMES
from .types import Array, Mode, NanPolicy, Settings

CURVE_SCHEMES = tuple(name for name in SCHEMES if SCHEMES[name].is_public)
SIGNAL_SCHEMES = tuple(name for name in CURVE_SCHEMES if not SCHEMES[name].follower)
MODES: tuple[Mode, ...] = get_args(Mode)
NAN_POLICIES: tuple[NanPolicy, ...] = get_args(NanPolicy)

_RESULT_DTYPES: dict[str, np.dtype[Any]] = {
    **dict.fromkeys("?d" + np.typecodes["AllInteger"], np.dtype(np.float64)),
    **dict.fromkeys("ef", np.dtype(np.float32)),
    "F": np.dtype(np.complex64),
    "D": np.dtype(np.complex128),
}
_Result = TypeVar("_Result")
_Choice = TypeVar("_Choice", bound=str)


def remembered(check: Callable[..., _Result]) -> Callable[..., _Result]:
    """Keep the results of a pure check, which is much of a small call's cost."""
    memory = functools.lru_cache(maxsize=512, typed=True)(check)

    def recall(*arguments: Any) -> _Result:
        try:
            return memory(*arguments)
        except TypeError:  # an argument may be unhashable; the check will say what is wrong
            pass
        return check(*arguments)

    return recall


def is_instance(value: object, module: str, name: str) -> bool:
    """Test for an optional library's class with no import: if not loaded, it has no objects."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def integer(value: Any, name: str, minimum: int | None = None) -> int:
    """Return `value` as an int. Booleans, whole floats and masked numbers are refused."""
    try:
        number = None if isinstance(value, (bool, np.bool_)) else operator.index(value)
    except TypeError:
        number = None
    if number is None or getattr(value, "mask", False):
        raise TypeError(f"{name} must be an integer; got {value!r}")
    if minimum is not None and number < minimum:
        raise ValueError(f"{name} must be at least {minimum}; got {number}")
    return number


def real(value: Any, name: str) -> float:
    """Return `value` as a finite float."""
    if isinstance(value, (bool, np.timedelta64)) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number; got {value!r}")
    with contextlib.suppress(OverflowError):
        if math.isfinite(value):
            return float(value)
    raise ValueError(f"{name} must be finite as a float; got {value!r}")


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False; got {value!r}")
    return bool(value)


def choice(value: Any, name: str, choices: Sequence[_Choice]) -> _Choice:
    if isinstance(value, str) and value in choices:
        return choices[choices.index(value)]
    raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")


def worker_count(workers: Any) -> int:
    """Read `workers` as scipy.fft does: a negative count goes back from the usable CPUs."""
    if workers is None:
        return 1
    count = workers if type(workers) is int else integer(workers, "workers")
    if count > 0:
        return count
    n_cpus = os.cpu_count() or 1
    if not -n_cpus <= count < 0:
        raise ValueError(
            f"workers must be positive, or from -1 (all CPUs) to -{n_cpus}; got {count}"
        )
    return max(limits.cpu_count() + 1 + count, 1)


def settings(
    levels: Any, scheme: Any, mode: Any, nan_policy: Any = "propagate", workers: Any = 1
) -> Settings:
    """Check the options of a signal. The usable CPUs may change, so they are counted each time."""
    return _settings(levels, scheme, mode, nan_policy, worker_count(workers))


@remembered
def _settings(levels: Any, scheme: Any, mode: Any, nan_policy: Any, workers: int) -> Settings:
    if isinstance(scheme, str) and scheme in CURVE_SCHEMES and scheme not in SIGNAL_SCHEMES:
        raise ValueError(
            f"scheme={scheme!r} is for the points of a curve: use refine_curve, refine_curves or "
            f"refine_geometry. For a signal, use {', '.join(map(repr, SIGNAL_SCHEMES))}"
        )
    scheme = choice(scheme, "scheme", SIGNAL_SCHEMES)
    checked = Settings(
        levels=integer(levels, "levels", 0),
        scheme=scheme,
        mode=SCHEMES[scheme].default_mode if mode is None else choice(mode, "mode", MODES),
        nan_policy=choice(nan_policy, "nan_policy", NAN_POLICIES),
        workers=workers,
    )
    if nan_policy == "split" and (reason := unsplittable(checked.mode, "nan_policy='split'")):
        raise ValueError(reason)
    return checked


def curve_settings(levels: Any, scheme: Any, workers: Any = 1) -> Settings:
    return _curve_settings(levels, scheme, worker_count(workers))


@remembered
def _curve_settings(levels: Any, scheme: Any, workers: int) -> Settings:
    scheme = choice(scheme, "scheme", CURVE_SCHEMES)
    return Settings(integer(levels, "levels", 0), scheme, mode="odd", workers=workers)


def unsplittable(mode: Mode, subject: str) -> str | None:
    """Say why there can be no gaps in this mode, if so."""
    if mode != "valid":
        return None
    return (
        f"mode='valid' cannot be used with {subject}: a run between gaps would lose its ends "
        "and leave the grid"
    )


def axis(value: Any, ndim: int) -> int:
    """Return the axis as a number from 0."""
    number = value if type(value) is int else integer(value, "axis")
    if not -ndim <= number < ndim:
        raise ValueError(f"axis {number} is out of range for an array of {ndim} dimension(s)")
    return number % ndim


def axes(value: Any, ndim: int) -> tuple[int, ...]:
    if type(value) is int or not isinstance(value, (tuple, list)):
        return (axis(value, ndim),)
    checked = tuple(axis(each, ndim) for each in value)
    if len(set(checked)) < len(checked):
        raise ValueError(f"axis must not name an axis twice; got {value!r}")
    return checked


def array(value: Any, name: str, convert: Callable[[Any], Array] = np.asarray) -> Array:
    try:
        return convert(value)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array: {error}") from None


def result_dtype(x: Any, name: str) -> np.dtype[Any]:
    """Return the dtype that the samples `x` refine to, refusing what cannot be refined."""
    dtype = _RESULT_DTYPES.get(getattr(x.dtype, "char", ""))
    if dtype is None:
        raise TypeError(
            f"{name} must hold booleans, integers, or real or complex floats of at most double "
            f"precision; got dtype {x.dtype}"
        )
    if x.ndim == 0:
        raise ValueError(f"{name} must have at least one dimension; got a scalar")
    return dtype


def offsets(data: Array, n_points: int) -> Array:
    """Return the offsets that divide the points into curves, as indices."""
    if data.ndim != 1 or data.size == 0:
        raise ValueError(f"offsets must have shape (n_curves + 1,); got {data.shape}")
    if data.dtype.kind not in "iu":
        raise TypeError(f"offsets must be integers; got dtype {data.dtype}")
    if data[0] != 0:
        raise ValueError(f"offsets must start at 0; got offsets[0] = {data[0]}")
    falls = data[1:] < data[:-1]
    if np.count_nonzero(falls):  # on a few flags, much quicker than `any`
        i = falls.argmax() + 1
        raise ValueError(f"offsets must not decrease; got offsets[{i}] = {data[i]} < {data[i - 1]}")
    if data[-1] != n_points:
        raise ValueError(
            f"offsets must end at the number of points, {n_points}; "
            f"got offsets[{data.size - 1}] = {data[-1]}"
        )
    return data.astype(np.intp)


def closed(flags: Array, n_curves: int) -> Array:
    """Return one flag for each curve."""
    if flags.size and flags.dtype != bool:
        raise TypeError(f"closed must be None, True, False or one flag per curve; got {flags!r}")
    if flags.shape not in ((), (n_curves,)):
        raise ValueError(
            f"closed must be one flag, or one for each of {n_curves} curve(s); "
            f"got shape {flags.shape}"
        )
    return np.broadcast_to(flags.astype(bool), n_curves)


def corners(data: Array, n_points: int) -> Array:
    """Return the corners as a mask over the points."""
    if data.dtype == bool:
        if data.shape != (n_points,):
            raise ValueError(f"corners, as a mask, must have shape {(n_points,)}; got {data.shape}")
        return data
    if data.size and data.dtype.kind not in "iu":
        raise TypeError(f"corners must be vertex indices or a boolean mask; got dtype {data.dtype}")
    if data.ndim > 1:
        raise ValueError(f"corners must be one-dimensional; got shape {data.shape}")
    outside = (data >= n_points) | (data < -n_points)
    if np.count_nonzero(outside):
        i = outside.argmax()
        raise ValueError(f"corners[{i}] = {data.flat[i]} is out of range for {n_points} points")
    mask = np.zeros(n_points, bool)
    mask[data.astype(np.intp)] = True
    return mask
