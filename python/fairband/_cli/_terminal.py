"""Standard error: messages, and progress on a terminal."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

from fairband._output.wording import plain, shortened

_QUIET_SECONDS = 0.5
_BAR_WIDTH = 20


def tell(message: object) -> None:
    print(message, file=sys.stderr)


def warn(message: str) -> None:
    tell(f"fairband: warning: {plain(message)}")


@contextlib.contextmanager
def progress_bar(name: str) -> Iterator[Callable[[float], None] | None]:
    """A callback that draws a bar once a read has proved slow. The bar is erased at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    start, shown = time.monotonic(), ""

    def draw(fraction: float) -> None:
        nonlocal shown
        bar = "#" * int(fraction * _BAR_WIDTH)
        line = f"reading {shortened(name, 30)} [{bar:{_BAR_WIDTH}}] {fraction:4.0%}"
        if line != shown and time.monotonic() - start >= _QUIET_SECONDS:
            shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
