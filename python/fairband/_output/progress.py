"""A progress bar on standard error."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

_QUIET_SECONDS = 0.5
_BAR_WIDTH = 20


@contextlib.contextmanager
def progress_bar(wanted: bool | None = None) -> Iterator[Callable[[str, float], None]]:
    """Yields `draw(task, fraction)`, which shows once the work has proved slow.

    By default it shows in a terminal or a notebook only. The bar is erased at the end.
    """
    if wanted is None:
        wanted = bool(sys.stderr and sys.stderr.isatty()) or "ipykernel" in sys.modules
    start, shown = time.monotonic(), ""

    def draw(task: str, fraction: float) -> None:
        nonlocal shown
        line = f"{task} [{'#' * int(fraction * _BAR_WIDTH):{_BAR_WIDTH}}] {fraction:4.0%}"
        line = line.ljust(len(shown))
        if wanted and line != shown and time.monotonic() - start >= _QUIET_SECONDS:
            shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
