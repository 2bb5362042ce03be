"""Read a table of samples, as spreadsheets and data loggers export it."""

import codecs
import csv
import io
import re
from pathlib import Path

import pandas as pd

NUMBER = r"(?i)[+-]?(?:(?:\d[\d.,' ]*|[.,]\d+)(?:e[+-]?\d+)?|inf|infinity)"
MISSING = r"(?i)|-+|#?n/?a|nan|null|none"
DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d.*|\d{4}-\d\d|(?:19|20)\d\d[01]\d[0-3]\d|.*[A-Za-z]{3}.*\d{4}.*"
CLOCK = r"\d+:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[APap][Mm])?"
POSITION = r"(?i)(?:t|time|timestamp|year|seconds|index|position|depth|distance)(?![a-z])"


def read(
    path: Path, index: bool | None = None, decimal: str | None = None, dayfirst: bool | None = None
) -> pd.DataFrame:
    """Return the columns of numbers, indexed by a leading column of times or positions.

    An option that is None is inferred. If the file does not settle it, the error says so.
    """
    text = decode(path.read_bytes())
    cells = samples(split(text, decimal))
    labels = None if index is False else times(cells, dayfirst)
    cells = cells if labels is None else cells.iloc[:, 1:]
    is_numeric = mostly(cells, NUMBER) & ~mostly(cells, r"\d\d?\.\d\d?\.\d+")
    if not is_numeric.any():
        raise ValueError("it holds no column of numbers")
    table = numbers(cells.loc[:, is_numeric], decimal, may_group_with_points=";" in text)
    table.attrs["read"] = f"lines {cells.index[0]} to {cells.index[-1]}"
    if not is_numeric.all():
        table.attrs["left out"] = ", ".join(cells.columns[~is_numeric])
    if labels is not None:
        return table.set_axis(labels)

    first, could_index = table.iloc[:, 0], table.shape[1] > 1
    if index and not could_index:
        raise ValueError("--index needs a column of times or positions, and numbers after it")
    if could_index and (is_position(first) if index is None else index):
        in_order = first == (first.cummax() if first.iloc[0] < first.iloc[-1] else first.cummin())
        advice = "is not a position in order; if the column is a channel, pass --no-index"
        require(in_order, cells.loc[:, is_numeric].iloc[:, 0], advice)
        return table.iloc[:, 1:].set_axis(pd.Index(first))
    return table.reset_index(drop=True)


def decode(raw: bytes) -> str:
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("it is a workbook or an archive; save the table as CSV")
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16")
    if b"\0" in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:  # the wrong code page can garble a name, but no number
        return raw.decode("cp1252", "replace")


def split(text: str, decimal: str | None) -> pd.DataFrame:
    """Return the cells as trimmed text, with rows numbered by their line."""
    text = text.translate({0xA0: " ", 0x202F: " ", 0x2212: "-", 0x200B: None, 0x1A: None})
    text = re.sub(r"(?m)^#(?![A-Z]+[/!?]).*|^sep=.$", "#", re.sub(r"\r+\n|\r", "\n", text))
    lines = [line.strip(" ") for line in text.split("\n") if line.strip() and line != "#"]
    tail = [line for line in lines if re.search(r"\d", line)][-100:]
    if not tail:
        raise ValueError("it holds no samples")

    def widths(sep: str, lines: list[str]) -> list[int]:
        return [len(row) for row in csv.reader(lines, delimiter=sep, skipinitialspace=True)]

    sep = next((each for each in "\t;|, " if 2 * widths(each, tail).count(1) < len(tail)), ";")
    rows = [line for line in lines if re.fullmatch(r"(?i)[+-]?\d+(,\d+)?(e[+-]?\d+)?", line)]
    if sep in ",;" and rows and lines[-len(rows) :] == rows and "," in "".join(rows):
        header = lines[: -len(rows)][-1:]
        if not (header or decimal):
            raise ValueError(
                "its commas may be decimal, or part two columns; pass --decimal=, or --decimal=."
            )
        sep = "," if (decimal == "." if decimal else "," in header[0]) else ";"
    cells = pd.read_csv(
        io.StringIO(text),
        sep=r"\s+" if sep == " " else sep,
        names=range(max(widths(sep, lines))),
        dtype=str,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
    )
    cells = cells.set_axis(cells.index + 1).apply(lambda column: column.str.strip())
    return cells[cells[0] != "#"]


