"""The one check of a study's design: what is pooled, what is averaged, and what is independent.

Every analysis of a file's curves passes through `check`. Its rules are these:

- Curves of different quantities, such as axes or joints, are neither pooled nor averaged.
- A subject's curves are averaged only across what counts trials.
- Curves count as independent only if they are of different subjects.
- Where both sides have the same subjects, a pair is of one of them.
- A curve of zeros is named, even if it is averaged with others.
"""

from __future__ import annotations

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from fairband import _spelling
from fairband._output.wording import counted, joined, listed, plain, quoted, shortened

from . import column_roles
from .reader_options import option
from .records import Records

FEWEST_SUBJECTS = 3  # that any band needs
_MOST_TO_EXCLUDE = 30  # curves of zeros that a message spells out
SIDE = "side of the comparison"  # The factor of two samples that no column of the file tells apart.


@dataclass(frozen=True)
class Design:
    """How an analysis takes the curves. Factors are columns of the records."""

    records: Records
    between: tuple[str, ...] = ()  # Their levels count as independent.
    within: tuple[str, ...] = ()  # Their levels are matched by subject.
    apart: tuple[str, ...] = ()  # Their levels are never mixed, as the components of a vector.
    covariates: tuple[str, ...] = ()
    is_experiment: bool = False  # If not, its factor is that of two groups, or of pairs.
    pairs_in_order: bool = False  # Whether pairs are matched by their rows, and not by id.
    is_sample: bool = True  # New curves are each checked alone, and need not be independent.
    can_pair: bool = True  # Whether the analysis of two groups has the option `paired`.

    @property
    def cells(self) -> list[str]:
        """The analysis mixes the curves that agree in these columns."""
        return [*self.between, *self.within, *self.apart]

    @property
    def ignored(self) -> list[str]:
        """The columns that have no role."""
        records = self.records
        used = {*self.cells, *self.covariates, records.subject, *records.subject_parts}
        if records.id not in records.id_parts:
            used.add(records.id)
        return [name for name in records.columns if name not in used]


class Doubt(NamedTuple):
    weight: Literal["error", "warning", "remark"]
    text: str
    is_of_averaging: bool = False
    code: str = ""  # That of the core's warning which says the same, but knows no labels.


def check(design: Design) -> list[Doubt]:
    """All that is doubtful in the design, each with the options that settle it."""
    subject = design.records.subject or column_roles.subject_column(design.records)
    # Until the quantities are apart, advice on the subjects would lead to an error.
    if doubts := [*_mixed_quantities(design, subject)]:
        return doubts
    doubts += _respellings(design, subject)
    if design.is_sample:
        doubts += _curves_of_zeros(design)
    if design.records.subject:
        doubts += _averaged_conditions(design)
    if design.is_sample and design.records.subject:
        doubts += _of_named_subjects(design)
    elif design.is_sample and subject and subject not in (*design.cells, *design.covariates):
        doubts += _of_unnamed_subjects(design, subject)
    elif design.is_sample and not subject:
        doubts += _of_trials_without_subjects(design)
    if design.pairs_in_order and subject:
        doubts += _mismatched_pairs(design, subject)
    return doubts


# What is pooled or averaged.


def _mixed_quantities(design: Design, subject: str) -> Iterator[Doubt]:
    records = design.records
    of_one_subject = [subject, *design.cells] if subject else design.cells
    for name in design.ignored:
        is_axis = column_roles.is_axis(records, name)
        if not is_axis and not column_roles.is_signal(records, name):
            continue
        if not records.varies(name, design.cells if is_axis else of_one_subject):
            continue
        together = option("components", records.reference(name))
        if not design.is_experiment:
            together = f"{option('within')} or {option('components')} of an analysis of variance"
        remedy = f"{_keeping_one(records, name)}, or test all at once with {together}"
        if records.subject and records.varies(name, of_one_subject):
            problem = f"{option('subject')} would average over {_with_levels(records, name)}"
            text = f"{plain(records.source)}: {problem}, which is no trial number; {remedy}"
            yield Doubt("error", text, is_of_averaging=True)
        else:
            problem = f"the curves differ in {_with_levels(records, name)}, but are pooled"
            if subject and records.varies(name, of_one_subject):
                problem += " as if each were of another subject"
            text = f"{plain(records.source)}: {problem}; {remedy}"
            yield Doubt("error" if is_axis else "warning", text)


