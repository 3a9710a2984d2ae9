"""Following a flag that a message spells out gives the clean result, or another question."""

import contextlib
import io
import itertools
import re
import shlex
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import fairband as fb
from fairband._cli import main

STEPS = np.arange(9)
GRIDS = {
    "time": STEPS * 12.5,
    "cm-1": 4000 - 300 * STEPS,
    "date": [date(2024, 2, 20) + timedelta(2 * step) for step in range(9)],
    "clock": [f"{hour % 24}:30" for hour in 19 + STEPS],
    "hour": (19 + STEPS) % 24,
}
# A flag with a value that can be typed as it stands.
ADVICE = re.compile(
    r"(--(?:[a-z]+-)?[a-z]+) ('[^']+'|(?!(?:or|and|too|if|how|to)\b)[\w*-][\w:,*-]*)"
)


def table(layout, curves, grid_name, id_name, value_name, summaries):
    grid, n = GRIDS[grid_name], len(curves)
    rows = [
        [f"{group}_{at}", group, *curve]
        for at, (group, curve) in enumerate(
            zip(np.repeat(["healthy", "patient"], n // 2), curves, strict=True)
        )
    ]
    if summaries:
        rows += [["moyenne", "", *curves.mean(0).round(2)], ["écart", "", *curves.std(0).round(2)]]
    if layout == "rows":
        return [[id_name, "group", *grid], *rows]
    if layout == "columns":
        return zip(*[[grid_name, "group", *grid], *rows], strict=True)
    cells = [[*row[:2], *it] for row in rows for it in zip(grid, row[2:], strict=True)]
    return [[id_name, "group", grid_name, value_name], *cells]


def outcomes(words, depth=3):
    """The bands at the end of every path of advice."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([*words, "--format", "json", "--no-skew"])
    assert status != 2, err.getvalue()
    if status == 0:
        yield fb.Band.from_json(out.getvalue())
    for flag, value in ADVICE.findall(err.getvalue()) if depth else ():
        advice = [flag, shlex.split(value)[0].rstrip(",")]
        if advice not in map(list, itertools.pairwise(words)):
            yield from outcomes([*words, *advice], depth - 1)


@pytest.mark.parametrize("layout", ["rows", "columns", "long"])
@settings(max_examples=20, phases=[Phase.generate])
@given(
    seed=st.integers(0, 99),
    n=st.sampled_from([12, 16]),
    grid_name=st.sampled_from(list(GRIDS)),
    id_name=st.sampled_from(["id", "subject", "Proband"]),
    value_name=st.sampled_from(["value", "angle"]),
    summaries=st.booleans(),
    code=st.booleans(),
)
def test_advice_never_leads_to_another_result(
    tmp_path_factory, layout, seed, n, grid_name, id_name, value_name, summaries, code
):
    curves = (30 + np.random.default_rng(seed).normal(size=(n, 9)).cumsum(axis=1)).round(2)
    rows = [list(row) for row in table(layout, curves, grid_name, id_name, value_name, summaries)]
    if code and not summaries:
        rows = [[-999 if cell == curves[2, 4] else cell for cell in row] for row in rows]
        curves[curves == curves[2, 4]] = np.nan
    path = Path(tmp_path_factory.getbasetemp(), "advice.csv")
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    clean = np.nanmean(curves[: n // 2], axis=0) - np.nanmean(curves[n // 2 :], axis=0)
    bands = list(outcomes(["compare", str(path), "--group", "group"]))
    # Only long form may be left with a question that no flag in the message answers.
    assert bands or (layout == "long" and grid_name in ("cm-1", "hour"))
    for band in bands:
        np.testing.assert_allclose(
            band.estimate, clean[:: -1 if grid_name == "cm-1" else 1], atol=1e-9
        )
