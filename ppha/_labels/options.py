"""The options of the accessors' `interp`."""

import math
from typing import Any, NamedTuple


class Options(NamedTuple):
    """The options of `ppha.interp`. An end that `is math.nan` was not given."""

    method: Any = "cubic"
    left: Any = math.nan
    right: Any = math.nan
    period: Any = None
    monotone: Any = False
    nan_policy: Any = "propagate"
    max_gap: Any = None
    tolerance: Any = None
    extrapolate: Any = False
    bounds_error: Any = False
    workers: Any = 1

    @property
    def has_end_values(self) -> bool:
        """Whether a number is to stand beyond an end."""
        ends = self.left, self.right
        return not all(end is None or (isinstance(end, float) and math.isnan(end)) for end in ends)

    def without_end_values(self) -> "Options":
        left = None if self.left is None else math.nan
        right = None if self.right is None else math.nan
        return self._replace(left=left, right=right)

    def as_keywords(self) -> dict[str, Any]:
        """Return the arguments for `ppha.interp`, which refuses end values if it extrapolates."""
        keywords = self._asdict()
        if self.extrapolate:
            for end in ("left", "right"):
                keywords[end] = None if keywords[end] is math.nan else 0
        return keywords