def samples(cells: pd.DataFrame) -> pd.DataFrame:
    """Return the rows between the titles and the footnotes, under the names in their header."""
    cells = cells.loc[:, (cells != "").any()]
    first, n_filled = cells.iloc[:, 0], (cells != "").sum(axis=1)
    is_sample = matches(cells, NUMBER).any(axis=1) | first.str.match(r"\d") & (n_filled > 1)
    is_sample &= ~first.str.match(r"(?i)(total|sum|mean|average)\b")
    if mostly(first[is_sample].to_frame(), f"{NUMBER}|{DATE}|{CLOCK}").iloc[0]:  # so not "Gauge;7"
        is_sample &= first.str.contains(r"\d") | first.str.fullmatch(MISSING)
    is_sample |= first.str.fullmatch(r"(?i)nan|n/a|[+-]?inf(?:inity)?|#\S+")  # no title is these
    is_sample.iloc[0] &= cells.iloc[0, :2].tolist() != ["", "0"]  # pandas numbers unnamed columns
    if not is_sample.any():
        raise ValueError("it holds no row of numbers")

    start, stop = is_sample.idxmax(), is_sample[::-1].idxmax()
    body = cells.loc[start:stop, (cells.loc[start:stop] != "").any()]
    above = cells.loc[: start - 1, body.columns]
    above = above[(above.iloc[:, 1:] != "").all(axis=1) & (n_filled[above.index] > 0)]
    if (is_named := above.iloc[:, 0].str.match(POSITION)).any():  # a row of units may follow
        above = above[is_named]
    names = above.iloc[-1] if len(above) else [""] * body.shape[1]
    body.columns = [name or f"column {i + 1}" for i, name in zip(body.columns, names, strict=True)]
    # In a single column, an empty line is an empty cell.
    return body if body.shape[1] == 1 else body[n_filled[body.index] > 0]


def times(cells: pd.DataFrame, dayfirst: bool | None) -> pd.Index | None:
    """Read the first column, if it holds dates or times. A clock in the second is added to it."""
    text, is_clock = cells.iloc[:, 0], mostly(cells.iloc[:, :2], CLOCK)
    if is_clock.iloc[0] and not text.str.contains("(?i)m").any():
        clock = text.str.replace(",", ".").str.replace(r"^(\d+:\d+)$", r"\1:00", regex=True)
        spans = pd.to_timedelta(clock, errors="coerce")
        require(spans >= spans.cummax(), text, "is not a time after those above; add the date")
        return pd.Index(spans)
    if cells.shape[1] == 1 or not mostly(cells.iloc[:, :1], DATE).iloc[0]:
        return None
    if is_clock.iloc[-1]:
        text = (text + " " + cells.iloc[:, 1]).rename(text.name)

    parts = text.str.extract(r"^(\d\d?)[-/.](\d\d?)[-/.]").dropna().astype(int)
    if dayfirst is None:
        dayfirst = bool((parts[0] > 12).any() or text.str.match(r"\d\d?\.").all())
        if not dayfirst and not (parts[1] > 12).any():
            advice = "may start with the day or the month; pass --dayfirst or --no-dayfirst"
            require(parts[0] == parts[1], text, advice)
    require(parts[int(dayfirst)] <= 12, text, "has its day and its month in the other order")
    is_zoned = bool(text.str.contains(r":\d\d(?:\.\d+)? ?(?:Z|UTC|[+-]\d)").all())
    options = {"dayfirst": dayfirst and len(parts) > 0, "utc": is_zoned, "errors": "coerce"}
    stamps = pd.to_datetime(text, format="mixed", **options)
    require(stamps.notna(), text, "is not a date")
    return pd.Index(stamps)


def numbers(cells: pd.DataFrame, decimal: str | None, may_group_with_points: bool) -> pd.DataFrame:
    text = pd.concat([column for _, column in cells.items()])
    is_missing = text.str.fullmatch(MISSING)
    require(is_missing | text.str.fullmatch(NUMBER), text, "is not a number")
    fits = {
        mark: is_missing
        | text.str.fullmatch(
            rf"(?i)[+-]?(?:inf.*|(?:\d*|[1-9]\d?\d?(?:[{other}' ]\d\d\d)+)(?:[{mark}]\d*)?(?:e.*)?)"
        )
        for mark, other in (".,", ",.")
    }
    if decimal is None:
        decimal = max(fits, key=lambda mark: fits[mark].sum())
        if fits["."].all() and fits[","].all():
            is_plain = ~text.str.contains("[.,]" if may_group_with_points else ",")
            require(is_plain, text, "may have a decimal mark; pass --decimal=, or --decimal=.")
    require(fits[decimal], text, f"is not a number with the decimal mark {decimal!r}")
    plain = text.mask(is_missing, "nan").str.replace(
        f"[{',.'.replace(decimal, '')}' ]", "", regex=True
    )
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
