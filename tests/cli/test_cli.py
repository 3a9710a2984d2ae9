"""The command line gives the library's numbers, and one clear message when it cannot."""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb
from fairband import _spelling
from fairband._cli import main
from fairband._cli.flag_spelling import FlagSpelling
from fairband._output import progress

GRID = np.linspace(0, 100, 11)
_NOISE = np.random.default_rng(0).normal(size=(16, 3)) @ np.cos(np.outer([0, 1, 2], GRID / 50))
X, Y = _NOISE[:8] + GRID / 20, _NOISE[8:]
IDS = list("abcdefgh")


def frame(curves, **labels):
    return pd.concat([pd.DataFrame(labels), pd.DataFrame(curves, columns=GRID)], axis=1)


def save(name, curves, **labels):
    frame(curves, **labels).to_csv(name, index=False)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("x.csv", X, id=IDS)
    save("y.csv", Y[::-1], id=IDS[::-1])
    save("both.csv", np.vstack([Y, X]), id=IDS * 2, side=["right"] * 8 + ["left"] * 8)
    return tmp_path


@pytest.fixture
def run(capsys):
    def call(line, status=0):
        code = main(line.split() if isinstance(line, str) else line)
        output = capsys.readouterr()
        assert code == status, output.err
        return output

    return call


def assert_band(output, expected):
    band = fb.Band.from_json(output.out)
    assert_allclose(band.grid, expected.grid)
    assert_allclose([band.lower, band.upper], [expected.lower, expected.upper], rtol=1e-9)


def test_skewed_curves_and_their_remedies(run):
    x = np.exp(fb.simulate.sample(30, grid=GRID / 100, rng=0))
    save("skewed.csv", x, id=[f"s{k}" for k in range(30)])
    for line, remedy, band in [
        ("mean skewed.csv", "--skew", fb.mean_band(x, GRID, skew=True)),
        ("compare skewed.csv y.csv", "--skew", fb.difference_band(x, Y, GRID, skew=True)),
        (
            "predict skewed.csv",
            "--method conformal",
            fb.prediction_band(x, GRID, method="conformal"),
        ),
    ]:
        output = run(f"{line} {remedy} --format json")
        assert_band(output, band)
        assert "warning" not in output.err + run(f"{line} --no-skew").err
        if "compare" not in line:
            assert run(line).err.count(f"use {remedy}") == 1


def test_warnings_and_notes_speak_of_the_file_and_of_flags(run):
    save("lost.csv", np.where(np.arange(8)[:, None] == 2, 0, X), id=IDS)
    for line in ("mean lost.csv", "compare x.csv lost.csv", "compare y.csv lost.csv --paired"):
        assert run(line).err.count("curve 'c' of lost.csv is all zeros") == 1
    save("angles.csv", 5 * Y % 360, id=IDS)
    assert "wrap around at 360 degrees" in run("mean angles.csv").err
    save("rough.csv", np.random.default_rng(0).normal(size=(4, 11)), id=IDS[:4])
    assert "--method bonferroni would be" in run("mean rough.csv").out


