"""Everything that the README and the docs show runs."""

import inspect
import re

import pytest

import ppha

from ..support import ROOT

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


def bare_signature(function):
    """Return the parameters as the API page writes them, without `self` and the types."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare)).replace("'", '"')


def test_the_api_page_has_every_signature():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    modules = (ppha, ppha.analysis, ppha.reference)
    public = [getattr(module, name) for module in modules for name in module.__all__]
    for function in filter(callable, public):
        assert f"{function.__name__}{bare_signature(function)}" in page


@pytest.mark.parametrize(
    ("kind", "instance"),
    [
        (ppha.Stream, "stream"),
        (ppha.Interpolator, "f"),
        (ppha.Curve, "curve"),
        (ppha.Curves, "curves"),
    ],
)
def test_the_api_page_has_every_method(kind, instance):
    page = (ROOT / "docs/api.md").read_text("utf-8")
    for name, member in vars(kind).items():
        if not name.startswith("_"):
            parameters = bare_signature(member) if callable(member) else ""
            assert f"`{instance}.{name}{parameters}`" in page
