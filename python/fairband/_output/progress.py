"""A progress bar on standard error."""

from __future__ import annotations

import contextlib
import functools
import sys
import time
from collections.abc import Callable, Iterator

from fairband._inputs.arrays import as_flag

_QUIET_SECONDS = 0.5  # Work that ends sooner shows no bar.
_BAR_WIDTH = 20


@contextlib.contextmanager
def progress_of(task: str, wanted: object) -> Iterator[Callable[[float], None]]:
    """Yields `draw(fraction)` for a single task. `wanted` is the user's `progress`."""
    with progress_bar(None if wanted is None else as_flag(wanted, "progress")) as draw:
        yield functools.partial(draw, task)


@contextlib.contextmanager
def progress_bar(wanted: bool | None = None) -> Iterator[Callable[[str, float], None]]:
    """Yields `draw(task, fraction)`, which shows once the work has proved slow.

    By default it shows in a terminal or a notebook only. The bar is erased at the end.
    """
    if wanted is None:
        in_terminal = sys.stderr is not None and sys.stderr.isatty()
        in_notebook = "ipykernel" in sys.modules
        wanted = in_terminal or in_notebook
    start = time.monotonic()
    shown = ""

    def draw(task: str, fraction: float) -> None:
        nonlocal shown
        if not wanted or time.monotonic() - start < _QUIET_SECONDS:
            return
        bar = ("#" * int(fraction * _BAR_WIDTH)).ljust(_BAR_WIDTH)
        # The spaces at the end cover what is left of a longer line.
        line = f"{task} [{bar}] {fraction:4.0%}".ljust(len(shown))
        if line != shown:
            shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
