"""The cell means of a planned experiment, and the table of its simulated curves."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairband._inputs.arrays import Floats
from fairband._inputs.variables import Factor, Variables, names_of


@dataclass(frozen=True)
class Cells:
    means: list[Any]  # a number or a curve for each cell; the last factor varies fastest
    factors: dict[str, list[Any]]  # their levels, the between factors first
    n_between: int
    term: str

    @property
    def _shape(self) -> list[int]:
        return [len(levels) for levels in self.factors.values()]

    @property
    def groups(self) -> int:
        return math.prod(self._shape[: self.n_between])

    @property
    def conditions(self) -> int:
        return math.prod(self._shape[self.n_between :])

    def of_term(self, means: Floats) -> Floats:
        """The size of the tested effect at each point; 0 where it is only rounding."""
        parts = means.reshape(*self._shape, -1)
        for axis, name in enumerate(self.factors):
            average = parts.mean(axis=axis, keepdims=True)
            parts = parts - average if name in self.term.split(":") else average
        size: Floats = np.abs(parts).reshape(-1, means.shape[1]).max(axis=0)
        return np.where(size > 1e-12 * np.abs(means).max(), size, 0.0)

    def for_core(self, sizes: tuple[int, ...]) -> tuple[Any, int]:
        """The variables of a sample with so many subjects in each group, and the term's bits."""
        subject, condition = np.divmod(np.arange(sum(sizes) * self.conditions), self.conditions)
        cell = np.repeat(np.arange(self.groups), sizes)[subject] * self.conditions + condition
        codes = np.unravel_index(cell, self._shape)
        factors = [Factor(*it, own) for it, own in zip(self.factors.items(), codes, strict=True)]
        who = Factor("the subject", [*range(sum(sizes))], subject) if self.conditions > 1 else None
        variables = Variables(factors[: self.n_between], factors[self.n_between :], {}, who)
        bits = sum(1 << [*self.factors].index(name) for name in self.term.split(":"))
        return variables.for_core(), bits


def cells_of(effect: Any, between: Any, within: Any, term: str | None) -> Cells:
    names = [*map(str, names_of(between) or ([] if names_of(within) else ["group"]))]
    n_between = len(names)
    names += map(str, names_of(within))
    wanted = ":".join(names) if term is None else str(term)
    parts = wanted.split(":")
    if len({*names}) < len(names) or len({*parts} & {*names}) < len(parts):
        raise ValueError(
            f"term must join some of the factors {names} with ':', each once; got {wanted!r:.60}"
        )
    if isinstance(effect, Mapping):
        cells = {key if isinstance(key, tuple) else (key,): it for key, it in effect.items()}
    elif len(shape := np.shape(effect)) - len(names) in (0, 1):
        array = np.asarray(effect)
        cells = {key: array[key] for key in np.ndindex(shape[: len(names)])}
    else:
        cells = {}
    if {len(key) for key in cells} != {len(names)}:
        raise ValueError(
            f"effect must give the mean of every cell of {names}: a dict from levels to curves or "
            "numbers, or an array with an axis for each factor and then one for the points"
        )
    levels = [[*dict.fromkeys(own)] for own in zip(*cells, strict=True)]
    if len(cells) < math.prod(map(len, levels)):
        lacking = next(key for key in itertools.product(*levels) if key not in cells)
        raise ValueError(f"effect has no mean for the cell {lacking!r:.100}; give every cell one")
    means = [cells[key] for key in itertools.product(*levels)]
    return Cells(means, dict(zip(names, levels, strict=True)), n_between, wanted)
