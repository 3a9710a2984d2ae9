"""The study's command line."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from study import figure, published, report
from study.checkpoints import Checkpoints
from study.design import full_design, subset
from study.methods import METHODS
from study.runner import run

_ROOT = Path(__file__).resolve().parents[2]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the study and print its tables. Return 1 if a cell disagrees with the paper."""
    parser = _parser()
    args = parser.parse_args(argv)
    design = subset(full_design(), args.methods, args.max_samples)
    if args.figure and not all(entry in design for entry in figure.NEEDS):
        parser.error("--figure needs the methods 'default' and 'constant'; add them to --methods")
    reference = args.reference or _ROOT.parent / "shared" / "reference"
    absent = [name for name in published.FILES if not (reference / name).is_file()]
    if absent and args.reference:
        parser.error(f"--reference: {reference} lacks {', '.join(absent)}")
    if absent:
        print(f"No published figures in {reference}; printing ours alone.", file=sys.stderr)

    checkpoints = Checkpoints(args.checkpoints)
    for method in args.redo:
        checkpoints.forget(method)
    try:
        results = run(design, checkpoints, seed=args.seed, workers=args.workers)
    except KeyboardInterrupt:
        print("Interrupted. The same command resumes the run.", file=sys.stderr)
        return 130

    cells = [] if absent else published.compare(results, reference)
    tables = [
        *report.paper_tables(results, cells),
        *report.further_tables(results),
        *report.agreement_tables(results, cells),
    ]
    print("\n".join(filter(None, tables)))
    if args.figure:
        figure.draw(results, args.figure)
    agreeing = sum(cell.agrees for cell in cells)
    if cells:
        print(f"{agreeing} of {len(cells)} published figures are matched within tolerance.")
    return int(agreeing < len(cells))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python bench/study",
        description="Reproduce the simulation study of Liebl and Reimherr, and go beyond it. "
        "Tables show our figure, the paper's in brackets, and ! where the two disagree. "
        "An interrupted run resumes from its checkpoints.",
        epilog=f"Methods: {', '.join(METHODS)}.",
    )
    add = parser.add_argument
    add("--methods", nargs="+", choices=METHODS, metavar="NAME", help="run only these")
    add(
        "--max-samples",
        type=_at_least(1),
        metavar="N",
        help="cap every sample count; below about 1000, some cells disagree by chance",
    )
    add("--seed", type=_at_least(0), default=0, help="default: 0")
    add("--workers", type=_at_least(1), default=os.cpu_count() or 1, help="default: one a core")
    add(
        "--redo",
        nargs="+",
        choices=METHODS,
        default=[],
        metavar="NAME",
        help="discard these methods' checkpoints first, as after a change to the library",
    )
    add(
        "--checkpoints",
        type=Path,
        default=_ROOT / "build" / "study",
        metavar="FOLDER",
        help="default: build/study",
    )
    add("--reference", type=Path, metavar="FOLDER", help="default: ../shared/reference")
    add("--figure", type=Path, metavar="FILE", help="save the false positives by interval")
    return parser


def _at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"need a whole number from {least} up, got {text!r}")
        return int(text)

    return whole_number
