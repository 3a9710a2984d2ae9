"""The text of a flag to its value."""

from __future__ import annotations

import math
import os
import re
from argparse import ArgumentTypeError
from typing import NamedTuple

import numpy as np

from fairband._output.wording import quoted
from fairband._reading import GRID_POINTS, ascii_signs, find_series

_MOST_DIGITS = 18  # Any such count fits in 64 bits.
_UNITS_AN_INCH = {"cm": 2.54, "mm": 25.4}
_SIZE = r"(?P<width>[\d.]+)(?:cm|mm|in)? ?x ?(?P<height>[\d.]+) ?(?P<unit>cm|mm|in)?"


def number(text: str) -> float:
    try:
        value = float(ascii_signs(text))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{quoted(text)} is not a finite number, written like 0.5")
    return value


def count(text: str) -> int:
    if not text.isdecimal() or len(text) > _MOST_DIGITS:
        raise ArgumentTypeError(f"{quoted(text)} is not a whole number from 0 up")
    return int(text)


def workers(text: str) -> int:
    if text == "-1":
        return -1
    if not text.isdecimal() or count(text) == 0:
        raise ArgumentTypeError(
            f"give a number of threads from 1 up, or -1 for one on each CPU; not {quoted(text)}"
        )
    return int(text)


def numbers(text: str) -> list[float]:
    return [number(part) for part in text.split(",")]


def intervals(text: str) -> int | list[float]:
    """A count, or the ends of the intervals: numbers, clock times or dates such as 2024-01-31."""
    return _places(text) if "," in text else count(text)


def _places(text: str) -> list[float]:
    """Several places on the grid. Dates and clock times are read as in the header of a file."""
    parts = text.split(",")
    for series in find_series(dict(enumerate(parts))):
        are_times = bool(series.kind)
        # In a date such as 01/02/2024, either number may be the month.
        is_unambiguous = series.month_first is None
        if are_times and is_unambiguous and len(series.columns) == len(parts):
            return list(series.positions.tolist())
    return numbers(text)


def place(text: str) -> float:
    """One place on the grid. A series of dates takes two, so it is read as its own successor."""
    return _places(f"{text},{text}")[0]


def period(text: str) -> float:
    value = {"2pi": math.tau, "pi": math.pi}.get(text.casefold()) or number(text)
    if value <= 0:
        raise ArgumentTypeError(f"give the size of one turn, such as 360 or 2pi; not {text}")
    return value


def grid(text: str) -> list[float] | str:
    if text == "schedule":
        return text
    if ":" not in text:
        return numbers(text)
    parts = text.split(":")
    if len(parts) != 3 or not 2 <= count(parts[2]) <= GRID_POINTS:
        raise ArgumentTypeError(
            f"write START:STOP:COUNT, as in 0:100:101, with 2 to {GRID_POINTS:,} points"
        )
    start, stop, size = parts
    points: list[float] = np.linspace(number(start), number(stop), int(size)).tolist()
    return points


def number_or_file(text: str) -> float | str:
    """1,5 is taken for a number, so that it is refused as one, and not as a missing file."""
    try:
        float(ascii_signs(text).replace(",", "."))
    except ValueError:
        return text
    return number(text)


def names(text: str) -> list[str]:
    return text.split(",")


def condition(text: str) -> tuple[str, list[str]]:
    column, equals, values = text.partition("=")
    if not (column and equals):
        raise ArgumentTypeError(f"write COLUMN=VALUE, as in sex=F, not {quoted(text)}")
    return column, names(values)


class Variable(NamedTuple):
    """What `relate` takes beside its curves: a column, or other curves of the same subjects."""

    text: str  # as it was typed
    is_file: bool = False
    level: tuple[str, list[str]] | None = None  # The curves of the same file that have this label.

    @property
    def is_curves(self) -> bool:
        return self.is_file or self.level is not None


def variable(text: str) -> Variable:
    if os.path.isfile(text):
        return Variable(text, is_file=True)
    if "=" in text:
        return Variable(text, level=condition(text))
    # A folder needs its slash, since a column may have its name.
    is_folder = text.endswith(("/", os.sep))
    return Variable(text, is_folder or bool(re.search(r"\*|\.(csv|tsv|txt|xlsx?)$", text)))


def cell_means(text: str) -> dict[tuple[str, ...], float] | str:
    """A number for each combination of levels, or the name of a file."""
    if "=" not in text or os.path.exists(text):
        return text
    means: dict[tuple[str, ...], float] = {}
    for part in text.split(","):
        levels, _, mean = part.rpartition("=")
        cell = tuple(level.strip() for level in levels.split("/"))
        if not all(cell) or cell in means:
            raise ArgumentTypeError(
                f"write each cell once with its mean, as in a/pre=0,a/post=2; not {quoted(part)}"
            )
        means[cell] = number(mean)
    return means


def counts(text: str) -> list[int]:
    return [count(part) for part in text.split(",")]


def span(text: str) -> list[float]:
    if text.count(",") != 1:
        raise ArgumentTypeError(f"write START,STOP, as in 40,60, not {quoted(text)}")
    return _places(text)


def size(text: str) -> tuple[float, float]:
    """A width and a height in inches."""
    if match := re.fullmatch(_SIZE, text.lower()):
        inch = _UNITS_AN_INCH.get(match["unit"], 1)
        width, height = number(match["width"]) / inch, number(match["height"]) / inch
        if 1 <= width <= 100 and 1 <= height <= 100:
            return width, height
    raise ArgumentTypeError(
        f"write WIDTHxHEIGHT, each from 1 to 100 inches, as in 7x4 or 18x9cm; not {quoted(text)}"
    )


def dpi(text: str) -> int:
    if not 30 <= count(text) <= 2400:
        raise ArgumentTypeError(f"give 30 to 2400 dots an inch, not {text}")
    return int(text)