def test_account_and_summary_go_to_their_own_streams(run):
    output = run("mean x.csv --null 1 --margin 9")
    band = fb.mean_band(X, GRID)
    # The band and its test share a remark, which is printed once.
    with _spelling.using(FlagSpelling()):
        blocks = f"{band}\n\n{band.test(1)}\n\n{band.equivalence(9)}".split("\n\n")
    assert output.out.endswith("\n\n".join(dict.fromkeys(blocks)) + "\n")
    assert output.err.splitlines() == [
        "x.csv: 8 curves in rows, 11 points",
        "  grid 0 to 100; 0 missing cells",
        "  columns set aside: id",
    ]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--confidence-level 0.8 --intervals 2", {"confidence_level": 0.8, "intervals": 2}),
        ("--intervals 0,30,100 --shares 3,1", {"intervals": [0, 30, 100], "shares": [3, 1]}),
        ("--tight", {"tight": True}),
        ("--shape step --alternative less", {"shape": "step", "alternative": "less"}),
        ("--dist normal --roughness adjacent", {"dist": "normal", "roughness": "adjacent"}),
        ("--fragments paper", {"fragments": "paper"}),
        ("--min-count 8", {"min_count": 8}),
        (
            "--method parametric --n-resamples 999 --rng 3",
            {"method": "parametric", "n_resamples": 999, "rng": 3},
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
def test_flags_reach_the_library(run, flags, options):
    curves = X.copy()
    if {"fragments", "min_count"} & set(options):
        curves[0, 0] = np.nan
    save("x.csv", curves, id=IDS)
    assert_band(run(f"mean x.csv --format json {flags}"), fb.mean_band(curves, GRID, **options))


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("x.csv y.csv", lambda: fb.difference_band(X, Y, GRID)),
        ("x.csv --equal-var y.csv", lambda: fb.difference_band(X, Y, GRID, equal_var=True)),
        ("x.csv y.csv --paired", lambda: fb.paired_band(X, Y, GRID)),
        ("x.csv y.csv --paired --in-order", lambda: fb.paired_band(X, Y[::-1], GRID)),
        ("both.csv --group SIDE", lambda: fb.difference_band(X, Y, GRID)),
        ("both.csv --group side --groups right Left --paired", lambda: fb.paired_band(Y, X, GRID)),
        ("x.csv y.csv --grid -1:1:11", lambda: fb.difference_band(X, Y, GRID / 50 - 1)),
    ],
)
def test_compare(run, line, expected):
    assert_band(run(f"compare {line} --format json"), expected())


def test_columns_pair_by_the_varying_part_of_their_names(run):
    names = [f"pre_{id}" for id in IDS] + [f"post_{id}" for id in IDS[::-1]]
    table = pd.DataFrame(np.vstack([Y, X[::-1]]).T, pd.Index(GRID, name="time"), names)
    table.to_csv("wide.csv")
    output = run("compare wide.csv --groups post* pre* --paired --format json")
    assert_band(output, fb.paired_band(X, Y, GRID))


def test_two_sheets_of_one_workbook(run):
    with pd.ExcelWriter("book.xlsx") as writer:
        frame(X, id=IDS).to_excel(writer, sheet_name="after", index=False)
        frame(Y, id=IDS).to_excel(writer, sheet_name="before", index=False)
    output = run("compare book.xlsx book.xlsx --sheet after --sheet before --format json")
    assert_band(output, fb.difference_band(X, Y, GRID))


def test_long_files_with_their_own_times_share_a_grid(run):
    for name, curves, times in (("p.csv", X, GRID), ("q.csv", Y[:, ::2], GRID[::2])):
        rows = {
            "id": np.repeat(IDS, len(times)),
            "time": np.tile(times, 8),
            "value": curves.ravel(),
        }
        pd.DataFrame(rows).to_csv(name, index=False)
    filled = [np.interp(GRID, GRID[::2], curve[::2]) for curve in Y]
    assert_band(run("compare p.csv q.csv --format json"), fb.difference_band(X, filled, GRID))


def test_null_curve_and_table(run):
    np.savetxt("null.txt", GRID / 20)
    table = pd.read_csv(io.StringIO(run("mean x.csv --null null.txt --format csv").out))
    band = fb.mean_band(X, GRID)
    assert_allclose(table["lower"], band.lower)
    assert_allclose(table["pvalue"], band.test(GRID / 20).pvalues)


