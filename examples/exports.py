"""Read a table of samples, as spreadsheets and data loggers export it."""

import csv
import json
import re
from argparse import Namespace
from itertools import zip_longest
from pathlib import Path

import pandas as pd

NUMBER = r"(?i)[+-]?(?:(?:\d[\d.,' ]*|[.,]\d+)(?:e[+-]?\d+)?|inf|infinity)"
GROUPED = r"(?i)[+-]?(?:inf.*|(?:\d*|[1-9]\d?\d?(?:[%s' ]\d\d\d)+)(?:[%s]\d*)?(?:e.*)?)"
MISSING = r"(?i)|-+|#?n/?a|nan|null|none"
MONTH = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d.*|\d{4}-\d\d|(?:19|20)\d\d[01]\d[0-3]\d"
DATE += rf"|.*[A-Za-z]{{3}}(?:.*\W)?[12]\d\d\d\b.*|\d\d?\W?{MONTH}\b.*|{MONTH}\W\d.*"
CLOCK = r"\d+:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[APap][Mm])?"
TIME = r"(t|(?i:time|timestamp|seconds))(?![A-Za-z])"
POSITION = rf"(?i){TIME}|(year|index|position|depth|distance)(?![a-z])"


def read(path: Path, flags: Namespace) -> pd.DataFrame:
    """Return the numbers, indexed by times or positions. A flag that is None is inferred."""
    text = decode(path.read_bytes())
    cells = samples(split(text, flags.decimal), flags.header)
    used = [] if flags.index is False else time_columns(cells, flags)
    is_kept = mostly(cells, NUMBER) & ~mostly(cells, r"\d\d?\.\d\d?\.\d+")
    if not (is_kept := is_kept & ~cells.columns.isin(used)).any():
        raise ValueError("it holds no column of numbers")
    table = numbers(cells.loc[:, is_kept], flags.decimal, may_group_with_points=";" in text)
    at = table[next(filter(re.compile(TIME).match, table), table.columns[0])]
    if used:
        table.index = pd.Index(times(cells[used], flags.dayfirst, flags.date_format))
    elif table.shape[1] > 1 and (is_position(at) if flags.index is None else flags.index):
        in_order = at == (at.cummax() if at.iloc[0] < at.iloc[-1] else at.cummin())
        require(in_order, cells[at.name], "is not a position in order; pass --no-index")
        table, used = table.set_index(at.name), [at.name]
    elif flags.index:
        raise ValueError("--index needs a column of times or positions, and one of numbers")
    may_count_rows = used and re.fullmatch(r"(?i)column 1|id|index|unnamed.*", table.columns[0])
    if may_count_rows and table.shape[1] > 1 and table.iloc[:, 0].is_monotonic_increasing:
        table = table.iloc[:, 1:]
    table.attrs["read"] = f"lines {cells.index[0]} to {cells.index[-1]}"
    table.attrs["left out"] = ", ".join(cells.columns.drop([*used, *table]))
    return table if used else table.reset_index(drop=True)


def decode(raw: bytes) -> str:
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("it is a workbook or an archive; save the table as CSV")
    try:
        return raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:  # the wrong code page can garble a name, but no number
        return raw.decode("cp1252", "replace")


def split(text: str, decimal: str | None) -> pd.DataFrame:
    """Return the cells as trimmed text, by line. The last opening comment may be a header."""
    text = text.translate({0xA0: " ", 0x202F: " ", 0x2212: "-", 0x200B: None, 0x1A: None})
    text = re.sub(r"(?m)^#(?![A-Z]+[/!?]) *|^sep=.$", "# ", re.sub(r"\r+\n|\r", "\n", text))
    text = re.sub(r"\A((?:# .*\n)*)# ((?:[^\d\n]|\B\d)+\n *[-+.]?\d)", r"\1\2", text)
    every_line = re.sub(r"(?m)^# .*", "#", text).split("\n")
    lines = [line.strip(" ") for line in every_line if line.strip() and line != "#"]
    if not (tail := [line for line in lines if re.search(r"\d", line)][-100:]):
        raise ValueError("it holds no samples")

    def parse(lines: list[str], sep: str) -> list[list[str]]:
        return list(csv.reader(lines, delimiter=sep, skipinitialspace=True))

    n_unparted = {each: [*map(len, parse(tail, each))].count(1) for each in "\t;|, "}
    sep = next((each for each in n_unparted if 2 * n_unparted[each] < len(tail)), ";")
    rows = [line for line in lines if re.fullmatch(r"(?i)[+-]?\d+(,\d+)?(e[+-]?\d+)?", line)]
    if sep in ",;" and rows and lines[-len(rows) :] == rows and "," in "".join(rows):
        if not ((header := lines[: -len(rows)][-1:]) or decimal):
            raise ValueError("its commas may be decimal, or part two columns; pass --decimal")
        sep = "," if (decimal == "." if decimal else "," in header[0]) else ";"
    cells = pd.DataFrame(dict(enumerate(zip_longest(*parse(every_line, sep), fillvalue=""))))
    cells = cells.set_axis(cells.index + 1).apply(lambda column: column.str.strip())
    return cells[cells[0] != "#"]


