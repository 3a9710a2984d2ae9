"""Figures of power. Each power is a dict of the fields of `Power`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .drawing import BLUE, GREY, VERMILLION, add_legend, label_axes, literal, mark_knots, new_axes
from .planning import where
from .wording import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_curve(
    curve: list[dict[str, Any]], goal: tuple[int, float] | None, ax: Axes | None
) -> Axes:
    """`goal` is the size that was found, and the power that it had to reach."""
    ax, first = new_axes(ax), curve[0]
    sizes, power, error = np.array([[it["sizes"][0], it["power"], it["error"]] for it in curve]).T
    label = literal(f"power {where(first)}, ± 2 Monte Carlo errors")
    ax.errorbar(sizes, power, 2 * error, color=BLUE, marker="o", markersize=4, label=label)
    if goal:
        n, target = goal
        ax.axhline(target, color=GREY, linestyle="--", linewidth=1, label=literal(percent(target)))
        ax.axvline(n, color=VERMILLION, linestyle="-.", linewidth=1, label=f"n = {n}")
    counted = "pairs" if first["design"] == "paired" else "subjects"
    if len(first["sizes"]) > 1:
        is_even = all(len({*it["sizes"]}) == 1 for it in curve)
        counted += " in each group" if is_even else " in the first group"
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.set_ylim(0, 1.02)
    label_axes(ax, counted, "power")
    add_legend(ax)
    return ax


def plot_pointwise(power: dict[str, Any], ax: Axes | None) -> Axes:
    ax, grid = new_axes(ax), power["grid"]
    starts, stops, local = np.array([[*it.values()][:3] for it in power["intervals"]]).T
    ax.plot(grid, power["pointwise"], color=BLUE, linewidth=1.8, label="at this point")
    ax.hlines(local, starts, stops, color=VERMILLION, linestyle="--", label="in this interval")
    mark_knots(ax, np.append(starts, grid[-1]))
    ax.set(xlim=(grid[0], grid[-1]), ylim=(0, 1.02))
    label_axes(ax, power["grid_name"], "power")
    add_legend(ax)
    return ax