def test_predict_says_where_each_curve_leaves(run):
    new = np.tile(X.mean(axis=0), (4, 1))
    new[1, -2:] += 99
    new[2, :2] = -99, np.nan
    new[3] = np.nan
    save("new.csv", new, id=["usual", "high", "low", "empty"])
    lines = run("predict x.csv --check new.csv").out.splitlines()
    count, usual, high, low, empty = (" ".join(line.split()) for line in lines[-6:-1])
    assert count == "Outside the band: 2 of 4 curves"
    assert usual == "usual inside p = 1"
    assert high.startswith("high outside p < 0.0001 above 80.")
    assert low.startswith("low outside p < 0.0001 below 0 to 9.")
    assert low.endswith("(1 point missing)")
    assert empty.startswith("empty not checked")


def test_predict_checks_other_rows_of_the_same_file(run):
    line = "predict both.csv --where side=left --check both.csv --check-where side=right"
    table = pd.read_csv(io.StringIO(run(f"{line} --check-where id=c --format csv").out))
    assert_allclose(table["upper"], fb.prediction_band(X, GRID).upper)
    assert_allclose(table["c"], Y[2])


def test_names_stay_text(run):
    names = ["=1+1", r"$\frac{$", "_x", "a;@b", "\x1b[31mred", "-2+3"]
    save("new.csv", Y[:6], id=names)
    output = run("predict x.csv --check new.csv --out band.csv --plot band.svg")
    header = next(csv.reader(Path("band.csv").read_text().splitlines()))
    assert header[-6:] == ["'=1+1", names[1], "_x", "a;'@b", r"\x1b[31mred", "'-2+3"]
    assert "\x1b" not in output.out + output.err
    assert {*names[:3]} <= {
        text.strip() for text in ElementTree.parse("band.svg").getroot().itertext()
    }


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_plot_formats(run, name, start):
    save("$^$.csv", X, id=IDS)
    run(f"compare $^$.csv y.csv --margin 1 --plot {name}")
    assert Path(name).read_bytes().startswith(start)


def test_out_takes_its_format_from_its_name(run):
    output = run("mean x.csv --out band.json")
    assert "Test of the mean" in output.out
    assert_array_equal(fb.Band.from_json(Path("band.json").read_text()).grid, GRID)


@pytest.mark.parametrize("name", ["x.csv", "./x.csv", "link.csv", "hard.csv", "y.csv"])
def test_an_input_is_never_overwritten(run, name):
    os.symlink("x.csv", "link.csv")
    os.link("x.csv", "hard.csv")
    before = Path(name).read_bytes()
    assert "overwrite an input" in run(f"predict x.csv --check y.csv --out {name}", 1).err
    assert Path(name).read_bytes() == before


