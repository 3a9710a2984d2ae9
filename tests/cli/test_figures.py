"""What figures and the page of --report show."""

import base64
import io
import re
import shutil
import struct
import subprocess
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from fairband._cli import rendering
from native.tools import unavailable

HOSTILE = "</pre><script>document.title='ran'</script><img src=x onerror=alert(1)>$\\bad{$"


@pytest.fixture
def drawn(fairband, monkeypatch):
    """The figure of a command, without the time that rendering takes."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda self, *_, **__: figures.append(self))
    return lambda line: (fairband(f"{line} --plot a.png"), figures[-1])[1]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def thick(axes):
    return [line for line in axes.lines if line.get_linewidth() > 1.5]


def svg_text(source):
    return [it.text for it in ElementTree.fromstring(source).iter() if it.tag.endswith("}text")]


def test_a_permutation_test_is_drawn_beside_its_curves(fairband, drawn):
    line = "mean knee.csv --null 30 --method permutation"
    table = pd.read_csv(io.StringIO(fairband(f"{line} --format csv").out))
    figure = drawn(f"{line} --ylabel angle")
    curves, test = figure.axes
    assert (curves.get_ylabel(), test.get_ylabel()) == ("angle", "t")
    np.testing.assert_allclose(thick(curves)[0].get_ydata(), table["estimate"])
    np.testing.assert_allclose(curves.lines[-1].get_ydata(), 30)
    np.testing.assert_allclose(thick(test)[0].get_ydata(), table["statistic"])
    assert {"null", "t", "significant"} <= {*legend(figure)}


def test_labels_size_and_editable_text(fairband):
    line = "mean knee.csv --xlabel 'stride (%)' --ylabel 角度 --title 'A & B' --size 12.7x7.62cm"
    assert "font" not in fairband(f"{line} --plot a.svg").err
    assert {"stride (%)", "角度", "A & B"} <= {*svg_text(Path("a.svg").read_bytes())}
    assert "font lacks" in fairband(f"{line} --plot a.png --dpi 50").err
    assert struct.unpack(">II", Path("a.png").read_bytes()[16:24]) == (250, 150)
    fairband(f"{line} --plot a.pdf")
    assert b"/FontFile2" in Path("a.pdf").read_bytes()
    assert b"/Type3" not in Path("a.pdf").read_bytes()


def test_a_comparison(drawn):
    table = pd.read_csv("knee.csv").copy()
    table.columns = ["id", "case", *(f"rcst_{at}" for at in range(101))]
    table = table.assign(case=(table.case == "patients") * 1, site=["a"] * 43 + ["b"])
    table.iloc[0, 2:-1] = table.iloc[4:20, 2:12] = np.nan
    table.to_csv("tract.csv", index=False)
    figure = drawn("compare tract.csv --group case --groups 1 0 --where site=a")
    assert figure.get_suptitle() == "case 1 (19 curves) minus case 0 (23 curves), where site is a"
    assert {"case 1", "case 0", "interval boundaries"} <= {*legend(figure)}
    groups, difference = figure.axes
    assert (groups.get_xlabel(), groups.get_ylabel()) == ("position", "rcst")
    assert len({to_hex(line.get_color()) for line in thick(groups) + thick(difference)}) == 3
    assert np.isnan(thick(groups)[0].get_ydata()).tolist() == [True] * 10 + [False] * 91


def test_groups_go_by_their_names(drawn):
    curves = pd.read_csv("knee.csv").iloc[:8, 2:].to_numpy()
    names = [f"{shoe}_Cush_{at}" for shoe in ("Extra", "Normal") for at in range(4)]
    pd.DataFrame(curves.T, columns=names).rename_axis("phase").to_csv("shoes.csv")
    line = "compare shoes.csv --groups 'Extra*' 'Normal*' --paired"
    assert drawn(line).get_suptitle() == "Extra Cush minus Normal Cush, paired (4 pairs)"
    assert legend(drawn(f"{line} --names soft hard"))[:2] == ["soft", "hard"]
    assert legend(drawn("compare knee.csv --groups 'p0*' 'p1*'"))[:2] == ["p0*", "p1*"]


def test_a_prediction_marks_where_a_curve_leaves(drawn, fairband):
    line = "predict knee.csv --where group=controls --check knee.csv --check-where id=p03"
    table = pd.read_csv(io.StringIO(fairband(f"{line} --format csv").out))
    outside = table.grid[(table.p03 < table.lower) | (table.p03 > table.upper)]
    marks = next(it for it in drawn(line).axes[0].lines if it.get_marker() == "o")
    assert 0 < len(outside) < 101
    assert marks.get_xdata().tolist() == outside.tolist()


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    ("line", "said", "figures"),
    [
        ("mean knee.csv --method multiplier --n-resamples 500", "multiplier bootstrap", 2),
        ("compare recovery.csv --group care --smooth --margin 9", "Equivalence within", 3),
        ("predict knee.csv --check knee.csv --check-where id=p03", "Outside the band", 2),
        ("mean speeds.csv --where group=controls --subject id", "is controls and averaged 72", 2),
        ("anova knee.csv --between group", "analysis of variance of curves on 44", 2),
        ("demo", "patients minus controls", 3),
        ("demo --method permutation", "permutation test of the mean difference in knee", 2),
        ("mean knee.csv --normality", "We tested the normality of the residuals", 3),
        ("anova knee.csv --between group --normality", "Test of normality", 3),
        ("compare therapy.csv --group when --paired --normality", "of the paired differences", 4),
        ("estimate fit.csv", "Bonferroni's correction", 2),
        ("power knee.csv --effect 4 --n-samples 100", "no smaller study", 2),
    ],
)
def test_every_command_writes_a_page_that_can_be_reproduced(fairband, line, said, figures):
    Path("fit.csv").write_text("year,estimate,se\n0,0.4,0.1\n1,0.6,0.2\n")
    output = fairband(f"{line} --report a.html")
    page = Page(Path("a.html").read_text("utf-8"))
    assert said in page.text
    assert [link[:19] for link in page.links] == ["data:image/svg+xml;"] * figures
    for message in output.err.splitlines()[:-1]:
        assert message.removeprefix("fairband: warning: ") in page.text
    again = re.search(r"^fairband (.*) --report a.html$", page.text, re.MULTILINE)[1]
    assert fairband(again).out == output.out


@pytest.fixture
def hostile_page(fairband):
    table = pd.read_csv("knee.csv").replace({"patients": HOSTILE})
    table.iloc[0, 2:] = 0
    table.to_csv("<b>.csv", index=False)
    fairband(f'compare "<b>.csv" --group group --ylabel "{HOSTILE}" --report a.html')
    return Path("a.html").resolve()


def test_users_text_stays_text(hostile_page):
    page = Page(hostile_page.read_text("utf-8"))
    assert not page.tags & {"script", "b"}
    assert HOSTILE in page.text
    assert "all zeros" in page.text
    assert HOSTILE in svg_text(base64.b64decode(page.links[0].partition(",")[2]))


def test_a_browser_shows_the_page_and_runs_nothing(hostile_page, tmp_path):
    browser = shutil.which("chromium") or unavailable("Chromium is not installed")
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'profile'}"]
    done = subprocess.run(
        [browser, *flags, "--dump-dom", hostile_page.as_uri()], capture_output=True, timeout=600
    )
    dom = done.stdout.decode()
    assert (dom.count("<h2>"), dom.count("<img "), dom.count("<script")) == (7, 3, 0)
    assert "<title>ran" not in dom


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--report a.pdf", 1, "must end in .html"),
        ("--report knee.csv", 1, "overwrite an input"),
        ("--report a.html --out a.html --format text", 1, "the same file"),
        ("--plot a.png --size 7", 2, "WIDTHxHEIGHT"),
        ("--plot a.png --dpi 0", 2, "30 to 2400"),
        ("--plot a.png --size 100x100 --dpi 2400", 1, "lower --dpi"),
        ("--plot a.svg --size 1x1", 0, "larger --size"),
        ("--title A", 0, "give --plot"),
    ],
)
def test_flags_that_cannot_be_honoured(fairband, flags, status, message):
    assert message in fairband(f"mean knee.csv {flags}", status).err


def test_the_paragraph_names_the_steps_of_preparation_and_no_other_note(fairband, monkeypatch):
    monkeypatch.setattr(rendering, "render", lambda *_, **__: b"")

    def opening(line):
        fairband(f"{line} --report a.html")
        return re.search(r"<blockquote>(.*?)\. ", Path("a.html").read_text("utf-8"))[1]

    assert opening("mean recovery.csv") == "We interpolated each curve within its own span"
    assert "interpolated" not in opening("mean recovery.csv --smooth")
    assert opening("compare speeds.csv --group speed --groups slow fast").startswith("We left out")
    Path("fit.csv").write_text("year,estimate,se\n-1,0,\n0,0.4,0.1\n1,0.6,0.2\n")
    assert opening("estimate fit.csv") == "We left out 1 reference row without an estimate"
    shutil.copy("knee.csv", "averaged knees.csv")
    assert "averaged" not in opening("mean 'averaged knees.csv'")
