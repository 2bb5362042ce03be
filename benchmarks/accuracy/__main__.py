"""Print the accuracy tables and redraw the docs' figures, of every subject or of those named.

A subject is a module here with `TABLES`, functions that return Markdown, or with `FIGURES`, which
maps each function that draws on a figure to that figure's size in inches.
"""

import sys

from ..report import ROOT
from . import subjects

if __name__ == "__main__":
    for make in subjects.tables(sys.argv[1:]):
        print(make(), end="\n\n", flush=True)
    subjects.draw(ROOT / "docs/images", sys.argv[1:])
