"""An outcome to standard output and to files."""

from __future__ import annotations

import csv
import io
import itertools
import math
import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

from fairband import _spelling
from fairband._extras import require
from fairband._output.wording import plain
from fairband._reading import expanded

from . import html_page, panels, rendering
from .outcomes import Outcome, PowerOutcome
from .remarks import Reader
from .safe_writing import check_writable, is_same_file, write_all
from .terminal import tell, transcript, warn

_FORMATS = {".txt": "text", ".json": "json", ".csv": "csv"}
_FIGURE_FLAGS = ("xlabel", "ylabel", "title", "size", "names")
_PICTURES = (".png", ".svg", ".pdf")
_FORMULA_SIGNS = ("=", "+", "-", "@")


def check_destinations(args: Namespace) -> None:
    """Refuse an output that cannot be written, before any work is done."""
    flags = {"--out": args.out, "--plot": args.plot, "--report": args.report}
    outputs = {flag: path for flag, path in flags.items() if path is not None}
    inputs = _input_paths(args) if outputs else []
    for flag, path in outputs.items():
        if any(is_same_file(source, path) for source in inputs):
            raise ValueError(f"{flag} {path} would overwrite an input; choose another name")
        check_writable(flag, path)
    _check_endings(args)
    for first, second in itertools.combinations(outputs, 2):
        if is_same_file(outputs[first], outputs[second]):
            raise ValueError(f"{first} and {second} name the same file; give each its own")
    _check_figure_flags(args)


def _input_paths(args: Namespace) -> list[str]:
    covariates = args.covariates or []
    sources = [*args.files, args.check] if args.check else args.files
    sources = [*sources, *(it.text for it in (args.on, *args.adjust) if it and it.is_file)]
    # A file of covariates may lie in a folder of curves, and is not one of those.
    curves = expanded(sources, but=covariates[0] if covariates else None)
    # --null, --effect and --means may be numbers.
    given = (args.null, args.effect, args.means, args.covariance)
    others = [path for path in given if isinstance(path, str)]
    return [*curves, *covariates, *others]


def _check_endings(args: Namespace) -> None:
    if args.out is not None:
        ending = _ending(args.out)
        if args.format is None and ending and ending not in _FORMATS:
            raise ValueError(
                f"--out {args.out} must end in .txt, .json or .csv, unless --format is given; "
                "pictures go to --plot"
            )
        # A .txt file may hold any format.
        if args.format and ending in (".json", ".csv") and _FORMATS[ending] != args.format:
            raise ValueError(f"--format {args.format} contradicts --out {args.out}; change one")
    if args.plot is not None and _ending(args.plot) not in _PICTURES:
        raise ValueError(f"--plot {args.plot} must end in .png, .svg or .pdf")
    if args.report is not None and _ending(args.report) not in (".html", ".htm"):
        raise ValueError(f"--report {args.report} must end in .html")


def _check_figure_flags(args: Namespace) -> None:
    given = [name for name in _FIGURE_FLAGS if getattr(args, name) is not None]
    if args.plot is not None or args.report is not None:
        require("matplotlib", "plot")
    elif given:
        warn(f"--{given[0]} is for figures; give --plot or --report too")


def deliver(outcome: Outcome, args: Namespace) -> None:
    format = _format(args)
    files = {}
    failure = None
    # The figure comes first and JSON last, since each holds the warnings of those before it.
    if args.plot is not None:
        kind = _ending(args.plot).removeprefix(".")
        try:
            picture = rendering.render(panels.draw_result, outcome, args, kind, is_main=True)
            files[args.plot] = picture
        except rendering.FigureError as error:
            failure = f"--plot {args.plot} was not drawn: {error}"
    if args.report is not None:
        files[args.report] = html_page.page(outcome, args)
    if args.out is not None:
        text = _formatted(outcome, format)
        # Excel takes a CSV file for UTF-8 only if it starts with a byte order mark.
        needs_mark = format == "csv" and not text.isascii()
        files = {args.out: text.encode("utf-8-sig" if needs_mark else "utf-8")} | files
    write_all(files)

    if args.out is not None or format == "text":
        _print(outcome.summary(_reader_of_standard_output()))
    else:
        _print(_formatted(outcome, format))
        _tell_what_the_format_lacks(outcome)
    for path in files:
        tell(f"wrote {plain(path)}")
    if failure:
        raise ValueError(failure)


def _print(text: str) -> None:
    sys.stdout.write(text)
    sys.stdout.flush()


def _reader_of_standard_output() -> Reader:
    """In a terminal the warnings stand above the summary. In a file it must stand alone."""
    has_seen_warnings = sys.stdout.isatty() and sys.stderr.isatty()
    return Reader(transcript.get().warnings if has_seen_warnings else ())


def _tell_what_the_format_lacks(outcome: Outcome) -> None:
    """The conclusions, and the remarks on the other results."""
    reader = Reader(transcript.get().warnings)
    conclusions = outcome.conclusions()
    blocks: list[str] = []
    for result in outcome.results():
        if any(result is conclusion for conclusion in conclusions):
            blocks.append(reader.text(result))
        else:
            blocks += reader.remarks(result)
    if blocks:
        tell("\n\n".join(blocks))


def _ending(path: str) -> str:
    return Path(path).suffix.lower()


def _format(args: Namespace) -> str:
    if args.format:
        return str(args.format)
    return "text" if args.out is None else _FORMATS.get(_ending(args.out), "text")


def _formatted(outcome: Outcome, format: str) -> str:
    if format == "json":
        return outcome.to_json(transcript.get().warnings).rstrip("\n") + "\n"
    if format == "csv":
        return _csv(outcome)
    return outcome.summary(Reader())


def _csv(outcome: Outcome) -> str:
    columns = outcome.table()
    calendar = _spelling.current().calendar
    has_a_row_for_each_point = not isinstance(outcome, PowerOutcome)
    if calendar and has_a_row_for_each_point:
        columns.insert(0, ("when", np.array([calendar(place) for place in outcome.grid])))
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(_heading(name) for name, _ in columns)
    for row in zip(*(values.tolist() for _, values in columns), strict=True):
        writer.writerow(map(_cell, row))
    return stream.getvalue()


def _heading(name: str) -> str:
    """Keep a spreadsheet from running a name as a formula, also if it splits at semicolons."""
    parts = []
    for part in plain(name).split(";"):
        looks_like_a_formula = part.lstrip(' "').startswith(_FORMULA_SIGNS)
        parts.append(f"'{part}" if looks_like_a_formula else part)
    return ";".join(parts)


def _cell(value: object) -> object:
    return "" if isinstance(value, float) and math.isnan(value) else value
