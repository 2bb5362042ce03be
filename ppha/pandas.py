"""Importing this module gives every Series and DataFrame a ``.ppha`` accessor."""

import math
from typing import Any, Literal

import pandas as pd

from ._labels import refinement, reindexing, tables
from ._types import Mode, NanPolicy, Scheme

__all__: list[str] = []


@pd.api.extensions.register_series_accessor("ppha")
@pd.api.extensions.register_dataframe_accessor("ppha")
class _Accessor:
    """`ppha.refine` and `ppha.interp` along the index, with the labels, names and attributes."""

    def __init__(self, data: Any) -> None:
        self._data = data

    def refine(
        self,
        levels: int = 1,
        *,
        scheme: Scheme = "ppha",
        mode: Mode | None = None,
        nan_policy: NanPolicy = "propagate",
        workers: int | None = 1,
    ) -> Any:
        """Refine the rows, whose index must be evenly spaced.

        Parameters
        ----------
        levels, scheme, mode, nan_policy, workers
            As for `ppha.refine`.

        Returns
        -------
        Series or DataFrame
            Its index is float64, or times in a unit that is fine enough to hold them.

        Examples
        --------
        >>> import pandas as pd
        >>> import ppha.pandas
        >>> pd.Series([0, 4, 8], index=[10, 20, 30]).ppha.refine().to_dict()
        {7.5: -1.0, 12.5: 1.0, 17.5: 3.0, 22.5: 5.0, 27.5: 7.0, 32.5: 9.0}
        """
        options = {"scheme": scheme, "mode": mode, "nan_policy": nan_policy, "workers": workers}
        change = refinement.Refinement(self._data.index, "the index", levels, **options)
        return tables.changed(self._data, change)

    def interp(
        self,
        index: Any = None,
        *,
        left: complex | None = math.nan,
        right: complex | None = math.nan,
        period: Any = None,
        monotone: bool = False,
        nan_policy: NanPolicy | Literal["omit"] | None = None,
        max_gap: Any = None,
        extrapolate: bool = False,
        workers: int | None = 1,
    ) -> Any:
        """Interpolate the rows at new labels, or fill their gaps.

        Parameters
        ----------
        index : array_like or frequency, optional
            The new labels or, for times, a frequency such as ``"5min"``. By default the gaps are
            filled at the present labels. Those may be uneven and in any order; in
            order, a repeated label is a jump.
        left, right : number or None, default NaN
            The value below the least label, and above the greatest. None holds the sample there.
        period, max_gap : number, duration or str, optional
            As for `ppha.interp`. A duration may be written as a frequency, such as ``"2h"``.
        nan_policy : {"propagate", "raise", "split", "omit"}, optional
            As for `ppha.interp`. The default is ``"omit"`` with no `index`, else ``"propagate"``.
        monotone, extrapolate, workers
            As for `ppha.interp`.

        Returns
        -------
        Series or DataFrame

        Examples
        --------
        >>> import pandas as pd
        >>> import ppha.pandas
        >>> flow = pd.Series([0, 3, 6], pd.date_range("2024-01-01", periods=3, freq="h"))
        >>> flow.ppha.interp("30min").tolist()
        [0.0, 1.5, 3.0, 4.5, 6.0]
        >>> pd.Series([1, None, 3, None]).ppha.interp().tolist()
        [1.0, 2.0, 3.0, nan]
        """
        options: dict[str, Any] = {"left": left, "right": right, "workers": workers}
        options |= {"period": period, "max_gap": max_gap, "extrapolate": extrapolate}
        options |= {"monotone": monotone, "nan_policy": nan_policy}
        change = reindexing.Reindexing(self._data.index, index, "the index", **options)
        return tables.changed(self._data, change)