def _averaged_conditions(design: Design) -> Iterator[Doubt]:
    records = design.records
    for name in _conditions(design, [records.subject]):
        problem = f"{option('subject')} averages over {_with_levels(records, name)}"
        remedy = _telling_apart(design, records.subject_parts, name)
        text = f"{plain(records.source)}: {problem}, which is no trial number; {remedy}"
        yield Doubt("warning", text, is_of_averaging=True)


def _conditions(design: Design, subject: Sequence[str]) -> list[str]:
    """The columns without a role in which one subject's curves differ, other than as trials do."""
    unit = [*subject, *design.cells]
    return [
        name
        for name in design.ignored
        if column_roles.is_condition(design.records, name, unit)
        and not any(_follows(design.records, it, name, unit) for it in design.covariates)
    ]


def _follows(records: Records, covariate: str, condition: str, unit: Sequence[str]) -> bool:
    """Whether a covariate stands for the condition, as the measured speed does for "slow".

    It does if the condition accounts for most of its variance within the units.
    """
    values = records.columns[covariate]
    if values.dtype.kind != "f":
        return False

    def about_means(values: np.ndarray, names: Sequence[str]) -> np.ndarray:
        numbers: dict[tuple[str, ...], int] = {}
        codes = [numbers.setdefault(key, len(numbers)) for key in records.keys(names)]
        return np.asarray(values - (np.bincount(codes, values) / np.bincount(codes))[codes])

    if not records.varies(covariate, unit):
        return False
    within_units = about_means(values, unit)
    return bool(2 * about_means(within_units, [condition]).var() < within_units.var())


def _curves_of_zeros(design: Design) -> Iterator[Doubt]:
    """A group or a condition that has nothing but zeros is taken to be meant."""
    records = design.records
    if records.zeros is None:
        return
    rows = [*zip(records.zeros, records.keys(design.cells), strict=True)]
    have_others = {cell for zero, cell in rows if zero is None}
    zeros = [zero for zero, cell in rows if zero is not None and cell in have_others]
    if not zeros:
        return
    first = zeros[0]
    name = quoted(first.id) if first.id else f"number {first.number}"
    if first.labels:
        name += f" ({', '.join(map(shortened, first.labels))})"
    like = f", like {counted(len(zeros) - 1, 'other')}," if len(zeros) > 1 else ""
    remedy = f"delete it ({plain(first.place)})"
    if first.column:
        values = [*dict.fromkeys(zero.value for zero in zeros if zero.column == first.column)]
        remedy = f"leave it out with {option('exclude', {first.column: values[:_MOST_TO_EXCLUDE]})}"
    yield Doubt(
        "warning",
        f"curve {name} of {shortened(os.path.basename(first.source))}{like} is all zeros among "
        f"curves that are not; if that marks a lost trial, {remedy}",
        is_of_averaging=bool(records.subject),
        code="zero_curves",
    )


# Which curves are independent.


def _of_named_subjects(design: Design) -> Iterator[Doubt]:
    """The option `subject` says whose each curve is."""
    records = design.records
    ids = records.levels(records.subject)
    if len(ids) == 1 and len(records) >= FEWEST_SUBJECTS:
        problem = f"all curves are of {quoted(ids[0])}, and one subject has no spread"
        remedy = f"to analyse its trials, leave {option('subject')} out"
        if design.is_experiment and design.within:
            remedy += f", and move the factors to {option('between')}"
        elif design.within:
            remedy += f", and {option('paired')} too"
        yield Doubt("error", f"{problem}; {remedy}")
        return
    yield from _shared_between_groups(design, records.subject_parts)
    for name in column_roles.people_columns(records):
        is_coarser = name in design.ignored and records.varies(
            records.subject, [name, *design.cells]
        )
        if is_coarser and len(records.levels(name)) >= FEWEST_SUBJECTS:
            yield Doubt(
                "warning",
                f"several values of {quoted(records.subject)} share one {quoted(name)}, but count "
                f"as independent; give {_subject_option(records, [name])}",
            )


