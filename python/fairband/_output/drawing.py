"""What all figures share. Nothing here touches matplotlib's settings, or pyplot if given axes."""

from __future__ import annotations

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
BLUE, ORANGE, VERMILLION, GREY = "#0072B2", "#E69F00", "#D55E00", "#777777"
COLOURS = (VERMILLION, BLUE, "#009E73", "#CC79A7", ORANGE, "#56B4E9", "#000000")


def literal(text: str) -> str:
    """Keeps mathtext, and a legend's rule about leading underscores, off a user's label."""
    text = printable(str(text)).replace("$", r"\$")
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


def mark_knots(ax: Axes, knots: Floats) -> None:
    for knot in knots[1:-1]:
        ax.axvline(knot, color=GREY, linewidth=0.8, linestyle=":", zorder=1)


def shade(ax: Axes, significant: list[tuple[float, float]]) -> None:
    for number, (start, stop) in enumerate(significant):
        label = None if number else "significant"
        ax.axvspan(start, stop, color=ORANGE, alpha=0.22, label=label, zorder=0)
