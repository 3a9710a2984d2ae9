"""The calls behind the records in this folder, and the script that wrote them.

It ran once, on fairband 0.1.0 with NumPy 1.26, whose pickles NumPy 2 reads as well. The records
stand for users' code and files, so a failing test is never a reason to write them again.
"""

import base64
import contextlib
import dataclasses
import inspect
import io
import json
import math
import pickle
import re
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

import fairband as fb
from fairband._cli import main

FOLDER = Path(__file__).parent

CSV = "id,sex,age,0,50,100\na,F,31,1.5,2.5,3\nb,M,45,2,,4.5\nc,F,28,1,3.5,2\nd,M,52,0.5,2,5\n"
X, Y = np.loadtxt(FOLDER / "curves.txt").reshape(2, 12, 9)
GRID = np.array([0, 10, 25, 35, 50, 60, 75, 90, 100.0])
DESIGN = np.column_stack([np.ones(12), np.arange(12)])
HOLES = X.copy()
HOLES[:3, 2:4] = HOLES[3:, 8] = HOLES[11] = np.nan
HOLES[:11, 0] = 1.0
NORMAL = fb.Elliptical(math.exp, math.exp)
MIXTURE = fb.Elliptical.mixture([1, 2], [0.9, 0.1])
DRAWS = {"n_resamples": 100, "rng": 1, "confidence_level": 0.8, "intervals": 2}


def read_csv():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        path = Path("knee.csv")
        path.write_text(CSV)
        return fb.read_curves(path, id="id", group="sex")


def mean_band(**options):
    return lambda: fb.mean_band(X, GRID, **options)


def named_band():
    return fb.mean_band(pd.DataFrame(X, columns=pd.Index(GRID, name="percent")))


# Between them, these use every option and every named choice.
CALLS = {
    "fair": mean_band(method="fair"),
    "narrowest": mean_band(method="narrowest"),
    "multiplier": mean_band(method="multiplier", **DRAWS),
    "multiplier-exhaustive": lambda: fb.mean_band(X[:6], GRID, method="multiplier", **DRAWS),
    "parametric": mean_band(method="parametric", **DRAWS),
    "ellipsoid": mean_band(method="ellipsoid"),
    "gkf": mean_band(method="gkf"),
    "pointwise": mean_band(method="pointwise"),
    "greater": mean_band(alternative="greater", shape="linear", dist="elliptical-t"),
    "less": mean_band(alternative="less", shape="step", dist="normal", roughness="adjacent"),
    "shares": mean_band(intervals=[0, 30, 100], shares=[2, 1], alternative="two-sided"),
    "mixture": mean_band(dist=MIXTURE),
    "functions": mean_band(dist=NORMAL, shape="step"),
    "grid-name": named_band,
    "holes": lambda: fb.mean_band(HOLES, GRID, fragments="local", min_count=4),
    "holes-paper": lambda: fb.mean_band(HOLES, GRID, fragments="paper"),
    "paired": lambda: fb.paired_band(X, Y, dist="student", roughness="central"),
    "welch": lambda: fb.difference_band(X, Y[:7], GRID),
    "pooled": lambda: fb.difference_band(X, Y[:7], GRID, equal_var=True),
    "regression": lambda: fb.regression_band(X, DESIGN, [1, 2], GRID),
    "prediction": lambda: fb.prediction_band(X, GRID, design=DESIGN, at=[1, 3]),
    "covariance": lambda: fb.estimate_band(X[0], covariance=np.cov(Y.T), bias=0.5, df=11),
    "stderr": lambda: fb.estimate_band(X[0], stderr=0.4, roughness=1 + GRID / 20),
    "replicates": lambda: fb.estimate_band(X[0], replicates=Y, df=11),
    "accumulator": lambda: fb.Accumulator(GRID).update(X[:5]).update(X[5:]),
    "accumulator-holes": lambda: fb.Accumulator(GRID).update(HOLES.astype(np.float32)),
    "plan": lambda: fb.Plan(GRID, intervals=np.array([0, 30, 100]), dist=MIXTURE),
    "plan-multiplier": lambda: fb.Plan(GRID, method="multiplier", **DRAWS),
    "bands": lambda: fb.Plan(GRID).mean_bands([X, Y]),
    "test": lambda: fb.mean_band(X, GRID).test(0.2),
    "stretches": lambda: fb.mean_band(X, GRID).above(0.2),
    "equivalence": lambda: fb.mean_band(X, GRID).equivalence(1.5),
    "law-mixture": lambda: fb.Elliptical.contaminated_normal(0.1, 3),
    "law-functions": lambda: NORMAL,
    "calibration": lambda: fb.calibrate(X, GRID, n_samples=100, rng=1),
    "interval-wise": lambda: fb.interval_wise_test(X[:8]),
    "fragment-covariance": lambda: fb.fragment_covariance(HOLES, max_lag=2),
    "curve-file": read_csv,
    "subject-curves": lambda: fb.from_long(list("aabb"), [0, 2, 1, 2], X[0, :4], [0, 1, 2]),
    "group-means": lambda: fb.average_by(X[:4], list("abab")),
    "normalized-curves": lambda: fb.time_normalize([X[0], X[1, :6]], 5),
    "warning": lambda: fb.BandWarning("dropped 1 curve"),
}

