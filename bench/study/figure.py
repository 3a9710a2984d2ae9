"""The figure of false positives by interval, for a fair and a constant band."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from study.design import FIGURE_SCENARIOS
from study.runner import Results
from study.tally import ALPHA, QUARTERS

_TITLES = {"cov3": "smooth at the start, rough at the end", "gait": "busiest at the start"}
# Okabe and Ito's orange and blue; the hatching tells them apart in grey as well.
_BARS = {
    "constant": {"label": "constant band (intervals=1)", "color": "#E69F00", "hatch": "//"},
    "default": {"label": "fair band (the default, 4 intervals)", "color": "#0072B2"},
}
NEEDS = [(scenario, method) for scenario in FIGURE_SCENARIOS for method in _BARS]


def draw(results: Results, path: Path) -> None:
    """Save the figure. The results must cover `NEEDS`."""
    figure = Figure(figsize=(8.5, 3.6), layout="constrained")
    positions = np.arange(len(QUARTERS))
    panels = figure.subplots(1, len(FIGURE_SCENARIOS), sharey=True)
    for ax, scenario in zip(panels, FIGURE_SCENARIOS, strict=True):
        for offset, (method, style) in zip((-0.19, 0.19), _BARS.items(), strict=True):
            rates = [results[scenario, method].rate(quarter) for quarter in QUARTERS]
            heights = [rate.value for rate in rates]
            errors = [2 * rate.error for rate in rates]
            ax.bar(positions + offset, heights, 0.38, yerr=errors, edgecolor="white", **style)
        share = ALPHA / len(QUARTERS)
        ax.axhline(share, color="black", linestyle="--", linewidth=1, label="fair share, 0.05 / 4")
        ax.set_xticks(positions, [f"{25 * j}\N{EN DASH}{25 * j + 25}" for j in positions])
        ax.set_xlabel("part of the domain (%)")
        ax.set_title(f"{scenario.process}: {_TITLES[scenario.process]}", fontsize="medium")
        ax.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("false positive rate")
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=3, frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=130)
