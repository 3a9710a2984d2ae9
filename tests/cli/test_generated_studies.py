"""On generated studies, following the advice ends in the analysis of the true subjects.

Each study is run through each command with too few flags. Every piece of advice whose condition is
true of the study is then followed, one at a time. A run must either give further advice, or give
what the library gives for the true subjects.
"""

import contextlib
import io
import itertools
import json
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fairband as fb
from fairband._cli import main

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

GRID = [0, 25, 50, 75, 100]
OF_THE_DESIGN = re.compile(
    r"independent|averages? over|pooled|in only one|to match their|order pairs"
)
ADVICE = re.compile(r"--(where|subject|within|component) (?!(?:or|of|averages|would)\b)([\w=,]*\w)")
POWER = {"n_samples": 100, "rng": 1, "intervals": 1}


@dataclass(frozen=True)
class Study:
    table: pd.DataFrame  # Its column "person" is the truth, and is not in the file.
    id: str
    group: str
    condition: str
    repeated: list[str]  # The factors that vary within a subject.


def generate(rng):
    id, group = rng.choice(["id", "Subject", "mouse"]), rng.choice(["group", "diet"])
    condition, levels = [
        ("when", ["post", "pre"]),
        ("shoe", ["hard", "soft"]),
        ("speed", ["1", "2"]),
    ][rng.integers(3)]
    others = {"leg": ["L", "R"], "joint": ["hip", "knee"], "trial": ["1", "2", "3"]}
    factors = {condition: levels} | {
        name: own for name, own in others.items() if rng.random() < 0.4
    }
    ids_restart, prefix = rng.random() < 0.5, rng.choice(["", "s"])
    people = [(arm, number) for arm in "ab" for number in range(1, rng.integers(8, 10))]
    rows = []
    for person, (arm, number) in enumerate(people, 1):
        own = rng.normal(size=len(GRID)).cumsum()
        for labels in itertools.product(*factors.values()):
            name = f"{prefix}{number if ids_restart else person}"
            rows.append([person, name, arm, *labels, *own + rng.normal(size=len(GRID)).cumsum()])
    table = pd.DataFrame(rows, columns=["person", id, group, *factors, *GRID])
    table = table.sample(frac=1, random_state=rng)
    return Study(table, str(id), str(group), condition, [it for it in factors if it != "trial"])


@dataclass(frozen=True)
class Run:
    command: str
    between: frozenset = frozenset()
    within: frozenset = frozenset()
    where: frozenset = frozenset()
    group: str = ""
    subject: str = ""
    component: str = ""
    paired: bool = False

    def words(self):
        flags = {name: ",".join(sorted(getattr(self, name))) for name in ("between", "within")}
        flags |= {name: getattr(self, name) for name in ("group", "subject", "component")}
        if self.command == "power":
            flags |= {"effect": 1, "n": 8, "n-samples": 100, "rng": 1, "intervals": 1, "workers": 1}
        words = [f"--{name}={value}" for name, value in flags.items() if value]
        return words + [f"--where={it}" for it in self.where] + ["--paired"] * self.paired

    def following(self, advice):
        run = replace(self, paired=self.paired or "--paired" in advice)
        for flag, value in ADVICE.findall(advice):
            if flag == "where":
                run = replace(run, where=run.where | {value})
            elif flag == "within":
                moved = set(value.split(","))
                run = replace(run, between=run.between - moved, within=run.within | moved)
            else:
                run = replace(run, **{flag: value})
        return run


def starts(study):
    group, condition, id = study.group, study.condition, study.id
    return [
        Run("mean"),
        Run("predict", subject=id),
        Run("compare", group=group),
        Run("compare", group=condition),
        Run("compare", group=condition, paired=True),
        Run("power", group=condition),
        Run("relate", group=group),
        Run("anova", between=frozenset([group])),
        Run("anova", between=frozenset([group, condition])),
        Run("anova", within=frozenset([condition]), subject=id),
        Run("anova", between=frozenset([group]), within=frozenset([condition]), subject=id),
    ]


