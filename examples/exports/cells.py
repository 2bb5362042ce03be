"""From a file's bytes to a table of cells of text."""

import csv
import json
import re
from itertools import takewhile, zip_longest

import pandas as pd

from .patterns import are_units

WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx or .zip, and .xls
PLAIN_CHARACTERS = str.maketrans(
    {
        "\N{NO-BREAK SPACE}": " ",
        "\N{NARROW NO-BREAK SPACE}": " ",
        "\N{ZERO WIDTH SPACE}": None,
        "\N{SUBSTITUTE}": None,  # ends a file of DOS
        "\N{MINUS SIGN}": "-",
        # The full-width forms of East Asian keyboards lie at a fixed distance from ASCII.
        **{chr(ord(plain) + 0xFEE0): plain for plain in "0123456789.+-"},
    }
)
COMMENT = r"#(?![A-Z]+[/!?])|sep=.$"  # but not #N/A or #DIV/0!; and Excel's hint of the separator
SEPARATORS = "\t;|, "  # in the order in which they are tried
LINES_TRIED = 100


def decode(raw: bytes) -> str:
    if raw.startswith(WORKBOOK_STARTS):
        raise ValueError("it is a workbook or an archive; save the table as CSV")
    try:
        return raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:  # the wrong code page can garble a name, but no number
        return raw.decode("cp1252", "replace")


def split(text: str, decimal: str | None) -> pd.DataFrame:
    """Return the trimmed cells, indexed by their line numbers. Comments are left out."""
    lines = uncomment_header(re.split(r"\r*\n|\r", text.translate(PLAIN_CHARACTERS)))
    kept = {number: line for number, line in enumerate(lines, 1) if not re.match(COMMENT, line)}
    separator = find_separator([line.strip(" ") for line in kept.values() if line.strip()], decimal)

    # A quoted cell may span lines, so a row gets the number of the line where it starts.
    line_numbers = list(kept)
    reader = parse(list(kept.values()), separator)
    rows = {}
    n_read = 0
    for row in reader:
        rows[line_numbers[n_read]] = row
        n_read = reader.line_num
    columns = zip_longest(*rows.values(), fillvalue="")
    cells = pd.DataFrame(dict(enumerate(columns)), index=list(rows))
    return cells.apply(lambda column: column.str.strip())


def uncomment_header(lines: list[str]) -> list[str]:
    """Take the last opening comment for a header, as `np.savetxt` writes one, if it has no number.

    If it gives units, the comment before it has the names.
    """
    comments = [line.lstrip("# ") for line in takewhile(lambda line: line.startswith("#"), lines)]
    start = len(comments)
    samples_follow = start < len(lines) and re.match(r" *[-+.]?\d", lines[start])
    if not (comments and samples_follow) or not re.match(COMMENT, lines[start - 1]):
        return lines
    if re.search(r"(?<![\w^-])\d", comments[-1]):
        return lines
    header = (
        comments[-2:] if are_units(re.split(f"[{SEPARATORS}]", comments[-1])) else comments[-1:]
    )
    return lines[: start - len(header)] + header + lines[start:]


def find_separator(lines: list[str], decimal: str | None) -> str:
    """Return the first separator that parts most of the last lines with a digit in them."""
    tail = [line for line in lines if re.search(r"\d", line)][-LINES_TRIED:]
    if not tail:
        raise ValueError("it holds no samples")
    for separator in SEPARATORS:
        n_unparted = sum(len(row) == 1 for row in parse(tail, separator))
        if 2 * n_unparted < len(tail):
            break
    else:
        separator = ";"  # any will do for one column
    if separator in ",;":
        return settle_lone_commas(lines, decimal) or separator
    return separator


def settle_lone_commas(lines: list[str], decimal: str | None) -> str | None:
    """Choose the separator if every sample is like 1,5: one number, or two."""
    samples = [line for line in lines if re.fullmatch(r"(?i)[+-]?\d+(,\d+)?(e[+-]?\d+)?", line)]
    if "," not in "".join(samples) or lines[-len(samples) :] != samples:
        return None
    above = lines[: -len(samples)]
    if decimal is None and not above:
        raise ValueError("its commas may be decimal, or part two columns; pass --decimal")
    commas_part_columns = decimal == "." if decimal else "," in above[-1]
    return "," if commas_part_columns else ";"


def parse(lines: list[str], separator: str):
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)