def _of_unnamed_subjects(design: Design, column: str) -> Iterator[Doubt]:
    """The analysis takes each curve for a subject, and `column` may say otherwise."""
    records = design.records
    ids = records.levels(column)
    if len(ids) == 1 and len(records) > 1 and all(records.texts(column)):
        yield Doubt("remark", f"all curves are of {quoted(ids[0])}, so a result holds for it alone")
        return
    # An experiment was told that its groups are of different subjects. A comparison assumes it.
    unsettled = [*design.within, *design.apart, *([] if design.is_experiment else design.between)]
    groups = [it for it in column_roles.restarting_groups(records, column) if it not in unsettled]
    subject = [*groups, column]
    if groups:
        text = (
            f"the ids start again in each {joined([*map(quoted, groups)])}, so they stand for "
            f"{records.count(subject)} different subjects"
        )
        if design.within:
            text += f"; to match their curves, give {_subject_option(records, subject)}"
        yield Doubt("remark", text)
    yield from _shared_between_groups(design, subject)
    # The options that match the subjects across the groups also average their trials.
    if not _crossed_factors(design, subject):
        yield from _repeated_within_cells(design, subject)


def _of_trials_without_subjects(design: Design) -> Iterator[Doubt]:
    """Trials that are numbered anew are those of another subject, whatever its column is called."""
    records = design.records
    if not (records.id and column_roles.ids_count_trials(records, records.id)):
        return
    if records.count([records.id, *design.cells]) < len(records):
        yield Doubt(
            "warning",
            f"several curves share one {quoted(records.id)}, like the trials of several subjects, "
            f"but count as independent; name the subjects' column with {option('subject')}",
        )


def _crossed_factors(design: Design, subject: Sequence[str]) -> list[str]:
    """The factors between subjects under whose levels most ids come again."""
    records = design.records
    return [it for it in design.between if column_roles.are_mostly_shared(records, subject, it)]


def _shared_between_groups(design: Design, subject: Sequence[str]) -> Iterator[Doubt]:
    records = design.records
    # An experiment has no place for a named subject that is in two groups.
    is_refused = design.is_experiment and bool(records.subject)
    crossed = _crossed_factors(design, subject)
    for factor in crossed[:1] or design.between:
        shared = column_roles.shared_ids(records, subject, factor)
        if not shared:
            continue
        ids = f"the id{'s' * (len(shared) > 1)} {listed(shared, 3)}"
        if design.is_experiment:
            factors = joined([*map(quoted, crossed or [factor])])
            problem = f"several levels of {factors} have {ids}, but "
            problem += "a subject can be in only one" if is_refused else "count as independent"
        else:
            problem = f"both groups have {ids}, but count as independent"
        if crossed:
            remedy = _matching_subjects(design, subject, crossed)
        else:
            leaving_out = option("exclude", {records.reference(subject[-1]): shared})
            remedy = f"correct the labels, or leave those subjects out with {leaving_out}"
        yield Doubt("error" if is_refused else "warning", f"{problem}; {remedy}")


def _repeated_within_cells(design: Design, subject: Sequence[str]) -> Iterator[Doubt]:
    records = design.records
    records = records.take(np.array(records.texts(subject[-1]), object) != "")
    if records.count([*subject, *design.cells]) == len(records):
        return
    problem = (
        f"several curves share one {quoted(subject[-1])}, so {len(records)} curves of "
        f"{counted(records.count(subject), 'subject')} count as independent"
    )
    if not _are_enough(records, subject, design.between):
        yield Doubt("warning", f"{problem}; {_with_too_few(records, subject)}")
        return
    remedy = f"{_subject_option(records, subject)} averages them"
    for name in _conditions(design, subject)[:1]:
        remedy += f", but they differ in {_with_levels(records, name)}: "
        remedy += _telling_apart(design, subject, name)
    yield Doubt("warning", f"{problem}; {remedy}")


