"""Check the options that `interp`, `Interpolator` and `resize` share."""

from typing import Any, get_args

from .._base import checks
from .evaluation import Extrapolation, Method, Options

_METHODS: tuple[Method, ...] = get_args(Method)
_NAN_POLICIES = (*checks.NAN_POLICIES, "omit")


@checks.remembered
def checked_options(
    method: Any, monotone: Any, nan_policy: Any, extrapolate: Any, workers: int
) -> Options:
    return Options(
        method=checks.choice(method, "method", _METHODS),
        monotone=checks.flag(monotone, "monotone"),
        nan_policy=checks.choice(nan_policy, "nan_policy", _NAN_POLICIES),
        extrapolate=_extrapolation(extrapolate),
        workers=workers,
    )


def _extrapolation(value: Any) -> Extrapolation:
    if isinstance(value, str) and value == "tangent":
        return "tangent"
    try:
        return checks.flag(value, "extrapolate")
    except TypeError:
        raise TypeError(f"extrapolate must be True or False, or 'tangent'; got {value!r}") from None


def refuse_extrapolation_with(
    options: Options, left: Any, right: Any, period: Any, bounds_error: bool
) -> None:
    """Refuse a second answer to the question of what lies beyond the ends."""
    subject = f"extrapolate={options.extrapolate!r}"
    if left is not None or right is not None or period is not None:
        raise ValueError(f"{subject} cannot be used with left, right or period")
    if bounds_error:
        raise ValueError(f"{subject} cannot be used with bounds_error=True")


def require_steps(options: Options) -> None:
    """Refuse `tolerance` where a result comes from more than one sample."""
    if options.method in ("cubic", "linear"):
        raise ValueError(
            "tolerance needs method='nearest', 'previous' or 'next', which take one sample; got "
            f"method={options.method!r}. To leave out long intervals, use max_gap"
        )
