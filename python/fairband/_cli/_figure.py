"""A report as a picture."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._extras import require
from fairband._output import calendar
from fairband._output.drawing import COLOURS
from fairband._output.study_figures import panel_shape
from fairband._output.wording import shortened

from ._report import Report, StudyReport

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_GREY = "#777777"
_MOST_CURVES = 200


def render(report: Report | StudyReport, kind: str) -> bytes:
    """The bytes of a png, svg or pdf file."""
    matplotlib = require("matplotlib", "plot")
    stream = io.BytesIO()
    # Names from a file are never formulas, whatever the user's matplotlibrc says.
    settings = {
        "text.usetex": False,
        "text.parse_math": False,
        "axes.formatter.use_mathtext": False,
    }
    with matplotlib.rc_context(settings), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        figure = require("matplotlib.figure", "plot").Figure(layout="constrained")
        if isinstance(report, StudyReport):
            _draw_study(figure, report)
        else:
            _draw_samples(figure, report)
        panels = figure.axes
        for axes in panels:
            axes.set_xlabel(shortened(report.grid_name, 60))
            if written := calendar.current.get():
                grid, count = report.grid, 3 if isinstance(report, StudyReport) else 5
                places = np.searchsorted(grid, np.linspace(grid[0], grid[-1], count))
                ticks = grid[np.unique(places)]
                axes.set_xticks(ticks, [written(tick).replace(" ", "\n") for tick in ticks])
        panels[0].set_ylabel(shortened(report.value_name, 60))
        figure.savefig(stream, format=kind, dpi=150)
    lacking = (
        "the plot's font lacks some letters of the names; an svg file leaves them to its viewer"
    )
    for message in {lacking if "Glyph" in str(it.message) else str(it.message) for it in caught}:
        warnings.warn(message, stacklevel=1)
    return stream.getvalue()


def _draw_study(figure: Figure, report: StudyReport) -> None:
    """The effects, and below them each family of bands."""
    parts: list[Any] = [report.study, *report.families]
    layout = figure.add_gridspec(len(parts), 1)
    drawn = [it.plot(figure=figure.add_subfigure(layout[at])) for at, it in enumerate(parts)]
    rows, columns = zip(*(panel_shape(len(it.axes)) for it in drawn), strict=True)
    layout.set_height_ratios(rows)
    figure.set_size_inches(max(4 * max(columns), 7), 3.2 * sum(rows))


def _draw_samples(figure: Figure, report: Report) -> None:
    is_comparison = len(report.samples) == 2
    figure.set_size_inches((12, 4.5) if is_comparison else (8, 5))
    panels = figure.subplots(1, 1 + is_comparison, squeeze=False)[0]
    if is_comparison:
        _draw_groups(panels[0], report)
    _draw_band(panels[-1], report)


def _thinned(curves: np.ndarray) -> np.ndarray:
    return curves[:: -(-len(curves) // _MOST_CURVES)]


def _draw_groups(axes: Axes, report: Report) -> None:
    grid, entries = report.band.grid, []
    for sample, colour in zip(report.samples, COLOURS, strict=False):
        axes.plot(grid, _thinned(sample.curves).T, color=colour, linewidth=0.6, alpha=0.3)
        mean = np.ma.masked_array(sample.curves, np.isnan(sample.curves)).mean(axis=0)
        (line,) = axes.plot(grid, mean, color=colour, linewidth=2.5, zorder=3)
        entries.append((line, shortened(sample.name)))
    axes.set_title("Curves and their means", fontsize="medium")
    axes.set_xlim(grid[0], grid[-1])
    _extend_legend(axes, entries)


def _draw_band(axes: Axes, report: Report) -> None:
    band, entries = report.band, []
    is_comparison = len(report.samples) == 2
    is_alone = len(report.samples) == 1 and not report.checked
    behind = _thinned(report.samples[0].curves) if is_alone else None
    band.plot(axes, null=report.null, curves=behind, color=_GREY if report.checked else None)
    if report.margin is not None:
        lines = [
            axes.axhline(level, color=COLOURS[2], linestyle="-.", linewidth=1)
            for level in (-report.margin, report.margin)
        ]
        entries.append((lines[0], "margin"))
    if report.checked is not None:
        curves, names = report.checked.curves, report.checked.ids or []
        if len(curves) > len(COLOURS):
            lines = axes.plot(band.grid, curves.T, color=COLOURS[0], linewidth=0.7, alpha=0.6)
            entries.append((lines[0], "checked curves"))
        else:
            for curve, name, colour in zip(curves, names, COLOURS, strict=False):
                (line,) = axes.plot(band.grid, curve, color=colour, linewidth=1.2)
                entries.append((line, shortened(name)))
    axes.set_title(textwrap.fill(report.title, 70), fontsize="medium")
    if is_comparison:
        axes.set_ylabel("difference")
    if entries:
        _extend_legend(axes, entries)


def _extend_legend(axes: Axes, entries: Sequence[tuple[Artist, str]]) -> None:
    """Names go in after the legend is built, which would drop those that start with "_"."""
    handles, labels = axes.get_legend_handles_labels()
    handles += [handle for handle, _ in entries]
    labels += [name for _, name in entries]
    legend = axes.legend(handles, ["name"] * len(labels), framealpha=0.85, fontsize="small")
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
