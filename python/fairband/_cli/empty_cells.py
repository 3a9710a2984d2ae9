"""For an experiment with empty cells, the commands that make the comparisons which remain."""

from __future__ import annotations

import contextlib
import itertools
import shlex
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence

from fairband._reading import FEWEST_SUBJECTS, Records

from .designs import Roles

_Cell = tuple[str, ...]  # A level of each factor.

_MOST_COMMANDS = 6
_OF_EMPTY_CELLS = "each effect needs every combination of levels"  # in the library's error
# The flags of `anova` that a command does not take over. Each has one value.
_OF_THE_DESIGN = (
    *("--between", "--within", "--covariate", "--component", "--center", "--slopes"),
    *("--pairwise", "--against", "--pairs", "--by"),
)
_USUAL_MIN_COUNT = 5


@contextlib.contextmanager
def with_commands(records: Records, roles: Roles, args: Namespace) -> Iterator[None]:
    """Within this context, the error that names empty cells also spells out the ways on."""
    try:
        yield
    except ValueError as error:
        if _OF_EMPTY_CELLS not in str(error):
            raise
        for what, command in itertools.islice(_commands(records, roles, args), _MOST_COMMANDS):
            error.add_note(f"for {what}:")
            error.add_note(f"  {command}")
        raise


def _commands(records: Records, roles: Roles, args: Namespace) -> Iterator[tuple[str, str]]:
    """Which two cells can be compared, and the command that does it."""
    if roles.subject:
        cells = [key[:-1] for key in {*records.keys([*roles.factors, roles.subject])}]
    else:
        cells = records.keys(roles.factors)
    sizes = {cell: n for cell, n in sorted(Counter(cells).items()) if n >= FEWEST_SUBJECTS}
    groups = len(roles.between)
    for first, second in _pairs_of([*sizes], groups):
        words = ["fairband", "compare", *_words_to_keep(args, records, roles)]
        is_paired = first[:groups] == second[:groups]
        words += _picking(records, roles.factors, first, second)
        if roles.component:
            words += ["--where", f"{roles.component}={records.levels(roles.component)[0]}"]
        if is_paired:
            words = [word for word in words if word != "--equal-var"] + ["--paired"]
            words += _without_partners(records, roles, first, second)
        fewest = min(sizes[first], sizes[second])
        if fewest < _USUAL_MIN_COUNT and args.min_count is None:
            words += ["--min-count", str(fewest)]
        yield f"{_name(roles, first)} minus {_name(roles, second)}", shlex.join(words)


def _pairs_of(cells: Sequence[_Cell], groups: int) -> list[tuple[_Cell, _Cell]]:
    """Those of different groups come first. A cell's first `groups` levels make its group.

    Groups are compared in the same condition. A condition that one of them lacks is compared with
    that group's only one, as each session of the novices is with the experts' single session.
    """
    conditions = Counter(cell[:groups] for cell in cells)
    between, within = [], []
    for first, second in itertools.combinations(cells, 2):
        differences = [a != b for a, b in zip(first, second, strict=True)]
        has_one_condition = 1 in (conditions[first[:groups]], conditions[second[:groups]])
        if sum(differences[:groups]) == 1 and (has_one_condition or sum(differences) == 1):
            between.append((first, second))
        elif sum(differences) == 1:
            within.append((second, first))
    return between + within


def _name(roles: Roles, cell: _Cell) -> str:
    return ", ".join(f"{name}={level}" for name, level in zip(roles.factors, cell, strict=True))


def _picking(records: Records, factors: Sequence[str], first: _Cell, second: _Cell) -> list[str]:
    """The flags that make the two cells the sides of a comparison."""
    levels = [*zip(map(records.reference, factors), first, second, strict=True)]
    words = [it for name, a, b in levels if a == b for it in ("--where", f"{name}={a}")]
    differing = [(name, a, b) for name, a, b in levels if a != b]
    for name, a, b in differing:
        if len(differing) == 1:
            words += ["--group", name, "--groups", a, b]
        else:
            words += ["--first-where", f"{name}={a}", "--second-where", f"{name}={b}"]
    return words


def _without_partners(records: Records, roles: Roles, first: _Cell, second: _Cell) -> list[str]:
    """The flag that leaves out the subjects who have only one of the two cells."""
    if not roles.subject:
        return []
    rows = [*zip(records.keys(roles.factors), records.texts(roles.subject), strict=True)]
    one, other = ({id for cell, id in rows if cell == side} for side in (first, second))
    column = ",".join(map(records.reference, records.subject_parts))
    return ["--exclude", f"{column}={','.join(sorted(one ^ other))}"] if one != other else []


def _words_to_keep(args: Namespace, records: Records, roles: Roles) -> list[str]:
    """The files and flags as they were typed, but for the design, and --where on its factors."""
    columns = [*roles.factors, *filter(None, [roles.component])]
    factors = {name.casefold() for name in (*columns, *map(records.reference, columns))}
    kept = []
    words = iter(args.words[1:])
    for word in words:
        flag, equals, value = word.partition("=")
        if flag in (*_OF_THE_DESIGN, "--where"):
            value = value if equals else next(words)
            if flag == "--where" and value.partition("=")[0].casefold() not in factors:
                kept += [flag, value]
        elif flag != "--sphericity" and not (word == "adjust" and word not in args.files):
            kept.append(word)
    return kept
