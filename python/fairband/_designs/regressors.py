"""The x and the covariates of a relation: a number or a curve for each subject."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._inputs.arrays import Curves, as_array, curves_are_columns
from fairband._inputs.grids import curve_labels, point_labels
from fairband._inputs.matching import match_labels
from fairband._warning import warn

if TYPE_CHECKING:
    from fairband._inputs.labels import Labels

# A table of numbers rarely has more unnamed columns than this, and a curve rarely fewer points.
_MOST_COLUMNS = 10
_SPARE_CURVES = 4  # A band needs so many more curves than covariates.


@dataclass(frozen=True)
class Regressor:
    values: Curves
    """A row for each subject, with one column or with one for each point."""
    name: str
    given: Any
    """The argument as it came, with its labels."""

    @property
    def is_curve(self) -> bool:
        return bool(self.values.shape[1] > 1)


class Response:
    """The curves `y`, which every regressor is read against."""

    def __init__(self, given: Any, curves: Curves, axis: int) -> None:
        self._count, self._points = curves.shape
        self._axis = axis
        self._shape = curves.T.shape if curves_are_columns(axis) else curves.shape
        self._point_labels = point_labels(given, axis)
        self._known = {"y": curve_labels(given, axis)}

    def regressor(self, given: Any, name: str) -> Regressor:
        """One number, or one curve, for each subject."""
        array = _numbers(given, name)
        if array.shape == self._shape:
            return self._curve(array, name, given)
        if array.shape == (1, self._count) and curves_are_columns(self._axis):
            self._match(name, curve_labels(given, self._axis))
            return Regressor(array.T, name, given)
        if array.shape not in ((self._count,), (self._count, 1)):
            raise self._misfit(array, name)
        self._match(name, curve_labels(given))
        return Regressor(array.reshape(-1, 1), name, given)

    def covariates(self, given: Any) -> list[Regressor]:
        """From one array or table, or from a list or a mapping of several."""
        if given is None:
            return []
        if isinstance(given, Mapping):
            return [self.regressor(item, f"covariates[{key!r}]") for key, item in given.items()]
        if self._lists_covariates(given):
            return [self.regressor(item, f"covariates[{k}]") for k, item in enumerate(given)]
        array = _numbers(given, "covariates")
        if not self._is_table(array, given):
            return [self.regressor(given, "covariates")]
        self._match("covariates", curve_labels(given))
        return [Regressor(column[:, None], "covariates", given) for column in array.T]

    def _lists_covariates(self, given: Any) -> bool:
        """A list with an item for each subject is one array: so many covariates never fit."""
        if not isinstance(given, (list, tuple)) or len(given) == self._count:
            return False
        return not given or np.ndim(given[0]) > 0

    def _is_table(self, array: Curves, given: Any) -> bool:
        """Whether each column is a covariate of its own."""
        if array.ndim != 2 or len(array) != self._count:
            return False
        columns = array.shape[1]
        labels = point_labels(given)
        is_named = labels is not None and labels.values.size > 0 and labels.scale.kind == "names"
        if array.shape != self._shape:
            return is_named or columns <= _MOST_COLUMNS
        if columns + _SPARE_CURVES > self._count or self._labels_the_points(labels):
            return False
        doubt = (
            "covariates has the shape of y, so it may be one curve for each subject or "
            f"{columns} numbers; pass [covariates] for a curve, or else a list of its columns"
        )
        if is_named:
            raise ValueError(doubt)
        if columns <= _MOST_COLUMNS:
            warn(f"{doubt}. It is taken as a curve")
        return False

    def _labels_the_points(self, labels: Labels | None) -> bool:
        own = self._point_labels
        if labels is None or own is None or labels.are_default:
            return False
        return set(labels.keys) == set(own.keys)

    def _curve(self, array: Curves, name: str, given: Any) -> Regressor:
        self._match(name, curve_labels(given, self._axis))
        return Regressor(array.T if curves_are_columns(self._axis) else array, name, given)

    def _match(self, name: str, labels: Labels | None) -> None:
        """If `y` has no labels, the first argument that has any stands in for it."""
        match_labels("curves", name, labels, self._known)
        if all(known is None for known in self._known.values()):
            self._known = {name: labels}

    def _misfit(self, array: Curves, name: str) -> ValueError:
        remedy = f"give {self._count} numbers, or curves of the shape {self._shape} as y has"
        if array.shape == self._shape[::-1]:
            remedy = f"transpose {name}"
        elif array.shape == (self._points,):
            remedy += "; one curve for all subjects relates to nothing, so check axis"
        elif name == "x" and array.ndim == 2 and len(array) == self._count:
            remedy += "; further variables belong in covariates="
        return ValueError(
            f"{name} has the shape {array.shape}, but y has {self._count} curves of "
            f"{self._points} points; {remedy}"
        )


def _numbers(given: Any, name: str) -> Curves:
    try:
        return as_array(given, name)
    except TypeError as error:
        raise TypeError(f"{error}. Code a group as 0 and 1, as by `group == 'treated'`") from None