def samples(cells: pd.DataFrame, header: bool | None) -> pd.DataFrame:
    """Return the rows between the titles and the footnotes, under the names in their header."""
    cells = cells.loc[:, (cells != "").any()]
    first, n_filled = cells.iloc[:, 0], (cells != "").sum(axis=1)
    is_sample = matches(cells, NUMBER).any(axis=1) | first.str.match(r"\d") & (n_filled > 1)
    is_sample &= ~first.str.match(r"(?i)(total|sum|mean|average)\b")
    if mostly(first[is_sample].to_frame(), f"{NUMBER}|{DATE}|{CLOCK}").iloc[0]:  # so not "Gauge;7"
        is_sample &= first.str.contains(r"\d") | first.str.fullmatch(MISSING)
    is_sample |= first.str.fullmatch(r"(?i)nan|n/a|[+-]?inf(?:inity)?|#\S+")  # no title is these
    top, counted = cells.iloc[0].tolist(), [str(i) for i in range(cells.shape[1])]
    if header is None and top == counted != ["0"]:  # as pandas names unnamed columns
        raise ValueError(f"{','.join(top)} may be names or a sample; pass --header or --no-header")
    is_sample.iloc[0] &= not (top[:2] == ["", "0"] if header is None else header)
    if not is_sample.any():
        raise ValueError("it holds no row of numbers")

    start, stop = is_sample.idxmax(), is_sample[::-1].idxmax()
    body = cells.loc[start:stop, (cells.loc[start:stop] != "").any()]
    above = cells.loc[: start - 1, body.columns]
    above = above[(above.iloc[:, 1:] != "").all(axis=1) & (n_filled[above.index] > 0)]
    if (is_named := above.iloc[:, 0].str.match(POSITION)).any():  # a row of units may follow
        above = above[is_named]
    names = above.iloc[-1] if len(above) else pd.Series("", body.columns)
    stand_ins = [f"{'unnamed' if len(above) else 'column'} {i + 1}" for i in body]
    body.columns = names.mask(names.duplicated() | (names == ""), stand_ins)
    # In a single column, an empty line is an empty cell.
    return body if body.shape[1] == 1 else body[n_filled[body.index] > 0]


def time_columns(cells: pd.DataFrame, flags: Namespace) -> list[str]:
    """Name the column of dates or the clock, or both if they lie side by side."""
    if len(parts := cells.filter(regex=r"(?i)^(year|month|day|hour|minute)$").columns) > 1:
        raise ValueError(f"its date is split into {', '.join(parts)}; join them, or use --no-index")
    is_clock, is_number, names = mostly(cells, CLOCK), mostly(cells, NUMBER), cells.columns.str
    is_date = mostly(cells, DATE) & (cells.nunique() >= min(len(cells), 2))
    if not is_date.any():  # what may be a date in another form must not pass for a channel
        is_serial = mostly(cells, r"4\d{4}([.,]\d+)?") & (cells >= cells.shift()).iloc[1:].all()
        is_date = (is_serial | names.match("(?i)date|datum")) & ~(is_number & bool(flags.index))
        is_date = (is_date | names.match(TIME) & ~is_number) & ~is_clock
        is_date.iloc[0] |= bool(flags.date_format) and not is_date.any()
    if not is_date.any() or cells.shape[1] == 1:
        return [*cells.columns[is_clock][:1]]
    beside = is_clock.iloc[max(is_date.argmax() - 1, 0) : is_date.argmax() + 2]
    return [is_date.idxmax(), *beside.index[beside][:1]]


