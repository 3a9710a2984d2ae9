"""The Python examples of the manual and of the docstrings run, and print what they show."""

import contextlib
import doctest
import importlib
import io
import pkgutil
import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import fairband as fb

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(
    r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE
)
MODULES = [
    module.name
    for module in pkgutil.walk_packages(fb.__path__, "fairband.")
    if not module.name.startswith(("fairband._core", "fairband.__main__"))
]


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if EXAMPLE.search(page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path, monkeypatch, request):
    examples = EXAMPLE.findall(page.read_text("utf-8"))
    if any(re.search(r'\w\.(csv|txt)"', code) for code, _ in examples):
        for file in (request.getfixturevalue("shared") / "data").iterdir():
            (tmp_path / file.name).write_bytes(file.read_bytes())
    monkeypatch.chdir(tmp_path)
    names = {}
    for code, shown in examples:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, page.name, "exec"), names)
        assert not shown or printed.getvalue() == shown
    plt.close("all")


def test_docstrings():
    outcomes = [doctest.testmod(module) for module in (fb, *map(importlib.import_module, MODULES))]
    assert sum(outcome.failed for outcome in outcomes) == 0
    assert sum(outcome.attempted for outcome in outcomes) > 50


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
