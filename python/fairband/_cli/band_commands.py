"""The commands that make one band or one permutation test, from their flags to an outcome."""

from __future__ import annotations

import os
from argparse import Namespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fairband
from fairband import Band, CurveFile
from fairband._output.wording import shortened
from fairband._reading import Design, read_estimates

from . import demo_data, loading, new_curves, normality, permutation, smoothing
from .comparison import two_samples
from .designs import check_design, records_of
from .flag_spelling import naming_curves, write_places_like
from .group_names import relabelled
from .outcomes import BandOutcome, Outcome, PermutationOutcome
from .samples import Sample, one_sample
from .terminal import tell
from .titles import NAME_LETTERS, PERCENT, AxisNames, Titles, axis_names, titles_of

_Options = dict[str, Any]


def demo(args: Namespace, options: _Options) -> Outcome:
    patients, controls = demo_data.samples()
    tell(
        f"Simulated knee angles over a stride: {len(patients.curves)} patients, who bend the knee "
        f"less in swing, and {len(controls.curves)} controls.\n"
        "For curves of your own: fairband compare FILE --group COLUMN\n"
    )
    axes = axis_names(args, "gait cycle (%)", "knee flexion (degrees)")
    return _of_samples([patients, controls], patients.grid, axes, args, options)


def mean(args: Namespace, options: _Options) -> Outcome:
    data, sample = one_sample(args)
    return _of_file([sample], data, args, options)


def compare(args: Namespace, options: _Options) -> Outcome:
    data, first, second = two_samples(args)
    return _of_file([first, second], data, args, options)


def predict(args: Namespace, options: _Options) -> BandOutcome:
    permutation.refuse(args)
    if (args.check_columns or args.check_where) and not args.check:
        raise ValueError("--check-columns and --check-where pick curves of --check; give it too")
    data, sample = one_sample(args)
    new = loading.read_checked(args, data) if args.check else None
    with naming_curves(x=sample.curve_name):
        band = fairband.prediction_band(sample.curves, data.grid, **options)
    titles = titles_of("One new curve like those of ", [sample], args)
    axes = axis_names(args, data.grid_name, data.value_name)
    subject = _subject("one new curve", axes)
    outcome = BandOutcome(titles, axes, [sample], band.grid, band, subject)
    if new is not None:
        check_design(Design(records_of(new), is_sample=False))
        outcome.checked = new_curves.check(band, new)
        outcome.extra_columns += zip(outcome.checked.names, new.curves, strict=True)
    return outcome


def estimate(args: Namespace, options: _Options) -> BandOutcome:
    permutation.refuse(args)
    (path,) = args.files
    columns = {"time": args.time, "estimate": args.estimate, "stderr": args.stderr}
    file_format = {name: getattr(args, name) for name in loading.FORMAT_OPTIONS}
    sheet = args.sheet[-1] if args.sheet else None
    table = read_estimates(
        path, columns, args.covariance, args.day_first, sheet=sheet, **file_format
    )
    tell(table.account, table.steps)
    write_places_like(table.grid, table.grid_kind)
    if "stderr" in table.spread and args.method is None and args.roughness is None:
        options["method"] = "bonferroni"
        tell("  without a covariance the band is Bonferroni's, and holds at the grid points only")
    options |= table.spread
    band = fairband.estimate_band(table.values, table.grid, df=args.df, **options)
    title = f"Estimates of {shortened(os.path.basename(path), NAME_LETTERS)}"
    axes = axis_names(args, table.grid_name, table.value_name)
    subject = "the estimates" + as_a_function_of(axes.grid)
    outcome = BandOutcome(Titles(title, title), axes, [], band.grid, band, subject)
    add_tests(outcome, args)
    return outcome


def _of_file(samples: list[Sample], data: CurveFile, args: Namespace, options: _Options) -> Outcome:
    smoothing.advise(samples, data.grid, args)
    flags_set_the_grid = data.layout == "long" and (args.grid or args.points)
    # Otherwise the band of visits chooses its own grid.
    grid = data.grid if flags_set_the_grid or not args.smooth else None
    axes = axis_names(args, data.grid_name, data.value_name)
    return _of_samples(samples, grid, axes, args, options)


def _of_samples(
    samples: list[Sample],
    grid: NDArray[np.float64] | None,
    axes: AxisNames,
    args: Namespace,
    options: _Options,
) -> Outcome:
    """The analysis of one sample or two."""
    samples = relabelled(samples, args)
    outcome: Outcome
    with naming_curves(x=samples[0].curve_name, y=samples[-1].curve_name):
        if permutation.is_wanted(args):
            outcome = _by_permutation(samples, axes, args, options)
        else:
            outcome = _by_band(samples, grid, axes, args, options)
    if args.normality:
        outcome.normality = normality.of_samples(samples, outcome.grid, args)
        if args.paired:
            outcome.residuals_name = "the paired differences"
    return outcome


