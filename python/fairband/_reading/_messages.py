"""Wording shared by the reader's errors and notes."""

from __future__ import annotations

import contextlib
import contextvars
import re
import shlex
from collections.abc import Iterator, Sequence

_on_command_line = contextvars.ContextVar("on_command_line", default=False)

# Control characters, line separators, direction overrides and undecodable bytes of file names.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@contextlib.contextmanager
def command_line_wording() -> Iterator[None]:
    """Make messages name flags instead of keyword arguments."""
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def option(name: str, value: str | int | list[str] | None = None) -> str:
    """Spell an option as its user would type it: ``--curves rows`` or ``curves='rows'``."""
    if not _on_command_line.get():
        return f"{name}=" if value is None else f"{name}={value!r}"
    flag = name.replace("_", "-")
    if value is None or value is True:
        return f"--{flag}"
    if value is False:
        return f"--no-{flag}"
    text = ",".join(value) if isinstance(value, list) else str(value)
    return f"--{flag} {shlex.quote(plain(text))}"


def plain(text: str) -> str:
    """Escape the characters that a terminal would act on."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def shortened(text: str, width: int = 40) -> str:
    """A user's text, safe to print and at most about ``width`` characters long."""
    return plain(text if len(text) <= width else text[: width - 3] + "...")


def quoted(text: str) -> str:
    return f"'{shortened(text)}'"


def listed(names: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(shortened(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def refusal(place: str, problem: str) -> ValueError:
    """The error for bad input at ``place``: a file, with a line and column where there is one."""
    return ValueError(f"{plain(place)}: {problem}")
