"""What cells look like, and how to test a table of cells. Its index is their line numbers."""

import re
from collections.abc import Iterable

import pandas as pd

# Digits with any marks between them. `numbers` decides which mark is the decimal one.
NUMBER = r"(?i)[+-]?(?:(?:\d[\d.,' ]*|[.,]\d+)(?:e[+-]?\d+)?|inf|infinity)"
ACCOUNTANTS_NEGATIVE = r"\(\d[\d.,]*[.,]\d+\)|\d[\d.,]*-"  # (2.5) or 2.5-
MISSING = r"(?i)|-+|#?n/?a|nan|null|none"

MONTH = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
DATE = "|".join(
    [
        r"\d{1,4}[-/.]\d\d?[-/.]\d.*",  # 2024-03-01 or 1/3/24, and perhaps a time of day
        r"\d{4}-\d\d",  # 2024-03
        r"(?:19|20)\d\d[01]\d[0-3]\d",  # 20240301
        r".*[A-Za-z]{3}(?:.*\W)?[12]\d\d\d\b.*",  # 1 March 2024
        rf"\d\d?\W?{MONTH}\b.*",  # 1-Mar
        rf"{MONTH}\W\d.*",  # Mar-24
    ]
)
CLOCK = r"\d+:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[APap][Mm])?"

# How the names of columns start. A capital T is more often a temperature.
TIME_NAME = r"(t|(?i:time|timestamp|seconds))(?![A-Za-z])"
DATE_NAME = r"(?i)date|datum"
POSITION_NAME = rf"(?i){TIME_NAME}|(year|index|position|depth|distance)(?![a-z])"

_SYMBOL = r"[nuµμmcdhkMG]?(?:m|s|g|l|L|V|A|W|Wh|J|N|Pa|bar|Hz|K|mol|rad|S|Ω|[Oo]hm)"
_WORD = (
    r"(?i:(?:sec|second|min|minute|hr|hour|day|deg|degree|meter|metre|volt|amp|count|knot)s?"
    r"|h|ft|feet|in|mph|psi|rpm|ppm|ppb|db|px|pixels?|percent|utc|gmt|a\.?u\.?)"
)
_FACTOR = rf"(?:{_SYMBOL}|{_WORD}|(?:°|[Dd]eg ?)[CFNE]?|%)(?:\^?-?\d|[²³])?"
UNIT = "|".join(
    [
        rf"{_FACTOR}(?:[ /*·.]{_FACTOR})*",  # m3/s
        r"\[.*\]|\(.*\)",  # [anything]
        r"(?i:[ymdhs]{2,4}(?:[-/.: ][ymdhs]{2,4})+)",  # yyyy-mm-dd
        r"-+",  # no unit
    ]
)


def are_units(row: Iterable[str]) -> bool:
    """Tell whether a row above the samples gives their units, and not their names."""
    filled = [cell for cell in row if cell]
    is_unit = [bool(re.fullmatch(UNIT, cell)) for cell in filled]
    if not filled or (re.match(POSITION_NAME, filled[0]) and not is_unit[0]):
        return False  # as "t,h" does not
    return 2 * sum(is_unit) >= len(filled)


def matches(cells: pd.DataFrame, pattern: str) -> pd.DataFrame:
    return cells.apply(lambda column: column.str.fullmatch(pattern)).astype(bool)


def mostly(cells: pd.DataFrame, pattern: str) -> pd.Series:
    """Tell for each column whether at least half of what it holds has this pattern."""
    n_matches = matches(cells, pattern).sum()
    n_present = (~matches(cells, MISSING)).sum()
    return (n_matches > 0) & (2 * n_matches >= n_present)


def require(is_good: pd.Series, text: pd.Series, complaint: str) -> None:
    """Refuse the first cell that is not good, by its line. Both series have the same rows."""
    if not is_good.all():
        row = is_good.to_numpy().argmin()
        raise ValueError(f"line {text.index[row]}: {text.iloc[row]!r} {complaint}")
