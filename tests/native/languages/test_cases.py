"""Every language gives Python's numbers, warnings and words for one table of cases."""

import inspect
import re

import pytest
from numpy.testing import assert_allclose

import fairband as fb
from native.tools import ROOT, on_unix

from .answers import pythons_answer, pythons_answers_by_path
from .cases import CASES

# The functions of Python that are no design. A new function must get a case, or a place here.
ONLY_IN_PYTHON = {
    *("read_curves", "average_by", "time_normalize"),
    *("critical_values", "expected_euler", "estimate_roughness", "fragment_covariance"),
    *("calibrate", "interval_wise_test"),
    *("get_cmake_dir", "get_include", "show_config"),
}

# Each is a fixture of conftest.py, which gives the answers by name and the CPU path that it took.
# The tests of a group run on one worker, so that the group's library or package is built once.
LANGUAGES = [
    pytest.param("c_answers", id="c", marks=pytest.mark.xdist_group("library")),
    pytest.param("rust_answers", id="rust", marks=pytest.mark.xdist_group("library")),
    pytest.param("r_answers", id="r", marks=pytest.mark.xdist_group("r")),
    pytest.param("octave_answers", id="octave", marks=pytest.mark.xdist_group("octave")),
]


def test_every_design_has_a_case():
    functions = {name for name in fb.__all__ if inspect.isfunction(getattr(fb, name))}
    assert {case.function for case in CASES.values()} == functions - ONLY_IN_PYTHON


def test_every_warning_has_a_case():
    table = (ROOT / "docs/results.md").read_text("utf-8").partition("## Warnings")[2]
    first_cells = re.findall(r"^\| (`.*?) \|", table.partition("\n## ")[0], re.MULTILINE)
    documented = set(re.findall(r"\w+", " ".join(first_cells)))
    assert {code for case in CASES.values() for code in case.warns} == documented


@pytest.mark.parametrize("name", CASES)
def test_python_warns_as_the_table_says(name):
    assert tuple(pythons_answer(name).codes) == CASES[name].warns


def without_spelling(text):
    """What is left of `skew=True`, `skew = TRUE` and `'skew', true` is the same."""
    return re.sub(r"[\s=,'\"]", "", text).lower()


def counted_from_one(text):
    return re.sub(r"\b(curve|point) (\d+)", lambda it: f"{it[1]} {int(it[2]) + 1}", text)


@pytest.mark.native
@on_unix
@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("language", LANGUAGES)
def test_it_answers_as_python_does(language, name, request):
    answers, cpu_path = request.getfixturevalue(language)
    answer, expected = answers[name], pythons_answer(name)
    assert answer.numbers.keys() == expected.numbers.keys()
    for pythons_path, in_python in pythons_answers_by_path().items():
        tolerance = 1e-9 if pythons_path == cpu_path else 1e-6
        for field, numbers in in_python[name].numbers.items():
            assert answer.numbers[field].shape == numbers.shape, field
            assert_allclose(answer.numbers[field], numbers, rtol=tolerance, err_msg=field)
    assert answer.codes == expected.codes
    assert without_spelling(answer.paragraph) == without_spelling(expected.paragraph)
    if answer.summary is not None:
        assert without_spelling(answer.summary) == without_spelling(expected.summary)
        for text, in_python in zip(answer.warnings, expected.warnings, strict=True):
            assert without_spelling(text) == without_spelling(counted_from_one(in_python))
