"""A flag for each of the band's options, from the core's table.

Every command accepts them all, so that the core can say why it refuses one. The help lists only
what one of the command's analyses can honour.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from typing import Any

from fairband._inputs.options import OPTIONS, honoured

from . import flag_values
from .flag_spelling import flag_of

_Add = Callable[..., object]  # `add_argument` of a group of flags

_READER_OF_KIND = {
    "number": flag_values.number,
    "count": flag_values.count,
    "seed": flag_values.count,
    "vector": flag_values.numbers,
}
_READER_OF_OPTION = {"intervals": flag_values.intervals, "workers": flag_values.workers}
# The help of a switch in a command that can only turn it off.
_HELP_FOR_OFF = {"skew": "do not warn of skewed curves"}
# The options that a simulation has a use for, whatever its analyses are.
_HELP_FOR_SIMULATION = {
    "rng": "for the simulation",
    "workers": "threads for the simulation (default: one on each CPU)",
}


def add_option_flags(
    command: argparse.ArgumentParser, analyses: Sequence[str], *, simulates: bool
) -> None:
    def offered(option: str, values: Sequence[object]) -> list[Any]:
        return [it for it in values if any(honoured(name, option, it) for name in analyses)]

    add = command.add_argument_group("the band").add_argument
    for option, (kind, choices, metavar, help) in OPTIONS.items():
        if option == "tight" and offered("method", ["permutation"]):
            help += " (default: only with --method permutation)"
        if simulates and option in _HELP_FOR_SIMULATION:
            _add_value(add, option, kind, metavar, _HELP_FOR_SIMULATION[option])
        elif kind == "flag":
            _add_switch(add, option, offered(option, [True, False]), help)
        elif kind == "choice":
            _add_choice(add, option, choices, offered(option, choices), metavar, help)
        else:
            is_offered = bool(offered(option, [None]))
            _add_value(add, option, kind, metavar, help if is_offered else argparse.SUPPRESS)


def _add_switch(add: _Add, option: str, offered: list[bool], help: str) -> None:
    if True in offered and False in offered:
        add(flag_of(option), action=argparse.BooleanOptionalAction, help=help)
        return
    help_for_on = help if True in offered else argparse.SUPPRESS
    help_for_off = _HELP_FOR_OFF.get(option, help) if False in offered else argparse.SUPPRESS
    add(flag_of(option), dest=option, action="store_const", const=True, help=help_for_on)
    off = flag_of(option, negated=True)
    add(off, dest=option, action="store_const", const=False, help=help_for_off)


def _add_choice(
    add: _Add, option: str, choices: Sequence[str], offered: list[str], metavar: str, help: str
) -> None:
    """Left to itself, argparse would list every choice that it accepts."""
    if metavar:  # The choices are too many to stand beside the flag.
        help = f"{', '.join(offered)}; {help}"
    else:
        metavar = "{" + ",".join(offered) + "}"
    add(
        flag_of(option),
        choices=choices,
        metavar=metavar,
        help=help if offered else argparse.SUPPRESS,
    )


def _add_value(add: _Add, option: str, kind: str, metavar: str, help: str) -> None:
    flags = ["--rng", "--seed"] if option == "rng" else [flag_of(option)]
    reader = _READER_OF_OPTION.get(option) or _READER_OF_KIND[kind]
    add(*flags, type=reader, metavar=metavar or None, help=help)
