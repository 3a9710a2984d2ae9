"""Figures of a band."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._extras import require
from fairband._inputs.arrays import Floats, as_array, as_curves
from fairband._inputs.options import has_ability

from .advice import runs
from .drawing import (
    BLUE,
    GREY,
    VERMILLION,
    add_legend,
    label_axes,
    line,
    literal,
    lone,
    mark_knots,
    new_axes,
    new_figure,
    once,
    shade,
)
from .wording import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.typing import ColorType
    from numpy.typing import ArrayLike

    from .values import BandValues

_QUANTITIES = {
    "mean": "mean",
    "paired": "difference",
    "difference": "difference",
    "regression": "contrast",
    "prediction": "value",
    "estimate": "estimate",
}


def _outline(band: BandValues) -> Floats:
    """The grid, estimate, stderr and both critical values, with a vertical edge at each step."""
    grid = band.grid
    heights = np.array([band.critical_lower, band.critical_upper])
    columns = np.vstack([grid, band.estimate, band.stderr, heights])
    if band.shape == "step":
        for knot in band.knots[-2:0:-1]:
            before, after = np.searchsorted(grid, knot) - 1, np.searchsorted(grid, knot, "right")
            if not band.usable[before : after + 1].all() or after == grid.size:
                continue
            there = [np.interp(knot, grid, values) for values in (grid, band.estimate, band.stderr)]
            edge = np.array([[*there, *heights[:, before]], [*there, *heights[:, after]]]).T
            keep = columns[0]
            columns = np.hstack([columns[:, keep < knot], edge, columns[:, keep > knot]])
    return columns


def _draw_frame(ax: Axes, band: BandValues, knots: bool) -> None:
    """The knots, and hatching where there are too few curves."""
    if knots:
        mark_knots(ax, band.knots)
    label = once(ax, "too few subjects" if band.bandwidth else "too few curves")
    for first, last in runs(band.too_few_curves):
        start, stop = band.grid[[max(first - 1, 0), min(last + 1, band.grid.size - 1)]]
        ax.axvspan(start, stop, fill=False, hatch="//", color="#CCCCCC", linewidth=0, label=label)
        label = None
    # The view ends where the data do, and still grows with whatever else is drawn.
    ax.lines[-1].sticky_edges.x.extend(band.grid[[0, -1]])
    ax.update_datalim([(band.grid[0], 0), (band.grid[-1], 0)], updatey=False)
    ax.autoscale_view()


def _draw_curves(ax: Axes, band: BandValues, curves: ArrayLike) -> None:
    rows = as_curves(np.atleast_2d(as_array(curves, "curves")), "curves")
    if rows.shape[1] != band.grid.size:
        raise ValueError(
            f"curves must be rows of {band.grid.size} points, but has the shape {rows.shape}"
        )
    alpha = float(np.clip(2 / np.sqrt(max(len(rows), 1)), 0.05, 0.8))
    ax.plot(band.grid, rows.T, color=GREY, linewidth=0.6, alpha=alpha, zorder=1.5)


def _draw_null(
    ax: Axes, band: BandValues, null: Floats, significant: list[tuple[float, float]]
) -> None:
    ax.plot(
        band.grid,
        null,
        color="black",
        linewidth=1,
        linestyle="--",
        label=once(ax, "null"),
        zorder=3,
    )
    shade(ax, significant)


def _draw_band(ax: Axes, band: BandValues, label: str | None, color: ColorType) -> None:
    grid, estimate, stderr, below, above = _outline(band)
    limits = {"less": estimate - below * stderr, "greater": estimate + above * stderr}
    shown = np.where(np.isnan(stderr), np.nan, estimate)
    name = "estimate" if label is None else literal(label)
    line(ax, grid, shown, color=color, linewidth=1.8, label=name, zorder=4)
    for side, limit in limits.items():
        if side != band.alternative:
            ax.plot(grid, limit, color=color, linewidth=0.8, zorder=3)
    if band.alternative in limits:  # The open side runs far past the axes.
        reach = 1000 * np.nanmax(np.abs(estimate) + np.maximum(below, above) * stderr)
        limits[band.alternative] = np.full_like(
            grid, reach if band.alternative == "greater" else -reach
        )
    edges = np.array([[grid, limits["less"]], [grid, limits["greater"]]]).swapaxes(1, 2)
    areas = [
        np.vstack([edges[0, first : last + 1], edges[1, first : last + 1][::-1]])
        for first, last in runs(np.isfinite(edges).all(axis=(0, 2)))
    ]
    name = literal(f"{percent(band.confidence_level)} band")
    fill = require("matplotlib.collections", "plot").PolyCollection(
        areas, facecolors=[color], alpha=0.25, linewidths=0, label=name
    )
    ax.add_collection(fill, autolim=False)  # The lines have set the limits.
    # A usable point between two gaps has no width to fill, so it gets a bar.
    if alone := lone(band.stderr):
        lower, upper = (np.clip(edge[alone], *ax.get_ylim()) for edge in (band.lower, band.upper))
        ax.vlines(band.grid[alone], lower, upper, colors=[color], alpha=0.5, linewidth=3)


def plot_band(
    band: BandValues,
    ax: Axes | None,
    null: Floats | None,
    significant: list[tuple[float, float]],
    curves: ArrayLike | None,
    label: str | None,
    color: ColorType | None,
    knots: bool,
    legend: bool,
) -> Axes:
    ax = new_axes(ax)
    if curves is not None:
        _draw_curves(ax, band, curves)
    if null is not None:
        _draw_null(ax, band, null, significant)
    _draw_band(ax, band, label, BLUE if color is None else color)
    _draw_frame(ax, band, knots)
    label_axes(ax, band.grid_name, "Cohen's d" if band.effect_size else _QUANTITIES[band.design])
    if legend:
        add_legend(ax)
    return ax


def plot_diagnostics(
    band: BandValues, statistic: Floats, adjusted: Floats, figure: Figure | None
) -> Figure:
    figure = new_figure(6.5) if figure is None else figure
    axes: Any = figure.subplots(3, 1, sharex=True)
    roughness, critical, pvalues = axes

    roughness.plot(band.grid, band.roughness, color=BLUE)
    roughness.set_ylabel("roughness")
    roughness.set_ylim(bottom=0)

    grid, _, stderr, below, above = _outline(band)
    signs: dict[str, Any] = {"two-sided": np.sign(statistic), "greater": 1, "less": -1}
    lines = {"critical value": (below, "-")}
    if band.effect_size:  # whose statistic is on the scale of the threshold
        grid, stderr, lines = band.grid, band.stderr, {"critical value": (band.critical, "-")}
    elif band.skew:  # a null below the estimate meets the lower limit
        lines = {
            "critical value, null below": (below, "-"),
            "critical value, null above": (above, "--"),
        }
    for name, (heights, style) in lines.items():
        line(
            critical,
            grid,
            np.where(stderr > 0, heights, np.nan),
            color=BLUE,
            linestyle=style,
            label=name,
        )
    statistic = statistic * signs[band.alternative]
    line(critical, band.grid, statistic, color=VERMILLION, linestyle="-.", label="statistic")
    critical.set_ylabel("standard errors")

    alpha = 1 - band.confidence_level
    line(pvalues, band.grid, np.maximum(adjusted, 1e-280), color=BLUE)
    pvalues.set_yscale("log")
    pvalues.yaxis.set_major_formatter("{x:g}")  # Powers of ten would need mathtext.
    pvalues.tick_params(which="minor", labelleft=False)
    pvalues.axhline(alpha, color="black", linewidth=1, linestyle="--", label=f"level {alpha:.6g}")
    pvalues.set_ylabel(
        "adjusted p-value" if has_ability(band.method, "simultaneous") else "p-value"
    )
    pvalues.set_ylim(top=1.5)
    label_axes(pvalues, band.grid_name, "")
    for ax in axes:
        _draw_frame(ax, band, knots=True)
    add_legend(critical)
    add_legend(pvalues)
    return figure