def true_advice(message, study, run):
    """The alternatives in a message, without those that rest on what is false of the study."""
    if "differ in" in message and "averages them" in message:
        averaging, _, message = message.partition(", but they differ in")
        yield averaging.partition("; ")[2]
    ids_restart = study.table[study.id].nunique() < study.table.person.nunique()
    for clause in message.split("; ")[1:] or [message.partition(": ")[2]]:
        if anew := re.search(r"start again in each '(\w+)', give", clause):
            if anew[1] == study.group:
                yield clause
        elif "the same subjects" in clause:
            if study.group != run.group and f"--within {study.group}" not in clause:
                yield clause
        elif "otherwise" not in clause or not (ids_restart and f"{study.group}=" in clause):
            yield from clause.split(", or ")
    if "but they" not in message and (first := re.search(r": (if the ids .*?'|keep).*", message)):
        yield from true_advice(f"; {first[0][2:].partition('; ')[0]}", study, run)


def library_result(study, run):
    """The analysis of the true subjects, each reduced to the mean of its trials."""
    table = study.table
    for column, value in (it.split("=") for it in run.where):
        table = table[table[column] == value]
    roles = [*sorted(run.between), *sorted(run.within), *filter(None, [run.group, run.component])]
    mixed = [it for it in study.repeated if it not in roles and table[it].nunique() > 1]
    assert not mixed, "a subject's conditions were mixed without a warning"
    assert not run.between & {*study.repeated}, "repeated measures counted as independent"
    means = table.groupby([*roles, "person"])[GRID].mean()
    if run.command == "anova":
        return library_study(means, run)
    if not run.group:
        return {"mean": fb.mean_band, "predict": fb.prediction_band}[run.command](
            means.to_numpy(), GRID
        )
    assert run.paired == (run.group == study.condition)
    # The order of the subjects bears on the draws of `power`, so they keep that of the file.
    first_side = table[table[run.group] == table[run.group].min()].person.unique()
    x, y = (part.droplevel(run.group) for _, part in means.groupby(run.group))
    x, y = (it.loc[first_side].to_numpy() if run.paired else it.to_numpy() for it in (x, y))
    if run.command == "relate":
        return fb.slope_band(np.r_[x, y], np.arange(len(x) + len(y)) < len(x), GRID)
    if run.command == "power":
        return fb.power(1, 8, like=(x, y), grid=GRID, design="paired", workers=1, **POWER)
    return (fb.paired_band if run.paired else fb.difference_band)(x, y, GRID)


def library_study(means, run):
    curves, labels = means.to_numpy(), means.index
    if run.component:
        parts = [part.droplevel(run.component) for _, part in means.groupby(run.component)]
        curves, labels = np.dstack(parts), parts[0].index
    factors = {"between": sorted(run.between), "within": sorted(run.within)}
    return fb.anova(curves, labels.to_frame(index=False), GRID, subject="person", **factors)


def assert_right(output, expected):
    if isinstance(expected, fb.Study):
        found = fb.Study.from_json(output)
        assert [*found] == [*expected]
        for name in expected:
            assert_allclose(found[name].statistic, expected[name].statistic, rtol=1e-7)
            assert_allclose(found[name].critical, expected[name].critical, rtol=1e-7)
    elif isinstance(expected, fb.Band):
        found = fb.Band.from_json(output)
        assert_allclose([found.lower, found.upper], [expected.lower, expected.upper], rtol=1e-7)
    else:
        (found,) = json.loads(output)["curve"]
        assert (found["design"], tuple(found["sizes"])) == (expected.design, expected.sizes)
        assert found["power"] == expected.power


def execute(run, path):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([run.command, str(path), *run.words(), "--format=json"])
    return status, out.getvalue(), err.getvalue()


@pytest.mark.parametrize("seed", range(8))
def test_all_advice_ends_in_the_analysis_of_the_true_subjects(seed, tmp_path):
    study = generate(np.random.default_rng(seed))
    path = tmp_path / "study.csv"
    study.table.drop(columns="person").to_csv(path, index=False)
    waiting, seen, results = starts(study), set(), 0
    while waiting:
        run = waiting.pop()
        if run in seen:
            continue
        seen.add(run)
        status, out, err = execute(run, path)
        questions = [line for line in err.splitlines() if OF_THE_DESIGN.search(line)]
        if status == 0 and not questions:
            assert_right(out, library_result(study, run))
            results += 1
            continue
        advice = [it for line in questions for it in true_advice(line, study, run)]
        further = {run.following(it) for it in advice} - {run}
        assert further, f"no way on from {run.command} {run.words()}:\n{err}"
        waiting += further
    assert results >= len({run.command for run in seen})
