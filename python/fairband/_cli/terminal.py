"""Standard error. What is said there is also kept, for the page of --report."""

from __future__ import annotations

import contextlib
import contextvars
import shlex
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from fairband._output.wording import plain
from fairband._reading import Step


@dataclass
class Transcript:
    account: list[str] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The codes of the library's warnings that the check of the design has given in its own words.
    settled: set[str] = field(default_factory=set)


transcript: contextvars.ContextVar[Transcript] = contextvars.ContextVar("transcript")


def tell(message: str, steps: Iterable[Step] = ()) -> None:
    """`steps` are the steps of preparation that the message speaks of."""
    said = transcript.get()
    said.account.append(message)
    said.steps.extend(steps)
    print(message, file=sys.stderr)


def warn(message: str) -> None:
    """Each warning is given once."""
    text = plain(message)
    said = transcript.get()
    if text not in said.warnings:
        said.warnings.append(text)
        print(f"fairband: warning: {text}", file=sys.stderr)


def _pass_on(warning: Warning | str) -> None:
    code, text = getattr(warning, "code", None), str(warning)
    if code in transcript.get().settled:
        return
    if code == "dropout":  # It ends in the last sound place, but knows no option that cuts there.
        text += f", with --until {shlex.quote(text.rpartition(' up to ')[2])}"
    warn(text)


@contextlib.contextmanager
def showing_warnings() -> Iterator[None]:
    """Within this context, Python's warnings go to `warn`."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: _pass_on(message)
        yield


@contextlib.contextmanager
def holding_warnings(but: Collection[str] = ()) -> Iterator[None]:
    """Python's warnings wait for the end of this context, and are dropped if it fails.

    Those with a code in `but` are always dropped.
    """
    with warnings.catch_warnings(record=True) as caught:
        yield
    for warning in caught:
        if getattr(warning.message, "code", None) not in but:
            _pass_on(warning.message)
