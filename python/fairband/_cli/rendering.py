"""An outcome as a picture: its size, its text and its file. `panels` draws the content."""

from __future__ import annotations

import io
import warnings
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband import _spelling
from fairband._extras import require
from fairband._output.drawing import Quantity, literal, quantity_of, wrapped

from .outcomes import BandOutcome, Outcome, StudyOutcome
from .terminal import warn

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_USUAL_SIZE = (8, 5)  # inches
_MOST_PIXELS = 2 * 10**8
_SMALLEST_PANEL = 0.8  # inches
# Fonts are measured in points. Journals accept none below 6.
_USUAL_FONT = 10
_SMALLEST_FONT = 6
_TITLE_LETTERS_AN_INCH = 11  # in the usual font
_LABEL_LETTERS = 28  # in a line of a y label
_MOST_LEGEND_COLUMNS = 8
# These panels take the name of the values as their y label.
_NAMED_FOR_VALUES = (Quantity.MEAN, Quantity.CONDITION_MEANS, Quantity.VALUE, Quantity.ESTIMATE)
_SETTINGS: dict[str, Any] = {
    "figure.titlesize": "medium",
    # Names from a file are never formulas, whatever the user's matplotlibrc says.
    "text.usetex": False,
    "text.parse_math": False,
    "axes.formatter.use_mathtext": False,
    # Text stays text, which journals ask for and editors can change.
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    # The ids within an svg file would otherwise be random.
    "svg.hashsalt": "fairband",
}


class FigureError(ValueError):
    """A figure cannot be drawn. The result that it would show is sound."""


def render(
    draw: Callable[[Figure, Any], None],
    outcome: Outcome,
    args: Namespace,
    kind: str,
    *,
    is_main: bool,
) -> bytes:
    """The bytes of a png, svg or pdf file. Only the main figure has a title, and follows --size.

    If the figure of a study cannot be drawn, its last family of panels is left out, and so on.
    """
    try:
        return _render(draw, outcome, args, kind, is_main=is_main)
    except Exception as error:  # Matplotlib fails in many ways, and none may cost the result.
        reason = str(error) or type(error).__name__
        if not (is_main and isinstance(outcome, StudyOutcome) and outcome.families):
            raise FigureError(reason) from error
    *others, (what, last) = outcome.families
    picture = render(draw, replace(outcome, families=others), args, kind, is_main=True)
    fewer = "; --against LEVEL gives fewer" if what == "comparisons" and not args.against else ""
    # The library's own remedy, after the semicolon, is for a program.
    warn(f"the figure leaves out the {len(last)} {what}, as {reason.partition(';')[0]}{fewer}")
    return picture


