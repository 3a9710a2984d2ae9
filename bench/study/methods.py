"""The bands under study: the paper's, by its names, and those that only this library has."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

_DISTS = {"t": "elliptical-t", "z": "normal"}
_DRAWS = 2500


@dataclass(frozen=True)
class Method:
    """How to call the library for one row of a table."""

    options: dict[str, Any]
    gives_band: bool = True
    # The paper's GKF_t and MB_t rows take the standard error as s / sqrt(n - 1).
    widened: bool = False


FAIR = {
    f"FF_{letter}^{intervals}": Method({"dist": dist, "intervals": intervals})
    for letter, dist in _DISTS.items()
    for intervals in (1, 2, 4)
}
FRAGMENT = {
    f"FF_frag_{letter}^{intervals}": Method(
        {"dist": dist, "intervals": intervals, "fragments": "paper"}
    )
    for letter, dist in _DISTS.items()
    for intervals in (1, 2)
}
RIVALS = {
    "GKF_t": Method({"method": "gkf", "roughness": "adjacent"}, widened=True),
    "B_EC": Method({"method": "ellipsoid"}),
    "B_S": Method({"method": "parametric", "intervals": 1, "n_resamples": _DRAWS}),
    "MB_t": Method({"method": "multiplier", "intervals": 1, "n_resamples": _DRAWS}, widened=True),
    "IWT": Method({"n_resamples": 400}, gives_band=False),
}
OURS = {
    "default": Method({}),
    "constant": Method({"intervals": 1}),
    "multiplier": Method({"method": "multiplier", "n_resamples": 2000}),
    "narrowest": Method({"method": "narrowest"}),
    "pointwise": Method({"method": "pointwise"}),
}
METHODS = FAIR | FRAGMENT | RIVALS | OURS
