"""Figures of a band."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fairband._extras import require
from fairband._inputs.arrays import Floats, as_array, as_curves
from fairband._inputs.options import has_ability

from .drawing import (
    BLUE,
    GREY,
    VERMILLION,
    Quantity,
    add_legend,
    label_axes,
    label_x_axis,
    line,
    literal,
    lone_points,
    mark_knots,
    new_axes,
    new_figure,
    once,
    runs,
    shade,
)
from .wording import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.typing import ColorType
    from numpy.typing import ArrayLike

    from fairband._results.band import Band

_QUANTITY_OF_DESIGN = {
    "mean": Quantity.MEAN,
    "paired": Quantity.DIFFERENCE,
    "difference": Quantity.DIFFERENCE,
    "regression": Quantity.CONTRAST,
    "prediction": Quantity.VALUE,
    "estimate": Quantity.ESTIMATE,
}
_RELATIONS = ("slope", "correlation")  # These estimands are the names of their axes.
# The open side of a one-sided band ends this many times further from 0 than any of its limits,
# which is far outside the axes.
_OPEN_REACH = 1000
# The core may give a p-value below this as 0, which a log scale cannot show.
_SMALLEST_PVALUE = 1e-280


class _Outline(NamedTuple):
    """A band at the points that are drawn: those of its grid, and each step twice."""

    grid: Floats
    estimate: Floats
    stderr: Floats
    critical_lower: Floats
    critical_upper: Floats


def _outline(band: Band) -> _Outline:
    # Each row is a field of the outline, and each column a point.
    points = np.vstack(
        [band.grid, band.estimate, band.stderr, band.critical_lower, band.critical_upper]
    )
    if band.shape == "step":
        for knot in reversed(band.knots[1:-1]):
            points = _with_vertical_edge(points, band, knot)
    return _Outline(*points)


def _with_vertical_edge(points: Floats, band: Band, knot: float) -> Floats:
    """Put two points on the knot, with the critical values from before it and from after it."""
    grid = band.grid
    before = np.searchsorted(grid, knot) - 1
    after = np.searchsorted(grid, knot, "right")
    if after == grid.size or not band.usable[before : after + 1].all():
        return points
    at_knot = [np.interp(knot, grid, values) for values in (grid, band.estimate, band.stderr)]
    edge = np.column_stack(
        [[*at_knot, band.critical_lower[k], band.critical_upper[k]] for k in (before, after)]
    )
    places = points[0]
    return np.hstack([points[:, places < knot], edge, points[:, places > knot]])


def _what_is_lacking(band: Band) -> str:
    if band.estimand in _RELATIONS:  # It may lack curves, or x may not vary.
        return f"no {band.estimand}"
    return "too few subjects" if band.bandwidth else "too few curves"


def _draw_frame(ax: Axes, band: Band, knots: bool) -> None:
    """The knots, and hatching where there are too few curves."""
    if knots:
        mark_knots(ax, band.knots)
    label = once(ax, _what_is_lacking(band))
    for first, last in runs(band._too_few_curves):
        # The hatching reaches to the neighbouring points, where the band ends.
        start = band.grid[max(first - 1, 0)]
        stop = band.grid[min(last + 1, band.grid.size - 1)]
        ax.axvspan(start, stop, fill=False, hatch="//", color="#CCCCCC", linewidth=0, label=label)
        label = None
    # The view ends where the data do, and still grows with whatever else is drawn.
    ax.lines[-1].sticky_edges.x.extend(band.grid[[0, -1]])
    ax.update_datalim([(band.grid[0], 0), (band.grid[-1], 0)], updatey=False)
    ax.autoscale_view()


def _draw_curves(ax: Axes, band: Band, curves: ArrayLike) -> None:
    rows = as_curves(np.atleast_2d(as_array(curves, "curves")), "curves")
    if rows.shape[1] != band.grid.size:
        raise ValueError(
            f"curves must be rows of {band.grid.size} points, but has the shape {rows.shape}"
        )
    # The more curves there are, the fainter each is drawn.
    opacity = float(np.clip(2 / np.sqrt(max(len(rows), 1)), 0.05, 0.8))
    ax.plot(band.grid, rows.T, color=GREY, linewidth=0.6, alpha=opacity, zorder=1.5)


def _draw_null(ax: Axes, grid: Floats, null: Floats) -> None:
    label = once(ax, "null")
    ax.plot(grid, null, color="black", linewidth=1, linestyle="--", label=label, zorder=3)


def _draw_band(ax: Axes, band: Band, label: str | None, color: ColorType) -> None:
    grid, estimate, stderr, critical_lower, critical_upper = _outline(band)
    shown = np.where(np.isnan(stderr), np.nan, estimate)
    name = "estimate" if label is None else literal(label)
    line(ax, grid, shown, color=color, linewidth=1.8, label=name, zorder=4)

    lower = estimate - critical_lower * stderr
    upper = estimate + critical_upper * stderr
    largest_limit = np.nanmax(
        np.abs(estimate) + np.maximum(critical_lower, critical_upper) * stderr
    )
    open_end = 1 if band.estimand == "correlation" else _OPEN_REACH * largest_limit
    if band.alternative == "less":
        lower = np.full_like(grid, -open_end)
    else:
        ax.plot(grid, lower, color=color, linewidth=0.8, zorder=3)
    if band.alternative == "greater":
        upper = np.full_like(grid, open_end)
    else:
        ax.plot(grid, upper, color=color, linewidth=0.8, zorder=3)

    _fill(ax, grid, lower, upper, color, literal(f"{percent(band.confidence_level)} band"))
    _draw_lone_points(ax, band, color)


def _fill(
    ax: Axes, grid: Floats, lower: Floats, upper: Floats, color: ColorType, label: str
) -> None:
    """An area for each stretch without a gap: along the lower limit, and back along the upper."""
    bottom, top = np.column_stack([grid, lower]), np.column_stack([grid, upper])
    areas = [
        np.vstack([bottom[first : last + 1], top[first : last + 1][::-1]])
        for first, last in runs(np.isfinite(lower) & np.isfinite(upper))
    ]
    fill = require("matplotlib.collections", "plot").PolyCollection(
        areas, facecolors=[color], alpha=0.25, linewidths=0, label=label
    )
    # The lines have set the view, which must not grow to hold an open side.
    ax.add_collection(fill, autolim=False)


def _draw_lone_points(ax: Axes, band: Band, color: ColorType) -> None:
    """A usable point between two gaps has no width to fill, so it gets a bar."""
    alone = lone_points(band.stderr)
    if alone:
        lower = np.clip(band.lower[alone], *ax.get_ylim())
        upper = np.clip(band.upper[alone], *ax.get_ylim())
        ax.vlines(band.grid[alone], lower, upper, colors=[color], alpha=0.5, linewidth=3)


def plot_band(
    band: Band,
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
        _draw_null(ax, band.grid, null)
        shade(ax, significant)
    _draw_band(ax, band, label, BLUE if color is None else color)
    _draw_frame(ax, band, knots)
    quantity = Quantity.COHENS_D if band.effect_size else _QUANTITY_OF_DESIGN[band.design]
    if band.estimand in _RELATIONS and not ax.get_ylabel():
        ax.set_ylabel(band.estimand)
    label_axes(ax, band.grid_name, quantity)
    if legend:
        add_legend(ax)
    return ax


def plot_diagnostics(
    band: Band, statistic: Floats, adjusted: Floats, figure: Figure | None
) -> Figure:
    """`statistic` and the `adjusted` p-values are those of the band's test."""
    if figure is None:
        figure = new_figure(6.5)
    axes: Any = figure.subplots(3, 1, sharex=True)
    top, middle, bottom = axes
    _draw_roughness(top, band)
    _draw_critical_values(middle, band)
    _draw_statistic(middle, band, statistic)
    _draw_pvalues(bottom, band, adjusted)
    label_x_axis(bottom, band.grid_name)
    for ax in axes:
        _draw_frame(ax, band, knots=True)
    add_legend(middle)
    add_legend(bottom)
    return figure


