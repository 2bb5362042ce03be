"""The manual shows the accuracy that is measured. Nothing is timed, so plain `pytest` runs this."""

import re
from decimal import Decimal

import numpy as np
import pytest

import ppha

from . import accuracy, figures
from .report import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("name", accuracy.METHODS)
def test_no_method_is_judged_on_a_shifted_grid(name):
    inner = slice(4 * accuracy.MARGIN, -4 * accuracy.MARGIN)
    ramp = accuracy.METHODS[name](np.arange(40.0) - 20, 2)
    np.testing.assert_allclose(ramp[inner], ppha.positions(40, 2, start=-20)[inner], atol=0.02)


def cells(table):
    return [line.strip("| ").split(" | ") for line in table.splitlines()[2:]]


def assert_same_figure(shown, measured):
    """Allow one unit in the last digit, for a rounding that falls the other way."""
    assert ("*" in shown) == ("*" in measured)
    shown, measured = (Decimal(cell.strip("* %")) for cell in (shown, measured))
    last_digit = measured.as_tuple().exponent
    assert abs(shown - measured) <= (Decimal(10) ** last_digit if last_digit else 0)


@pytest.mark.parametrize("make", accuracy.TABLES, ids=lambda make: make.__name__)
def test_the_accuracy_page_has_the_measured_numbers(make):
    table, page = make(), (ROOT / "docs/accuracy.md").read_text("utf-8")
    shown = page[page.index(table.splitlines()[0]) :].split("\n\n")[0]
    for shown_row, row in zip(cells(shown), cells(table), strict=True):
        assert shown_row[0] == row[0]
        for pair in zip(shown_row[1:], row[1:], strict=True):
            assert_same_figure(*pair)


def test_the_accuracy_command_draws_what_the_docs_show(tmp_path):
    docs = "".join(page.read_text("utf-8") for page in PAGES)
    figures.draw_all(tmp_path)
    drawn = {path.name for path in tmp_path.iterdir()}
    assert drawn == set(re.findall(r"images/(\w+\.png)", docs)) - {"speed.png"}


def test_the_figures_that_the_manual_gives_in_words():
    page = (ROOT / "docs/accuracy.md").read_text("utf-8")

    def rows(table):
        return [
            line.replace("*", "").strip("| ").split(" | ")[1:] for line in table.splitlines()[2:]
        ]

    ours, *_, makima = rows(accuracy.thinned_table())
    recordings, (photographs,) = sorted(ours[1:4]), set(ours[4:])
    assert f"{ours[0]} times the spline's" in page
    assert f"(makima's, {makima[0]}), {recordings[0]} to {recordings[-1]} on" in page
    assert f"{photographs} on three photographs" in page
    contraction, exponent, convex, general, _, fourth, tenth = (
        row[0] for row in rows(accuracy.claims_table())
    )
    for words in (f"| {contraction},", f"| {exponent} on", f"| {convex} and {general},"):
        assert words in page
    assert f"{fourth} times by level 4, {tenth} by level 10" in page