# What an object is asked besides its attributes, to bring out the state that they do not show.
QUESTIONS = {
    "Band": ["test()", "n_dropped()"],
    "Accumulator": ["band()", "n_dropped()"],
    "Plan": ["mean_band()"],
    "Elliptical": ["tail()"],
}
ASK = {
    "class": lambda thing: type(thing).__name__,
    "test()": lambda band: band.test(0.0),
    "n_dropped()": lambda thing: json.loads(thing.to_json())["n_dropped"],
    "band()": lambda accumulator: accumulator.band(),
    "mean_band()": lambda plan: plan.mean_band(X),
    "tail()": lambda law: law.tail(2.0),
}


def fact(thing, name):
    if isinstance(thing, Mapping):
        return thing[name]
    return ASK[name](thing) if name in ASK else getattr(thing, name)


def public_names(thing):
    fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
    names = {*dir(thing), *(field.name for field in fields)}
    return sorted(name for name in names if not name.startswith("_"))


def parameters(function):
    """The name, the kind and any default of each parameter."""
    return [
        [p.name, p.kind.name] + ([] if p.default is p.empty else [repr(p.default)])
        for p in inspect.signature(function).parameters.values()
    ]


def command_line(*words):
    """The exit status and all that was printed."""
    text = io.StringIO()
    with contextlib.redirect_stdout(text), contextlib.redirect_stderr(text):
        return main(words), text.getvalue()


def _facts(thing, skip=()):
    if isinstance(thing, np.ndarray | np.generic):
        return thing.tolist()
    if isinstance(thing, tuple):
        return [_facts(item) for item in thing]
    if isinstance(thing, Mapping):
        return {name: _facts(item) for name, item in thing.items()}
    if not type(thing).__module__.startswith("fairband"):
        return thing
    names = [name for name in public_names(thing) if not callable(getattr(thing, name))]
    names = ["class", *names, *QUESTIONS.get(type(thing).__name__, ())]
    return {
        name: _facts(fact(thing, name), ["band"] if name == "test()" else ())
        for name in names
        if name not in skip
    }


def _stored(thing):
    return {
        "json": thing.to_json() if hasattr(thing, "to_json") else None,
        "pickle": base64.b64encode(pickle.dumps(thing)).decode(),
        "facts": _facts(thing),
    }


def _names(thing, path=""):
    for name in getattr(thing, "__all__", None) or public_names(thing):
        if inspect.isclass(thing) and hasattr(Warning, name):
            continue
        member = getattr(thing, name, None)
        opaque = member in (fb.Band, fb.BandWarning) or not callable(member)
        yield path + name, None if opaque else parameters(member)
        if inspect.isclass(member) or inspect.ismodule(member):
            yield from _names(member, f"{path}{name}.")


def _flags(command):
    """Each flag, with the number of values that it takes and its named choices."""
    text = command_line(command, "--help")[1]
    for forms in re.findall(r"^  (--.*?)(?:  |$)", text, re.MULTILINE):
        for flag, *values in map(str.split, forms.split(", ")):
            refusal = command_line(command, flag, "?")[1].partition("choose from")[2]
            yield flag, [len(values), re.findall(r"'([\w-]+)'", refusal)]


def _write(name, record):
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    (FOLDER / name).write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fb.BandWarning)
    commands = ("demo", "mean", "compare", "predict")
    _write("names.json", dict(_names(fb)))
    _write("flags.json", {command: dict(_flags(command)) for command in commands})
    _write("stored.json", {name: _stored(call()) for name, call in CALLS.items()})
