"""The page of --report: one file that needs no other, and runs nothing."""

from __future__ import annotations

import base64
import html
import os
import shlex
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import fairband
from fairband._output.wording import joined, plain

from . import panels, rendering
from .outcomes import BandOutcome, Outcome
from .remarks import Reader
from .terminal import Transcript, transcript, warn
from .titles import filters

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem;
  color: #1a1a1a; background: #fff; overflow-wrap: break-word }
h1 { font-size: 1.5rem } h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid #ccc }
pre { background: #f4f4f4; padding: .75rem; white-space: pre-wrap; font-size: .85rem }
blockquote { margin: 0; padding: .25rem 1rem; border-left: 4px solid #0072b2 }
table { border-collapse: collapse; margin: .5rem 0 1rem; font-variant-numeric: tabular-nums }
td, th { padding: .1rem 1rem .1rem 0; text-align: left; vertical-align: top }
th { border-bottom: 1px solid #888 } div { overflow-x: auto }
figure { margin: 1rem 0; break-inside: avoid } img { max-width: 100% }
figcaption { color: #555; font-size: .9rem } li { color: #8a3b00 }
"""


def page(outcome: Outcome, args: Namespace) -> bytes:
    # The figures come first, since drawing them may add warnings.
    result_figures = _result_figures(outcome, args)
    curves = _curves(outcome, args)
    said = transcript.get()
    reader = Reader(said.warnings)
    sections = {
        "How the data were read": [_element("pre", "\n".join(said.account))],
        "The curves": [curves],
        "The result": [_result(result, reader) for result in outcome.results()],
        "Figures": result_figures,
        "A paragraph for your paper": [
            _element("blockquote", _preparation(args, said) + outcome.paragraph())
        ],
        "To reproduce this": [
            _element("p", f"With fairband {fairband.__version__}, in the folder {_folder()}:"),
            _element("pre", shlex.join(["fairband", *args.words])),
        ],
    }
    # The warnings stand first, and are gathered last, so that none is missed.
    sections = {"Warnings": [_warnings(said)]} | sections
    return _document(args.title or outcome.titles.for_readers, sections).encode()


def _document(title: str, sections: dict[str, list[str]]) -> str:
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        _element("title", title),
        f"<style>{_STYLE}</style>\n</head>\n<body>",
        _element("h1", title),
    ]
    for heading, parts in sections.items():
        lines += [_element("h2", heading), *parts]
    lines.append("</body>\n</html>\n")
    return "\n".join(lines)


def _element(tag: str, text: str) -> str:
    """The text keeps its line breaks, and nothing in it is taken for markup."""
    lines = [plain(line) for line in text.strip("\n").split("\n")]
    content = html.escape("\n".join(lines))
    return f"<{tag}>{content}</{tag}>"


def _warnings(said: Transcript) -> str:
    if not said.warnings:
        return _element("p", "There were none.")
    items = "".join(_element("li", warning) for warning in said.warnings)
    return f"<ul>{items}</ul>"


def _result(result: Any, reader: Reader) -> str:
    return _element("pre", result) if isinstance(result, str) else reader.html(result)


def _curves(outcome: Outcome, args: Namespace) -> str:
    if not args.files and not outcome.samples:
        return _element("p", "The plan rests on no pilot.")
    if not outcome.samples:
        return _element("p", "The file holds estimates, and no single curves.")
    caption = (
        f"The curves as they were read, up to {panels.MOST_CURVES} of each group, and their mean."
    )
    return _figure("the curves", caption, panels.draw_curves, outcome, args)


def _result_figures(outcome: Outcome, args: Namespace) -> list[str]:
    figures = [_figure("the result", "The result.", panels.draw_result, outcome, args)]
    if isinstance(outcome, BandOutcome) and outcome.null is not None:
        caption = "How rough the curves are, the threshold, and the p-value at each point."
        figures.append(_figure("the threshold", caption, panels.draw_diagnostics, outcome, args))
    if outcome.normality is not None:
        caption = "The test of normality: a score of skewness and kurtosis, and its threshold."
        figures.append(_figure("normality", caption, panels.draw_normality, outcome, args))
    return figures


def _figure(
    what: str, caption: str, draw: Callable[..., None], outcome: Outcome, args: Namespace
) -> str:
    """One that cannot be drawn gives way to a sentence, and the page keeps all else."""
    try:
        svg = rendering.render(draw, outcome, args, "svg", is_main=draw is panels.draw_result)
    except rendering.FigureError as error:
        warn(f"the page lacks the figure of {what}: {error}")
        return _element("p", f"The figure of {what} could not be drawn.")
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    image = f'<img src="{source}" alt="{html.escape(caption)}">'
    return f"<figure>{image}{_element('figcaption', caption)}</figure>"


def _preparation(args: Namespace, said: Transcript) -> str:
    """What was done to the data first, which changes what a result means."""
    steps = []
    if picked := filters(args):
        steps.append(f"used the data where {picked}")
    if getattr(args, "normalize", None):
        steps.append("stretched each curve to 0-100 %")
    # What was done to both files of a comparison is said once.
    steps += dict.fromkeys(step.note for step in said.steps)
    return f"We {joined(steps)}. " if steps else ""


def _folder() -> str:
    """The name of the working folder, without its path, since the page may be passed on."""
    return os.path.basename(os.getcwd()) or os.sep
