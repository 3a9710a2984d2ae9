"""A band's parts to and from the record that JSON and pickles hold. See docs/formats.md."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

from fairband import _core
from fairband._inputs.laws import Elliptical
from fairband._output.formats import Format, Record


def _from_version_1(record: Record) -> Record:
    curves: Record = {name: [] for name in ("skewness", "bend_lower", "bend_upper", "effect_scale")}
    return record | curves | {"n_second": 0, "pooled": False, "bandwidth": 0, "groups": None}


FORMAT = Format("fairband.band", upgrades=[_from_version_1])

_FROM_FUNCTIONS = "elliptical"
_SCALARS = ("confidence_level", "df", "price_of_fairness", "gamma_shape", "bandwidth")

_Groups: TypeAlias = tuple[str, ...] | None
_Parts: TypeAlias = tuple[_core.Band, Elliptical | str | None, str | None, _Groups]


def record_of(
    band: _core.Band, law: Elliptical | str | None, grid_name: str | None, groups: _Groups
) -> Record:
    stored_law = (law._mixture or _FROM_FUNCTIONS) if isinstance(law, Elliptical) else law
    fields = {name: getattr(band, name) for name in _core.Band.fields}
    return FORMAT.stamped({"grid_name": grid_name, "law": stored_law, "groups": groups} | fields)


def parts_of(stored: Any, law: Elliptical | str | None) -> _Parts:
    """The core's band, its law, and the names of its grid and groups. A given `law` wins."""
    with FORMAT.reading(stored) as record:
        if law is None and record["law"] is not None:
            from_functions = record["law"] == _FROM_FUNCTIONS
            law = _FROM_FUNCTIONS if from_functions else Elliptical.mixture(**record["law"])
        fields = {
            name: np.array(value, dtype=np.float64) if isinstance(value, list) else value
            for name, value in record.items()
            if name != "groups"
        }
        fields |= {name: float(record[name]) for name in _SCALARS}
        if not np.isin(fields["status"], range(3)).all():
            raise ValueError("status must hold 0, 1 or 2")
        if not isinstance(record["grid_name"], str | None):
            raise ValueError("grid_name must be text or null")
        groups = None if record["groups"] is None else tuple(map(str, record["groups"]))
        if groups is not None and len(groups) != 2:
            raise ValueError("groups must be two names or null")
        band = _core.Band(fields, law._law if isinstance(law, Elliptical) else None)
    return band, law, record["grid_name"], groups


def parts_with_dist(stored: Any, dist: Elliptical | None) -> _Parts:
    """The same, with a user's `dist` for a law whose functions the record could not hold."""
    with FORMAT.reading(stored) as record:
        lacks_law = record["law"] == _FROM_FUNCTIONS
    if dist is not None and not (isinstance(dist, Elliptical) and lacks_law):
        raise ValueError("dist is only for a band made with Elliptical(mgf, mgf_derivative)")
    return parts_of(record, dist)
