"""What the runners of R and Octave share: a script that answers every case, and its output."""

import re
from pathlib import Path

import numpy as np

from .answers import Answer, pythons_answer
from .cases import CASES

# Each text of an answer ends with this line.
END = "<end>"


class Script:
    """A language fills in how it writes values, calls and paths. Arrays travel in binary files."""

    def __init__(self, folder: Path):
        self.folder = folder
        self.arrays = 0

    def stored(self, array):
        """The name of a new file with these numbers as doubles, the first axis varying fastest."""
        self.arrays += 1
        name = f"{self.arrays}.bin"
        (self.folder / name).write_bytes(np.asarray(array, float).tobytes("F"))
        return name

    def with_cells(self, arguments):
        """Both packages take a planned experiment's means as rows, beside a table of levels."""
        means = arguments.get("effect")
        if not isinstance(means, dict):
            return arguments
        factors = arguments["between"] + arguments["within"]
        cells = dict(zip(factors, np.array([*means]).T, strict=True))
        no_factors = [role for role in ("between", "within") if not arguments[role]]
        given = {name: it for name, it in arguments.items() if name not in no_factors}
        return given | {"effect": np.array([*means.values()]), "cells": cells}

    def lines(self):
        """The language's `answer` writes the outcome of a call, or of `then` on it, to a file."""
        for name, case in CASES.items():
            paths = [self.path(counted_from_one(path)) for path in pythons_answer(name).numbers]
            first = self.call(case.function, self.with_cells(case.arguments))
            then = self.follow_up(case.then, case.then_arguments) if case.then else "result"
            yield self.answer(name, first, then, paths)

    def answers(self):
        return {name: self.read_answer(name) for name in CASES}

    def read_answer(self, name):
        text = (self.folder / f"{name}.txt").read_text("utf-8")
        numbers, summary, paragraph, *warned = text.split(f"\n{END}\n")[:-1]
        rows = [np.array(row.replace("NA", "NaN").split(), float) for row in numbers.split("\n")]
        by_path = dict(zip(pythons_answer(name).numbers, rows, strict=True))
        return Answer(by_path, warned[::2], paragraph, warned[1::2], summary)


def is_list_of_arrays(given):
    """Pilots, covariances, covariates, or pairs of levels."""
    return isinstance(given, tuple | list) and len(given) > 0 and np.ndim(given[0]) > 0


def counted_from_one(path):
    """A family's list holds its bands or tests themselves, where that of C holds records."""
    shifted = re.sub(r"\[(\d+)\]", lambda found: f"[{int(found[1]) + 1}]", path)
    return re.sub(r"\]\.(band|test)\.", "].", shifted)
