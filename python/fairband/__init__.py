"""Fast and fair simultaneous confidence bands for curves.

>>> import fairband as fb
>>> band = fb.mean_band(fb.simulate.sample(20, mean=3.0, rng=1))
>>> band.test(0.0).reject
True

The method is that of D. Liebl and M. Reimherr, "Fast and fair simultaneous confidence bands for
functional parameters", arXiv:1910.00131.
"""

import importlib as _importlib
import typing as _typing

from . import _core, _pickles

__version__: str = _core.version

# Each public name stands twice: for type checkers, and in the table that imports it on first use.
if _typing.TYPE_CHECKING:
    from . import simulate as simulate
    from ._config import get_cmake_dir as get_cmake_dir
    from ._config import get_include as get_include
    from ._config import show_config as show_config
    from ._designs.accumulator import Accumulator as Accumulator
    from ._designs.angles import unwrap as unwrap
    from ._designs.anova import anova as anova
    from ._designs.difference import difference_band as difference_band
    from ._designs.effect_size import effect_size_band as effect_size_band
    from ._designs.estimate import estimate_band as estimate_band
    from ._designs.fragments import FragmentCovariance as FragmentCovariance
    from ._designs.fragments import fragment_covariance as fragment_covariance
    from ._designs.interval_wise import IntervalWiseTest as IntervalWiseTest
    from ._designs.interval_wise import interval_wise_test as interval_wise_test
    from ._designs.mean import mean_band as mean_band
    from ._designs.normality import normality_test as normality_test
    from ._designs.paired import paired_band as paired_band
    from ._designs.permutation import permutation_test as permutation_test
    from ._designs.plan import Plan as Plan
    from ._designs.prediction import prediction_band as prediction_band
    from ._designs.regression import regression_band as regression_band
    from ._designs.relations import correlation_band as correlation_band
    from ._designs.relations import slope_band as slope_band
    from ._designs.roughness import estimate_roughness as estimate_roughness
    from ._designs.thresholds import critical_values as critical_values
    from ._designs.thresholds import expected_euler as expected_euler
    from ._designs.visits import visits_band as visits_band
    from ._inputs.laws import Elliptical as Elliptical
    from ._inputs.reshaping import GroupMeans as GroupMeans
    from ._inputs.reshaping import SubjectCurves as SubjectCurves
    from ._inputs.reshaping import average_by as average_by
    from ._inputs.reshaping import from_long as from_long
    from ._inputs.time_normalization import NormalizedCurves as NormalizedCurves
    from ._inputs.time_normalization import time_normalize as time_normalize
    from ._planning.calibrate import calibrate as calibrate
    from ._planning.calibration import Calibration as Calibration
    from ._planning.power import power as power
    from ._planning.power import sample_size as sample_size
    from ._planning.power_results import IntervalPower as IntervalPower
    from ._planning.power_results import Power as Power
    from ._planning.power_results import SampleSize as SampleSize
    from ._reading import CurveFile as CurveFile
    from ._reading import read_curves as read_curves
    from ._results.band import Band as Band
    from ._results.bands import Bands as Bands
    from ._results.effect import Effect as Effect
    from ._results.effect import EffectRegion as EffectRegion
    from ._results.exact_test import ExactTest as ExactTest
    from ._results.family import Family as Family
    from ._results.findings import BandTest as BandTest
    from ._results.findings import Equivalence as Equivalence
    from ._results.findings import IntervalTest as IntervalTest
    from ._results.findings import Region as Region
    from ._results.findings import Stretch as Stretch
    from ._results.pairwise_tests import PairwiseTests as PairwiseTests
    from ._results.study import Study as Study
    from ._warning import BandWarning as BandWarning
else:
    _MODULES = {
        "_config": ["get_cmake_dir", "get_include", "show_config"],
        "_designs.accumulator": ["Accumulator"],
        "_designs.angles": ["unwrap"],
        "_designs.anova": ["anova"],
        "_designs.difference": ["difference_band"],
        "_designs.effect_size": ["effect_size_band"],
        "_designs.estimate": ["estimate_band"],
        "_designs.fragments": ["FragmentCovariance", "fragment_covariance"],
        "_designs.interval_wise": ["IntervalWiseTest", "interval_wise_test"],
        "_designs.mean": ["mean_band"],
        "_designs.normality": ["normality_test"],
        "_designs.paired": ["paired_band"],
        "_designs.permutation": ["permutation_test"],
        "_designs.plan": ["Plan"],
        "_designs.prediction": ["prediction_band"],
        "_designs.regression": ["regression_band"],
        "_designs.relations": ["correlation_band", "slope_band"],
        "_designs.roughness": ["estimate_roughness"],
        "_designs.thresholds": ["critical_values", "expected_euler"],
        "_designs.visits": ["visits_band"],
        "_inputs.laws": ["Elliptical"],
        "_inputs.reshaping": ["GroupMeans", "SubjectCurves", "average_by", "from_long"],
        "_inputs.time_normalization": ["NormalizedCurves", "time_normalize"],
        "_planning.calibrate": ["calibrate"],
        "_planning.calibration": ["Calibration"],
        "_planning.power": ["power", "sample_size"],
        "_planning.power_results": ["IntervalPower", "Power", "SampleSize"],
        "_reading": ["CurveFile", "read_curves"],
        "_results.band": ["Band"],
        "_results.bands": ["Bands"],
        "_results.effect": ["Effect", "EffectRegion"],
        "_results.exact_test": ["ExactTest"],
        "_results.family": ["Family"],
        "_results.findings": ["BandTest", "Equivalence", "IntervalTest", "Region", "Stretch"],
        "_results.pairwise_tests": ["PairwiseTests"],
        "_results.study": ["Study"],
        "_warning": ["BandWarning"],
    }
    _HOMES = {name: module for module, names in _MODULES.items() for name in names}
    __all__ = sorted([*_HOMES, "simulate"])

    def __getattr__(name: str) -> object:
        if name == "simulate":
            return _importlib.import_module(".simulate", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_importlib.import_module(f".{_HOMES[name]}", __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

    __getattr__("mean_band")  # so that the first band waits for no import

_pickles.register()
