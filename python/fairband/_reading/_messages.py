"""Wording shared by the reader's errors and notes."""

from __future__ import annotations

import contextlib
import contextvars
import shlex
from collections.abc import Iterator

from fairband._output.wording import plain

_on_command_line = contextvars.ContextVar("on_command_line", default=False)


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


def refusal(place: str, problem: str) -> ValueError:
    """The error for bad input at ``place``: a file, with a line and column where there is one."""
    return ValueError(f"{plain(place)}: {problem}")
