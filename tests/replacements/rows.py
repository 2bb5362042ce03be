"""Read the rows of the manual's tables, and run the very code that they show."""

import re

import numpy as np

import ppha

from ..support import ROOT

_PUBLIC = {"np": np, "ppha": ppha} | {name: getattr(ppha, name) for name in ppha.__all__}


def _read_rows():
    rows = {}
    for table in re.findall(r"(?:^\|.*\n)+", (ROOT / "docs/scipy.md").read_text("utf-8"), re.M):
        header, _, *lines = (re.split(r" ?\| ?", line)[1:-1] for line in table.splitlines())
        if header[-1] == "ppha":
            for cells in lines:
                assert cells[0] not in rows, f"two rows start with {cells[0]}"
                rows[cells[0]] = cells
    return rows


ROWS = _read_rows()


class Row:
    """The row that starts with this cell. `names` are those that its code uses."""

    def __init__(self, first_cell, **names):
        self.cells = ROWS[first_cell]
        self._names = _PUBLIC | names

    def theirs(self, number=0, **names):
        """Run one of the pieces of code in the first cell."""
        return self._run(self.cells[0], number, names)

    def ours(self, number=0, **names):
        return self._run(self.cells[0 if self.cells[-1] == "the same" else -1], number, names)

    def _run(self, cell, number, names):
        return eval(re.findall("`(.*?)`", cell)[number], self._names | names)
