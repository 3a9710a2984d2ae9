"""How messages write options, functions and curves on the command line."""

from __future__ import annotations

import contextlib
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np
from numpy.typing import NDArray

from fairband import _spelling
from fairband._output.calendar import calendar_of
from fairband._output.wording import plain

# The options whose flag is not named after their keyword in Python.
_FLAG_NAMES = {"covariates": "covariate", "components": "component"}
_FUNCTIONS = {
    "mean_band": "fairband mean",
    "paired_band": "fairband compare --paired",
    "difference_band": "fairband compare",
    "prediction_band": "fairband predict",
    "estimate_band": "fairband estimate",
    "anova": "fairband anova",
    "effect_size_band": "--effect-size",
    "slope_band": "fairband relate",
    "correlation_band": "fairband relate --correlation",
    "visits_band": "--smooth",
    "permutation_test": "--method permutation",
    "normality_test": "--normality",
}
_DEGREES, _RADIANS = 360, 6.283185307
# The command of each of these also runs the permutation test of the same curves.
_BANDS_BESIDE_PERMUTATION = ("mean_band", "paired_band", "difference_band")


def flag_of(option: str, *, negated: bool = False) -> str:
    """The flag of an option: `min_count` has --min-count, and `skew` negated has --no-skew."""
    name = _FLAG_NAMES.get(option) or _spelling.keyword_of(option)
    return ("--no-" if negated else "--") + name.replace("_", "-")


def _as_typed(value: object) -> str:
    if isinstance(value, list):
        return ",".join(map(_as_typed, value))
    if isinstance(value, dict):
        return ",".join(f"{column}={_as_typed(own)}" for column, own in value.items())
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value)


@dataclass(frozen=True)
class FlagSpelling(_spelling.Spelling):
    """Options are flags, functions are commands, and positions count from 1."""

    curve_names: Mapping[str, Callable[[int], str]] = field(default_factory=dict)
    """For the samples "x" and "y": what the user's file calls the curve in a row."""
    permutes: bool = False
    """Whether the command has --method permutation, so that only another method gives its band."""
    curves: NDArray[np.float64] | None = None
    """Those that were read last, whose size tells degrees from radians."""

    def option(self, name: str) -> str:
        return flag_of(name)

    def keyword(self, name: str) -> str:
        return flag_of(name)

    def setting(self, name: str, value: object) -> str:
        if isinstance(value, bool):
            return flag_of(name, negated=not value)
        return f"{flag_of(name)} {shlex.quote(plain(_as_typed(value)))}"

    def function(self, name: str) -> str:
        if self.permutes and name in _BANDS_BESIDE_PERMUTATION:
            return self.setting("method", "fair")
        if name == "unwrap":
            # Angles in degrees that wrap have values of at least about 180.
            are_small = self.curves is not None and not (np.abs(self.curves) > _DEGREES / 4).any()
            return self.setting("unwrap", _RADIANS if are_small else _DEGREES)
        return _FUNCTIONS.get(name, name)

    def index(self, position: int) -> str:
        return str(position + 1)

    def curve(self, sample: str, row: int) -> str:
        if sample in self.curve_names:
            return self.curve_names[sample](row)
        return f"curve number {self.index(row)} of {sample}"


def naming_curves(**names: Callable[[int], str]) -> contextlib.AbstractContextManager[None]:
    """Within this context, messages call the curves of the samples x and y by these names."""
    spelling = cast("FlagSpelling", _spelling.current())
    return _spelling.using(replace(spelling, curve_names=names))


def advise_angles_like(curves: NDArray[np.float64]) -> None:
    """For the rest of the run, advise the size of a turn that suits these curves."""
    _spelling.use(replace(cast("FlagSpelling", _spelling.current()), curves=curves))


def write_places_like(grid: NDArray[np.float64], kind: str) -> None:
    """For the rest of the run, write places as dates or clock times if this grid holds them."""
    _spelling.use(replace(_spelling.current(), calendar=calendar_of(grid, kind)))
