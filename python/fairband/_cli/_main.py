"""The entry point: run one command, and turn every failure into one message."""

from __future__ import annotations

import contextlib
import io
import os
import sys
import warnings
from collections.abc import Sequence

from fairband._output import calendar
from fairband._output.wording import plain
from fairband._reading import command_line_wording

from . import _commands, _output
from ._parser import parse
from ._terminal import tell, warn
from ._wording import in_flags


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line. The status is 0, 1 for bad input, or 2 for bad usage."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with command_line_wording(), warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = _show_warning
            args = parse(sys.argv[1:] if argv is None else argv)
            _output.check_destinations(args)
            _output.deliver(_commands.run(args), args)
            sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has had enough, as `head` does; keep Python's last flush quiet too.
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        return _fail("out of memory; use fewer curves, points or resamples")
    except (ValueError, TypeError, ImportError, ArithmeticError, RuntimeError) as error:
        return _fail(str(error))
    finally:
        calendar.current.set(None)
    return 0


def _fail(message: str) -> int:
    tell(f"fairband: error: {plain(message)}")
    return 1


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    warn(in_flags(str(message)))
