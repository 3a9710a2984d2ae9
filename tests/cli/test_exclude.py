"""--exclude gives the result of a file without those curves, and says that it did."""

import html
import json
from pathlib import Path

import pandas as pd
import pytest

import fairband as fb

LINES = [
    "mean {} --where when=after",
    "predict {} --where when=after",
    "compare {} --group when --paired",
    "anova {} --within when --subject id",
    "power {} --group when --paired --effect 2 --n 8 --n-samples 100 --rng 1",
]


def result(fairband, line):
    return json.loads(fairband(f"{line} --format json").out)


@pytest.fixture
def therapy(fairband):
    table = pd.read_csv("therapy.csv")
    return table[["id", "when", *table.columns[2::10]]]


@pytest.mark.parametrize("line", LINES)
@pytest.mark.parametrize("is_long", [False, True])
def test_every_command_leaves_the_curves_out(fairband, therapy, line, is_long):
    table = therapy.melt(["id", "when"], var_name="time") if is_long else therapy
    table.to_csv("all.csv", index=False)
    table[~table.id.isin(["p03", "p07", "p20"])].to_csv("rest.csv", index=False)
    line += " --id id,when" if is_long and "--where" in line else ""
    flags = "--exclude id=p03,P07 --exclude ID=p2*"
    assert result(fairband, f"{line.format('all.csv')} {flags}") == result(
        fairband, line.format("rest.csv")
    )


def test_the_report_records_it(fairband):
    output = fairband("mean knee.csv --exclude id=p03,c01 --report page.html")
    assert "(42 curves), where id is not p03 or c01" in output.out
    page = html.unescape(Path("page.html").read_text("utf-8"))
    assert "We left out 2 curves whose 'id' is one of p03, c01." in page


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--exclude id=p03,p99", "finds no curve with 'p99' as its 'id'; there are p01"),
        ("--exclude id=NA", "finds no curve with 'NA'"),
        ("--exclude who=p03", "--exclude who is not a column"),
        ("--exclude id=*", "leaves no curve"),
    ],
)
@pytest.mark.parametrize("command", ["mean knee.csv", "compare knee.csv therapy.csv"])
def test_a_slip_is_an_error(fairband, command, flags, message):
    assert message in fairband(f"{command} {flags}", 1).err


def test_a_curve_without_a_partner_is_in_one_file_only(fairband, therapy):
    before, after = therapy[::2], therapy[1::2]
    before.to_csv("before.csv", index=False)
    after[after.id != "p04"].to_csv("after.csv", index=False)
    line = "compare after.csv before.csv --paired"
    assert "leave such curves out with --exclude id=p04," in fairband(line, 1).err
    x, y = (it[it.id != "p04"].iloc[:, 2:].to_numpy() for it in (after, before))
    expected = fb.paired_band(x, y, range(0, 101, 10))
    assert result(fairband, f"{line} --exclude id=p04")["upper"] == pytest.approx(expected.upper)


@pytest.mark.parametrize(("cell", "value"), [("", "NA"), ("", ""), ("lost", "lost")])
def test_a_covariate_without_a_value(fairband, therapy, cell, value):
    table = therapy[::2].assign(score=[str(number**2 % 13) for number in range(20)])
    table.drop(index=6).to_csv("rest.csv", index=False)
    table.loc[6, "score"] = cell
    table.to_csv("all.csv", index=False)
    said = fairband("anova all.csv --covariate score", 1).err
    assert cell or said.endswith("--exclude score=NA\n")
    found = result(fairband, f"anova all.csv --covariate score --exclude score={value}")
    assert found == result(fairband, "anova rest.csv --covariate score")


def test_two_columns_name_one_curve(fairband, therapy):
    therapy.to_csv("all.csv", index=False)
    therapy.drop(index=3).to_csv("rest.csv", index=False)
    line = "anova {} --within when --subject id"
    found = result(fairband, f"{line.format('all.csv')} --exclude id,when=p02/after")
    assert found == result(fairband, line.format("rest.csv"))


def test_a_whole_file_of_long_form_can_go(fairband, therapy):
    Path("people").mkdir()
    for name, rows in therapy[::2].melt(["id", "when"], var_name="time").groupby("id"):
        rows.to_csv(f"people/{name}.csv", index=False)
    found = result(fairband, "mean people --exclude id=p05")
    Path("people/p05.csv").unlink()
    assert found == result(fairband, "mean people")


def test_a_curve_that_is_left_out_can_be_checked(fairband):
    output = fairband("predict knee.csv --exclude id=p03 --check knee.csv --check-where id=p03")
    assert "(43 curves)" in output.out
    assert "of 1 curve\n  p03" in output.out


def test_the_library_reader_takes_it_too(fairband):
    data = fb.read_curves("knee.csv", exclude={"group": "controls", "id": ["p01", "p02"]})
    assert [*data.ids] == [f"p{number:02}" for number in range(3, 21)]
    with pytest.raises(ValueError, match="exclude= finds no curve with 'x'"):
        fb.read_curves("knee.csv", exclude={"id": "x"})
