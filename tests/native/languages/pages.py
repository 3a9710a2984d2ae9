"""The examples of a page of the manual, in one language."""

from manual import examples_in
from native.tools import ROOT


def check_page(name, language, run_code, between):
    """Runs all examples of the page in turn, and compares what they print with what it shows.

    `run_code` gives what a program prints, and `between` is a statement that prints <next>.
    """
    examples = examples_in(ROOT / name, language)
    assert examples
    printed = run_code(f"{between}\n".join(code for code, _ in examples)).split("<next>\n")
    for (_, shown), output in zip(examples, printed, strict=True):
        assert not shown or output == shown
