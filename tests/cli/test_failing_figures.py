"""A figure that cannot be drawn never costs the result."""

import html
import json
from pathlib import Path

import numpy as np
import pandas as pd

import fairband as fb
from fairband._cli import panels


def test_too_many_comparisons_leave_the_effects_in_the_figure(fairband):
    table = pd.DataFrame(fb.simulate.sample(60, grid=range(5), rng=0)).add_prefix("t")
    table.assign(strain=np.repeat([*"abcdefghijklmno"], 4)).to_csv("mice.csv", index=False)
    line = "anova mice.csv --between strain --equal-var --pairwise strain"
    output = fairband(f"{line} --report page.html --plot effects.svg")
    assert output.out == fairband(line).out
    page = html.unescape(Path("page.html").read_text("utf-8"))
    assert "<li>the figure leaves out the 105 comparisons" in page
    assert (page.count("<img"), "n - o" in page) == (2, True)
    assert "strain" in Path("effects.svg").read_text("utf-8")


def test_a_page_goes_without_a_figure_that_fails(fairband, monkeypatch):
    def fail(*_):
        raise OverflowError("too many cells")

    monkeypatch.setattr(panels, "draw_curves", fail)
    fairband("mean knee.csv --report page.html --out band.json")
    warning = "the page lacks the figure of the curves: too many cells"
    page = Path("page.html").read_text("utf-8")
    assert (page.count("<img"), f"<li>{warning}</li>" in page) == (1, True)
    assert warning in json.loads(Path("band.json").read_text("utf-8"))["warnings"]


def test_a_plot_that_fails_is_an_error_after_the_result(fairband):
    output = fairband("mean knee.csv --out band.csv --plot a.png --size 100x100 --dpi 2400", 1)
    assert output.out == fairband("mean knee.csv").out
    assert "error: --plot a.png was not drawn: the picture is past" in output.err
    assert (len(pd.read_csv("band.csv")), Path("a.png").exists()) == (101, False)
