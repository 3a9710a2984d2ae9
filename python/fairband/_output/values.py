"""What summaries and figures are told about a band and its test."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from fairband._inputs.arrays import Floats


@dataclass(frozen=True)
class BandValues:
    """All but the last four are named as in `Band`."""

    grid: Floats
    grid_name: str | None
    estimate: Floats
    stderr: Floats
    lower: Floats
    upper: Floats
    critical: Floats
    critical_lower: Floats
    critical_upper: Floats
    skew: bool
    skewness: Floats
    roughness: Floats
    usable: NDArray[np.bool_]
    df: float
    local_df: Floats
    knots: Floats
    shares: Floats
    confidence_level: float
    price_of_fairness: float
    alternative: str
    method: str
    dist: object
    shape: str
    design: str
    n_curves: int
    effect_size: bool
    bandwidth: float | None
    groups: tuple[str, ...] | None
    n_second: int  # of two groups; 0 if not known
    pooled: bool
    n_draws: int
    too_few_curves: NDArray[np.bool_]


@dataclass(frozen=True)
class Decision:
    """Named as in `BandTest`. Each region and each interval is a dict of its fields."""

    band: BandValues
    null: Floats
    reject: bool
    pvalue: float
    regions: list[dict[str, Any]]
    intervals: list[dict[str, Any]]