def _mismatched_pairs(design: Design, subject: str) -> Iterator[Doubt]:
    records, (factor,) = design.records, design.within
    sides: dict[str, dict[int, str]] = {}
    for (side, id), curve in zip(records.keys([factor, subject]), records.curve, strict=True):
        sides.setdefault(side, {})[curve] = id
    first, second = ([*ids.values()] for ids in sides.values())
    strangers = [pair for pair in zip(first, second, strict=False) if pair[0] != pair[1]]
    # Matched controls are other people, and so are meant to be strangers.
    if strangers and column_roles.are_mostly_shared(records, [subject], factor):
        remedy = f"leave {option('in_order', True)} out"
        if subject != records.id and not records.subject:
            remedy = f"match them by id with {_subject_option(records, [subject])}"
        example = " with ".join(map(quoted, strangers[0]))
        yield Doubt("warning", f"the order pairs different subjects, such as {example}; {remedy}")


def _are_enough(records: Records, subject: Sequence[str], between: Sequence[str]) -> bool:
    """Whether each group has enough subjects for an analysis of subjects."""
    members = set(records.keys([*between, *subject]))
    sizes = Counter(member[: len(between)] for member in members)
    return min(sizes.values()) >= FEWEST_SUBJECTS


def _respellings(design: Design, subject: str) -> Iterator[Doubt]:
    """Labels that are so alike that one subject or level may have been split in two."""
    records = design.records
    for name in dict.fromkeys(filter(None, [subject, *design.cells])):
        seen: dict[str, str] = {}
        for text in records.levels(name):
            key = unicodedata.normalize("NFKC", text).casefold().replace(" ", "")
            other = seen.setdefault(key.replace("./", "/").rstrip("."), text)
            is_genotype = name != subject and re.fullmatch(r"(.)\1", key)  # AA, Aa and aa
            if other != text and not is_genotype:
                problem = f"{quoted(other)} and {quoted(text)} were kept apart"
                yield Doubt("warning", f"{problem}; if they are the same, spell them alike")
                break


# The remedies.


def _matching_subjects(design: Design, subject: Sequence[str], crossed: Sequence[str]) -> str:
    """For ids that come again under the `crossed` factors: they are the same subjects, or not."""
    records = design.records
    groups = [name for name in design.between if name not in crossed]
    if not _are_enough(records, subject, groups):
        return _with_too_few(records, subject)
    flags = [] if records.subject else [_subject_option(records, subject)]
    if design.is_experiment:
        within = option("within", [*map(records.reference, crossed)])
        action = f"take {joined(crossed)} out of {option('between')} and give"
        flags.insert(0, within)
    elif not design.can_pair:
        action, flags = "use", [_spelling.current().function("paired_band")]
    else:
        action = "give"
        ids_can_pair = [*subject] == [records.id]
        if ids_can_pair and records.count([*subject, *crossed]) == len(records):
            flags = []
        flags.append(option("paired", True))
    remedies = [f"if these are the same subjects, {action} {' '.join(flags)}"]
    remedies += filter(None, (_numbering_anew(records, subject, name) for name in crossed))
    return "; ".join(remedies)


def _telling_apart(design: Design, subject: Sequence[str], condition: str) -> str:
    """For a condition that has no role, and in which one subject's curves differ."""
    records = design.records
    remedy = _keeping_one(records, condition)
    if design.is_experiment:
        flags = [option("within", records.reference(condition))]
        flags += [] if records.subject else [_subject_option(records, subject)]
        remedy += f", or test it with {' '.join(flags)}"
    return "; otherwise ".join(filter(None, [_numbering_anew(records, subject, condition), remedy]))


def _numbering_anew(records: Records, subject: Sequence[str], factor: str) -> str:
    """It is empty unless the factor could be one of groups that each have ids of their own."""
    if factor == SIDE or column_roles.is_occasion(records, factor):
        return ""
    both = _subject_option(records, [factor, *subject])
    return f"if the ids start again in each {quoted(factor)}, give {both}"


def _with_too_few(records: Records, subject: Sequence[str]) -> str:
    return (
        f"with fewer than {FEWEST_SUBJECTS} subjects in a group, the result holds for these "
        f"{records.count(subject)} alone, and says nothing of others"
    )


def _keeping_one(records: Records, name: str) -> str:
    example = option("where", {records.reference(name): records.levels(name)[0]})
    return f"keep one of its values, as with {example}"


def _subject_option(records: Records, columns: Sequence[str]) -> str:
    references = [*map(records.reference, columns)]
    return option("subject", references if len(references) > 1 else references[0])


def _with_levels(records: Records, name: str) -> str:
    return f"{quoted(name)} ({listed(records.levels(name), 4)})"
