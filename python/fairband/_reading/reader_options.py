"""The reader's options and limits: checked once, and spelled in messages as users type them."""

from __future__ import annotations

import codecs
import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairband import _spelling
from fairband._output.wording import plain

from .angles import Turn
from .exclusions import Exclusions

Progress = Callable[[float], None]

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}

# The limits that docs/files.md states.
FILE_BYTES = 2**30  # Of all files together, once unpacked.
LINE_BYTES = 2**25
CELLS = 200_000_000
WORKBOOK_CELLS = 20_000_000
GRID_POINTS = 1_000_000  # Of a grid that curves are interpolated onto.


@dataclass(frozen=True)
class Format:
    """How a file's bytes become cells."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    missing: tuple[str, ...] = ()
    skip: int = 0
    progress: Progress | None = None

    def __post_init__(self) -> None:
        check_count("skip", self.skip, 0, CELLS)
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise ValueError(
                    f"{option('encoding', self.encoding)} is not a text encoding; "
                    "examples are utf-8, utf-16, cp1252 and cp932"
                ) from None


@dataclass(frozen=True)
class Options:
    """How cells become curves. Columns are given by name or by number, as text."""

    curves: str | None = None
    header: bool | None = None
    columns: tuple[str, ...] = ()
    id: tuple[str, ...] = ()
    time: str | None = None
    value: str | None = None
    group: str | None = None
    subject: str | None = None
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()
    exclude: Exclusions = field(default_factory=Exclusions)
    normalize: bool | None = None
    points: int | None = None
    grid: NDArray[np.float64] | None = None
    average_repeats: bool = False
    signal: str | None = None
    axis: tuple[str, ...] = ()
    day_first: bool | None = None
    design: tuple[str, ...] | None = None
    on_schedule: bool = False  # Whether the grid must be a schedule that the visits keep.
    turn: Turn | None = None

    def __post_init__(self) -> None:
        if self.curves not in (None, "rows", "columns"):
            raise ValueError(f"curves must be 'rows' or 'columns', not {self.curves!r}")
        for name in ("header", "normalize", "day_first"):
            if getattr(self, name) not in (None, True, False):
                raise TypeError(f"{name} must be True, False or None, not {getattr(self, name)!r}")
        if self.points is not None:
            check_count("points", self.points, 2, GRID_POINTS)
        has_grid = self.grid is not None or self.on_schedule
        if has_grid and (self.normalize or self.points is not None):
            other = option("normalize", True) if self.normalize else option("points")
            raise ValueError(f"{option('grid')} and {other} both set the grid; give one of them")

    @property
    def subject_columns(self) -> tuple[str, ...]:
        """`subject` is one column, or several with commas. These are both of its readings."""
        return (
            tuple(dict.fromkeys([self.subject, *self.subject.split(",")])) if self.subject else ()
        )

    @property
    def label_columns(self) -> tuple[str, ...]:
        """The columns that the options name as describing curves, hence not values."""
        filtered = [name for name, _ in self.where]
        named = (self.group, *self.subject_columns, *(self.design or ()), *filtered)
        return (*self.id, *(name for name in named if name is not None))


def check_count(name: str, value: object, least: int, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not least <= value <= most:
        raise ValueError(f"{option(name)} must be from {least} to {most:,}, not {value}")


def as_text(value: object) -> str | None:
    return None if value is None else str(value)


def as_texts(value: object) -> tuple[str, ...]:
    """One item or several as a tuple of text."""
    if value is None:
        return ()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(str(item) for item in value)
    return (str(value),)


def as_conditions(where: object, name: str = "where") -> tuple[tuple[str, tuple[str, ...]], ...]:
    if where is None:
        return ()
    if not isinstance(where, Mapping):
        raise TypeError(f"{name} must map columns to values, as in {{'sex': 'F'}}, not {where!r}")
    return tuple((str(column), as_texts(values)) for column, values in where.items())


def as_character(name: str, value: str | None, choices: Mapping[str, str]) -> str | None:
    """A separator or decimal mark, given as itself or by its name."""
    if value is None or value in choices.values():
        return value
    key = "tab" if value == "\\t" else str(value).lower()
    if key not in choices:
        raise ValueError(f"{option(name)} must be one of {', '.join(choices)}, not {value!r}")
    return choices[key]


def as_grid(grid: ArrayLike | None) -> NDArray[np.float64] | None:
    if grid is None:
        return None
    points = np.array(grid, dtype=np.float64)
    if points.ndim != 1 or not np.isfinite(points).all() or (np.diff(points) <= 0).any():
        raise ValueError(f"{option('grid')} must be a list of finite numbers that increase")
    return points


def as_turn(unwrap: float | Turn | None) -> Turn | None:
    """A `Turn` serves several calls, whose curves are to be compared."""
    if unwrap is None or isinstance(unwrap, Turn):
        return unwrap
    if isinstance(unwrap, bool) or not 0 < unwrap < np.inf:
        raise ValueError(
            f"{option('unwrap')} must be the size of a turn, such as 360; got {unwrap}"
        )
    return Turn(float(unwrap))


class Allowance:
    """What the files of one call have used of the limits."""

    def __init__(self) -> None:
        self.used = {"bytes": 0, "cells": 0}

    def spend(self, name: str, amount: int, unit: str = "bytes") -> None:
        self.used[unit] += amount
        if self.used[unit] > (limit := FILE_BYTES if unit == "bytes" else CELLS):
            raise refusal(
                name,
                f"the input is larger than the limit of {limit:,} {unit}, which counts all files "
                "once unpacked; split or thin it",
            )


def option(name: str, value: object = None) -> str:
    """Spell an option as its user would type it: ``--curves rows`` or ``curves='rows'``."""
    spelling = _spelling.current()
    return spelling.keyword(name) if value is None else spelling.setting(name, value)


class RefusalError(ValueError):
    """Bad input, in the reader's own words."""


def refusal(place: str, problem: str) -> ValueError:
    """The error for bad input at ``place``: a file, with a line and column where there is one."""
    return RefusalError(f"{plain(place)}: {problem}")


class NoSuchColumnError(RefusalError):
    """An option names a column that the file lacks."""

    reference = ""


@contextlib.contextmanager
def damage(name: str, kind: str) -> Iterator[None]:
    """Turn the many errors that a library has for a damaged file into one refusal."""
    try:
        yield
    except (RefusalError, ImportError, MemoryError):
        raise
    except Exception as error:
        problem = f"this is not a readable {kind} ({error!r:.80}); save it again, or as CSV"
        raise refusal(name, problem) from error
