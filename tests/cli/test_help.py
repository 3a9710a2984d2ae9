"""A command's help offers the options that it honours, and no others."""

import contextlib
import io
import re
import secrets
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fairband as fb
from fairband._cli import main
from fairband._cli.parser import COMMANDS
from fairband._inputs.options import OPTIONS

MANUAL = (Path(__file__).parents[2] / "docs" / "cli.md").read_text("utf-8")
LINES = {
    "demo": "demo",
    "mean": "mean skewed.csv",
    "compare": "compare skewed.csv --group group",
    "predict": "predict skewed.csv",
    "anova": "anova skewed.csv --between group --pairwise group",
    "relate": "relate skewed.csv --group group",
    "estimate": "estimate fit.csv --covariance covariance.csv",
    "power": "power skewed.csv --effect 1 --n 20 --n-samples 100 --rng 1",
}
# A value for each option that is neither a choice nor a switch.
VALUES = {
    "confidence_level": "0.9",
    "intervals": "2",
    "shares": "1,2,1,1",
    "min_count": "6",
    "n_resamples": "400",
    "rng": "1",
    "workers": "2",
}
# These options need a method that resamples, and all others go with the default method.
RESAMPLING = ("--n-resamples", "--rng", "--workers")


def settings():
    """Every flag of the band's options with each of its choices, as in "--shape step"."""
    for name, (kind, choices, _, _) in OPTIONS.items():
        flag = name.replace("_", "-")
        if kind == "flag":
            yield from (f"--{flag}", f"--no-{flag}")
        elif kind == "choice":
            yield from (f"--{flag} {choice}" for choice in choices)
        else:
            yield f"--{flag}"


def run(line):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        return main(line.split()), out.getvalue(), err.getvalue()


def offered(command):
    """The settings whose flag has an entry in the help, and whose choice that entry names."""
    section = run(f"{command} --help")[1].partition("\nthe band:\n")[2]
    entries = [set(re.findall(r"[\w-]+", it)) for it in re.split(r"\n(?=  --)", section)]
    return [it for it in settings() if any({*it.split()} <= entry for entry in entries)]


def omitted(command):
    return set(settings()) - set(offered(command))


def run_with(command, setting, method=""):
    value = VALUES.get(setting.removeprefix("--").replace("-", "_"), "")
    return run(f"{LINES[command]} {method} {setting} {value}")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """The curves are skewed, so that --no-skew has a warning to silence."""
    monkeypatch.chdir(tmp_path)
    curves = np.exp(fb.simulate.sample(40, grid=range(9), rng=0))
    table = pd.DataFrame(curves, columns=[f"t{point}" for point in range(9)])
    table.assign(group=["a", "b"] * 20).to_csv("skewed.csv", index=False)
    pd.DataFrame({"time": range(9), "estimate": curves.mean(axis=0)}).to_csv("fit.csv", index=False)
    np.savetxt("covariance.csv", np.cov(curves.T) / 40, delimiter=",")


@pytest.mark.parametrize("command", COMMANDS)
def test_all_that_it_offers_runs(command):
    found = offered(command)
    assert "--method fair" in found
    resampling = "--method permutation" if command == "anova" else "--method parametric"
    for setting in found:
        if setting in RESAMPLING:
            status, _, err = run_with(command, setting, resampling)
        else:
            status, _, err = run_with(command, setting)
        assert status == 0, (setting, err)


@pytest.mark.parametrize("command", COMMANDS)
def test_what_it_omits_is_refused_with_a_reason_or_has_no_effect(command, monkeypatch):
    monkeypatch.setattr(secrets, "randbelow", lambda _: 1)  # It gives the seed of a run.
    methods = [it for it in offered(command) if it.startswith("--method ")]
    for setting in omitted(command):
        for method in [""] if setting.startswith("--method ") else methods:
            status, out, err = run_with(command, setting, method)
            if status == 0:
                assert (status, out, err) == run(f"{LINES[command]} {method}"), setting
            else:
                assert status == 1, err
                assert "cannot honour" in err


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_says_what_it_omits(command):
    table = MANUAL.partition("| command | leaves out |\n")[2].partition("\n\n")[0]
    (row,) = [line for line in table.splitlines() if f"`{command}`" in line]
    assert set(re.findall(r"`(--.*?)`", row)) == omitted(command) - {"--no-skew"}


def test_anova_offers_no_bootstrap_and_power_always_a_seed_and_threads():
    assert omitted("anova") >= {"--skew", "--method multiplier", "--method parametric"}
    assert "--alternative two-sided" in offered("anova")
    assert {"--rng", "--workers"} <= {*offered("power")}
    assert run_with("power", "--workers") == run(LINES["power"])
    assert run_with("anova", "--no-skew")[0] == 0
