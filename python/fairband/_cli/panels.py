"""What the figures of each command show."""

from __future__ import annotations

import math
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._output import drawing
from fairband._output.drawing import BLUE, COLOURS, DIFFERENCE, GREEN, GREY, Quantity, literal
from fairband._output.planning_figures import plot_curve
from fairband._output.study_figures import panel_shape
from fairband._output.wording import shortened
from fairband._reading import FEWEST_SUBJECTS

from . import smoothing
from .outcomes import BandOutcome, Outcome, PermutationOutcome, PowerOutcome, StudyOutcome
from .samples import Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fairband import Band
    from fairband._inputs.arrays import Floats
    from fairband._reading import Visits

    from .new_curves import CheckedCurves

MOST_CURVES = 200  # that are drawn of a sample
_FEWEST_FOR_A_MEAN = 5  # A point of a band needs as many curves, unless --min-count is given.


def draw_result(figure: Figure, outcome: Outcome) -> None:
    if isinstance(outcome, StudyOutcome):
        _draw_study(figure, outcome)
    elif isinstance(outcome, PowerOutcome):
        goal = (outcome.found.n, outcome.found.target) if outcome.found else None
        plot_curve(outcome.records, goal, figure.add_subplot())
    elif isinstance(outcome, PermutationOutcome):
        _draw_permutation_test(figure, outcome)
    elif isinstance(outcome, BandOutcome) and (len(outcome.samples) == 2 or outcome.relation):
        figure.set_size_inches(10, 4.5)
        _draw_groups(figure.add_subplot(1, 2, 1), outcome)
        _draw_band(figure.add_subplot(1, 2, 2), outcome, DIFFERENCE)
    elif isinstance(outcome, BandOutcome):
        # Checked curves have the colours, so their band is grey.
        _draw_band(figure.add_subplot(), outcome, GREY if outcome.checked else BLUE)


def draw_curves(figure: Figure, outcome: Outcome) -> None:
    _draw_groups(figure.add_subplot(), outcome)


def draw_diagnostics(figure: Figure, outcome: BandOutcome) -> None:
    figure.set_size_inches(8, 6.5)
    outcome.band.plot_diagnostics(0.0 if outcome.null is None else outcome.null, figure=figure)


def draw_normality(figure: Figure, outcome: Outcome) -> None:
    if outcome.normality is not None:
        figure.set_size_inches(8, 4)
        outcome.normality.plot(figure.add_subplot())


def _draw_permutation_test(figure: Figure, outcome: PermutationOutcome) -> None:
    """The curves, and beside them the statistic against its threshold."""
    figure.set_size_inches(10, 4.5)
    curves = figure.add_subplot(1, 2, 1)
    _draw_groups(curves, outcome)
    if len(outcome.samples) == 1:
        curves.plot(outcome.grid, outcome.test.null, color=GREY, linestyle="-.", label="null")
    outcome.test.plot(figure.add_subplot(1, 2, 2))


def _draw_study(figure: Figure, outcome: StudyOutcome) -> None:
    """The effects, and below them each family of bands or tests."""
    results: list[Any] = outcome.parts  # Their `plot` takes a subfigure too.
    layout = figure.add_gridspec(len(results), 1)
    shapes = []
    for row, result in enumerate(results):
        part = result.plot(figure=figure.add_subfigure(layout[row]))
        shapes.append(panel_shape(len(part.axes)))
    rows, columns = zip(*shapes, strict=True)
    layout.set_height_ratios(rows)
    # A panel gets 4 by 3.2 inches, and the title and the legend 0.8 between them.
    figure.set_size_inches(max(4 * max(columns), 7), 3.2 * sum(rows) + 0.8)


def _draw_groups(axes: Axes, outcome: Outcome) -> None:
    """The curves of each sample, and its mean."""
    band = outcome.band if isinstance(outcome, BandOutcome) else None
    for sample, colour in zip(outcome.samples, COLOURS, strict=False):
        _draw_sample(axes, sample, colour)
        if band is not None and sample.is_smoothed:
            grid, mean = band.grid, _smoothed_mean(sample, band)
        else:
            grid, mean = sample.grid, _plain_mean(sample, band)
        label = literal(shortened(sample.label))
        drawing.line(axes, grid, mean, color=colour, linewidth=2.5, label=label)
    axes.set_xlim(outcome.grid[0], outcome.grid[-1])
    drawing.label_axes(axes, None, Quantity.VALUE)
    drawing.add_legend(axes)


