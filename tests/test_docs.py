"""Everything that the README and the docs show runs."""

import inspect
import re

import numpy as np
import pytest

import ppha
from benchmarks import accuracy, figures

from .support import ROOT, run_python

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
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_api_page_has_every_signature():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    modules = (ppha, ppha.analysis, ppha.reference)
    public = [getattr(module, name) for module in modules for name in module.__all__]
    for function in filter(callable, public):
        parameters = inspect.signature(function).parameters.values()
        bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
        assert f"{function.__name__}{bare}".replace("'", '"') in page


@pytest.mark.parametrize(
    ("arguments", "summary"),
    [
        ([], "12,000 samples became 192,000"),
        (["table.csv"], "3 samples became 48"),
        (["counts.npy", "--levels=1"], "5 samples became 10"),
    ],
)
def test_quickstart(tmp_path, arguments, summary):
    (tmp_path / "table.csv").write_text("left,right\n1,2\n3,4\n9,0\n")
    np.save(tmp_path / "counts.npy", np.arange(5))
    run = run_python(ROOT / "examples/quickstart.py", *arguments, cwd=tmp_path)
    assert summary in run.stdout, run.stderr
    assert (tmp_path / "quickstart.png").read_bytes().startswith(b"\x89PNG")


def test_quickstart_names_a_file_that_it_cannot_read(tmp_path):
    run = run_python(ROOT / "examples/quickstart.py", "absent.txt", cwd=tmp_path)
    assert run.returncode == 2
    assert "cannot refine absent.txt" in run.stderr


@pytest.mark.parametrize("name", accuracy.METHODS)
def test_no_method_is_judged_on_a_shifted_grid(name):
    inner = slice(4 * accuracy.MARGIN, -4 * accuracy.MARGIN)
    ramp = accuracy.METHODS[name](np.arange(40.0) - 20, 2)
    np.testing.assert_allclose(ramp[inner], ppha.positions(40, 2, start=-20)[inner], atol=0.02)


def test_the_accuracy_command_makes_what_the_docs_show(tmp_path):
    docs = "".join(page.read_text("utf-8") for page in PAGES)
    for table in accuracy.tables():
        header, _, *rows = table.splitlines()
        assert header in docs
        assert all(f"| {row.split(' | ')[0][2:]} |" in docs for row in rows)
    figures.draw_all(tmp_path)
    drawn = {path.name for path in tmp_path.iterdir()}
    assert drawn == set(re.findall(r"images/(\w+\.png)", docs)) - {"speed.png"}
