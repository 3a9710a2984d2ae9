"""The manual and the help are true: their commands run, and they name every flag."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import fairband as fb
from fairband._cli import main, parser

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
# These need nothing but the spreadsheets that the demo saves.
LESSONS = ["tutorial.md", "visits.md", "effect-size.md", "planning.md", "reporting.md"]


def commands(text):
    blocks = "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL)).replace("\\\n", " ")
    lines = (shlex.split(line, comments=True) for line in blocks.splitlines())
    return [words[1:] for words in lines if words[:1] == ["fairband"]]


COMMANDS = commands("".join((DOCS / page).read_text("utf-8") for page in ("cli.md", "files.md")))
NOT_IN_THE_MANUAL = {"gasoline_nir.csv", "opensim_trial.mot", "vicon_markers.csv"}


@pytest.fixture
def data(shared, tmp_path, monkeypatch):
    for path in (shared / "data").iterdir():
        (tmp_path / path.name).symlink_to(path)
    monkeypatch.chdir(tmp_path)
    # The files that the manual only describes.
    Path("trials").mkdir()
    names = [
        f"s{at}_{shoe}_{trial}" for at in range(4) for shoe in ("hard", "soft") for trial in "12"
    ]
    for at, (name, curve) in enumerate(zip(names, fb.simulate.sample(16, rng=0), strict=True)):
        rows = "".join(f"{time / 100}\t{it:.4f}\t0\n" for time, it in enumerate(curve[at:]))
        Path("trials", f"{name}.mot").write_text(f"endheader\ntime\tknee_angle_r\tmtp\n{rows}")
    rows = "".join(f"{name}.mot,{name[:2]},{name[3:7]}\n" for name in names)
    Path("manifest.csv").write_text(f"file,subject,shoe\n{rows}")
    Path("event_study.csv").write_text(
        "year,estimate,se\n-2,0.1,0.1\n-1,0,\n0,0.4,0.1\n1,0.6,0.2\n"
    )
    np.savetxt("vcov.csv", 0.005 * (np.eye(4) + 1), delimiter=",")


@pytest.mark.usefixtures("data")
@pytest.mark.parametrize("words", COMMANDS, ids=" ".join)
def test_command_runs(words, capsys):
    assert main(words) == 0
    output = capsys.readouterr()
    if words[0] == "anova":
        assert "peak F" in output.out
    elif words[0] == "power" and "permutation" not in words:
        assert "power anywhere" in output.out
    else:
        assert ("permutation" if "permutation" in words else "band") in output.out.lower()
    assert ("Test of normality" in output.out) == ("--normality" in words)
    if words == ["compare", "growth.csv", "--group", "sex"]:
        assert f"```text\n{output.err}```" in MANUAL


@pytest.mark.parametrize("page", LESSONS)
def test_a_lesson_runs_and_prints_what_it_shows(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = (DOCS / page).read_text("utf-8").partition("```python")[0]
    for words in [["demo", "--save", "."], *commands(text)]:
        assert main(words) == 0
    printed = "".join(capsys.readouterr())
    assert [it for it in re.findall(r"```text\n(.*?)```", text, re.S) if it not in printed] == []


def test_every_real_file_is_shown(shared):
    files = {path.name for path in (shared / "data").iterdir() if path.suffix != ".md"}
    assert files - {word for words in COMMANDS for word in words} <= NOT_IN_THE_MANUAL


@pytest.mark.usefixtures("data")
def test_worked_values(capsys):
    line = "compare ankle_torque.csv --groups Extra* Normal* --paired --intervals 8 --format json"
    main(line.split())
    critical = fb.Band.from_json(capsys.readouterr().out).critical[25::25]
    expected = [4.111365, 3.648025, 3.433238, 3.455484, 3.391902, 3.495891, 3.313132, 4.092273]
    np.testing.assert_allclose(critical, expected, atol=5e-6)


@pytest.mark.parametrize("command", parser.COMMANDS)
def test_help(command, capsys):
    assert main([command, "--help"]) == 0
    text = capsys.readouterr().out
    examples = re.findall(r"^  fairband (.*)", text, re.MULTILINE)
    assert {parser.parse(shlex.split(example)).command for example in examples} == {command}
    flags = re.findall(r"^  (--[\w-]+)", text, re.MULTILINE)
    assert [flag for flag in flags if not re.search(f"`{flag}[` ]", MANUAL)] == []
