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

from . import _core
from ._advice import BandWarning
from ._band import Band
from ._laws import Elliptical
from ._samples import difference_band, mean_band, paired_band

if _typing.TYPE_CHECKING:
    from . import simulate
    from ._accumulator import Accumulator
    from ._calibrate import Calibration, calibrate
    from ._config import get_cmake_dir, get_include, show_config
    from ._estimates import FragmentCovariance, estimate_band, fragment_covariance
    from ._interval_wise import IntervalWiseTest, interval_wise_test
    from ._models import prediction_band, regression_band
    from ._plan import Bands, Plan
    from ._reading import CurveFile, read_curves
    from ._reshape import (
        GroupMeans,
        NormalizedCurves,
        SubjectCurves,
        average_by,
        from_long,
        time_normalize,
    )
    from ._results import BandTest, Equivalence, IntervalTest, Region, Stretch
    from ._theory import critical_values, estimate_roughness, expected_euler

__version__: str = _core.version

# Imported on first use, which keeps `import fairband` quick.
_LAZY = {
    "_accumulator": ("Accumulator",),
    "_calibrate": ("Calibration", "calibrate"),
    "_config": ("get_cmake_dir", "get_include", "show_config"),
    "_estimates": ("FragmentCovariance", "estimate_band", "fragment_covariance"),
    "_interval_wise": ("IntervalWiseTest", "interval_wise_test"),
    "_models": ("prediction_band", "regression_band"),
    "_plan": ("Bands", "Plan"),
    "_reading": ("CurveFile", "read_curves"),
    "_reshape": (
        "GroupMeans",
        "NormalizedCurves",
        "SubjectCurves",
        "average_by",
        "from_long",
        "time_normalize",
    ),
    "_results": ("BandTest", "Equivalence", "IntervalTest", "Region", "Stretch"),
    "_theory": ("critical_values", "estimate_roughness", "expected_euler"),
}

__all__ = [
    "Accumulator", "Band", "BandTest", "BandWarning", "Bands", "Calibration", "CurveFile",
    "Elliptical", "Equivalence", "FragmentCovariance", "GroupMeans", "IntervalTest",
    "IntervalWiseTest", "NormalizedCurves", "Plan", "Region", "Stretch", "SubjectCurves",
    "average_by", "calibrate", "critical_values", "difference_band", "estimate_band",
    "estimate_roughness", "expected_euler", "fragment_covariance", "from_long", "get_cmake_dir",
    "get_include", "interval_wise_test", "mean_band", "paired_band", "prediction_band",
    "read_curves", "regression_band", "show_config", "simulate", "time_normalize",
]  # fmt: skip

if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "simulate":
            return _importlib.import_module(".simulate", __name__)
        for module, names in _LAZY.items():
            if name in names:
                globals()[name] = getattr(_importlib.import_module(f".{module}", __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
