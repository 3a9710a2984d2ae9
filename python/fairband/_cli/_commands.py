"""Each command, from its flags to a report."""

from __future__ import annotations

import os
import warnings
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import fairband
from fairband import CurveFile
from fairband._inputs.options import OPTIONS
from fairband._output import calendar
from fairband._output.wording import counted, shortened
from fairband._reading import read_estimates

from . import _anova, _inputs
from ._checking import describe_checks
from ._demo import demo_samples
from ._report import Report, StudyReport
from ._samples import Sample, paired, short_name, two_samples, warn_of_shared_subjects
from ._terminal import tell, warn
from ._wording import in_flags, with_names


def run(args: Namespace) -> Report | StudyReport:
    options = {name: getattr(args, name) for name in OPTIONS}
    command = {"demo": _demo, "mean": _mean, "compare": _compare, "predict": _predict}
    command["estimate"] = _estimate
    given = {name: value for name, value in options.items() if value is not None}
    if args.command == "anova":
        return _anova.run(args, given)
    return command[args.command](args, given)


def _band(
    make: Callable[..., fairband.Band], options: dict[str, Any], grid: np.ndarray, *samples: Sample
) -> fairband.Band:
    try:
        with warnings.catch_warnings(record=True) as caught:
            band = make(*(sample.curves for sample in samples), grid, **options)
    except (ValueError, TypeError) as error:
        raise ValueError(in_flags(str(error))) from None
    for warning in caught:
        warn(with_names(in_flags(str(warning.message)), samples))
    return band


def _demo(args: Namespace, options: dict[str, Any]) -> Report:
    grid, patients, controls = demo_samples()
    tell(
        f"Simulated knee angles over a stride: {len(patients.curves)} patients, who bend the knee "
        f"less in swing, and {len(controls.curves)} controls.\n"
        "For curves of your own: fairband compare FILE --group COLUMN\n"
    )
    band = _band(fairband.difference_band, options, grid, patients, controls)
    title = _difference_title(patients, controls)
    report = Report(title, band, [patients, controls], "gait cycle (%)", "knee flexion (degrees)")
    return _with_tests(report, args)


def _mean(args: Namespace, options: dict[str, Any]) -> Report:
    data = _inputs.read(args)
    _inputs.require_one_axis(data, args)
    _require_three(data.source, data.curves)
    band = _band(fairband.mean_band, options, data.grid, _whole(data))
    return _with_tests(_one_sample_report("Mean of", band, data), args)


def _compare(args: Namespace, options: dict[str, Any]) -> Report:
    if args.paired and args.equal_var:
        raise ValueError("--equal-var does not apply to --paired curves; give one of them")
    if args.in_order and not args.paired:
        raise ValueError("--in-order says how to pair curves; give --paired too")
    data, first, second = two_samples(args)
    for sample in (first, second):
        _require_three(sample.name, sample.curves)
    if args.paired:
        second = paired(first, second, in_order=args.in_order)
        band = _band(fairband.paired_band, options, data.grid, first, second)
    else:
        warn_of_shared_subjects(first, second)
        if args.equal_var:
            options["equal_var"] = True
        band = _band(fairband.difference_band, options, data.grid, first, second)
    title = _difference_title(first, second) + (", paired" if args.paired else "")
    return _with_tests(Report(title, band, [first, second], data.grid_name, data.value_name), args)


def _predict(args: Namespace, options: dict[str, Any]) -> Report:
    if (args.check_columns or args.check_where) and not args.check:
        raise ValueError("--check-columns and --check-where pick curves of --check; give it too")
    data = _inputs.read(args)
    _inputs.require_one_axis(data, args)
    _require_three(data.source, data.curves)
    new = _inputs.read_checked(args, data) if args.check else None
    band = _band(fairband.prediction_band, options, data.grid, _whole(data))
    report = _one_sample_report("One new curve like those of", band, data)
    if new is not None:
        _inputs.require_one_axis(new, args)
        numbered = [f"curve {number + 1}" for number in range(len(new.curves))]
        names = numbered if new.ids is None else list(new.ids)
        report.checked = Sample(new.source, new.curves, names)
        report.findings.append(describe_checks(band, names, new.curves))
        report.columns += zip(names, new.curves, strict=True)
    return report


def _estimate(args: Namespace, options: dict[str, Any]) -> Report:
    columns = {name: getattr(args, name) for name in ("time", "estimate", "stderr")}
    how = {
        name: getattr(args, name)
        for name in ("encoding", "separator", "decimal", "missing", "skip")
    }
    sheet = args.sheet[-1] if args.sheet else None
    table = read_estimates(
        args.files[0], columns, args.covariance, args.day_first, sheet=sheet, **how
    )
    tell(table.account)
    calendar.current.set(calendar.calendar_of(table.grid, table.grid_kind))
    if "stderr" in table.spread and not {"method", "roughness"} & {*options}:
        options["method"] = "bonferroni"
        tell("  without a covariance the band is Bonferroni's, and holds at the grid points only")
    make = partial(fairband.estimate_band, table.values, df=args.df)
    band = _band(make, options | table.spread, table.grid)
    title = f"Estimates of {shortened(os.path.basename(args.files[0]), 60)}"
    return _with_tests(Report(title, band, [], table.grid_name, table.value_name), args)


def _require_three(name: str, curves: np.ndarray) -> None:
    count = int((~np.isnan(curves)).any(axis=1).sum())
    if count < 3:
        raise ValueError(
            f"{name} has {counted(count, 'curve')} with values, and a band needs at least 3"
            + ("; if it is one trial, give a file for each" if count == 1 else "")
        )


def _counted_name(sample: Sample) -> str:
    return f"{shortened(sample.name, 60)} ({counted(len(sample.curves), 'curve')})"


def _difference_title(first: Sample, second: Sample) -> str:
    return f"{_counted_name(first)} minus {_counted_name(second)}"


def _whole(data: CurveFile) -> Sample:
    ids = None if data.ids is None else list(data.ids)
    return Sample(short_name(data), data.curves, ids)


def _one_sample_report(opening: str, band: fairband.Band, data: CurveFile) -> Report:
    sample = _whole(data)
    title = f"{opening} {_counted_name(sample)}"
    return Report(title, band, [sample], data.grid_name, data.value_name)


def _with_tests(report: Report, args: Namespace) -> Report:
    band = report.band
    null = _inputs.read_null(args, band.grid)
    if isinstance(null, np.ndarray):
        gaps = band.grid[np.isnan(null) & band.usable]
        if gaps.size:
            raise ValueError(f"{args.null}: the null curve has no value at {gaps[0]:g}; fill it in")
    result = band.test(null)
    report.findings.append(str(result))
    if args.null is not None:
        report.columns.append(("pvalue", result.pvalues))
    # Zero is often far from a mean, and would flatten its picture.
    if args.null is not None or len(report.samples) != 1:
        report.null = null
    if args.margin is not None:
        equivalence = band.equivalence(args.margin)
        report.margin = args.margin
        report.findings.append(str(equivalence))
        report.columns.append(("verdict", equivalence.verdicts))
    return report