def _draw_roughness(ax: Axes, band: Band) -> None:
    ax.plot(band.grid, band.roughness, color=BLUE)
    ax.set_ylabel("roughness")
    ax.set_ylim(bottom=0)


def _draw_critical_values(ax: Axes, band: Band) -> None:
    def draw(at: Band | _Outline, heights: Floats, style: str, label: str) -> None:
        tested = np.where(at.stderr > 0, heights, np.nan)
        line(ax, at.grid, tested, color=BLUE, linestyle=style, label=label)

    outline = _outline(band)
    if band.scale in ("noncentral-t", "fisher-z"):
        # The statistic of d or r is compared with the threshold itself, not with their limits.
        draw(band, band.critical, "-", "critical value")
    elif band.skew:
        # A null below the estimate meets the lower limit, and one above it the upper.
        draw(outline, outline.critical_lower, "-", "critical value, null below")
        draw(outline, outline.critical_upper, "--", "critical value, null above")
    else:
        draw(outline, outline.critical_lower, "-", "critical value")
    ax.set_ylabel("standard errors")


def _draw_statistic(ax: Axes, band: Band, statistic: Floats) -> None:
    """Its sign is turned so that the null is rejected where it lies above the critical value."""
    if band.alternative == "two-sided":
        statistic = np.abs(statistic)
    elif band.alternative == "less":
        statistic = -statistic
    line(ax, band.grid, statistic, color=VERMILLION, linestyle="-.", label="statistic")


def _draw_pvalues(ax: Axes, band: Band, pvalues: Floats) -> None:
    alpha = 1 - band.confidence_level
    line(ax, band.grid, np.maximum(pvalues, _SMALLEST_PVALUE), color=BLUE)
    ax.set_yscale("log")
    ax.yaxis.set_major_formatter("{x:g}")  # Powers of ten would need mathtext.
    ax.tick_params(which="minor", labelleft=False)
    ax.axhline(alpha, color="black", linewidth=1, linestyle="--", label=f"level {alpha:.6g}")
    ax.set_ylabel("adjusted p-value" if has_ability(band.method, "simultaneous") else "p-value")
    ax.set_ylim(top=1.5)
