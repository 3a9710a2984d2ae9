"""The entry point: run one command, and turn every failure into one message."""

from __future__ import annotations

import contextlib
import io
import os
import secrets
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import Any

from fairband import _spelling
from fairband._inputs.options import OPTIONS, has_ability
from fairband._output.wording import plain

from . import (
    anova_command,
    band_commands,
    delivery,
    demo_data,
    normality,
    permutation,
    power_command,
    relate_command,
)
from .flag_spelling import FlagSpelling
from .outcomes import Outcome
from .parser import parse
from .terminal import Transcript, showing_warnings, tell, transcript

_RUNNERS: dict[str, Callable[[Namespace, dict[str, Any]], Outcome]] = {
    "demo": band_commands.demo,
    "mean": band_commands.mean,
    "compare": band_commands.compare,
    "predict": band_commands.predict,
    "anova": anova_command.run,
    "relate": relate_command.run,
    "estimate": band_commands.estimate,
    "power": power_command.run,
}
# A shell reports a program that a signal ended as 128 plus the signal's number.
_INTERRUPTED = 130
_BROKEN_PIPE = 141
_SEED_OF_PERMUTATIONS = 0


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line. The status is 0, 1 for bad input, or 2 for bad usage."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    transcript.set(Transcript())
    try:
        with _spelling.using(FlagSpelling()), showing_warnings():
            _run(parse(sys.argv[1:] if argv is None else argv))
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The next program in a pipe, such as `head`, has stopped reading. Python flushes standard
        # output once more as it exits, which must not fail again.
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        return _fail("out of memory; use fewer curves, points or resamples")
    except (ValueError, TypeError, ImportError, ArithmeticError, RuntimeError) as error:
        return _fail(str(error), getattr(error, "__notes__", ()))
    return 0


def _run(args: Namespace) -> None:
    _spelling.use(FlagSpelling(permutes=permutation.is_wanted(args)))
    delivery.check_destinations(args)
    _fix_seed(args)
    options = {name: getattr(args, name) for name in OPTIONS if getattr(args, name) is not None}
    outcome = _RUNNERS[args.command](args, normality.options_of_analysis(options, args))
    delivery.deliver(outcome, args)
    if args.save is not None:
        demo_data.save(args.save)
    sys.stdout.flush()


def _fix_seed(args: Namespace) -> None:
    """Give a random analysis a seed, so that the command on its page gives the same numbers."""
    if args.rng is not None:
        return
    if permutation.is_wanted(args):
        # The test's own seed is fixed. So is that of its simulated studies, then.
        if args.command == "power":
            args.rng = _SEED_OF_PERMUTATIONS
    elif args.command == "power" or has_ability(args.method, "draws"):
        args.rng = secrets.randbelow(10**9)
        args.words.insert(1, f"--rng={args.rng}")


def _fail(message: str, details: Sequence[str] = ()) -> int:
    tell(f"fairband: error: {plain(message)}")
    for line in details:
        tell(f"  {plain(line)}")
    return 1
