"""Importing this module gives every Series and DataFrame a ``.ppha`` accessor."""

import math
from typing import Any, Literal

import pandas as pd

from ._base.types import Mode, NanPolicy, Scheme
from ._interp.evaluation import Extrapolation, Method
from ._labels import reindexing, tables
from ._labels.options import Options
from ._labels.refinement import Refinement

__all__: list[str] = []


@pd.api.extensions.register_series_accessor("ppha")
@pd.api.extensions.register_dataframe_accessor("ppha")
class _Accessor:
    """`ppha.refine` and `ppha.interp` along the index. Names, zone and attributes are kept."""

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
        """Subdivide the rows, whose labels must be evenly spaced.

        Each level doubles the number of rows. Under the default scheme the new rows lie between
        the old ones, and the curve does not pass through the samples.

        Parameters
        ----------
        levels : int, default 1
            How many times to subdivide.
        scheme, mode, nan_policy, workers
            These have the meanings that they have in `ppha.refine`.

        Returns
        -------
        Series or DataFrame
            The new labels are float64, or times in a unit that is fine enough to hold them. A
            column of text takes the value of the nearest old row.

        See Also
        --------
        ppha.refine : The same for an array.
        Series.ppha.interp : Takes uneven labels, and passes through the samples.

        References
        ----------
        .. [1] S. Amat, K. Dadourian and J. Liandrat, "On a C²-nonlinear subdivision scheme
           avoiding Gibbs oscillations", https://arxiv.org/abs/0812.2562.

        Examples
        --------
        >>> import pandas as pd
        >>> import ppha.pandas
        >>> pd.Series([0, 4, 8], index=[10, 20, 30]).ppha.refine().to_dict()
        {7.5: -1.0, 12.5: 1.0, 17.5: 3.0, 22.5: 5.0, 27.5: 7.0, 32.5: 9.0}
        """
        options = {"scheme": scheme, "mode": mode, "nan_policy": nan_policy, "workers": workers}
        change = Refinement(self._data.index, "the index", levels, **options)
        return tables.changed(self._data, change)

    def interp(
        self,
        index: Any = None,
        *,
        method: Method = "cubic",
        left: Any = math.nan,
        right: Any = math.nan,
        period: Any = None,
        monotone: bool = False,
        nan_policy: NanPolicy | Literal["omit"] | None = None,
        max_gap: Any = None,
        extrapolate: Extrapolation = False,
        bounds_error: bool = False,
        workers: int | None = 1,
    ) -> Any:
        """Interpolate the rows at new labels, or fill their gaps.

        The present labels may be uneven, and in any order. If they rise or fall, a label may be
        repeated, which marks a jump.

        Parameters
        ----------
        index : array_like or frequency, optional
            The new labels. For times it may be a frequency such as ``"5min"``. If it is not given,
            the labels stay and the missing values are filled.
        method : {"cubic", "linear", "nearest", "previous", "next"}, default "cubic"
            The first two join numbers by a curve or by straight lines, and give text the value of
            the nearest row. The other three copy the value of one row, in a column of any dtype.
        left, right : number, None, sequence or mapping, default NaN
            The value below the least label, and above the greatest. None holds the sample at that
            end. A DataFrame also takes one for each column, in order or by name.
        period, max_gap : number, duration or str, optional
            These have the meanings that they have in `ppha.interp`. A duration may be a pandas
            offset, or text such as ``"2h"`` or ``"PT2H"``.
        nan_policy : {"propagate", "raise", "split", "omit"}, optional
            What a missing value does, as in `ppha.interp`. The default is ``"omit"`` when filling
            gaps, and ``"propagate"`` otherwise.
        monotone, extrapolate, bounds_error, workers
            These have the meanings that they have in `ppha.interp`.

        Returns
        -------
        Series or DataFrame
            It has a row for each new label.

        See Also
        --------
        ppha.interp : The same for an array.
        Series.ppha.refine : Subdivides evenly spaced rows by the paper's scheme.

        Examples
        --------
        >>> import pandas as pd
        >>> import ppha.pandas
        >>> flow = pd.Series([0, 3, 6], pd.date_range("2024-01-01", periods=3, freq="h"))
        >>> flow.ppha.interp("30min").tolist()
        [0.0, 1.5, 3.0, 4.5, 6.0]

        With no new labels, the gaps between samples are filled:

        >>> pd.Series([1, None, 3, None]).ppha.interp().tolist()
        [1.0, 2.0, 3.0, nan]
        >>> pd.Series(["on", None, "off", None]).ppha.interp(method="previous", right=None).tolist()
        ['on', 'on', 'off', 'off']
        """
        options = Options(
            method=method,
            left=left,
            right=right,
            period=period,
            monotone=monotone,
            nan_policy=nan_policy,
            max_gap=max_gap,
            extrapolate=extrapolate,
            bounds_error=bounds_error,
            workers=workers,
        )
        change = reindexing.Reindexing(self._data.index, index, "the index", options)
        change.require_inside(self._data.index, "the index")
        return tables.changed(self._data, change)
