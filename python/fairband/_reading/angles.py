"""The option `unwrap`: angles onto one turn, before anything mixes two of their values.

It takes two steps. Before a curve is interpolated, it is made continuous by itself. Once all curves
share a grid, and before any are averaged, they are gathered around their circular mean.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fairband._designs.angles import unwrap
from fairband._inputs.arrays import Floats


@dataclass(frozen=True)
class Turn:
    """One turn for all that is read with it: a later file goes onto the turn of the first."""

    period: float
    component: str | None = None  # The column of quantities that are each unwrapped alone.
    # For each quantity, the places and the values of its mean in the first file.
    _means: dict[tuple[str, ...], tuple[Floats, Floats]] = field(default_factory=dict)

    def continuous(self, curve: Floats) -> Floats:
        """Without jumps of over half a turn, so that lines between values take the short way."""
        return np.asarray(unwrap(curve, self.period))

    def continuous_visits(self, curve: NDArray[np.intp], times: Floats, values: Floats) -> Floats:
        order = np.lexsort((times, curve))
        result = np.array(values, np.float64)
        for own in np.split(order, np.flatnonzero(np.diff(curve[order])) + 1):
            if len(own) > 1:
                result[own] = self.continuous(values[own])
        return result

    def gathered(self, curves: Floats, grid: Floats, quantity: tuple[str, ...]) -> Floats:
        """The curves of one quantity, on the turn of the first that were read of it."""
        if np.isnan(curves).all():
            return curves
        first = self._means.get(quantity)
        curves = unwrap(
            curves, self.period, near=None if first is None else np.interp(grid, *first)
        )
        self._means.setdefault(quantity, _mean(curves, grid))
        return np.asarray(curves)

    def nearest(self, values: Floats, places: Floats, curves: Floats, grid: Floats) -> Floats:
        """Each value, moved by whole turns to lie nearest to the curves' mean at its place."""
        if np.isnan(curves).all():  # No visit falls on the grid, so all share one direction.
            return np.asarray(unwrap(values[:, None], self.period)[:, 0])
        target = np.interp(places, *_mean(curves, grid))
        return np.asarray(values + self.period * np.round((target - values) / self.period))


def _mean(curves: Floats, grid: Floats) -> tuple[Floats, Floats]:
    """The places at which any curve has a value, and the mean there."""
    seen = ~np.isnan(curves).all(axis=0)
    return grid[seen], np.nanmean(curves[:, seen], axis=0)
