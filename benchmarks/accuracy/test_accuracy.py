"""The manual shows the accuracy that is measured. Nothing is timed, so plain `pytest` runs this."""

import re
from decimal import Decimal

import numpy as np
import pytest

import ppha

from ..report import ROOT
from . import noisy_paths, subjects, tables

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# By the benchmarks of speed, and by the worked examples.
DRAWN_ELSEWHERE = {"speed.png", *(f"{script.stem}.png" for script in ROOT.glob("examples/*.py"))}


@pytest.mark.parametrize("name", tables.METHODS)
def test_no_method_is_judged_on_a_shifted_grid(name):
    inner = slice(4 * tables.MARGIN, -4 * tables.MARGIN)
    ramp = tables.METHODS[name](np.arange(40.0) - 20, 2)
    np.testing.assert_allclose(ramp[inner], ppha.positions(40, 2, start=-20)[inner], atol=0.02)


def cells(table):
    return [re.split(r" \| |(?<=\d); ", line.strip("| ")) for line in table.splitlines()[2:]]


def assert_same_figure(shown, measured):
    """Allow one unit in the last digit, for a rounding that falls the other way."""
    assert ("*" in shown) == ("*" in measured)
    shown, measured = (Decimal(cell.strip("* %").replace(",", "")) for cell in (shown, measured))
    last_digit = measured.as_tuple().exponent
    assert abs(shown - measured) <= (Decimal(10) ** last_digit if last_digit else 0)


# The page sums the claims up. The noisy tracks take long, and splprep's curvature at a near-cusp
# hangs on rounding; tests/paths guards our own figures there.
UNCHECKED = (tables.claims_table, noisy_paths.noisy_tracks_table)
SHOWN = [make for make in subjects.tables() if make not in UNCHECKED]


@pytest.mark.parametrize("make", SHOWN, ids=lambda make: make.__name__)
def test_the_accuracy_page_has_the_measured_numbers(make):
    table, page = make(), (ROOT / "docs/accuracy.md").read_text("utf-8")
    shown = page[page.index(table.splitlines()[0]) :].split("\n\n")[0]
    for shown_row, row in zip(cells(shown), cells(table), strict=True):
        assert shown_row[0] == row[0]
        for pair in zip(shown_row[1:], row[1:], strict=True):
            assert_same_figure(*pair)


def test_the_accuracy_command_draws_what_the_docs_show(tmp_path):
    docs = "".join(page.read_text("utf-8") for page in PAGES)
    subjects.draw(tmp_path)
    drawn = {path.name for path in tmp_path.iterdir()}
    assert drawn == set(re.findall(r"images/(\w+\.png)", docs)) - DRAWN_ELSEWHERE


def test_the_page_has_the_measures_of_the_papers_claims():
    page = (ROOT / "docs/accuracy.md").read_text("utf-8")
    contraction, exponent, convex, general, _, fourth, tenth = (
        row[1] for row in cells(tables.claims_table())
    )
    stability = f"{fourth} at level 4, {tenth} at level 10"
    for cell in (contraction, exponent, convex, general, stability):
        assert f"| {cell} |" in page
