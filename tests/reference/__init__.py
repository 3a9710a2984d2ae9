"""A slow, plain SciPy implementation of the method, which the tests hold the core to.

It follows the formulas of Liebl and Reimherr (arXiv:1910.00131) as they are printed and shares
neither code nor algebra with the core: the core integrates one crossing rate and streams sums,
while this package integrates the paper's separate terms and forms whole matrices.
"""

from .bands import Band, band
from .checks import assert_band_matches
from .critical import Threshold, expected_euler, fair_threshold
from .designs import (
    Summary,
    fragment_covariance,
    mean,
    paper_fragments,
    pooled,
    prediction,
    regression,
    welch,
)
from .laws import Law
from .refusals import RefusalError
from .reshaping import average_by, from_long
from .skew import bend
from .steps import bonferroni, conformal

__all__ = [
    "Band",
    "Law",
    "RefusalError",
    "Summary",
    "Threshold",
    "assert_band_matches",
    "average_by",
    "band",
    "bend",
    "bonferroni",
    "conformal",
    "expected_euler",
    "fair_threshold",
    "fragment_covariance",
    "from_long",
    "mean",
    "paper_fragments",
    "pooled",
    "prediction",
    "regression",
    "welch",
]
