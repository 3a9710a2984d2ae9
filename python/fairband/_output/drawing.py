"""What all figures share. Nothing here touches matplotlib's settings, or pyplot if given axes."""

from __future__ import annotations

import enum
import textwrap
import weakref
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import NDArray

    from fairband._inputs.arrays import Floats

# From Okabe and Ito's palette for colour-blind readers.
BLUE = "#0072B2"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
VERMILLION = "#D55E00"
SKY_BLUE = "#56B4E9"
BLACK = "#000000"
COLOURS = (VERMILLION, BLUE, GREEN, PURPLE, ORANGE, SKY_BLUE, BLACK)  # Groups take them in turn.

GREY = "#777777"
DIFFERENCE = "#5D3A9B"  # A difference between groups has a colour that no group has.

_TEX_ESCAPES = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


class Quantity(enum.Enum):
    """What a panel shows along its y axis."""

    MEAN = enum.auto()
    CONDITION_MEANS = enum.auto()  # The mean of each condition of a study, all in one panel.
    VALUE = enum.auto()  # Single curves, or a band for one.
    ESTIMATE = enum.auto()
    DIFFERENCE = enum.auto()
    CONTRAST = enum.auto()
    COHENS_D = enum.auto()
    F_STATISTIC = enum.auto()
    T_STATISTIC = enum.auto()
    NORMALITY_SCORE = enum.auto()
    POWER = enum.auto()


_LABELS = {
    Quantity.MEAN: "mean",
    Quantity.CONDITION_MEANS: "mean",
    Quantity.VALUE: "value",
    Quantity.ESTIMATE: "estimate",
    Quantity.DIFFERENCE: "difference",
    Quantity.CONTRAST: "contrast",
    Quantity.COHENS_D: "Cohen's d",
    Quantity.F_STATISTIC: "F",
    Quantity.T_STATISTIC: "t",
    Quantity.NORMALITY_SCORE: "departure from normality",
    Quantity.POWER: "power",
}
# This is kept beside the axes, so that a user's figure holds nothing of ours when it is pickled.
_quantities: weakref.WeakKeyDictionary[Axes, Quantity] = weakref.WeakKeyDictionary()


def literal(label: str) -> str:
    """A label that shows as it is written: neither TeX nor mathtext takes it for a formula."""
    settings = require("matplotlib", "plot").rcParams
    text = "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in str(label))
    if settings["text.usetex"]:
        return text.translate(str.maketrans(_TEX_ESCAPES))
    if settings["text.parse_math"]:
        text = text.replace("$", r"\$")
    # A legend leaves out every label that starts with an underscore.
    return f" {text}" if text.startswith("_") else text


def wrapped(label: str, width: int) -> str:
    """A literal label, in lines of at most `width` letters."""
    return "\n".join(map(literal, textwrap.wrap(label, width)))


def runs(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The first and last index of each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    firsts, lasts = edges[::2], edges[1::2] - 1
    return list(zip(firsts.tolist(), lasts.tolist(), strict=True))


def lone_points(values: Floats) -> list[int]:
    """The points with NaN on both sides, which a line does not show."""
    return [first for first, last in runs(~np.isnan(values)) if first == last]


def line(ax: Axes, grid: Floats, values: Floats, **style: Any) -> None:
    """A line, with a dot at each lone point."""
    alone = lone_points(values)
    if alone:
        style |= {"marker": ".", "markevery": alone}
    ax.plot(grid, values, **style)


def new_figure(height: float, width: float = 7) -> Figure:
    pyplot = require("matplotlib.pyplot", "plot")
    figure: Figure = pyplot.figure(figsize=(width, height), layout="constrained")
    return figure


def new_axes(given: Axes | None) -> Axes:
    return new_figure(4).add_subplot() if given is None else given


def label_x_axis(ax: Axes, name: str | None) -> None:
    """A label that is there already stays."""
    ax.set_xlabel(ax.get_xlabel() or literal(name or "position"))


def label_axes(ax: Axes, x_name: str | None, quantity: Quantity) -> None:
    """Label both axes, and remember what the panel shows. Labels that are there already stay."""
    label_x_axis(ax, x_name)
    ax.set_ylabel(ax.get_ylabel() or literal(_LABELS[quantity]))
    _quantities.setdefault(ax, quantity)


def quantity_of(ax: Axes) -> Quantity | None:
    """What `label_axes` was first told that the panel shows."""
    return _quantities.get(ax)


def once(ax: Axes, label: str) -> str | None:
    """The label, unless the legend has it already."""
    _, labels = ax.get_legend_handles_labels()
    return None if label in labels else label


def add_legend(ax: Axes) -> None:
    ax.legend(loc="best", fontsize="small", framealpha=0.85)


def mark_knots(ax: Axes, knots: Floats) -> None:
    label = once(ax, "interval boundaries")
    for knot in knots[1:-1]:
        ax.axvline(knot, color=GREY, linewidth=0.8, linestyle=":", zorder=1, label=label)
        label = None


def shade(ax: Axes, significant: list[tuple[float, float]]) -> None:
    label = once(ax, "significant")
    for start, stop in significant:
        ax.axvspan(start, stop, color=ORANGE, alpha=0.22, label=label, zorder=0)
        label = None
