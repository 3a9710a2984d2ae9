"""What a column that no option names stands for: subjects, trials, conditions or quantities."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from . import vocabulary
from .records import Records

_YES_OR_NO = frozenset({"0", "1", "no", "yes", "n", "y", "false", "true"})
# With fewer labels such as k1, k2 and k3, a column is more likely a factor than the subjects.
_FEWEST_LIKE_IDS = 5


def subject_column(records: Records) -> str:
    """The column that best says whose each curve is, or "" if none does."""
    ids = [name for name in records.id_parts or [records.id] if name]
    ids = [name for name in ids if not ids_count_trials(records, name)]
    ids = [name for name in ids if not _marks_patients(records, name)]
    ids.sort(key=lambda name: not vocabulary.is_id(name))
    candidates = people_columns(records) + ids
    if not candidates and records.id and not records.id_parts:
        # Where each file or sheet has the columns trial1, trial2 and so on, it is one subject's.
        candidates = [name for name in ("file", "sheet") if name in records.columns]
        candidates = [name for name in candidates if records.varies(records.id, [name])]
    if not candidates:
        candidates = [name for name in records.columns if _looks_like_ids(records, name)]
    return next(iter(candidates), "")


def people_columns(records: Records) -> list[str]:
    """Those that are named for people or animals."""
    named = filter(vocabulary.is_person, records.columns)
    return [name for name in named if not _marks_patients(records, name)]


def _marks_patients(records: Records, name: str) -> bool:
    """A column "patient" of 0 and 1 is a group."""
    return name.casefold() == "patient" and {*map(str.casefold, records.levels(name))} <= _YES_OR_NO


def ids_count_trials(records: Records, name: str) -> bool:
    """Ids that come from the names of files or columns tell it by their own words."""
    if name in records.id_parts and vocabulary.is_repeat(name):
        return True
    return all(map(vocabulary.is_repeat, records.levels(name)))


def _looks_like_ids(records: Records, name: str) -> bool:
    """Whether the labels are one word and a number, as s01 to s12 are."""
    if records.columns[name].dtype.kind == "f":
        return False
    levels = records.levels(name)
    stems = {level.rstrip("0123456789") for level in levels}
    is_numbered = len(levels) >= _FEWEST_LIKE_IDS and len(stems) == 1 and stems != {""}
    is_something_else = vocabulary.is_factor(name) or vocabulary.is_occasion(name)
    return is_numbered and not is_something_else and not counts_trials(name, levels)


def counts_trials(name: str, levels: Sequence[str]) -> bool:
    """A column "session" does if it holds 1 and 2, and not if it holds "pre" and "post"."""
    if vocabulary.is_person(name):
        return False
    if not vocabulary.is_id(name) and sum(map(vocabulary.is_occasion_label, levels)) > 1:
        return False
    is_named_so = vocabulary.is_repeat(name) or vocabulary.is_counter(name)
    return is_named_so or all(map(vocabulary.is_repeat, levels))


def is_axis(records: Records, name: str) -> bool:
    """Whether the column tells the components of a vector apart."""
    if records.columns[name].dtype.kind == "f" and not vocabulary.is_axis(name, ["1", "2"]):
        return False  # Its name rules that out, so its numbers need not become text.
    return vocabulary.is_axis(name, records.levels(name))


def is_signal(records: Records, name: str) -> bool:
    """Whether the column tells quantities apart, as "joint" does, or one of hip and knee.

    A column "joint_width" of measurements does not.
    """
    is_named_so = vocabulary.is_signal(name)
    if not is_named_so and records.columns[name].dtype.kind == "f":
        return False
    levels = records.levels(name)
    if not is_named_so and not all(map(vocabulary.is_measure, levels)):
        return False
    are_measurements = any(re.fullmatch(r"-?\d*\.\d+", level) for level in levels)
    return not are_measurements and 2 * len(levels) <= len(records)


def is_condition(records: Records, name: str, unit: Sequence[str]) -> bool:
    """Whether a column that differs among the rows of one `unit` is more than their trial.

    It is not if it counts the trials, names each one, or measures something of each.
    """
    if not records.varies(name, unit) or vocabulary.is_point(name):
        return False
    levels = records.levels(name)
    if counts_trials(name, levels) or 2 * len(levels) > len(records):
        return False
    if vocabulary.is_factor(name) or not all(re.search(r"\d", level) for level in levels):
        return True
    # Numbers are conditions if the usual unit runs through most of them, as through 3 speeds.
    levels_of_a_unit = records.count([*unit, name]) / records.count(unit)
    return 2 * levels_of_a_unit > len(levels)


def is_occasion(records: Records, name: str) -> bool:
    """Whether the column is known to vary within subjects, as a side or a time does."""
    return vocabulary.is_occasion(name) or any(
        map(vocabulary.is_occasion_label, records.levels(name))
    )


def shared_ids(records: Records, subject: Sequence[str], factor: str) -> list[str]:
    """The ids that occur under several labels of the factor. The last column has the ids."""
    seen = Counter(key[:-1] for key in dict.fromkeys(records.keys([*subject, factor])))
    return list(dict.fromkeys(key[-1] for key, count in seen.items() if count > 1 and key[-1]))


def are_mostly_shared(records: Records, subject: Sequence[str], factor: str) -> bool:
    """Whether at least half the subjects of the factor's smallest level are also in another."""
    pairs = set(records.keys([*subject, factor]))
    levels_of_subject = Counter(pair[:-1] for pair in pairs)
    shared = sum(count > 1 for count in levels_of_subject.values())
    return shared > 0 and 2 * shared >= min(Counter(pair[-1] for pair in pairs).values())


def restarting_groups(records: Records, subject: str) -> list[str]:
    """The columns of groups, such as sex or strain, in each of which the ids count anew."""
    if not all(level.isdecimal() for level in records.levels(subject)):
        return []
    return [
        name
        for name in records.columns
        if vocabulary.is_grouping(name)
        and not is_occasion(records, name)
        and are_mostly_shared(records, [subject], name)
    ]
