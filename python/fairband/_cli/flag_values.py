"""The text of a flag to its value."""

from __future__ import annotations

import math
import re
from argparse import ArgumentTypeError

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


def grid(text: str) -> list[float]:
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
