"""The study's tables, as Markdown."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fairband import simulate
from study.design import COMPARED_SIZE, FRAGMENT_SIZES, FURTHER_SIZES, PAPER_SIZES
from study.methods import FAIR, FRAGMENT, METHODS, OURS, RIVALS
from study.published import Cell
from study.runner import Results
from study.scenarios import PAPER_PROCESSES, PROCESSES, Scenario, alternative_key
from study.tally import QUARTERS, SPANS

_Row = tuple[list[str], list[str]]  # labels, then figures


def paper_tables(results: Results, cells: list[Cell]) -> Iterator[str]:
    """Yield the paper's tables. An entry is ours, then the published figure in brackets."""
    published = {(cell.scenario, cell.method, cell.event): cell for cell in reversed(cells)}

    def entry(scenario: Scenario, method: str, event: str) -> str:
        tally = results.get((scenario, method))
        if tally is None or event not in tally.sums:
            return ""
        ours = tally.width() if event == "width" else tally.rate(event)
        if (cell := published.get((scenario, method, event))) is None:
            return f"{ours.value:.3f}"
        return f"{ours.value:.3f} ({cell.published:.3f})" + ("" if cell.agrees else " !")

    complete = [Scenario(process, n) for n in PAPER_SIZES for process in PAPER_PROCESSES]
    pieces = [Scenario(process, 500, fragments=True) for process in PAPER_PROCESSES]
    bands = [*FAIR, *RIVALS]
    for title, event, scenarios, methods in (
        ("Size", "whole", complete, bands),
        ("Width", "width", complete, bands),
        ("Size on fragments", "whole", pieces, list(FRAGMENT)),
    ):
        rows = (([method], [entry(s, method, event) for s in scenarios]) for method in methods)
        yield _table(title, ["band", *map(_name, scenarios)], rows)
    for scenario in complete:
        rows = (([method], [entry(scenario, method, span) for span in SPANS]) for method in bands)
        yield _table(f"Fairness: {_name(scenario)}", ["band", *SPANS], rows)
    for scenario in complete + pieces:
        shifts = sorted({delta for _, delta in scenario.alternatives})
        rows = (
            ([mean, method], [entry(scenario, method, alternative_key(mean, d)) for d in shifts])
            for mean in simulate.MEANS
            for method in METHODS
            if method not in OURS
        )
        yield _table(f"Power: {_name(scenario)}", ["mean", "band", *map(str, shifts)], rows)


def further_tables(results: Results) -> Iterator[str]:
    """Yield the false positive rates of this library's own bands."""

    def rate(scenario: Scenario, method: str) -> str:
        tally = results.get((scenario, method))
        return f"{tally.rate().value:.3f}" if tally else ""

    def worst_quarter(scenario: Scenario) -> str:
        tally = results.get((scenario, "default"))
        return f" ({max(tally.rate(q).value for q in QUARTERS):.3f})" if tally else ""

    def relative_width(scenario: Scenario, method: str) -> str:
        tally, default = results.get((scenario, method)), results.get((scenario, "default"))
        if not (tally and default):
            return ""
        return f" ({tally.width().value / default.width().value:.2f})"

    def by_size(process: str, sizes: Iterable[int], *, fragments: bool = False) -> _Row:
        scenarios = [Scenario(process, n, fragments) for n in sizes]
        return [process], [rate(s, "default") + worst_quarter(s) for s in scenarios]

    sizes = [f"n = {n}" for n in FURTHER_SIZES]
    yield _table(
        "The default band: false positives (in the worst quarter)",
        ["curves", *sizes],
        (by_size(process, FURTHER_SIZES) for process in PROCESSES),
    )
    yield _table(
        "The default band on fragments: false positives (in the worst quarter)",
        ["curves", *(f"n = {n}" for n in FRAGMENT_SIZES)],
        (by_size(process, FRAGMENT_SIZES, fragments=True) for process in PROCESSES),
    )
    yield _table(
        "The three laws on gait curves: false positives",
        ["band", *sizes],
        (
            ([method], [rate(Scenario("gait", n), method) for n in FURTHER_SIZES])
            for method in ("default", "FF_t^4", "FF_z^4")
        ),
    )
    yield _table(
        f"Methods at n = {COMPARED_SIZE}: false positives (width over the default's)",
        ["curves", *OURS],
        (
            ([s.process], [rate(s, method) + relative_width(s, method) for method in OURS])
            for s in (Scenario(process, COMPARED_SIZE) for process in PROCESSES)
        ),
    )


def agreement_tables(results: Results, cells: list[Cell]) -> Iterator[str]:
    """Yield each band's largest differences from the paper, then every cell out of tolerance."""

    def summary(method: str) -> _Row:
        own = [cell for cell in cells if cell.method == method]
        if not own:
            return [method], []
        gaps: dict[str, list[float]] = {"size": [], "width": [], "power": []}
        for cell in own:
            gaps[cell.kind].append(
                abs(cell.difference) / (cell.published if cell.kind == "width" else 1)
            )
        largest = [
            format(max(values), ".1%" if kind == "width" else ".4f") if values else ""
            for kind, values in gaps.items()
        ]
        samples = min(results[cell.scenario, method].samples for cell in own)
        agreeing = sum(cell.agrees for cell in own)
        return [method], [f"{samples:,}", f"{agreeing} of {len(own)}", *largest]

    yield _table(
        "Largest differences from the paper",
        ["band", "samples", "cells in tolerance", "size", "width", "power"],
        map(summary, METHODS),
    )
    yield _table(
        "Cells out of tolerance",
        ["band", "scenario", "figure", "ours", "paper", "tolerance"],
        (
            (
                [cell.method, _name(cell.scenario), f"{cell.kind}: {cell.event}"],
                [f"{value:.4f}" for value in (cell.ours.value, cell.published, cell.tolerance)],
            )
            for cell in cells
            if not cell.agrees
        ),
    )


def _name(scenario: Scenario) -> str:
    return f"{scenario.process}, n = {scenario.n}" + ", fragments" * scenario.fragments


def _table(title: str, header: list[str], rows: Iterable[_Row]) -> str:
    """Return an aligned table of the rows that hold a figure, or "" if none does."""
    body = [labels + figures for labels, figures in rows if any(figures)]
    if not body:
        return ""
    widths = [max(map(len, column)) for column in zip(header, *body, strict=True)]
    lines = [header, ["-" * width for width in widths], *body]
    text = ("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)
    return "\n".join([f"## {title}", "", *text, ""])
