"""Find the columns of dates and times of day, and convert them."""

import pandas as pd

from .hints import Hints
from .patterns import CLOCK, DATE, DATE_NAME, NUMBER, TIME_NAME, mostly, require

SERIAL_DATE = r"4\d{4}([.,]\d+)?"  # a spreadsheet's count of days, from 2009 to 2036
DAY_AND_MONTH = r"^(\d\d?)[-/.](\d\d?)[-/.]"  # in either order
FULL_YEAR = r"(?:^|[A-Za-z]|[^\d:]\d*\W)\d{4}"  # four digits that are no fraction of a second
ZONE = r":\d\d(?:\.\d+)? ?(?:Z|UTC|[+-]\d)"


def time_columns(cells: pd.DataFrame, hints: Hints) -> list[str]:
    """Name the column of dates or the clock, or both if they lie side by side."""
    parts = cells.filter(regex=r"(?i)^(year|month|day|hour|minute)$").columns
    if len(parts) > 1:
        raise ValueError(f"its date is split into {', '.join(parts)}; join them, or use --no-index")

    is_clock = mostly(cells, CLOCK)
    varies = cells.nunique() >= min(len(cells), 2)
    is_date = mostly(cells, DATE) & varies
    if not is_date.any():
        is_date = may_be_dates(cells, hints) & ~is_clock
    if not is_date.any() and hints.date_format:
        is_date.iloc[0] = True
    if not is_date.any() or cells.shape[1] == 1:
        return [*cells.columns[is_clock][:1]]

    column = is_date.argmax()
    beside = is_clock.iloc[max(column - 1, 0) : column + 2]
    return [cells.columns[column], *beside.index[beside][:1]]


def may_be_dates(cells: pd.DataFrame, hints: Hints) -> pd.Series:
    """Mark the columns that may be dates in some other form. They must not pass for channels."""
    is_number = mostly(cells, NUMBER)
    never_falls = (cells >= cells.shift()).iloc[1:].all()
    is_date = (mostly(cells, SERIAL_DATE) & never_falls) | cells.columns.str.match(DATE_NAME)
    if hints.index:  # which reads numbers as positions
        is_date &= ~is_number
    return is_date | (cells.columns.str.match(TIME_NAME) & ~is_number)


def convert(cells: pd.DataFrame, hints: Hints) -> pd.Series:
    """Return the times in one column, or in a column of dates and one of times of day."""
    text = cells.iloc[:, 0].str.cat(cells.iloc[:, 1:], sep=" ")
    if hints.date_format:
        return timestamps(text, hints.date_format, dayfirst=False)
    if mostly(cells, CLOCK).all():
        return times_of_day(text)
    return timestamps(text, "mixed", starts_with_day(text, hints.dayfirst))


def times_of_day(text: pd.Series) -> pd.Series:
    clock = text.str.replace(",", ".").str.replace(r"^(\d+:\d+)$", r"\1:00", regex=True)
    has_am_or_pm = text.str.contains("(?i)m").any()
    if has_am_or_pm:
        clock = pd.to_datetime(clock, format="mixed", errors="coerce").dt.time.astype(str)
    spans = pd.to_timedelta(clock, errors="coerce")
    require(spans >= spans.cummax(), text, "is not a time after those above; add the date")
    return spans


def starts_with_day(text: pd.Series, dayfirst: bool | None) -> bool:
    """Tell whether the day comes before the month, and refuse dates that leave their order open."""
    fields = text.str.extract(DAY_AND_MONTH).dropna().astype(int)
    first = fields[0]
    second = fields[1]
    is_month_first = (second > 12).any()

    # 24-03-01 may start with its year, unless the user or a day after the 12th says otherwise.
    is_clear = text.str.fullmatch(DATE) & text.str.contains(FULL_YEAR)
    if dayfirst is not None or is_month_first:
        is_clear |= text.index.isin(fields.index)
    advice = "pass --date-format, --index if it counts days, or --no-index"
    require(is_clear, text, f"is an unclear date; {advice}")
    if fields.empty:
        return False

    if dayfirst is None:
        has_dots = text.str.match(r"\d\d?\.").all()  # nobody writes the month first with dots
        dayfirst = bool((first > 12).any() or has_dots)
        if not (dayfirst or is_month_first):
            complaint = "may start with the day or the month; pass --dayfirst or --no-dayfirst"
            require(first == second, text[fields.index], complaint)
    month = second if dayfirst else first
    require(month <= 12, text[fields.index], "has its day and its month in the other order")
    return dayfirst


def timestamps(text: pd.Series, form: str, dayfirst: bool) -> pd.Series:
    is_zoned = bool(text.str.contains(ZONE).all())
    stamps = pd.to_datetime(text, format=form, dayfirst=dayfirst, utc=is_zoned, errors="coerce")
    require(stamps.notna(), text, "is not a date; check it, or --date-format")
    return stamps