def _by_band(
    samples: list[Sample],
    grid: NDArray[np.float64] | None,
    axes: AxisNames,
    args: Namespace,
    options: _Options,
) -> BandOutcome:
    band = _band(samples, grid, args, options)
    titles = _titles(samples, band.n_curves, args)
    subject = _subject_of_samples(samples, axes, args.paired)
    outcome = BandOutcome(titles, axes, samples, band.grid, band, subject)
    add_tests(outcome, args)
    return outcome


def _by_permutation(
    samples: list[Sample], axes: AxisNames, args: Namespace, options: _Options
) -> PermutationOutcome:
    grid = samples[0].grid
    null = _on_the_turn_of(samples, loading.read_curve(args, "null", grid), args)
    test = permutation.test(samples, grid, null, args, options)
    titles = _titles(samples, test.n_curves, args)
    subject = _subject_of_samples(samples, axes, args.paired)
    if as_a_function_of(axes.grid):
        subject += ","  # The sentence goes on after that clause.
    return PermutationOutcome(titles, axes, samples, grid, test, subject)


def _titles(samples: list[Sample], n_curves: int, args: Namespace) -> Titles:
    opening = "Mean of " if len(samples) == 1 else ""
    if args.effect_size:
        opening = "Cohen's d of "
    return titles_of(opening, samples, args, pairs=n_curves if args.paired else 0)


def _band(
    samples: list[Sample], grid: NDArray[np.float64] | None, args: Namespace, options: _Options
) -> Band:
    if args.smooth:
        return smoothing.band(samples, grid, args.bandwidth, options)
    x = samples[0].curves
    y = samples[1].curves if len(samples) > 1 else None
    if args.effect_size:
        return fairband.effect_size_band(x, y, grid, paired=args.paired, **options)
    if y is None:
        return fairband.mean_band(x, grid, **options)
    if args.paired:
        return fairband.paired_band(x, y, grid, **options)
    return fairband.difference_band(x, y, grid, equal_var=args.equal_var or None, **options)


def _subject(what: str, axes: AxisNames) -> str:
    """As in "the mean of height, as a function of age"."""
    of_values = f" of {axes.values}" if axes.values else ""
    return what + of_values + as_a_function_of(axes.grid)


def _subject_of_samples(samples: list[Sample], axes: AxisNames, is_paired: bool) -> str:
    """As in "the mean difference in height (girls minus boys), as a function of age"."""
    if len(samples) == 1:
        return _subject("the mean", axes)
    what = "the mean paired difference" if is_paired else "the mean difference"
    in_values = f" in {axes.values}" if axes.values else ""
    first, second = samples
    return f"{what}{in_values} ({first.label} minus {second.label}){as_a_function_of(axes.grid)}"


def as_a_function_of(grid_name: str) -> str:
    return "" if grid_name in ("", PERCENT) else f", as a function of {grid_name}"


def add_tests(outcome: BandOutcome, args: Namespace) -> None:
    """Test the band against --null, or against 0, and for equivalence within --margin."""
    band = outcome.band
    null = _read_null(args, band)
    is_mean = len(outcome.samples) == 1 and not (band.effect_size or outcome.relation)
    if is_mean:
        null = _on_the_turn_of(outcome.samples, null, args)
    test = band.test(null)
    outcome.findings.append(test)
    if args.null is not None:
        outcome.extra_columns.append(("pvalue", test.pvalues))
    # A mean is often far from 0, so drawing that null unasked would flatten its picture.
    if args.null is not None or not is_mean:
        outcome.null = null
    if args.margin is not None:
        equivalence = band.equivalence(args.margin)
        outcome.margin = args.margin
        outcome.findings.append(equivalence)
        outcome.extra_columns.append(("verdict", equivalence.verdicts))


def _on_the_turn_of(
    samples: list[Sample], null: float | NDArray[np.float64], args: Namespace
) -> float | NDArray[np.float64]:
    """With --unwrap, the --null of a mean is an angle too."""
    if args.unwrap is None or args.null is None or len(samples) > 1:
        return null
    curves = samples[0].curves
    if np.ndim(null) == 0:
        null = np.full(curves.shape[1], null)
        return float(fairband.unwrap(null, args.unwrap, near=curves)[0])
    return np.asarray(fairband.unwrap(null, args.unwrap, near=np.nanmean(curves)))


def _read_null(args: Namespace, band: Band) -> float | NDArray[np.float64]:
    null = loading.read_curve(args, "null", band.grid)
    gaps = band.grid[np.isnan(null) & band.usable]
    if gaps.size:
        raise ValueError(f"{args.null}: the null curve has no value at {gaps[0]:g}; fill it in")
    return null
