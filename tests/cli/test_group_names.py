"""--names never puts one group's name on the other."""

from pathlib import Path

import pandas as pd
import pytest

from fairband._cli import rendering

KNEES = "compare knee.csv --group group"


@pytest.fixture
def title(fairband, monkeypatch):
    """Runs a line, and gives the title of its figure with the warnings about names."""
    monkeypatch.setattr(
        rendering, "render", lambda _, outcome, *__, **___: outcome.titles.for_readers.encode()
    )

    def call(line):
        said = fairband(f"{line} --plot title.svg").err
        return Path("title.svg").read_text(), "warning: --names" in said

    return call


@pytest.mark.parametrize("names", ["patients controls", "Patient Control", "injured controls"])
@pytest.mark.parametrize("line", [KNEES, "power knee.csv --group group --effect 5"])
def test_swapped_names_stop(fairband, line, names):
    assert "give --groups patients controls" in fairband(f"{line} --names {names}", 1).err


def test_the_advice_gives_the_order_that_was_meant(title):
    found = title(f"{KNEES} --names patients controls --groups patients controls")
    assert found == ("patients (20 curves) minus controls (24 curves)", False)


def test_the_names_of_two_files_are_theirs_too(fairband):
    for when, rows in pd.read_csv("therapy.csv").groupby("when"):
        rows.to_csv(f"{when}.csv", index=False)
    said = fairband("compare after.csv before.csv --paired --names Before After", 1).err
    assert "that of the files" in said


@pytest.mark.parametrize(
    ("names", "first", "second", "is_warned"),
    [
        ("healthy injured", "healthy", "injured", False),
        ("patients=ACL controls=well", "well", "ACL", False),
        ("group=controls=n=24 PATIENTS=ACL", "n=24", "ACL", False),
        ("patients=ACL", "controls", "ACL", False),
        ("'not patients' patients", "not patients", "patients", False),
        ("'ACL patients' 'matched controls'", "ACL patients", "matched controls", True),
        ("group=controls group=patients", "group=controls", "group=patients", False),
        ("dose=0 dose=5", "dose=0", "dose=5", True),
    ],
)
def test_names_land_on_their_groups(title, names, first, second, is_warned):
    expected = f"{first} (24 curves) minus {second} (20 curves)"
    assert title(f"{KNEES} --names {names}") == (expected, is_warned)


@pytest.mark.parametrize(
    "names", ["patients=ACL control=well", "sick=ACL", "patients=a patients=b"]
)
def test_a_slip_in_renaming_stops(fairband, names):
    assert "error: --names" in fairband(f"{KNEES} --names {names}", 1).err
