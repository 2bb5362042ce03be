"""Importing this module gives every Series and DataFrame a ``.ppha`` accessor."""

import math
from typing import Any, Literal

import pandas as pd

from ._base.types import Mode, NanPolicy, Scheme
from ._interp.evaluation import Extrapolation, Method
from ._labels import smooth_tables, smoothing, tables
from ._labels.long_tables import LongTable
from ._labels.options import Options
from ._labels.refinement import Refinement
from ._labels.reindexing import Reindexing
from ._labels.track_reindexing import TrackReindexing

__all__: list[str] = []


@pd.api.extensions.register_series_accessor("ppha")
@pd.api.extensions.register_dataframe_accessor("ppha")
class _Accessor:
    """`refine`, `interp` and `smooth` along the index. Names, zone and attributes are kept."""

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

        Notes
        -----
        Labels count as even if they are off by less than a twentieth of their step, and only by
        rounding. Integers must be exact. Floats may be off by four roundings of the largest label.
        Times may be off by one tick of their unit, if the step is not a whole number of ticks.

        New times keep the old unit if it holds them exactly, and otherwise take the coarsest finer
        unit that does. If none does, they are rounded to the finest that can reach their dates.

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
        by: Any = None,
        on: Any = None,
        method: Method = "cubic",
        left: Any = math.nan,
        right: Any = math.nan,
        period: Any = None,
        monotone: bool = False,
        nan_policy: NanPolicy | Literal["omit"] | None = None,
        max_gap: Any = None,
        tolerance: Any = None,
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
        by : name, array or list of them, optional
            The keys that divide a long table into tracks: columns, levels of the index, or arrays
            with a value for each row. Each track is interpolated on its own. A missing key counts
            as a key, as in ``groupby(dropna=False)``. With `by`, cftime dates take no frequency.
        on : name or array, optional
            The column or level that holds the labels. By default it is the index, or the one level
            of it that is not in `by`.
        method : {"cubic", "linear", "nearest", "previous", "next"}, default "cubic"
            The first two join numbers by a curve or by straight lines, and give text the value of
            the nearest row. The other three copy the value of one row, in a column of any dtype.
        left, right : number, None, sequence or mapping, default NaN
            The value below the least label, and above the greatest. None holds the sample at that
            end. A DataFrame also takes one for each column, as a sequence, or by name in a
            dict or a Series. A column that is not named gets NaN.
        period, max_gap, tolerance : number, duration or str, optional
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
            It has a row for each new label. With `by`, the tracks follow each other in the order of
            their keys. Each gets all the new labels, or those of a frequency that lie in its own
            range. Keys and labels stay columns if they were columns, and otherwise form the index.
            Filling gaps keeps the rows and the index as they are.

        See Also
        --------
        ppha.interp : The same for an array.
        Series.ppha.refine : Subdivides evenly spaced rows by the paper's scheme.

        Notes
        -----
        A new label that misses an end by rounding alone counts as that end. It may be off by as
        much as `refine` allows for floats, so the labels 0, 0.1, 0.2 and 0.3 have a value at
        ``6 * 0.05``. Between the ends, ``"previous"`` and ``"next"`` compare labels exactly.

        A date such as 01/04/2024 is read with the month first, as pandas reads it, unless another
        of the dates can only have its day first. Then all are read with the day first. Dates that
        fit neither order are refused. Write 2024-04-01 to leave no doubt.

        When gaps are filled, an infinite value stays, but no gap is filled from it. The cubic and
        straight lines then leave a column as it is if it has integers beyond 2**53, which float64
        would round. A number as `left` or `right` applies to numbers only, and turns integers into
        floats. The stepwise methods refuse it for integers beyond 2**53.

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

        A long table holds many tracks:

        >>> table = pd.DataFrame({"car": list("abab"), "t": [0, 0, 2, 4], "km": [0, 0, 6, 4]})
        >>> table.ppha.interp([1, 2], by="car", on="t")
          car  t   km
        0   a  1  3.0
        1   a  2  6.0
        2   b  1  1.0
        3   b  2  2.0
        """
        options = Options(
            method=method,
            left=left,
            right=right,
            period=period,
            monotone=monotone,
            nan_policy=nan_policy,
            max_gap=max_gap,
            tolerance=tolerance,
            extrapolate=extrapolate,
            bounds_error=bounds_error,
            workers=workers,
        )
        if by is None and on is None:
            change = Reindexing(self._data.index, index, "the index", options)
            change.require_inside(self._data.index, "the index")
            return tables.changed(self._data, change)
        return _interp_long_table(LongTable(self._data, by, on), index, options)

    def smooth(
        self,
        *,
        by: Any = None,
        on: Any = None,
        noise: Any = "auto",
        nu: int = 0,
        jumps: bool = True,
        robust: bool = False,
        vector: bool = False,
        period: Any = None,
        full: bool = False,
        workers: int | None = 1,
    ) -> Any:
        """Take the noise out of each column of numbers, and keep its jumps sharp.

        The labels may be uneven, repeated and in any order. Text, times and booleans pass through.

        Parameters
        ----------
        by, on : optional
            The keys of a long table's tracks, and where its labels are, as for `interp`. Each track
            is smoothed on its own.
        noise : "auto", number, array_like or mapping, default "auto"
            The standard deviation of the error: one figure, or one for each row. A mapping gives
            either by column, and so does a DataFrame, or a Series indexed by the columns. The noise
            of a column that it does not name is estimated.
        nu : {0, 1, 2}, default 0
            The order of the derivative to return. For times it is per second.
        vector : bool, default False
            Take the columns of numbers as the coordinates of one point, and smooth them together.
        period : number, duration or str, optional
            The period of the labels, as for `interp`.
        jumps, robust, full, workers
            These have the meanings that they have in `ppha.smooth`.

        Returns
        -------
        Series or DataFrame
            It has the rows, the index and the columns of the data, in their order.
        Smoothed
            With `full`, the record of `ppha.smooth`. Its ``values``, ``first`` and ``second`` are
            such tables. ``breaks`` and ``outliers`` have the smoothed columns alone. ``noise`` has
            a figure for each of them, and with `by` a row for each track.

        See Also
        --------
        ppha.smooth : The same for an array.
        Series.ppha.interp : Values between the samples.

        Examples
        --------
        >>> import numpy as np
        >>> import pandas as pd
        >>> import ppha.pandas
        >>> log = pd.DataFrame({"car": list("ab") * 100, "t": np.arange(200.0)})
        >>> log["m"] = log.t * np.tile([10, 30], 100) + np.random.default_rng(0).normal(size=200)
        >>> speeds = log.ppha.smooth(by="car", on="t", nu=1)
        >>> speeds.groupby("car")["m"].mean().round().to_dict()
        {'a': 10.0, 'b': 30.0}
        """
        options = smoothing.Options(noise, nu, jumps, robust, vector, period, full, workers)
        return smooth_tables.smoothed(LongTable(self._data, by, on), options)


def _interp_long_table(table: LongTable, new: Any, options: Options) -> Any:
    if table.tracks is None:
        change = Reindexing(table.labels, new, table.name, options)
    else:
        change = TrackReindexing(table.labels, new, table.name, options, table.tracks)
    change.require_inside(table.labels, table.name)
    values = tables.changed(table.values, change)
    if change.keeps_labels:
        return table.with_same_rows(values)
    return table.with_new_rows(values, getattr(change, "sizes", None))
