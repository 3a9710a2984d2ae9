"""The command that plans a study from a pilot."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import fairband
from fairband import CurveFile
from fairband._inputs.options import second_group_size

from . import loading, smoothing
from .comparison import two_samples
from .flag_spelling import naming_curves
from .group_names import relabelled
from .outcomes import PowerOutcome
from .samples import Sample, one_sample
from .terminal import holding_warnings
from .titles import axis_names, titles_of

_USUAL_POWER = 0.8


def run(args: Namespace, options: dict[str, Any]) -> PowerOutcome:
    if args.effect is None:
        raise ValueError("say which effect matters with --effect, a number in the curves' units")
    if args.n and args.power is not None:
        raise ValueError("--power asks for a size, and --n for a power; give one of them")
    data, samples, design = _pilot(args)
    if args.ratio != 1 and design != "difference":
        raise ValueError("--ratio is for two groups; give --design difference too")
    samples = relabelled(samples, args)
    smoothing.advise(samples, data.grid, args)
    effect = loading.read_curve(args, "effect", data.grid)
    options.update(
        like=tuple(sample.curves for sample in samples),
        grid=data.grid,
        design=design,
        equal_var=args.equal_var or None,
        stretch=args.stretch,
        detect_in=args.detect_in,
        n_samples=args.n_samples,
        residuals=args.residuals,
    )
    # Warnings would break into the line of the progress bar.
    with holding_warnings(), naming_curves(x=samples[0].curve_name, y=samples[-1].curve_name):
        if args.n:
            found = None
            sizes = [_group_sizes(n, design, args.ratio) for n in sorted(set(args.n))]
            curve = [fairband.power(effect, size, **options) for size in sizes]
        else:
            target = _USUAL_POWER if args.power is None else args.power
            found = fairband.sample_size(effect, target, ratio=args.ratio, **options)
            curve = list(found.curve)
    titles = titles_of("A study like the pilot of ", samples, args, link=" and ")
    axes = axis_names(args, data.grid_name, data.value_name)
    return PowerOutcome(titles, axes, samples, data.grid, curve, found)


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


def _group_sizes(n: int, design: str, ratio: float) -> tuple[int, ...]:
    return (n, second_group_size(n, ratio)) if design == "difference" else (n,)
