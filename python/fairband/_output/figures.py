"""Figures of a band."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._inputs.arrays import Floats, as_array, as_curves
from fairband._inputs.options import has_ability

from .advice import runs
from .drawing import BLUE, GREY, VERMILLION, line, literal, lone, mark_knots, new_figure, shade
from .wording import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

    from .values import BandValues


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
    for number, (first, last) in enumerate(runs(band.too_few_curves)):
        start, stop = band.grid[[max(first - 1, 0), min(last + 1, band.grid.size - 1)]]
        label = None if number else "too few curves"
        ax.axvspan(start, stop, fill=False, hatch="//", color="#CCCCCC", linewidth=0, label=label)
    ax.set_xlim(band.grid[0], band.grid[-1])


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
    ax.plot(band.grid, null, color="black", linewidth=1, linestyle="--", label="null", zorder=3)
    shade(ax, significant)


def _draw_band(ax: Axes, band: BandValues, label: str | None, color: str) -> None:
    grid, estimate, stderr, below, above = _outline(band)
    limits = {"less": estimate - below * stderr, "greater": estimate + above * stderr}
    shown = np.where(np.isnan(stderr), np.nan, estimate)
    name = "estimate" if label is None else literal(label)
    line(ax, grid, shown, color=color, linewidth=1.8, label=name, zorder=4)
    for side, limit in limits.items():
        if side != band.alternative:
            ax.plot(grid, limit, color=color, linewidth=0.8, zorder=3)
    shown_limits = ax.dataLim.frozen()
    if band.alternative in limits:  # the open side runs far past the axes, without stretching them
        reach = 1000 * np.nanmax(np.abs(estimate) + np.maximum(below, above) * stderr)
        limits[band.alternative] = np.full_like(
            grid, reach if band.alternative == "greater" else -reach
        )
    name = f"{percent(band.confidence_level)} band"
    ax.fill_between(
        grid, limits["less"], limits["greater"], color=color, alpha=0.25, linewidth=0, label=name
    )
    ax.dataLim.set(shown_limits)
    ax.autoscale_view()
    # A usable point between two gaps has no width to fill, so it gets a bar.
    if alone := lone(band.stderr):
        lower, upper = (np.clip(edge[alone], *ax.get_ylim()) for edge in (band.lower, band.upper))
        ax.vlines(band.grid[alone], lower, upper, color=color, alpha=0.5, linewidth=3)


def plot_band(
    band: BandValues,
    ax: Axes | None,
    null: Floats | None,
    significant: list[tuple[float, float]],
    curves: ArrayLike | None,
    label: str | None,
    color: str | None,
    knots: bool,
    legend: bool,
) -> Axes:
    if ax is None:
        ax = new_figure(4).add_subplot()
    if curves is not None:
        _draw_curves(ax, band, curves)
    if null is not None:
        _draw_null(ax, band, null, significant)
    _draw_band(ax, band, label, color or BLUE)
    _draw_frame(ax, band, knots)
    if band.grid_name and not ax.get_xlabel():
        ax.set_xlabel(literal(band.grid_name))
    if legend:
        ax.legend(loc="best", fontsize="small", framealpha=0.85)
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
    if band.skew:  # a null below the estimate meets the lower limit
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
    critical.legend(loc="best", fontsize="small")

    alpha = 1 - band.confidence_level
    line(pvalues, band.grid, np.maximum(adjusted, 1e-280), color=BLUE)
    pvalues.set_yscale("log")
    pvalues.axhline(alpha, color="black", linewidth=1, linestyle="--", label=f"level {alpha:.6g}")
    pvalues.set_ylabel(
        "adjusted p-value" if has_ability(band.method, "simultaneous") else "p-value"
    )
    pvalues.set_ylim(top=1.5)
    pvalues.legend(loc="best", fontsize="small")
    if band.grid_name:
        pvalues.set_xlabel(literal(band.grid_name))
    for ax in axes:
        _draw_frame(ax, band, knots=True)
    return figure
