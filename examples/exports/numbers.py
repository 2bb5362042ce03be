"""Convert cells to numbers, whose decimal mark may be a point or a comma."""

import pandas as pd

from .patterns import ACCOUNTANTS_NEGATIVE, MISSING, NUMBER, require


def convert(cells: pd.DataFrame, decimal: str | None, points_may_group: bool) -> pd.DataFrame:
    """Return floats, with NaN for an empty cell. The whole table has one decimal mark."""
    text = pd.concat([column for _, column in cells.items()])
    is_missing = text.str.fullmatch(MISSING)
    advice = "is not a number; write a negative one with a minus in front"
    require(~text.str.fullmatch(ACCOUNTANTS_NEGATIVE), text, advice)
    require(is_missing | text.str.fullmatch(NUMBER), text, "is not a number")

    fits = {mark: is_missing | text.str.fullmatch(number_with(mark)) for mark in ".,"}
    if decimal is None:
        decimal = max(fits, key=lambda mark: fits[mark].sum())
        if fits["."].all() and fits[","].all():
            is_ambiguous = text.str.contains("[.,]" if points_may_group else ",")
            require(~is_ambiguous, text, "may have a decimal mark; pass --decimal=, or --decimal=.")
    require(fits[decimal], text, f"is not a number with the decimal mark {decimal!r}")

    ungrouped = text.mask(is_missing, "nan").str.replace(rf"[^\w{decimal}+-]", "", regex=True)
    values = ungrouped.str.replace(",", ".").to_numpy(object).astype(float)
    return pd.DataFrame(values.reshape(-1, len(cells)).T, cells.index, cells.columns)


def number_with(decimal: str) -> str:
    """Return the pattern of a number with this decimal mark. The other may part its thousands."""
    other = "," if decimal == "." else "."
    whole = rf"\d*|[1-9]\d?\d?(?:[{other}' ]\d\d\d)+"
    return rf"(?i)[+-]?(?:inf.*|(?:{whole})(?:[{decimal}]\d*)?(?:e.*)?)"
