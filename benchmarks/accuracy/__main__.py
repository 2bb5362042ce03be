"""Print the accuracy tables and redraw the docs' figures."""

from ..report import ROOT
from . import figures
from .tables import TABLES, claims_table

if __name__ == "__main__":
    print(*(make() for make in [*TABLES, claims_table]), sep="\n\n")
    figures.draw_all(ROOT / "docs/images")
