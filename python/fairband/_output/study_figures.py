"""Figures of a study. An effect is a dict of the fields of `Effect`."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING, Any

from .drawing import (
    COLOURS,
    DIFFERENCE,
    add_legend,
    label_axes,
    line,
    literal,
    mark_knots,
    new_axes,
    new_figure,
    shade,
)
from .numbers import pvalue_text
from .wording import spoken

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fairband._inputs.arrays import Floats

_DASHES = ("-", "--", ":", "-.")
_MOST_PANELS, _MOST_NAMED = 100, 12


def panel_shape(count: int) -> tuple[int, int]:
    """Rows and columns."""
    columns = count if count < 4 else 2 if count == 4 else max(3, math.isqrt(count))
    return math.ceil(count / columns), columns


def panels(
    titles: list[str], figure: Figure | None, title: str | None = None
) -> tuple[Figure, list[Axes]]:
    if len(titles) > _MOST_PANELS:
        raise ValueError(
            f"{len(titles)} panels are past the limit of {_MOST_PANELS}; plot them singly"
        )
    rows, columns = panel_shape(len(titles))
    figure = new_figure(3 * rows + 0.3, max(4 * columns, 7)) if figure is None else figure
    axes = [figure.add_subplot(rows, columns, at + 1) for at in range(len(titles))]
    for ax, own in zip(axes, titles, strict=True):
        _set_title(ax, own)
    if title:
        figure.suptitle(literal(title))
    return figure, axes


def _set_title(ax: Axes, title: str) -> None:
    ax.set_title("\n".join(map(literal, textwrap.wrap(title, 48))), fontsize="medium")


def _finish(ax: Axes, effect: dict[str, Any], quantity: str, legend: bool) -> None:
    ax.set_xlim(effect["grid"][0], effect["grid"][-1])
    label_axes(ax, effect["grid_name"], quantity)
    if legend:
        add_legend(ax)


def plot_effect(effect: dict[str, Any], ax: Axes | None, legend: bool) -> Axes:
    ax = new_axes(ax)
    alpha = 1 - effect["confidence_level"]
    line(
        ax,
        effect["grid"],
        effect["statistic"],
        color=DIFFERENCE,
        linewidth=1.8,
        label="F",
        zorder=4,
    )
    steps = "steps-mid" if effect["shape"] == "step" else "default"
    label = f"threshold at level {alpha:.6g}"
    line(
        ax,
        effect["grid"],
        effect["critical"],
        color="black",
        linestyle="--",
        drawstyle=steps,
        label=label,
    )
    shade(ax, [(region["start"], region["stop"]) for region in effect["regions"]])
    mark_knots(ax, effect["knots"])
    pvalue = pvalue_text(effect["pvalue"], alpha)
    _set_title(ax, f"{effect['name']}: p {pvalue if pvalue.startswith('<') else f'= {pvalue}'}")
    ax.set_ylim(bottom=0)
    _finish(ax, effect, "F", legend)
    return ax


def plot_study(
    means: dict[str, dict[str, Floats]],
    colours: int,
    effects: list[dict[str, Any]],
    figure: Figure | None,
) -> Figure:
    """`means` has the curves of each panel by name. Their last factor has `colours` levels."""
    figure, axes = panels([*means, *(effect["name"] for effect in effects)], figure)
    for ax, curves in zip(axes, means.values(), strict=False):
        if colours > len(COLOURS) or len(curves) > colours * len(_DASHES):
            colours = len(COLOURS)
        for at, (name, curve) in enumerate(curves.items()):
            style = {
                "color": COLOURS[at % colours],
                "linestyle": _DASHES[at // colours % len(_DASHES)],
            }
            line(ax, effects[0]["grid"], curve, label=literal(spoken(name)), **style)
        _finish(ax, effects[0], "mean", ax is axes[0] and 1 < len(curves) <= _MOST_NAMED)
    explained = next((effect for effect in effects if effect["reject"]), effects[0])
    for ax, effect in zip(axes[len(means) :], effects, strict=True):
        plot_effect(effect, ax, legend=effect is explained)
    return figure
