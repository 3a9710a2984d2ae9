"""--normality: a second test beside the analysis, of whether its residuals are Gaussian."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fairband
from fairband import ExactTest, Study
from fairband._inputs.options import has_ability

from .samples import Sample
from .terminal import holding_warnings

_OPTIONS_OF_LEVELS = ("confidence_level", "intervals", "shares", "tight")
_OPTIONS_OF_DRAWS = ("n_resamples", "rng", "workers")
# The codes of warnings about the curves themselves. The analysis has given them already.
_TOLD_BY_THE_ANALYSIS = ("dropped_curves", "zero_curves", "wrapping_values")


def options_of_analysis(options: dict[str, Any], args: Namespace) -> dict[str, Any]:
    """Beside a method that draws nothing, the flags of draws are for this test alone."""
    if not args.normality or has_ability(args.method, "draws"):
        return options
    return {name: value for name, value in options.items() if name not in _OPTIONS_OF_DRAWS}


def of_samples(samples: list[Sample], grid: NDArray[np.float64], args: Namespace) -> ExactTest:
    """Of one sample, of the differences of pairs, or of two groups about their own means."""
    groups = None
    if args.paired:
        curves = samples[0].curves - samples[1].curves
    else:
        curves = np.concatenate([sample.curves for sample in samples])
        groups = np.repeat(range(len(samples)), [len(sample.curves) for sample in samples])
    with holding_warnings(but=_TOLD_BY_THE_ANALYSIS):
        return fairband.normality_test(curves, grid, groups=groups, **_options(args))


def of_study(study: Study, args: Namespace) -> ExactTest:
    with holding_warnings(but=_TOLD_BY_THE_ANALYSIS):
        return study.normality_test(**_options(args))


def _options(args: Namespace) -> dict[str, Any]:
    options = {name: getattr(args, name) for name in (*_OPTIONS_OF_LEVELS, *_OPTIONS_OF_DRAWS)}
    # A band that resamples may have a fresh seed, and this test keeps its fixed one.
    if has_ability(args.method, "draws") and not has_ability(args.method, "exact"):
        del options["rng"]
    return options
