"""What the user has said about a file."""

from typing import NamedTuple


class Hints(NamedTuple):
    """The quickstart's flags of these names. One that is None is inferred from the file."""

    index: bool | None = None
    header: bool | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    date_format: str | None = None
