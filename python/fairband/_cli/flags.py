"""The flags of each command, and their help. `option_flags` adds those of the band's options."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

from . import flag_values

_Add = Callable[..., object]  # `add_argument` of a group of flags
_ON_OR_OFF = argparse.BooleanOptionalAction  # It gives both --header and --no-header.
ADJUST_SPHERICITY = "--sphericity=adjust"
_IF_IDS_RESTART = "; write group,id if the ids start again in each group"


def add_flags(command: argparse.ArgumentParser, name: str) -> None:
    _add_question_flags(command.add_argument_group("the question").add_argument, name)
    _add_output_flags(command.add_argument_group("output").add_argument, name)
    _add_figure_flags(command.add_argument_group("figures").add_argument, name)
    if name not in ("demo", "estimate"):
        remark = "A COLUMN is a name in any letter case, or a number from 1."
        _add_layout_flags(command.add_argument_group("layout", remark).add_argument, name)
    if name != "demo":
        remark = "Detected, unless given."
        _add_format_flags(command.add_argument_group("file format", remark).add_argument)


def _add_question_flags(add: _Add, name: str) -> None:
    if name in ("compare", "power"):
        _add_comparison_flags(add)
    if name == "power":
        _add_power_flags(add)
        _add_planned_experiment_flags(add)
    if name == "anova":
        _add_design_flags(add)
    if name == "relate":
        _add_relation_flags(add)
    if name == "estimate":
        _add_estimate_flags(add)
    if name == "predict":
        add("--check", metavar="NEW_FILE", help="curves to check against the band")
        _add_picking_flags(add, "check", "NEW_FILE")
    if name in ("demo", "mean", "compare", "relate", "estimate"):
        _add_test_flags(add)
    if name in ("demo", "mean", "compare"):
        add("--effect-size", action="store_true", help="give the band for Cohen's d instead")
    if name in ("mean", "compare"):
        add("--smooth", action="store_true", help="for sparse visits: smooth them all together")
        add(
            "--bandwidth",
            type=flag_values.number,
            help="of --smooth (default: chosen from the data)",
        )
    if name in ("demo", "mean", "compare", "anova"):
        add("--normality", action="store_true", help="also test that the residuals are Gaussian")


def _add_comparison_flags(add: _Add) -> None:
    add("--group", metavar="COLUMN", help="the column that splits one file into two groups")
    add(
        "--groups",
        nargs=2,
        metavar=("A", "B"),
        help="compare A minus B: values of --group, or else patterns of the curves' names",
    )
    add("--paired", action="store_true", help="each curve has a partner, matched by id")
    add("--in-order", action="store_true", help="with --paired: match by order, not by id")
    add("--equal-var", action="store_true", help="pool the variances (default: Welch)")
    for side in ("first", "second"):
        _add_picking_flags(add, side, f"the {side} side alone")


def _add_relation_flags(add: _Add) -> None:
    variable: dict[str, Any] = {"type": flag_values.variable, "metavar": "WHAT"}
    add(
        "--on",
        help="a COLUMN of numbers; or the same subjects' curves in a FILE, or with COLUMN=VALUE",
        **variable,
    )
    add("--group", metavar="COLUMN", help="instead of --on: the difference of two groups")
    add("--groups", nargs=2, metavar=("A", "B"), help="A minus B: values of --group")
    add(
        "--adjust",
        action="append",
        default=[],
        help="hold this constant: any column, or curves as for --on; repeat it for several",
        **variable,
    )
    add(
        "--correlation",
        action="store_true",
        help="give the band for Pearson's r instead of the slope",
    )
    add("--in-order", action="store_true", help="match other curves by order, not by id")


def _add_estimate_flags(add: _Add) -> None:
    add("--time", metavar="COLUMN", help="the grid")
    add("--estimate", metavar="COLUMN", help="the estimates")
    add("--stderr", metavar="COLUMN", help="their standard errors")
    add("--covariance", metavar="FILE", help="or their covariance matrix")
    add("--df", type=flag_values.number, help="degrees of freedom (default: errors are known)")


def _add_test_flags(add: _Add) -> None:
    add(
        "--null",
        type=flag_values.number_or_file,
        metavar="VALUE",
        help="test against this number, or the one curve in this file (default 0)",
    )
    add("--margin", type=flag_values.number, help="also test equivalence: is it within +-MARGIN?")


def _add_power_flags(add: _Add) -> None:
    add(
        "--effect",
        type=flag_values.number_or_file,
        metavar="VALUE",
        help="the mean or difference to find: a number, or a file of one curve",
    )
    span: dict[str, Any] = {"type": flag_values.span, "metavar": "START,STOP"}
    add("--stretch", help="where the effect is (default: everywhere)", **span)
    add("--detect-in", help="where a finding counts (default: anywhere)", **span)
    add("--power", type=flag_values.number, help="the chance of a finding to reach (default 0.8)")
    add(
        "--n",
        type=flag_values.counts,
        metavar="LIST",
        help="instead, give the power of these sizes",
    )
    add("--design", choices=("mean", "paired", "difference"), help="unless the pilot shows it")
    add(
        "--fwhm",
        type=flag_values.number,
        metavar="WIDTH",
        help="without a pilot: the curves' smoothness on a grid of 0 to 100; effects are Cohen's d",
    )
    add(
        "--ratio",
        type=flag_values.number,
        default=1.0,
        help="the second group's size over the first's",
    )
    add(
        "--n-samples",
        type=flag_values.count,
        metavar="N",
        help="studies to simulate (default 2000)",
    )
    add("--residuals", choices=("gaussian", "resampled"), help="default: resampled from 30 curves")


def _add_planned_experiment_flags(add: _Add) -> None:
    add(
        "--means",
        type=flag_values.cell_means,
        metavar="CELLS",
        help="plan an experiment with these means, as in a/pre=0,a/post=2,...; or a file of curves",
    )
    _add_factor_flags(add)
    add("--term", metavar="EFFECT", help="the one to find (default: the interaction of all)")
    add(
        "--correlation",
        type=flag_values.number,
        metavar="R",
        help="between a subject's conditions, unless the pilot has them",
    )
    _add_sphericity_flags(add)


def _add_columns_flag(add: _Add, flag: str, help: str) -> None:
    add(
        flag,
        type=flag_values.names,
        action="extend",
        default=[],
        metavar="COLUMN",
        help=f"{help}; several with commas",
    )


def _add_factor_flags(add: _Add) -> None:
    _add_columns_flag(add, "--between", "a factor that differs between subjects")
    _add_columns_flag(add, "--within", "a factor that varies within subjects")


def _add_design_flags(add: _Add) -> None:
    _add_factor_flags(add)
    _add_columns_flag(add, "--covariate", "a column of numbers, of subjects or of trials")
    add("--subject", metavar="COLUMN", help=f"whose curve each one is{_IF_IDS_RESTART}")
    add("--component", metavar="COLUMN", help="which part of a vector, such as x, y or z, it is")
    add("--equal-var", action="store_true", help="pool the groups' covariances")
    _add_sphericity_flags(add)
    add(
        "--center",
        choices=("overall", "subject"),
        default="overall",
        help="subject: split a covariate of the trials into each subject's mean, and the rest",
    )
    add(
        "--slopes",
        choices=("common", "separate"),
        default="common",
        help="separate: give each group or condition its own slope, and test if they differ",
    )
    add(
        "--pairwise",
        metavar="FACTOR",
        help="also compare its levels, two at a time; sex:limb gives differences of differences, "
        "and group:speed differences of slopes",
    )
    add("--against", metavar="LEVEL", help="with --pairwise: only the differences from this level")
    add(
        "--pairs",
        metavar="LIST",
        help="with --pairwise: only these differences, as in mid-pre,post-mid; or consecutive",
    )
    add("--by", metavar="FACTOR", help="with --pairwise: within each level of this factor")


def _add_sphericity_flags(add: _Add) -> None:
    # These are two flags, since one with an optional value would swallow the name of a file.
    add(
        ADJUST_SPHERICITY,
        dest="sphericity",
        action="store_const",
        const="adjust",
        default=False,
        help="for many levels within few subjects: the classical F, with Box's adjustment",
    )
    add(
        "--sphericity",
        action="store_true",
        help="that F unadjusted, valid only if all differences between conditions vary alike",
    )


def _add_picking_flags(add: _Add, prefix: str, what: str) -> None:
    add(
        f"--{prefix}-columns",
        type=flag_values.names,
        action="extend",
        metavar="PATTERN",
        help=f"--columns for {what}",
    )
    add(
        f"--{prefix}-where",
        type=flag_values.condition,
        action="append",
        metavar="COLUMN=VALUE",
        help=f"--where for {what}",
    )


def _add_output_flags(add: _Add, name: str) -> None:
    add("--format", choices=("text", "json", "csv"), help="summary (default), band or table")
    add("--out", metavar="FILE", help="write that to a .txt, .json or .csv file")
    add("--plot", metavar="FILE", help="draw to a .png, .svg or .pdf file")
    add("--report", metavar="FILE", help="write all of it, and a paragraph, to one .html page")
    if name == "demo":
        add("--save", metavar="FOLDER", help="save simulated spreadsheets there, to practise on")


def _add_figure_flags(add: _Add, name: str) -> None:
    add("--xlabel", metavar="TEXT", help="the name of the grid")
    add("--ylabel", metavar="TEXT", help="the name of the values")
    add("--title", metavar="TEXT", help="'' for none")
    if name in ("demo", "compare", "relate", "power"):
        add(
            "--names",
            nargs=2,
            metavar=("A", "B"),
            help="what figures call the first and the second group; or OLD=NEW, in any order",
        )
    add("--size", type=flag_values.size, metavar="WxH", help="in inches, or as in 18x9cm")
    add("--dpi", type=flag_values.dpi, default=300, metavar="N", help="of a png file (default 300)")


def _add_layout_flags(add: _Add, name: str) -> None:
    add("--curves", choices=("rows", "columns"), help="each row, or each column, is a curve")
    add("--header", action=_ON_OR_OFF, help="whether the first row is a header")
    add(
        "--columns",
        type=flag_values.names,
        action="extend",
        metavar="PATTERN",
        help="the columns of values: 'knee_*', 3-50, 3-, t0:t50, or several with commas",
    )
    add(
        "--id",
        type=flag_values.names,
        action="extend",
        metavar="COLUMN",
        help="what identifies a curve; several with commas",
    )
    add("--time", metavar="COLUMN", help="the times of long form, or the grid of curves in columns")
    add("--value", metavar="COLUMN", help="the values of long form: one measurement a row")
    if name != "anova":  # There --subject is part of the question.
        add(
            "--subject",
            metavar="COLUMN",
            help=f"average trials to one curve for each subject{_IF_IDS_RESTART}",
        )
    add(
        "--where",
        type=flag_values.condition,
        action="append",
        metavar="COLUMN=VALUE",
        help="keep only these curves; several values with commas",
    )
    add(
        "--exclude",
        type=flag_values.condition,
        action="append",
        metavar="COLUMN=VALUE",
        help="leave these curves out; several values with commas, and NA for a missing one",
    )
    add(
        "--covariates",
        action="append",
        metavar="FILE",
        help="more columns, from a file with a row for each curve; may be given once for each file",
    )
    add("--normalize", action=_ON_OR_OFF, help="stretch curves of unequal length to 0-100 %%")
    add(
        "--points",
        type=flag_values.count,
        metavar="N",
        help="grid size for --normalize or long form",
    )
    add(
        "--grid",
        type=flag_values.grid,
        help="the points' positions: START:STOP:COUNT, or a list; or the visits' own schedule",
    )
    add("--until", type=flag_values.place, metavar="POSITION", help="leave out all later points")
    add(
        "--unwrap",
        type=flag_values.period,
        metavar="PERIOD",
        help="the values are angles: put them on one turn of 360, 180 or 2pi",
    )
    add("--average-repeats", action="store_true", help="in long form, average repeated times")
    add("--signal", metavar="NAME", help="what to take from files that each hold a trial")
    add("--axis", type=flag_values.names, action="extend", help="the signal's axis, such as X")
    add("--labels", metavar="PATTERN", help="columns from file names: '{subject}_{shoe}_*.mot'")


def _add_format_flags(add: _Add) -> None:
    add(
        "--sheet",
        "--variable",
        action="append",
        help="a sheet or an array by name or number, or '*' for all; may be given for each file",
    )
    add("--encoding", metavar="NAME", help="such as cp1251 or shift-jis")
    add("--separator", metavar="NAME", help="comma, semicolon, tab, pipe or space")
    add("--decimal", metavar="NAME", help="point or comma")
    add("--missing", action="append", metavar="CODE", help="a code for missing, such as -999")
    add("--day-first", action=_ON_OR_OFF, help="01/02/2024 is in February")
    add("--skip", type=flag_values.count, default=0, metavar="N", help="ignore the first N lines")
