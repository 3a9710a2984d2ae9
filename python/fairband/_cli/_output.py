"""A report to standard output and to files."""

from __future__ import annotations

import csv
import io
import math
import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

from fairband._extras import require
from fairband._output import calendar
from fairband._output.wording import plain
from fairband._reading import expanded

from . import _figure
from ._files import check_writable, is_same_file, write_all
from ._report import Report, StudyReport
from ._terminal import tell

_FORMATS = {".txt": "text", ".json": "json", ".csv": "csv"}
_PICTURES = (".png", ".svg", ".pdf")


def check_destinations(args: Namespace) -> None:
    """Refuse before any work is done."""
    inputs = [*(args.covariates or ()), args.null, args.covariance]
    if args.out or args.plot:
        inputs += expanded(
            [*args.files, *filter(None, [args.check])], but=inputs[0] if args.covariates else None
        )
    for flag, path in (("--out", args.out), ("--plot", args.plot)):
        if path is None:
            continue
        if any(isinstance(source, str) and is_same_file(source, path) for source in inputs):
            raise ValueError(f"{flag} {path} would overwrite an input; choose another name")
        check_writable(flag, path)
    _format(args)
    if args.plot is not None:
        if _suffix(args.plot) not in _PICTURES:
            raise ValueError(f"--plot {args.plot} must end in .png, .svg or .pdf")
        if args.out is not None and is_same_file(args.out, args.plot):
            raise ValueError("--out and --plot name the same file; give each its own")
        require("matplotlib", "plot")


def deliver(report: Report | StudyReport, args: Namespace) -> None:
    format = _format(args)
    text = report.summary() if format == "text" else {"json": _json, "csv": _csv}[format](report)
    files = {}
    if args.out is not None:
        # Excel takes a CSV file for UTF-8 only if it is marked.
        marked = format == "csv" and not text.isascii()
        files[args.out] = text.encode("utf-8-sig" if marked else "utf-8")
    if args.plot is not None:
        files[args.plot] = _figure.render(report, _suffix(args.plot)[1:])
    write_all(files)
    sys.stdout.write(text if args.out is None else report.summary())
    sys.stdout.flush()
    if args.out is None and format != "text" and (aside := report.aside()):
        tell("\n\n".join(aside))
    for path in files:
        tell(f"wrote {plain(path)}")


def _suffix(path: str) -> str:
    return Path(path).suffix.lower()


def _format(args: Namespace) -> str:
    suffix = "" if args.out is None else _suffix(args.out)
    implied = _FORMATS.get(suffix)
    if args.format is None and suffix and implied is None:
        raise ValueError(
            f"--out {args.out} must end in .txt, .json or .csv, unless --format is given; "
            "pictures go to --plot"
        )
    if args.format and implied not in (None, "text", args.format):
        raise ValueError(f"--format {args.format} contradicts --out {args.out}; change one")
    return str(args.format or implied or "text")


def _json(report: Report | StudyReport) -> str:
    return report.to_json().rstrip("\n") + "\n"


def _csv(report: Report | StudyReport) -> str:
    columns = report.table()
    if written := calendar.current.get():
        columns.insert(0, ("when", np.array([written(at) for at in report.grid])))
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerow(_as_text(name) for name, _ in columns)
    cells = ([_cell(value) for value in values.tolist()] for _, values in columns)
    csv.writer(stream, lineterminator="\n").writerows(zip(*cells, strict=True))
    return stream.getvalue()


def _as_text(name: str) -> str:
    """Keep a spreadsheet from running a name as a formula, also if it splits at semicolons."""
    parts = plain(name).split(";")
    return ";".join(f"'{it}" if it.lstrip(' "').startswith(tuple("=+-@")) else it for it in parts)


def _cell(value: object) -> object:
    return "" if isinstance(value, float) and math.isnan(value) else value
