"""Everything that the README and the docs show runs."""

import inspect
import re
from decimal import Decimal

import numpy as np
import pytest

import ppha
from benchmarks import accuracy, figures

from .support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SAMPLES = [
    pytest.param(code, id=f"{page.stem}-{i}")
    for page in PAGES
    for i, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S))
]


@pytest.mark.parametrize("code", SAMPLES)
def test_code_sample(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "assert " in code, "a sample shows its result as an assertion"
    exec(code, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_api_page_has_every_signature():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    modules = (ppha, ppha.analysis, ppha.reference)
    public = [getattr(module, name) for module in modules for name in module.__all__]
    for function in filter(callable, public):
        parameters = inspect.signature(function).parameters.values()
        bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
        assert f"{function.__name__}{bare}".replace("'", '"') in page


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
