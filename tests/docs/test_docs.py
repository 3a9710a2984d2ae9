"""The Python examples of the manual and of the docstrings run, and print what they show."""

import contextlib
import doctest
import importlib
import inspect
import io
import pkgutil
import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import fairband as fb
from fairband._cli import main
from manual import examples_in

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [
    module.name
    for module in pkgutil.walk_packages(fb.__path__, "fairband.")
    if not module.name.startswith(("fairband._core", "fairband.__main__"))
]


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if examples_in(page, "python")],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path, monkeypatch, request):
    examples = examples_in(page, "python")
    files = {*re.findall(r'(\w+\.(?:csv|txt))"', "".join(code for code, _ in examples))}
    if files == {"knee.csv"}:
        main(["demo", "--save", str(tmp_path)])
    elif files:
        for file in (request.getfixturevalue("shared") / "data").iterdir():
            (tmp_path / file.name).write_bytes(file.read_bytes())
    monkeypatch.chdir(tmp_path)
    names = {}
    for code, shown in examples:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, page.name, "exec"), names)
        assert not shown or printed.getvalue() == shown
    plt.close("all")
    if "paragraph" in names and page.name == "reporting.md":
        assert names["paragraph"] in page.read_text("utf-8").replace("\n> ", " ")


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


def public_callables():
    for module in (fb, fb.simulate):
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isfunction(thing):
                yield thing
            elif inspect.isclass(thing):
                members = (getattr(thing, it) for it in vars(thing) if not it.startswith("_"))
                yield from filter(inspect.isroutine, members)


def section(text, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(\n\n|\Z)", text, re.DOTALL | re.MULTILINE)
    return re.findall(r"^\S.*", found[1], re.MULTILINE) if found else []


def test_every_parameter_and_result_is_documented():
    lacking = {}
    for function in public_callables():
        text, signature = inspect.getdoc(function), inspect.signature(function)
        names = ", ".join(line.partition(" :")[0] for line in section(text, "Parameters"))
        wrong = {*re.findall(r"\w+", names)} ^ ({*signature.parameters} - {"self"})
        if signature.return_annotation not in ("None", None) and not section(text, "Returns"):
            wrong.add("Returns")
        lacking |= {function.__qualname__: wrong} if wrong else {}
    assert lacking == {}


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"^::: fairband\.(\w+)", (ROOT / "docs/api.md").read_text(), re.MULTILINE)
    assert sorted(listed) == fb.__all__


def test_every_data_file_has_a_source():
    used = re.findall(
        r"\w+\.(?:csv|txt)\b(?!\()", "".join(page.read_text("utf-8") for page in PAGES)
    )
    sources = (ROOT / "docs/data.md").read_text("utf-8")
    made_up = {"curves.txt", "event_study.csv", "vcov.csv", "manifest.csv", "girls.csv"}
    assert {name for name in used if f"`{name}`" not in sources} <= made_up
