"""The commands, and how their words become flags."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

import fairband
from fairband._output.wording import plain, quoted

from . import permutation
from .flag_spelling import flag_of
from .flags import ADJUST_SPHERICITY, add_flags
from .option_flags import add_option_flags


class _Command(NamedTuple):
    summary: str
    analyses: tuple[str, ...]  # The library's functions that it may run, depending on its flags.
    examples: list[str]


COMMANDS = {
    "demo": _Command(
        summary="compare two groups of simulated curves; needs no file",
        analyses=("difference_band", "effect_size_band", "permutation_test"),
        examples=[
            "demo",
            "demo --plot demo.png",
            "demo --save tutorial",
            "demo --intervals 8 --confidence-level 0.99",
        ],
    ),
    "mean": _Command(
        summary="a band for the mean curve",
        analyses=("mean_band", "effect_size_band", "visits_band", "permutation_test"),
        examples=[
            "mean knee.csv --plot knee.png",
            "mean knee.csv --null 20 --format csv",
            "mean knee.csv --tight --normality",
            "mean knee.xlsx --sheet left --where sex=F --out band.json",
            "mean trials.txt --curves rows --normalize",
            "mean visits.csv --id patient --time age --value density",
            "mean trials/ --signal knee_angle_r --normalize",
        ],
    ),
    "compare": _Command(
        summary="a band for the difference between two mean curves: first minus second",
        analyses=(
            "difference_band",
            "paired_band",
            "effect_size_band",
            "visits_band",
            "permutation_test",
        ),
        examples=[
            "compare knee.csv --group sex --plot difference.png",
            "compare after.csv before.csv --paired --margin 2",
            "compare therapy.csv --group when --paired --exclude id=p07",
            "compare knee.csv --group sex --method permutation",
            "compare torque.csv --groups 'soft_*' 'hard_*' --paired",
            "compare scans.csv --group case --groups 1 0 --subject id",
            "compare knee.csv --group sex --effect-size --report knee.html",
            "compare visits.csv --group sex --smooth",
        ],
    ),
    "predict": _Command(
        summary="a band for one new curve, to check whether new curves are ordinary",
        analyses=("prediction_band",),
        examples=[
            "predict healthy.csv --check patients.csv --plot patients.png",
            "predict knee.csv --where group=healthy --check knee.csv --check-where id=p07",
        ],
    ),
    "anova": _Command(
        summary=(
            "test every effect of an experiment: groups, repeated measures, covariates, components"
        ),
        analyses=("anova",),
        examples=[
            "anova gait.csv --between group --within speed --subject id --plot effects.png",
            "anova gait.csv --between group --pairwise group --against control",
            "anova emg.csv --within muscle --subject id --sphericity adjust",
            "anova gait.csv --between group --method permutation --normality",
            "anova mice.csv --between diet --within day --subject diet,id",
            "anova trials.csv --covariate speed --subject id",
            "anova trials.csv --between group --covariate speed --subject id --center subject",
            "anova gait.csv --between group --covariate age --slopes separate --pairwise group:age",
            "anova cuts.csv --within stage --subject id --pairwise stage --pairs consecutive",
            "anova knee.csv --within task --component axis --subject id",
        ],
    ),
    "relate": _Command(
        summary="a band for the slope or correlation of curves with a number or with other curves",
        analyses=("slope_band", "correlation_band"),
        examples=[
            "relate knee.csv --on pain --correlation --plot r.png",
            "relate knee.csv --on pain --adjust age --adjust sex",
            "relate knee.csv --on hip.csv --correlation",
            "relate trial.csv --where when=after --group arm --adjust when=before",
        ],
    ),
    "estimate": _Command(
        summary="a band for estimates with standard errors or a covariance, one estimate a row",
        analyses=("estimate_band",),
        examples=[
            "estimate event_study.csv --plot effects.png",
            "estimate fit.csv --time age --estimate slope --covariance vcov.csv --df 40",
        ],
    ),
    "power": _Command(
        summary="how many subjects a study needs, or its power, with or without a pilot",
        analyses=("mean_band", "paired_band", "difference_band", "permutation_test"),
        examples=[
            "power pilot.csv --design difference --effect 5 --stretch 60,80 --plot power.png",
            "power pilot.csv --group when --paired --effect 2 --power 0.9",
            "power pilot.csv --effect effect.csv --n 10,20,40",
            "power --design paired --effect 0.8 --fwhm 20 --stretch 60,80",
            "power pilot.csv --between dose --means none=0,low=2,high=4",
            "power --between arm --within time --means a/pre=0,a/post=0,b/pre=0,b/post=1 "
            "--fwhm 20 --correlation 0.7",
        ],
    ),
}
# Only some commands have these flags. Shared code finds them unset in the others.
_UNSET: dict[str, object] = {
    "adjust": [],
    "bandwidth": None,
    "check": None,
    "component": None,
    "covariance": None,
    "covariates": None,
    "effect": None,
    "margin": None,
    "means": None,
    "names": None,
    "null": None,
    "on": None,
    "save": None,
    "until": None,
    "unwrap": None,
    "effect_size": False,
    "equal_var": False,
    "normality": False,
    "paired": False,
    "smooth": False,
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"fairband: error: {plain(message)} (see '{self.prog} --help')\n")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The flags by name, the `command`, and all the `words` as they were typed."""
    if not argv or argv[0] not in COMMANDS:
        _stop_without_command(argv)
    name, *words = argv
    parser = _command_parser(name)
    words = _complete_names(_join_negative_values(words))
    if name in ("anova", "power"):
        words = _join_sphericity(parser, words)
    args = parser.parse_intermixed_args(words)
    args.command = name
    args.words = list(argv)
    if args.bandwidth is not None:
        args.smooth = True
    if args.smooth and args.grid == "schedule":
        parser.error("--grid schedule takes the place of --smooth; leave --smooth out")
    for other in ("paired", "equal_var", "effect_size", "normality"):
        if args.smooth and getattr(args, other):
            parser.error(f"--smooth cannot go with {flag_of(other)}")
    if permutation.is_wanted(args) and "permutation_test" in COMMANDS[name].analyses:
        _refuse_what_needs_a_band(parser, args)
    return args


