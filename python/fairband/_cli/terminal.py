"""Standard error. What is said there is also kept, for the page of --report."""

from __future__ import annotations

import contextlib
import contextvars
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


@contextlib.contextmanager
def showing_warnings() -> Iterator[None]:
    """Within this context, Python's warnings go to `warn`."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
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
            warn(str(warning.message))