def times(cells: pd.DataFrame, dayfirst: bool | None, form: str | None) -> pd.Series:
    text = cells.iloc[:, 0].str.cat(cells.iloc[:, 1:], sep=" ")
    if form is None and mostly(cells, CLOCK).all():
        clock = text.str.replace(",", ".").str.replace(r"^(\d+:\d+)$", r"\1:00", regex=True)
        if text.str.contains("(?i)m").any():
            clock = pd.to_datetime(clock, format="mixed", errors="coerce").dt.time.astype(str)
        spans = pd.to_timedelta(clock, errors="coerce")
        require(spans >= spans.cummax(), text, "is not a time after those above; add the date")
        return spans
    parts = text.str.extract(r"^(\d\d?)[-/.](\d\d?)[-/.]").dropna().astype(int)
    if form is None:
        has_year = text.str.fullmatch(DATE) & text.str.contains(r"(?:^|[A-Za-z]|[^\d:]\d*\W)\d{4}")
        ends_in_year = text.index.isin(parts.index) & (dayfirst is not None or parts[1].max() > 12)
        advice = "is an unclear date; pass --date-format, --index if it counts days, or --no-index"
        require(has_year | ends_in_year, text, advice)
        if dayfirst is None:
            dayfirst = bool((parts[0] > 12).any() or text.str.match(r"\d\d?\.").all())
            advice = "may start with the day or the month; pass --dayfirst or --no-dayfirst"
            require((parts[0] == parts[1]) | (dayfirst or (parts[1] > 12).any()), text, advice)
        require(parts[int(dayfirst)] <= 12, text, "has its day and its month in the other order")
    is_zoned = bool(text.str.contains(r":\d\d(?:\.\d+)? ?(?:Z|UTC|[+-]\d)").all())
    options = {"dayfirst": bool(dayfirst and len(parts)), "utc": is_zoned, "errors": "coerce"}
    stamps = pd.to_datetime(text, format=form or "mixed", **options)
    require(stamps.notna(), text, "is not a date; check it, or --date-format")
    return stamps


def numbers(cells: pd.DataFrame, decimal: str | None, may_group_with_points: bool) -> pd.DataFrame:
    text = pd.concat([column for _, column in cells.items()])
    is_missing = text.str.fullmatch(MISSING)
    require(is_missing | text.str.fullmatch(NUMBER), text, "is not a number")
    fits = {pair[1]: is_missing | text.str.fullmatch(GROUPED % (*pair,)) for pair in (",.", ".,")}
    if decimal is None:
        decimal = max(fits, key=lambda mark: fits[mark].sum())
        if fits["."].all() and fits[","].all():
            is_plain = ~text.str.contains("[.,]" if may_group_with_points else ",")
            require(is_plain, text, "may have a decimal mark; pass --decimal=, or --decimal=.")
    require(fits[decimal], text, f"is not a number with the decimal mark {decimal!r}")
    plain = text.mask(is_missing, "nan").str.replace(rf"[^\w{decimal}+-]", "", regex=True)
    values = plain.str.replace(",", ".").to_numpy(object).astype(float)
    return pd.DataFrame(values.reshape(-1, len(cells)).T, cells.index, cells.columns)


def is_position(column: pd.Series) -> bool:
    """Go by the name, or by a rise or fall that is too steady to be chance."""
    steps = column.diff().iloc[1:]
    is_even = len(steps) >= 2 and steps.round(9).nunique() == 1
    is_steady = ((steps > 0).all() or (steps < 0).all()) and (is_even or len(steps) >= 9)
    return is_steady or bool(re.match(POSITION, column.name))


def matches(cells: pd.DataFrame, pattern: str) -> pd.DataFrame:
    return cells.apply(lambda column: column.str.fullmatch(pattern)).astype(bool)


def mostly(cells: pd.DataFrame, pattern: str) -> pd.Series:
    """Tell for each column whether at least half of what it holds has this pattern."""
    n_matches = matches(cells, pattern).sum()
    return (n_matches > 0) & (2 * n_matches >= (~matches(cells, MISSING)).sum())


def require(is_good: pd.Series, text: pd.Series, complaint: str) -> None:
    if not is_good.all():
        i = is_good.to_numpy().argmin()
        text = text if len(text) == len(is_good) else text[is_good.index]
        raise ValueError(f"line {text.index[i]}: {text.iloc[i]!r} {complaint}")