def test_a_failed_write_leaves_the_old_files(run, monkeypatch, folder):
    Path("band.csv").write_text("old")
    before, calls = sorted(folder.iterdir()), []

    def fill_disk_on_second_file(descriptor):
        calls.append(descriptor)
        if len(calls) == 2:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_disk_on_second_file)
    output = run("mean x.csv --out band.csv --plot band.svg", 1)
    assert "band.svg: cannot be written (No space" in output.err
    assert Path("band.csv").read_text() == "old"
    assert sorted(folder.iterdir()) == before


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("mean bad.csv", 1, "bad.csv, line 3, column 2: 'oops' is not a finite number"),
        ("mean bare.csv", 1, "give --curves rows or --curves columns"),
        ("mean absent.csv", 1, "absent.csv: No such file"),
        ("mean absent/*.csv", 1, "no files of curves"),
        ("mean x.csv --confidence-level 95", 1, "--confidence-level must"),
        ("mean x.csv --null absent", 1, "neither a number nor a file"),
        ("mean x.csv --null y.csv", 1, "needs one curve"),
        ("mean x.csv --where method=a", 1, "--where method is not a column"),
        ("mean x.csv --plot a.gif", 1, ".png, .svg or .pdf"),
        ("mean x.csv --out a.xlsx", 1, ".txt, .json or .csv"),
        ("mean x.csv --out a.csv --format json", 1, "contradicts"),
        ("mean x.csv --out absent/a.csv", 1, "folder that does not exist"),
        ("compare both.csv", 1, "--group with a column such as side"),
        ("compare both.csv --group id", 1, "8 values (a, b, c, d, e, f, g, h); pick two"),
        ("compare both.csv --group side --groups * left", 1, "'left' is in both groups"),
        ("compare x.csv short.csv", 1, "the grids differ"),
        ("compare x.csv others.csv --paired", 1, "no partner for h, z"),
        ("compare x.csv both.csv --paired", 1, "2 curves with the id 'a'"),
        ("compare x.csv y.csv --paired --equal-var", 1, "--equal-var does not apply"),
        ("predict x.csv --check short.csv", 1, "the grids differ"),
        ("predict gaps.csv --method conformal", 1, "at least 19 complete curves"),
        ("mean x.csv --where id=a,b", 1, "x.csv has 2 curves with values"),
        ("mean x.csv --margin nan", 2, "'nan' is not a finite number"),
        ("mean x.csv --null 1,5", 2, "written like 0.5"),
        ("mean x.csv --grid 0:1:99999999999", 2, "START:STOP:COUNT"),
        ("mean x.csv --paired", 2, "--paired"),
        ("x.csv", 2, "'demo'"),
    ],
)
def test_bad_input_gets_one_message(run, line, status, message):
    Path("bad.csv").write_text("id,t0,t1\na,1,2\nb,oops,3\n")
    np.savetxt("bare.csv", Y)
    save("gaps.csv", np.where(Y[1, 2] == Y, np.nan, Y), id=IDS)
    frame(Y, id=IDS).iloc[:, :-1].to_csv("short.csv", index=False)
    save("others.csv", Y, id=[*IDS[:-1], "z"])
    output = run(line, status)
    assert output.out == ""
    assert output.err.count("error:") == 1
    assert message in output.err.splitlines()[-1]


def test_library_warnings_are_one_line(run):
    save("x.csv", np.vstack([X, GRID * np.nan]), id=[*IDS, "z"])
    assert run("mean x.csv").err.splitlines()[-1].startswith("fairband: warning: dropped 1 curve")


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_only_on_a_terminal(run, monkeypatch, is_terminal):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    assert (f"\rreading x.csv [{'#' * 20}] 100%\r " in run("mean x.csv").err) == is_terminal


def test_demo_and_csv_need_no_extra():
    script = """
import runpy, sys
extras = "matplotlib", "pandas", "scipy", "openpyxl", "charset_normalizer", "tqdm"
sys.modules.update(dict.fromkeys(extras))
for line in "demo", "mean x.csv --format csv", "demo --plot a.png", "mean x.xlsx":
    sys.argv[1:] = line.split()
    try:
        runpy.run_module("fairband", run_name="__main__")
    except SystemExit as stop:
        print("status", stop.code)
"""
    frame(X, id=IDS).to_excel("x.xlsx")
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    statuses = [line[-1] for line in done.stdout.splitlines() if line.startswith("status")]
    assert statuses == ["0", "0", "1", "1"]
    assert "[plot]" in done.stderr
    assert "[tables]" in done.stderr


def test_each_side_has_its_own_flags(run):
    assert "both sides are the same" in run("compare both.csv both.csv", 1).err
    output = run("compare both.csv --first-where side=left --second-where side=right --format json")
    assert_band(output, fb.difference_band(X, Y, GRID))


def test_shared_subjects_are_pointed_out(run):
    assert run("compare both.csv --group side").err.endswith("give --paired\n")
    save("y.csv", Y, id=[*"ijklmnop"])
    assert "--paired" not in run("compare x.csv y.csv").err


@pytest.mark.parametrize("flags", ["", "--subject id"])
def test_axes_are_never_pooled(run, flags):
    save("v.csv", np.vstack([X, Y, X + Y]), id=IDS * 3, richtung=np.repeat([*"xyz"], 8))
    assert "'richtung' (x, y, z)" in run(f"mean v.csv {flags}", 1).err
    assert_band(run(f"mean v.csv {flags} --where richtung=y --format json"), fb.mean_band(Y, GRID))


