"""The command that plans a study, from a pilot or from the curves' smoothness."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fairband
from fairband import CurveFile
from fairband._inputs.options import second_group_size

from . import loading, planned_experiment, smoothing
from .comparison import two_samples
from .flag_spelling import flag_of, naming_curves
from .group_names import relabelled
from .outcomes import PowerOutcome
from .samples import INDEPENDENT_POINTS, Sample, are_measured_once, one_sample, whole_file
from .terminal import holding_warnings
from .titles import AxisNames, Titles, axis_names, titles_of

_USUAL_POWER = 0.8
_USUAL_POINTS = 101
_OF_EXPERIMENTS = ("between", "within", "term", "correlation", "sphericity")
_OF_TWO_SAMPLES = ("group", "groups", "in_order", "names")
_OF_PILOTS = ("subject", "where", "exclude", "columns", "normalize", "unwrap", "until")


@dataclass(frozen=True)
class _Study:
    """What is planned, and what is known of its curves."""

    design: str
    effect: Any
    grid: NDArray[np.float64]
    variation: dict[str, Any]  # The options of `power` that say how the curves vary.
    data: CurveFile | None = None  # The pilot.
    samples: list[Sample] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def run(args: Namespace, options: dict[str, Any]) -> PowerOutcome:
    _check_flags(args)
    study = _like_the_pilot(args) if args.files else _without_a_pilot(args)
    if args.ratio != 1 and study.design != "difference":
        raise ValueError("--ratio is for two groups; give --design difference too")
    options = study.variation | options
    options.update(
        grid=study.grid,
        design=study.design,
        equal_var=args.equal_var or None,
        stretch=args.stretch,
        detect_in=args.detect_in,
        n_samples=args.n_samples,
        residuals=args.residuals,
    )
    if args.means:
        options |= {name: getattr(args, name) for name in _OF_EXPERIMENTS if _is_given(args, name)}
    samples = study.samples
    names = {"x": samples[0].curve_name, "y": samples[-1].curve_name} if samples else {}
    # Warnings would break into the line of the progress bar.
    with holding_warnings(), naming_curves(**names):
        if args.n:
            found = None
            sizes = [_group_sizes(n, study.design, args.ratio) for n in sorted(set(args.n))]
            curve = [fairband.power(study.effect, size, **options) for size in sizes]
        else:
            target = _USUAL_POWER if args.power is None else args.power
            found = fairband.sample_size(study.effect, target, ratio=args.ratio, **options)
            curve = list(found.curve)
    if study.data:
        titles = titles_of("A study like the pilot of ", samples, args, link=" and ")
        axes = axis_names(args, study.data.grid_name, study.data.value_name)
    else:
        title = f"A study of curves with a smoothness (FWHM) of {args.fwhm:g}"
        titles, axes = Titles(title, title), AxisNames("", "")
    return PowerOutcome(titles, axes, samples, study.grid, curve, found, study.remarks)


def _is_given(args: Namespace, name: str) -> bool:
    value = getattr(args, name)
    return value is not None and value is not False and value != []


def _refuse(args: Namespace, names: tuple[str, ...], reason: str) -> None:
    for name in names:
        if _is_given(args, name):
            raise ValueError(f"{flag_of(name)} {reason}")


def _check_flags(args: Namespace) -> None:
    if args.means:
        _refuse(
            args,
            ("effect", "design", "paired", *_OF_TWO_SAMPLES),
            "does not go with --means, which plans an experiment; leave it out",
        )
        if not args.between and not args.within:
            raise ValueError("name the factors of --means with --between or --within")
    else:
        _refuse(
            args,
            _OF_EXPERIMENTS,
            "is for an experiment; give the mean of each of its cells, as in --means a=0,b=2,c=2",
        )
        if args.effect is None:
            unit = "a number in the curves' units" if args.files else "as Cohen's d"
            raise ValueError(f"say which effect matters with --effect, {unit}")
    if args.n and args.power is not None:
        raise ValueError("--power asks for a size, and --n for a power; give one of them")
    if bool(args.files) == (args.fwhm is not None):
        raise ValueError(
            "say how the curves vary with either a pilot's file or, for an effect that is Cohen's "
            "d, their smoothness: as in --fwhm 20"
        )


def _without_a_pilot(args: Namespace) -> _Study:
    _refuse(args, (*_OF_TWO_SAMPLES, *_OF_PILOTS), "is for a pilot's file; leave it out")
    if args.residuals == "resampled":
        raise ValueError("--residuals resampled draws from a pilot; give its file, or leave it out")
    if args.grid == "schedule":
        raise ValueError("--grid schedule is for a pilot's file; give the planned times instead")
    grid = np.array(args.grid) if args.grid else np.linspace(0, 100, args.points or _USUAL_POINTS)
    variation = {"fwhm": args.fwhm}
    if args.means:
        planned_experiment.require_correlation(args)
        return _Study("anova", planned_experiment.cell_means(args, grid), grid, variation)
    design = "paired" if args.paired else args.design
    if design is None or args.design not in (None, design):
        raise ValueError(
            "say what is planned: --design difference for two groups, --design paired for two "
            "conditions, or --design mean"
        )
    return _Study(design, loading.read_curve(args, "effect", grid), grid, variation)


def _like_the_pilot(args: Namespace) -> _Study:
    effect: Any
    if args.means:
        data, columns = planned_experiment.read_pilot(args)
        design, samples = "anova", [whole_file(data, args)]
        effect = planned_experiment.cell_means(args, data.grid)
        like = planned_experiment.pilots(data, columns, effect, args)
    else:
        data, samples, design = _pilot(args)
        samples = relabelled(samples, args)
        effect = loading.read_curve(args, "effect", data.grid)
        like = tuple(sample.curves for sample in samples)
    smoothing.advise(samples, data.grid, args)
    if not all(are_measured_once(sample.curves) for sample in samples):
        return _Study(design, effect, data.grid, {"like": like}, data, samples)
    if args.paired:
        like = (like[0] - like[1],)
    variation = INDEPENDENT_POINTS | {"covariance": tuple(map(_independent_covariance, like))}
    remark = (
        f"Each subject is measured once, so these sizes are needed at each of the {len(data.grid)} "
        "times. The pilot's variances count as known, so plan generously."
    )
    return _Study(design, effect, data.grid, variation, data, samples, [remark])


def _independent_covariance(curves: NDArray[np.float64]) -> NDArray[np.float64]:
    if curves.ndim > 2 or (np.count_nonzero(~np.isnan(curves), axis=0) < 2).any():
        raise ValueError(
            "each subject is measured once, so the pilot needs 2 of every group at every time, and "
            "no --within; leave the other times out with --exclude"
        )
    return np.diag(np.nanvar(curves, axis=0, ddof=1))


def _pilot(args: Namespace) -> tuple[CurveFile, list[Sample], str]:
    """The pilot's file and samples, and the design of the planned study."""
    if not loading.compares(args):
        data, sample = one_sample(args)
        return data, [sample], args.design or "mean"
    data, first, second = two_samples(args)
    design = "paired" if args.paired else "difference"
    if args.design not in (None, design):
        raise ValueError(f"this pilot is for --design {design}; drop --design, or see --paired")
    return data, [first, second], design


def _group_sizes(n: int, design: str, ratio: float) -> int | tuple[int, ...]:
    return (n, second_group_size(n, ratio)) if design == "difference" else n
