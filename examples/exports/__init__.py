"""Read a table of samples, as spreadsheets and data loggers export it.

`cells` cuts the file into cells of text, and `layout` finds the samples and their names among
them. `dates` and `numbers` then convert the columns. What is ambiguous is refused by its line.
"""

import re
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from . import cells, dates, layout, numbers
from .hints import Hints
from .patterns import NUMBER, POSITION_NAME, TIME_NAME, mostly, require

__all__ = ["Export", "Hints", "read"]

DOTTED_DATE = r"\d\d?\.\d\d?\.\d+"  # which could pass for a number in groups of digits
ROW_NUMBER_NAME = r"(?i)column 1|id|index|unnamed.*"
# A column with no telling name holds positions if it moves one way for this many steps.
STEADY_STEPS = 9


class Export(NamedTuple):
    table: pd.DataFrame  # a column for each channel, indexed by times or positions if it has any
    places: pd.Index  # the number of each row in the file; its name is "line" or "row"
    notes: dict[str, str]  # what the user should know of the reading, by topic


def read(path: Path, hints: Hints) -> Export:
    text = cells.decode(path.read_bytes())
    samples = layout.find_samples(cells.split(text, hints.decimal), hints.header)
    body = samples.body
    time_columns = [] if hints.index is False else dates.time_columns(body, hints)

    is_channel = mostly(body, NUMBER) & ~mostly(body, DOTTED_DATE)
    is_channel &= ~body.columns.isin(time_columns)
    if not is_channel.any():
        raise ValueError("it holds no column of numbers")
    # Where semicolons part the cells, 1.234 may well be more than a thousand.
    table = numbers.convert(body.loc[:, is_channel], hints.decimal, points_may_group=";" in text)

    if time_columns:
        index_columns = time_columns
        table.index = pd.Index(dates.convert(body[time_columns], hints))
        table = without_row_numbers(table)
    elif name := position_column(table, hints.index):
        index_columns = [name]
        require_order(table[name], body[name])
        table = without_row_numbers(table.set_index(name))
    else:
        index_columns = []
        table = table.reset_index(drop=True)

    left_out = [*body.columns.drop([*index_columns, *table.columns]), *samples.empty_columns]
    notes = {
        "read": f"lines {body.index[0]} to {body.index[-1]}",
        "units": ", ".join(samples.units),
        "left out": ", ".join(left_out),
    }
    return Export(table, body.index.rename("line"), notes)


def position_column(table: pd.DataFrame, is_wanted: bool | None) -> str | None:
    """Name the column of numbers that is to be the index, if there is one."""
    if table.shape[1] == 1:
        if is_wanted:
            raise ValueError("--index needs a column of times or positions, and one of numbers")
        return None
    named_as_times = [name for name in table.columns if re.match(TIME_NAME, name)]
    name = named_as_times[0] if named_as_times else table.columns[0]
    if is_wanted is None:
        is_wanted = bool(re.match(POSITION_NAME, name)) or is_steady(table[name])
    return name if is_wanted else None


def is_steady(column: pd.Series) -> bool:
    """Tell whether a column rises or falls too steadily for chance."""
    steps = column.diff().iloc[1:]
    moves_one_way = (steps > 0).all() or (steps < 0).all()
    is_even = len(steps) >= 2 and steps.round(9).nunique() == 1
    return moves_one_way and (is_even or len(steps) >= STEADY_STEPS)


def require_order(positions: pd.Series, text: pd.Series) -> None:
    rises = positions.iloc[0] < positions.iloc[-1]
    furthest = positions.cummax() if rises else positions.cummin()
    require(positions == furthest, text, "is not a position in order; pass --no-index")


def without_row_numbers(table: pd.DataFrame) -> pd.DataFrame:
    """Drop a first column that only counts the rows, such as pandas writes."""
    first = table.iloc[:, 0]
    counts_rows = re.fullmatch(ROW_NUMBER_NAME, first.name) and first.is_monotonic_increasing
    return table.iloc[:, 1:] if counts_rows and table.shape[1] > 1 else table