def _draw_sample(axes: Axes, sample: Sample, colour: str) -> None:
    """Some of its curves, or if it is smoothed, their visits."""
    every = math.ceil(len(sample.curves) / MOST_CURVES)
    style: dict[str, Any] = {"color": colour, "linewidth": 0.6, "alpha": 0.3, "zorder": 1.5}
    if sample.is_smoothed and sample.visits:
        times, values = _as_one_line(sample.visits, every)
        axes.plot(times, values, marker=".", markersize=2.5, **style)
    else:
        axes.plot(sample.grid, sample.curves[::every].T, **style)


def _as_one_line(visits: Visits, every: int) -> tuple[Floats, Floats]:
    """The times and values of one subject in `every`, with a NaN between two subjects."""
    order = np.lexsort((visits.times, visits.rows))
    order = order[visits.rows[order] % every == 0]
    breaks = np.flatnonzero(np.diff(visits.rows[order])) + 1
    times = np.insert(visits.times[order].astype(float), breaks, np.nan)
    values = np.insert(visits.values[order].astype(float), breaks, np.nan)
    return times, values


def _smoothed_mean(sample: Sample, band: Band) -> Floats:
    """The sample alone, smoothed as in the band, and NaN where the band is unusable."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The band has given the same warnings.
        own = smoothing.band([sample], band.grid, band.bandwidth, {"min_count": FEWEST_SUBJECTS})
    return np.where(band.usable, own.estimate, np.nan)


def _plain_mean(sample: Sample, band: Band | None) -> Floats:
    """It is NaN where too few curves have a value."""
    counts = np.count_nonzero(~np.isnan(sample.curves), axis=0)
    enough = counts >= min(_FEWEST_FOR_A_MEAN, sample.used)
    if band is not None:
        enough |= band.usable  # A lower --min-count makes more points usable.
    mean: Floats = np.nansum(sample.curves, axis=0) / np.where(enough, counts, np.nan)
    return mean


def _draw_band(axes: Axes, outcome: BandOutcome, colour: str) -> None:
    band = outcome.band
    is_of_values = not (band.effect_size or outcome.relation)
    if len(outcome.samples) == 1 and is_of_values and not outcome.checked:
        _draw_sample(axes, outcome.samples[0], GREY)
    band.plot(axes, null=outcome.null, color=colour, label=_estimate_name(outcome), legend=False)
    if outcome.margin is not None:
        style: dict[str, Any] = {"color": GREEN, "linestyle": "-.", "linewidth": 1}
        axes.axhline(-outcome.margin, label="margin", **style)
        axes.axhline(outcome.margin, **style)
    if outcome.checked:
        _draw_checked(axes, band, outcome.checked)
    axes.set_xlim(band.grid[0], band.grid[-1])
    drawing.add_legend(axes)


def _estimate_name(outcome: BandOutcome) -> str:
    if outcome.band.effect_size:
        return "Cohen's d"
    if outcome.band.estimand == "correlation":
        return "correlation"
    if outcome.relation and len(outcome.samples) == 1:
        return "slope"
    if not outcome.samples:
        return "estimate"
    return "mean" if len(outcome.samples) == 1 else "difference"


def _draw_checked(axes: Axes, band: Band, checked: CheckedCurves) -> None:
    """Each curve has its own colour and name, if the colours suffice."""
    colours_suffice = len(checked.curves) <= len(COLOURS)
    for row, (curve, name) in enumerate(zip(checked.curves, checked.names, strict=True)):
        label: str | None
        if colours_suffice:
            colour, width, label = COLOURS[row], 1.0, literal(shortened(name))
        else:
            colour, width = COLOURS[0], 0.6
            label = "checked curves" if row == 0 else None
        axes.plot(band.grid, curve, color=colour, linewidth=width, label=label)
        outside = band.usable & ((curve < band.lower) | (curve > band.upper))
        axes.plot(band.grid[outside], curve[outside], "o", color=colour, markersize=3.5, zorder=5)
    # An empty line puts the dots into the legend.
    axes.plot([], [], "o", color=GREY, markersize=3.5, label="outside the band")
