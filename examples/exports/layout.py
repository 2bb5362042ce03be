"""Find the samples among a file's cells: below the titles and the header, above the footnotes."""

import re
from typing import NamedTuple

import pandas as pd

from . import patterns
from .patterns import CLOCK, DATE, MISSING, NUMBER, are_units, matches, mostly

SUMMARY = r"(?i)(total|sum|mean|average)\b"
NO_TITLE = r"(?i)nan|n/a|[+-]?inf(?:inity)?|#\S+"  # cells that stand where a number should
FIRST_NAMES = (patterns.POSITION_NAME, patterns.DATE_NAME, r"(?i)(x|lon|lat)(?![a-z])")


class Samples(NamedTuple):
    body: pd.DataFrame  # cells of text, under the names of their columns
    units: list[str]  # if a row gives them
    empty_columns: list[str]  # which have a name, and nothing under it


def find_samples(cells: pd.DataFrame, has_header: bool | None) -> Samples:
    cells = cells.loc[:, (cells != "").any()]
    is_sample = sample_rows(cells)
    if has_header is None:
        has_header = has_header_of_numbers(cells)
    if has_header:
        is_sample.iloc[0] = False
    if not is_sample.any():
        raise ValueError("it holds no row of numbers")

    sample_lines = cells.index[is_sample]
    body = cells.loc[sample_lines[0] : sample_lines[-1]]
    is_used = (body != "").any()
    body = body.loc[:, is_used]
    if body.shape[1] > 1:  # in a single column, an empty line is an empty cell
        body = body[(body != "").any(axis=1)]

    above = cells.loc[: sample_lines[0] - 1]
    names_line = find_names(above.loc[:, is_used])
    if names_line is None:
        names = [f"column {i + 1}" for i in body.columns]
        return Samples(body.set_axis(names, axis=1), units=[], empty_columns=[])

    names = above.loc[names_line]
    unit_rows = [row for _, row in above.loc[names_line + 1 :].iterrows() if are_units(row)]
    return Samples(
        body.set_axis(distinct(names[is_used]), axis=1),
        units=[unit for unit in unit_rows[0] if unit] if unit_rows else [],
        empty_columns=[name for name in names[~is_used] if name],
    )


def sample_rows(cells: pd.DataFrame) -> pd.Series:
    """Tell for each row whether it looks like a sample."""
    first = cells.iloc[:, 0]
    has_number = matches(cells, f"{NUMBER}|{patterns.ACCOUNTANTS_NEGATIVE}").any(axis=1)
    starts_with_date = first.str.match(r"\d") & ((cells != "").sum(axis=1) > 1)
    is_sample = (has_number | starts_with_date) & ~first.str.match(SUMMARY)
    # If samples start with a number or a time, a row such as "Gauge;7" is none.
    if mostly(first[is_sample].to_frame(), f"{NUMBER}|{DATE}|{CLOCK}").iloc[0]:
        is_sample &= first.str.contains(r"\d") | first.str.fullmatch(MISSING)
    return is_sample | first.str.fullmatch(NO_TITLE)


def has_header_of_numbers(cells: pd.DataFrame) -> bool:
    """Recognise the 0, 1, 2 that pandas writes above columns without names."""
    top = cells.iloc[0].tolist()
    if len(top) > 1 and top == [str(i) for i in range(len(top))]:
        raise ValueError(f"{','.join(top)} may be names or a sample; pass --header or --no-header")
    return top[:2] == ["", "0"]


def find_names(above: pd.DataFrame) -> int | None:
    """Return the line that names the columns, among the rows above the samples."""
    is_filled = above != ""
    # Only the first column may lack a name, as pandas' index does.
    candidates = above[is_filled.iloc[:, 1:].all(axis=1) & is_filled.any(axis=1)]
    lines = [
        line
        for line, row in candidates.iterrows()
        if not (are_units(row) and line - 1 in candidates.index)
    ]
    for line in reversed(lines):
        if any(re.match(name, candidates.loc[line].iloc[0]) for name in FIRST_NAMES):
            return line
    return lines[-1] if lines else None


def distinct(names: pd.Series) -> pd.Series:
    """Replace each missing or repeated name by one made of its column's number."""
    stand_ins = [f"unnamed {i + 1}" for i in names.index]
    return names.mask(names.duplicated() | (names == ""), stand_ins).rename(None)