def test_an_id_that_reads_as_missing_still_pairs(run):
    ids = [*IDS[:-1], "NA"]
    save("both.csv", np.vstack([X, Y[::-1]]), id=ids + ids[::-1], side=np.repeat(["a", "b"], 8))
    output = run("compare both.csv --group side --paired --format json")
    assert_band(output, fb.paired_band(X, Y, GRID))


def test_a_label_in_two_spellings_stops(run):
    save("both.csv", np.vstack([X, Y]), side=["Left"] + ["left"] * 7 + ["right"] * 8)
    assert "both 'left' and 'Left'" in run("mean both.csv --where side=left", 1).err
    assert_band(run("mean both.csv --where side=left* --format json"), fb.mean_band(X, GRID))


def save_trials(curves, side):
    Path(side).mkdir()
    for id, curve in zip(IDS, curves, strict=True):
        pd.DataFrame({"time": GRID, "knee": curve}).to_csv(f"{side}/{id}.csv", index=False)


@pytest.mark.parametrize("paths", ["left right", "{side}/{who}.csv --group side --id who"])
def test_folders_of_trials(run, paths):
    save_trials(X, "left")
    save_trials(Y, "right")
    assert_band(run(f"compare {paths} --paired --format json"), fb.paired_band(X, Y, GRID))
    assert "overwrite an input" in run(f"compare {paths} --out right/c.csv", 1).err


@pytest.mark.parametrize("layout", ["rows", "columns", "long", "files"])
@pytest.mark.parametrize("line", ["mean {}", "compare y.csv {} --paired"])
def test_a_lost_trial_is_named(run, layout, line):
    curves = pd.DataFrame(X + 20, pd.Index(IDS, name="id"), pd.Index(GRID, name="time"))
    curves.loc["c"] = 0
    tables = {"rows": curves, "columns": curves.T, "long": curves.T.unstack().rename("value")}
    if layout == "files":
        save_trials(curves.to_numpy(), layout)
    else:
        tables[layout].to_csv(layout)
    assert f"curve 'c' of {layout} is all zeros" in run(line.format(layout)).err


def test_dates_are_reported_as_dates(run):
    days = pd.date_range("2024-02-25", periods=11)
    pd.DataFrame(X + 9, columns=days.date).to_csv("days.csv", index=False)
    output = run("mean days.csv --intervals 2024-02-25,2024-03-01,2024-03-06 --plot a.svg")
    assert "1  2024-02-25  2024-03-06  above" in output.out
    assert "2  2024-03-01  2024-03-06" in output.out
    assert ">2024-03-01<" in Path("a.svg").read_text()
    assert run("mean days.csv --format csv").out.splitlines()[5].startswith("2024-02-29,19782.0,")
    assert "from 0 to 100" in run("mean x.csv").out


def test_estimates(run):
    estimate, covariance = X.mean(axis=0), np.cov(X.T) / 8
    stderr = np.sqrt(covariance.diagonal())
    table = pd.DataFrame({"lag": GRID, "coef": estimate, "Std. Error": stderr, "p": 0.5})
    table.loc[11] = -10, 0, np.nan, np.nan
    table[::-1].to_csv("fit.csv", index=False)
    assert "fairband estimate" in run("mean fit.csv", 1).err
    expected = fb.estimate_band(estimate, GRID, stderr=stderr, method="bonferroni")
    assert_band(run("estimate fit.csv --format json"), expected)
    table[:11].to_csv("fit.csv", index=False)
    pd.DataFrame(covariance, GRID, GRID).iloc[::-1, ::-1].to_csv("v.csv")
    output = run("estimate fit.csv --covariance v.csv --df 7 --format json --plot a.png")
    assert_band(output, fb.estimate_band(estimate, GRID, covariance=covariance, df=7))
    assert "needs 11 rows" in run("estimate fit.csv --covariance x.csv", 1).err
