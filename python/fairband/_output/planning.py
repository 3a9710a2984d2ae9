"""What a power and a sample size say. Each is a dict of the fields of `Power`."""

from __future__ import annotations

from typing import Any

import numpy as np

from fairband import _core
from fairband._inputs.options import has_ability

from .numbers import number, place, value_range
from .paragraphs import method_clause, software
from .report import Report, Table
from .wording import counted, joined, percent

_Power = dict[str, Any]
_DESIGNS = {
    "mean": "a mean",
    "paired": "a mean paired difference",
    "difference": "a difference of two means",
}


def size_text(power: _Power) -> str:
    sizes = power["sizes"]
    if len(sizes) == 1:
        return counted(sizes[0], "pair" if power["design"] == "paired" else "subject")
    if len({*sizes}) == 1:
        return f"{sizes[0]} subjects in each of {len(sizes)} groups"
    return f"groups of {joined([*map(str, sizes)])} subjects"


def where(power: _Power) -> str:
    ends = power["detect_in"]
    return (
        "from {} to {}".format(*(place(power["grid"], it) for it in ends)) if ends else "anywhere"
    )


def _effect(power: _Power) -> str:
    effect, grid = power["effect"], power["grid"]
    if power["term"]:
        return f"the effect {power['term']} of cell means that range from {value_range(effect)}"
    own = np.flatnonzero(effect)
    if not own.size:
        return f"{_DESIGNS[power['design']]} of 0"
    span = f"at positions {place(grid, grid[own[0]])} to {place(grid, grid[own[-1]])}"
    return f"{_DESIGNS[power['design']]} of {value_range(effect[own[0] : own[-1] + 1])} {span}"


def _source(power: _Power) -> str:
    if not power["pilot_sizes"]:
        return "Gaussian curves of a given covariance"
    how = {"resampled": "resampled from", "gaussian": "that are Gaussian and vary like"}.get(
        power["residuals"], "that are partly Gaussian and partly resampled, and vary like"
    )
    return f"curves {how} a pilot of {joined([*map(str, power['pilot_sizes'])])}"


def _pilot_note(pilot: int) -> str:
    """The size needed goes with the variance, whose estimate is chi-squared."""
    shape = (pilot - 1) / 2
    low, high = (shape / _core.gamma_quantile(shape, tail) for tail in (0.025, 0.975))
    return (
        "The errors are those of the simulation alone. It takes the pilot for the truth, so a "
        f"small pilot understates the uncertainty: from {pilot} curves, the true variance at a "
        f"point, and with it the size needed, may well be {low:.2g} to {high:.2g} times as large. "
        "The size also tends to come out too small, as a pilot's spread is low somewhere by chance."
    )


def _with_error(part: dict[str, Any]) -> str:
    return f"{part['power']:.3f} +/- {part['error']:.3f}"


def _interval_names(power: _Power) -> list[str]:
    ends = ((it["start"], it["stop"]) for it in power["intervals"])
    return [" to ".join(place(power["grid"], end) for end in pair) for pair in ends]


def columns(curve: list[_Power]) -> dict[str, list[float]]:
    """A row for each size."""
    table = {"n": [it["sizes"][0] for it in curve]}
    table["n_total"] = [sum(it["sizes"]) for it in curve]
    table |= {name: [it[name] for it in curve] for name in ("power", "error")}
    for at, name in enumerate(_interval_names(curve[0])):
        for key in ("power", "error"):
            table[f"{key} in {name}"] = [it["intervals"][at][key] for it in curve]
    return table


def report(power: _Power | None, curve: list[_Power], target: float | None) -> Report:
    """Of one `power`, of a `curve` over sizes, or of both."""
    first = power or curve[0]
    names = _interval_names(first)
    facts = {"effect": _effect(first)}
    if power:
        facts |= {"size": size_text(power), f"power {where(power)}": _with_error(power)}
    facts["analysis"] = (
        f"{first['method']}, {counted(len(names), 'interval')}, {first['alternative']}, "
        f"level {1 - first['confidence_level']:.6g}"
    )
    facts |= {"settings": first["settings"]} if first["settings"] else {}
    facts["simulated"] = f"{first['n_samples']} studies, of {_source(first)}"
    names = names if len(names) > 1 else []
    rows = [
        [
            "+".join(map(str, it["sizes"] if len({*it["sizes"]}) > 1 else it["sizes"][:1])),
            _with_error(it),
            *(f"{part['power']:.3f}" for part in it["intervals"][: len(names)]),
        ]
        for it in curve
    ]
    tables = [Table(["n", f"power {where(first)}", *names], rows)] if curve else []
    if names and not curve:
        rows = [[name, _with_error(it)] for name, it in zip(names, first["intervals"], strict=True)]
        tables = [Table(["interval", "power"], rows)]
    notes = [_pilot_note(min(first["pilot_sizes"]))] if first["pilot_sizes"] else []
    title = f"Sample size for a power of {percent(target)}" if target else "Power by simulation"
    return Report(title, facts, tables, notes)


def paragraph(power: _Power, target: float | None) -> str:
    shared = has_ability(power["method"], "shares") and len(power["intervals"]) > 1
    over = f", shared over {len(power['intervals'])} intervals" if shared else ""
    sides = "two-sided " if power["alternative"] == "two-sided" else "one-sided "
    result = (
        f"{number(100 * power['power'], 3)} % (Monte Carlo standard error "
        f"{number(100 * power['error'], 2)} %)"
    )
    effect, grid, ends = power["effect"], power["grid"], power["detect_in"]
    sought = effect[..., (grid >= ends[0]) & (grid <= ends[1])] if ends else effect
    what = "the power to find the effect" if sought.any() else "the rate of false positives"
    over += f" ({power['settings']})" if power["settings"] else ""
    sentences = [
        f"We simulated {power['n_samples']} studies with {_effect(power)}, using {_source(power)}.",
        f"Each was tested {method_clause(power['method'])}, at a {'' if power['term'] else sides}"
        f"level of {percent(1 - power['confidence_level'])}{over}, with {software()}.",
        f"With {size_text(power)}, {what} {where(power)} was {result}"
        + (f"; no smaller study reached {percent(target)}." if target else "."),
    ]
    if power["pilot_sizes"]:
        sentences.append("This leaves out the uncertainty of the pilot itself.")
    return " ".join(sentences)