def _refuse_what_needs_a_band(parser: _Parser, args: argparse.Namespace) -> None:
    is_given = {
        "--margin": args.margin is not None,
        "--effect-size": args.effect_size,
        "--bandwidth": args.bandwidth is not None,
        "--smooth": args.smooth,
    }
    for flag in is_given:
        if is_given[flag]:
            parser.error(
                f"{flag} needs a band, and --method permutation gives only a test; "
                f"leave {flag} out, or use --method fair"
            )


def _stop_without_command(argv: Sequence[str]) -> NoReturn:
    """Answer --help or --version, or else say which commands there are."""
    # The demo shows its second example, which draws a figure.
    examples = [command.examples[1 if name == "demo" else 0] for name, command in COMMANDS.items()]
    parser = _Parser(
        prog="fairband",
        description="Simultaneous confidence bands for curves in tables, arrays and lab exports.",
        epilog=f"{_examples(examples)}\n\n'fairband COMMAND --help' lists a command's flags.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"fairband {fairband.__version__}")
    listing = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, command in COMMANDS.items():
        listing.add_parser(name, help=command.summary)
    if not argv:
        parser.print_help()
        parser.exit(2)
    parser.parse_args(argv[:1])
    parser.error(f"start with a command: {', '.join(COMMANDS)}")


def _command_parser(name: str) -> _Parser:
    summary, analyses, examples = COMMANDS[name]
    files = {"demo": "", "estimate": " FILE", "power": " [FILE ...]"}.get(name, " FILE [FILE ...]")
    parser = _Parser(
        usage=f"fairband {name}{files} [flags]",
        prog=f"fairband {name}",
        description=f"{summary[0].upper()}{summary[1:]}.\n\n{_examples(examples)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(**_UNSET)
    if name == "demo":
        parser.set_defaults(files=[])
    else:
        parser.add_argument(
            "files",
            nargs=1 if name == "estimate" else "*" if name == "power" else "+",
            metavar="FILE",
            help="a file, a folder, a pattern such as 'trials/*.mot', or - for standard input",
        )
    add_flags(parser, name)
    add_option_flags(parser, analyses, simulates=name == "power")
    return parser


def _examples(lines: Sequence[str]) -> str:
    return "examples:" + "".join(f"\n  fairband {line}" for line in lines)


def _join_sphericity(parser: _Parser, words: list[str]) -> list[str]:
    """Write ``--sphericity adjust`` as one word. Before any other word the flag stands alone."""
    joined: list[str] = []
    for word in words:
        flag, equals, value = word.partition("=")
        if flag == "--sphericity" and equals and word != ADJUST_SPHERICITY:
            parser.error(f"write --sphericity adjust; it has no value {quoted(value)}")
        if word == "adjust" and joined[-1:] == ["--sphericity"]:
            joined[-1] = ADJUST_SPHERICITY
        else:
            joined.append(word)
    if joined != words and os.path.exists("adjust"):
        is_the_only_file = parser.parse_intermixed_args(words).files == ["adjust"]
        if is_the_only_file:
            return words
    return joined


def _complete_names(words: list[str]) -> list[str]:
    """--names takes two words. Write a lone OLD=NEW twice, which renames just that group."""
    completed: list[str] = []
    for before, word, after in zip(["", *words], words, [*words[1:], "--"], strict=False):
        is_lone = before == "--names" and "=" in word and after.startswith("--")
        completed += [word, word] if is_lone else [word]
    return completed


def _join_negative_values(words: Sequence[str]) -> list[str]:
    """Write ``--grid -1:1:5`` as ``--grid=-1:1:5``, since argparse takes that value for a flag."""
    joined: list[str] = []
    for word in words:
        starts_with_negative_number = re.match(r"-\.?\d", word)
        # Only the likes of -1 and -0.5 are numbers to argparse, and not even -1e-3.
        is_plain_number = re.fullmatch(r"-\d*\.?\d+", word)
        follows_flag = joined and re.fullmatch(r"--[\w-]+", joined[-1])
        if starts_with_negative_number and not is_plain_number and follows_flag:
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
