"""What all figures share. Nothing here touches matplotlib's settings, or pyplot if given axes."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._extras import require

from .advice import runs
from .report import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fairband._inputs.arrays import Floats

# From Okabe and Ito's palette for colour-blind readers.
BLUE, GREEN, PURPLE = "#0072B2", "#009E73", "#CC79A7"
ORANGE, VERMILLION, GREY = "#E69F00", "#D55E00", "#777777"
COLOURS = (VERMILLION, BLUE, GREEN, PURPLE, ORANGE, "#56B4E9", "#000000")
DIFFERENCE = "#5D3A9B"  # No group has it.

_TEX = {c: f"\\{c}" for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_KNOTS = "interval boundaries"


def literal(text: str) -> str:
    """Keeps TeX, mathtext, and a legend's rule about leading underscores off a label."""
    settings, text = require("matplotlib", "plot").rcParams, printable(str(text))
    if settings["text.usetex"]:
        return re.sub(".", lambda match: _TEX.get(match[0], match[0]), text)
    text = text.replace("$", r"\$") if settings["text.parse_math"] else text
    return f" {text}" if text.startswith("_") else text


def lone(values: Floats) -> list[int]:
    """The points with NaN on both sides, which a line does not show."""
    return [first for first, last in runs(~np.isnan(values)) if first == last]


def line(ax: Axes, grid: Floats, values: Floats, **style: Any) -> None:
    alone = lone(values)
    ax.plot(grid, values, marker="." if alone else None, markevery=alone or None, **style)


def new_figure(height: float, width: float = 7) -> Figure:
    pyplot = require("matplotlib.pyplot", "plot")
    figure: Figure = pyplot.figure(figsize=(width, height), layout="constrained")
    return figure


def new_axes(given: Axes | None) -> Axes:
    return new_figure(4).add_subplot() if given is None else given


def label_axes(ax: Axes, x: str | None, y: str) -> None:
    """Labels that are there already stay."""
    ax.set_xlabel(ax.get_xlabel() or literal(x or "position"))
    ax.set_ylabel(ax.get_ylabel() or literal(y))


def once(ax: Axes, label: str) -> str | None:
    """The label, unless the legend has it already."""
    return None if label in ax.get_legend_handles_labels()[1] else label


def add_legend(ax: Axes) -> None:
    ax.legend(loc="best", fontsize="small", framealpha=0.85)


def mark_knots(ax: Axes, knots: Floats) -> None:
    label = once(ax, _KNOTS)
    for knot in knots[1:-1]:
        ax.axvline(knot, color=GREY, linewidth=0.8, linestyle=":", zorder=1, label=label)
        label = None


def shade(ax: Axes, significant: list[tuple[float, float]]) -> None:
    label = once(ax, "significant")
    for start, stop in significant:
        ax.axvspan(start, stop, color=ORANGE, alpha=0.22, label=label, zorder=0)
        label = None