def _render(
    draw: Callable[[Figure, Any], None],
    outcome: Outcome,
    args: Namespace,
    kind: str,
    *,
    is_main: bool,
) -> bytes:
    matplotlib = require("matplotlib", "plot")
    size = args.size if is_main else None
    font_size = _font_size(*(size or _USUAL_SIZE))
    stream = io.BytesIO()
    with (
        matplotlib.rc_context(_SETTINGS | {"font.size": font_size}),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", UserWarning)
        figure = require("matplotlib.figure", "plot").Figure(_USUAL_SIZE, layout="constrained")
        draw(figure, outcome)
        if size:
            figure.set_size_inches(size)
        if is_main:
            title = outcome.titles.for_readers if args.title is None else args.title
            _add_title(figure, title, font_size)
        _gather_legends(figure)
        for axes in figure.axes:
            _relabel(axes, outcome, args, is_alone=len(figure.axes) == 1)
        if kind == "png" and figure.get_size_inches().prod() * args.dpi**2 > _MOST_PIXELS:
            raise ValueError(f"the picture is past {_MOST_PIXELS:,} pixels; lower --dpi or --size")
        figure.savefig(stream, format=kind, dpi=args.dpi)
    _warn_of_flaws(figure, [str(warning.message) for warning in caught], kind)
    return stream.getvalue()


def _font_size(width: float, height: float) -> float:
    """The letters shrink with a figure that is under 6.4 inches wide, or under 3.3 inches high."""
    fitting = min(1.25 * width + 2, 3 * height)
    return float(np.clip(fitting, _SMALLEST_FONT, _USUAL_FONT))


def _add_title(figure: Figure, title: str, font_size: float) -> None:
    if title:
        letters = _TITLE_LETTERS_AN_INCH * figure.get_figwidth() * _USUAL_FONT / font_size
        figure.suptitle(wrapped(title, int(letters)))


def _warn_of_flaws(figure: Figure, messages: list[str], kind: str) -> None:
    """`messages` are Matplotlib's warnings, which nothing but their words tells apart."""
    is_cramped = any(min(axes.bbox.size) < _SMALLEST_PANEL * figure.dpi for axes in figure.axes)
    for message in messages:
        if "collapsed" in message:
            is_cramped = True
        elif "Glyph" in message or "Matplotlib currently does not support" in message:
            if kind != "svg":
                warn("the plot's font lacks some letters; an svg file leaves them to its viewer")
        else:
            warn(message)
    if is_cramped:
        warn("the plot's labels leave its panels little room; give a larger --size")


def _gather_legends(figure: Figure) -> None:
    """One legend below all panels, where it hides nothing, in as many columns as fit."""
    entries = _take_legend_entries(figure)
    for columns in range(min(len(entries), _MOST_LEGEND_COLUMNS), 0, -1):
        legend = figure.legend(
            list(entries.values()),
            list(entries),
            loc="outside lower center",
            ncols=columns,
            fontsize="small",
            frameon=False,
        )
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()


def _take_legend_entries(figure: Figure) -> dict[str, Any]:
    """Remove the panels' own legends, and give the handle of each label."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        if quantity_of(axes) is Quantity.CONDITION_MEANS:
            continue  # The conditions of a study are named in their own panel.
        if legend := axes.get_legend():
            legend.remove()
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    # Matplotlib 3.8 cannot take a band's area out of its subfigure, so a patch stands in for it.
    patch = require("matplotlib.patches", "plot").Patch
    for label, handle in entries.items():
        if hasattr(handle, "get_paths"):
            entries[label] = patch(facecolor=handle.get_facecolor()[0], linewidth=0)
    return entries


def _relabel(axes: Axes, outcome: Outcome, args: Namespace, is_alone: bool) -> None:
    """Put the user's names and dates in the place of the library's labels."""
    quantity = quantity_of(axes)
    if quantity is Quantity.POWER:  # Its axes show neither the grid nor the values.
        if args.xlabel is not None:
            axes.set_xlabel(literal(args.xlabel))
        if args.ylabel is not None:
            axes.set_ylabel(literal(args.ylabel))
        return
    grid_name, value_name = outcome.axis_names
    # An empty name from a file leaves the library's label, and one from a flag erases it.
    if quantity in _NAMED_FOR_VALUES and (value_name or args.ylabel is not None):
        axes.set_ylabel(literal(value_name))
    elif quantity is Quantity.DIFFERENCE and value_name:
        axes.set_ylabel(wrapped(f"difference in {value_name}", _LABEL_LETTERS))
    elif quantity is Quantity.CONTRAST and isinstance(outcome, BandOutcome):
        axes.set_ylabel(wrapped(outcome.relation, _LABEL_LETTERS))
    elif quantity is Quantity.CONTRAST and axes.get_ylabel() != "correlation":
        axes.set_ylabel(
            wrapped(f"slope of {value_name}" if value_name else "slope", _LABEL_LETTERS)
        )
    # Of panels that share their x axis, only the lowest has a label.
    if axes.get_xlabel() and (grid_name or args.xlabel is not None):
        axes.set_xlabel(literal(grid_name))
    _mark_dates(axes, outcome, ticks=5 if is_alone else 3)


def _mark_dates(axes: Axes, outcome: Outcome, ticks: int) -> None:
    """If the grid holds dates or clock times, write them at so many points spread over it."""
    calendar = _spelling.current().calendar
    if calendar is None:
        return
    grid = outcome.grid
    points = np.searchsorted(grid, np.linspace(grid[0], grid[-1], ticks))
    places = grid[np.unique(points)]
    axes.set_xticks(places, [calendar(place).replace(" ", "\n") for place in places])
