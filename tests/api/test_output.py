"""Summaries, tables, and stored bands."""

import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb

pytestmark = pytest.mark.once

GRID = np.linspace(0, 100, 21)
X = fb.simulate.sample(12, grid=GRID / 100, rng=0) + 3 * (GRID > 60)
STORED = Path(__file__).parent / "stored"


@pytest.fixture
def band():
    """One-sided, with a flat point and a gap: it holds infinities and NaN."""
    x = X.copy()
    x[:, 0] = 0
    x[2:, 9] = np.nan
    with pytest.warns(fb.BandWarning):
        return fb.mean_band(x, GRID, alternative="greater")


def test_a_band_is_immutable(band):
    with pytest.raises(AttributeError, match="immutable"):
        band.lower = 0
    with pytest.raises(AttributeError):
        band.note = ""
    for name, column in band.to_dict().items():
        assert not column.flags.writeable, name
    grid = GRID.copy()
    kept = fb.mean_band(X, grid)
    upper = kept.upper.copy()
    grid[:] = 0
    fb.mean_band(2 * X)
    assert_array_equal([kept.grid, kept.upper], [GRID, upper])


def test_summaries():
    band = fb.estimate_band(
        [0, 1, 5, 6, 0], [0, 25, 50, 75, 100], stderr=1, roughness=0, intervals=2
    )
    assert str(band).splitlines() == [
        "95 % simultaneous confidence band for an estimate",
        "  grid            5 points from 0 to 100",
        "  method          fair, normal",
        "  intervals       2, linear; price of fairness 0.025",
        "  estimate        0 to 6",
        "  critical value  2.241",
        "  half width      2.241",
        "",
        "  tight=True would be about 13 % narrower at the same level, with weaker claims",
        "  for single intervals.",
    ]
    assert str(band.test()).splitlines() == [
        "Test of an estimate against 0 (two-sided)",
        "  decision  rejected at level 0.05",
        "  global p  3.9e-09",
        "",
        "  region   from     to   side  mean estimate  peak at  level        p",
        "       1  32.76  90.66  above            5.5       75   0.05  3.9e-09",
        "",
        "  interval  from   to  share  level        p  rejected",
        "         1     0   50    0.5  0.025  1.1e-06       yes",
        "         2    50  100    0.5  0.025  3.9e-09       yes",
        "",
        "  tight=True would be about 13 % narrower at the same level, with weaker claims",
        "  for single intervals.",
    ]
    assert "inconclusive    50   50" in str(band.equivalence(3.5))


def test_a_printed_pvalue_stays_on_its_side_of_alpha():
    band = fb.estimate_band([1.959, 0], stderr=1, roughness=0, intervals=1)
    assert "global p  0.0501" in str(band.test())


def test_offset_values_keep_the_digits_that_matter():
    band = fb.estimate_band([1000.001, 1000.002], stderr=1e-4, roughness=0)
    assert "1000.001 to 1000.002" in str(band)
    assert "against 999.9995 " in str(band.test(999.9995))
    assert " 1000.0015 " in str(band.test(999.9995))


def test_long_tables_are_cut():
    band = fb.estimate_band(np.arange(200) % 2 * 9, stderr=1, roughness=1, intervals=1)
    assert str(band.test()).split()[-2:] == ["80", "more"]


def test_labels_stay_text():
    name = "<script>\x1b[2J\n$x$"
    band = fb.mean_band(pd.DataFrame(X, columns=pd.Index(GRID, name=name)))
    for shown in (band, band.test()):
        assert r"<script>\x1b[2J\n$x$" in str(shown)
        assert "&lt;script&gt;" in shown._repr_html_()
        assert "<script" not in shown._repr_html_()
        assert "<table>" in shown._repr_html_()
    assert fb.Band.from_json(band.to_json()).grid_name == name


def test_frame(band):
    frame = band.to_frame()
    assert_array_equal(frame[["grid", "lower", "upper"]].T, [GRID, band.lower, band.upper])
    assert list(frame.index[~frame["usable"]]) == [0, 9]


def test_round_trips(band):
    text = band.to_json()
    json.loads(text, parse_constant=pytest.fail)
    assert '"Infinity"' in text
    assert '"NaN"' in text
    texts = (text, "\ufeff" + text, text.encode("utf-16"), text.encode("utf-8-sig"))
    for same in (*map(fb.Band.from_json, texts), pickle.loads(pickle.dumps(band)), copy.copy(band)):
        pd.testing.assert_frame_equal(same.to_frame(), band.to_frame(), check_exact=True)
        assert_array_equal(same.test().pvalues, band.test().pvalues)
        assert (str(same), same.to_json()) == (str(band), text)


def test_a_newer_version_is_refused(band):
    text = band.to_json().replace('"version": 3', '"version": 4')
    with pytest.raises(ValueError, match=r"format version 4.*upgrade fairband"):
        fb.Band.from_json(text)


@pytest.mark.parametrize("text", ["", "{", "[]", '{"a": 1}', "[" * 100_000, b"\xff\xfe\x00"])
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match="pass what to_json wrote"):
        fb.Band.from_json(text)


@pytest.mark.parametrize("method", ["fair", "multiplier"])
def test_a_damaged_field_is_refused(method):
    record = json.loads(fb.mean_band(X[:8], method=method).to_json())
    for name, value in record.items():
        broken = [{key: record[key] for key in record if key != name}, record | {name: {"a": 1}}]
        if isinstance(value, list) and value:
            broken += [record | {name: value[:1] if name != "maxima" else [[1.0]]}]
            broken += [record | {name: ["x"] * len(value)}, record | {name: None}]
        for damaged in broken:
            with pytest.raises(ValueError, match=r"damaged|format"):
                fb.Band.from_json(json.dumps(damaged))


def test_files_of_format_version_1_still_open():
    x = np.array([[0, 1, 2, 4], [0, 3, 5, 5], [0, 2, 2, 7], [0, 5, 6, 9], [0, 4, 7, 6.0]])
    with pytest.warns(fb.BandWarning):
        expected = fb.mean_band(x, [0, 1, 2, 4], intervals=2)
    stored = fb.Band.from_json((STORED / "band-1.json").read_text())
    assert_allclose(stored.upper, expected.upper, rtol=1e-6)
    assert_allclose(stored.test().pvalues, expected.test().pvalues, rtol=1e-5)
    accumulator = fb.Accumulator.from_json((STORED / "accumulator-1.json").read_text())
    with pytest.warns(fb.BandWarning):
        assert_allclose(accumulator.update(x[3:]).band(intervals=2).upper, expected.upper)
