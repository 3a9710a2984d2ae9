"""Figures of a study and of tests. An effect or a test is a dict of the fields of its class."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from .drawing import (
    COLOURS,
    DIFFERENCE,
    GREY,
    Quantity,
    add_legend,
    label_axes,
    line,
    literal,
    mark_knots,
    new_axes,
    new_figure,
    once,
    shade,
    wrapped,
)
from .wording import pvalue_text, spoken

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fairband._inputs.arrays import Floats

_DASHES = ("-", "--", ":", "-.")
_MOST_PANELS = 100
_MOST_IN_LEGEND = 12  # A panel with more means than this gets no legend.
_TITLE_LETTERS = 48  # in a line of a panel's title


def panel_shape(count: int) -> tuple[int, int]:
    """The rows and columns for so many panels: a single row up to 3, and then about a square."""
    if count <= 3:
        return 1, count
    if count == 4:
        return 2, 2
    columns = max(3, math.isqrt(count))
    return math.ceil(count / columns), columns


def panels(
    titles: list[str], figure: Figure | None, title: str | None = None
) -> tuple[Figure, list[Axes]]:
    """An empty panel for each of the `titles`. The `title` stands above them all."""
    if len(titles) > _MOST_PANELS:
        raise ValueError(
            f"{len(titles)} panels are past the limit of {_MOST_PANELS}; plot them singly"
        )
    rows, columns = panel_shape(len(titles))
    if figure is None:
        figure = new_figure(height=3 * rows + 0.3, width=max(4 * columns, 7))
    axes = [figure.add_subplot(rows, columns, number + 1) for number in range(len(titles))]
    for ax, panel_title in zip(axes, titles, strict=True):
        _set_title(ax, panel_title)
    if title:
        figure.suptitle(literal(title))
    return figure, axes


def _set_title(ax: Axes, title: str) -> None:
    ax.set_title(wrapped(title, _TITLE_LETTERS), fontsize="medium")


def _finish(ax: Axes, effect: dict[str, Any], quantity: Quantity, legend: bool) -> None:
    ax.set_xlim(effect["grid"][0], effect["grid"][-1])
    label_axes(ax, effect["grid_name"], quantity)
    if legend:
        add_legend(ax)


def _draw_test(
    ax: Axes, test: dict[str, Any], name: str, sides: tuple[int, ...], steps: bool
) -> None:
    """The statistic, which has this `name`, and its threshold on each of the `sides`, +1 or -1."""
    grid = test["grid"]
    line(ax, grid, test["statistic"], color=DIFFERENCE, linewidth=1.8, label=name, zorder=4)
    style = {"color": "black", "linestyle": "--", "drawstyle": "steps-mid" if steps else "default"}
    for side in sides:
        label = once(ax, f"threshold at level {1 - test['confidence_level']:.3g}")
        line(ax, grid, side * test["critical"], label=label, **style)
    shade(ax, [(region["start"], region["stop"]) for region in test["regions"]])
    mark_knots(ax, test["knots"])


def plot_exact_test(test: dict[str, Any], ax: Axes | None, legend: bool) -> Axes:
    ax = new_axes(ax)
    if test["rearrangement"] == "rotations":
        _draw_test(ax, test, "score", sides=(1,), steps=True)
        ax.set_ylim(bottom=0)
        _finish(ax, test, Quantity.NORMALITY_SCORE, legend)
    else:
        sides = {"two-sided": (1, -1), "greater": (1,), "less": (-1,)}[test["alternative"]]
        _draw_test(ax, test, "t", sides, steps=False)
        ax.margins(y=0.3 if legend else 0.05)  # The legend then has room beyond the thresholds.
        ax.axhline(0, color=GREY, linewidth=0.8, zorder=1)
        _finish(ax, test, Quantity.T_STATISTIC, legend)
    return ax


def plot_effect(effect: dict[str, Any], ax: Axes | None, legend: bool) -> Axes:
    ax = new_axes(ax)
    # The threshold of a permutation test follows each point's df, which steps would make ragged.
    steps = effect["shape"] == "step" and effect["method"] != "permutation"
    _draw_test(ax, effect, "F", sides=(1,), steps=steps)
    pvalue = pvalue_text(effect["pvalue"], 1 - effect["confidence_level"])
    relation = pvalue if pvalue.startswith("<") else f"= {pvalue}"
    _set_title(ax, f"{effect['name']}: p {relation}")
    ax.set_ylim(bottom=0)
    _finish(ax, effect, Quantity.F_STATISTIC, legend)
    return ax


def _draw_means(ax: Axes, grid: Floats, means: dict[str, Floats], colours: int) -> None:
    """Each level of the last factor has a colour, and the dashes tell the other factors apart.

    If there are too few colours or dashes for that, the means take all the colours in turn.
    """
    if colours > len(COLOURS) or len(means) > colours * len(_DASHES):
        colours = len(COLOURS)
    for number, (name, mean) in enumerate(means.items()):
        turn, level = divmod(number, colours)
        dashes = _DASHES[turn % len(_DASHES)]
        line(ax, grid, mean, label=literal(spoken(name)), color=COLOURS[level], linestyle=dashes)


def plot_study(
    means: dict[str, dict[str, Floats]],
    colours: int,
    effects: list[dict[str, Any]],
    figure: Figure | None,
) -> Figure:
    """`means` has the curves of each panel by name. Their last factor has `colours` levels."""
    figure, axes = panels([*means, *(effect["name"] for effect in effects)], figure)
    mean_axes, effect_axes = axes[: len(means)], axes[len(means) :]
    for ax, curves in zip(mean_axes, means.values(), strict=True):
        _draw_means(ax, effects[0]["grid"], curves, colours)
        has_legend = ax is mean_axes[0] and 1 < len(curves) <= _MOST_IN_LEGEND
        _finish(ax, effects[0], Quantity.CONDITION_MEANS, has_legend)
    # One legend serves all effects. It goes to a significant one, so that it explains the shading.
    explained = next((effect for effect in effects if effect["reject"]), effects[0])
    for ax, effect in zip(effect_axes, effects, strict=True):
        plot_effect(effect, ax, legend=effect is explained)
    return figure
