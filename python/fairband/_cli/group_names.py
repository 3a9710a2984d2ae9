"""--names: what readers see the groups called. No name may land on the other group."""

from __future__ import annotations

import re
import shlex
from argparse import Namespace
from dataclasses import replace

from fairband._output.wording import joined, quoted

from .samples import Sample, without_ending
from .terminal import tell, warn


def relabelled(samples: list[Sample], args: Namespace) -> list[Sample]:
    """The samples with the labels that --names gives them."""
    if not args.names:
        return samples
    labels = _renamed(samples, args.names) or _in_order(samples, args)
    pairs = [*zip(samples, labels, strict=False)]  # A pilot may have one sample.
    tell("  called " + joined([f"{sample.name} {quoted(label)}" for sample, label in pairs]))
    return [replace(sample, label=label) for sample, label in pairs]


def _own_names(sample: Sample) -> list[str]:
    """All that the file and the flags call a sample: "sex=F" is also "F"."""
    return [sample.name, sample.label, sample.name.partition("=")[2], without_ending(sample.name)]


def _renamed(samples: list[Sample], names: list[str]) -> list[str] | None:
    """The labels, if the names are written as OLD=NEW."""
    found = [_renaming(samples, name) for name in names]
    if not any(found):
        return None
    labels: dict[int, str] = {}
    for name, renaming in zip(names, found, strict=True):
        if renaming is None:
            raise ValueError(
                f"--names {quoted(name)} is not OLD=NEW for one of the groups, "
                f"which are {_groups(samples)}"
            )
        position, label = renaming
        if labels.setdefault(position, label) != label:
            raise ValueError(f"--names gives {samples[position].name} two names; give each one")
    return [labels.get(position, sample.label) for position, sample in enumerate(samples)]


def _renaming(samples: list[Sample], name: str) -> tuple[int, str] | None:
    """The position of the sample that OLD=NEW is about, and NEW. Both may hold an equals sign."""
    splits = [(name[: sign.start()], name[sign.end() :]) for sign in re.finditer("=", name)]
    for spelling in (str, str.casefold):
        for old, new in reversed(splits):
            for position, sample in enumerate(samples):
                if old and spelling(old) in map(spelling, _own_names(sample)):
                    return position, new
    return None


def _in_order(samples: list[Sample], args: Namespace) -> list[str]:
    """Plain names go to the first sample and the second, whatever those are."""
    names: list[str] = args.names
    flag_names = [sample.name for sample in samples]  # such as "dose=5"
    if all("=" in name and name not in flag_names for name in names):
        if names[0] == names[1]:  # It was given once.
            raise ValueError(f"--names {quoted(names[0])} names neither of {_groups(samples)}")
        warn(f"--names has no OLD=NEW for {_groups(samples)}, so its words name them in that order")
    if len(samples) < 2:
        return names
    own = [_likeness(name, sample) for name, sample in zip(names, samples, strict=True)]
    other = [_likeness(name, sample) for name, sample in zip(names, samples[::-1], strict=True)]
    if sum(other) > sum(own):
        first, second = samples
        problem = (
            f"--names would call {first.name} {quoted(names[0])} and {second.name} "
            f"{quoted(names[1])}, which reverses the finding"
        )
        remedy = f"{_how_to_swap(samples, args)}; or swap the names, or write each as OLD=NEW"
        if _SAME in other:
            raise ValueError(f"{problem}; {remedy}")
        warn(f"{problem} if these are each other's names; {remedy}")
    return names


_UNLIKE, _ALIKE, _SAME = range(3)


def _likeness(name: str, sample: Sample) -> int:
    """To the group "patients", "Patient" is the same, and "ACL patients" and "P" are alike."""
    if name in _own_names(sample):
        return _SAME
    words = _words(name)
    likeness = _UNLIKE
    for own in filter(None, map(_words, _own_names(sample))):
        if words == own:
            return _SAME
        if len(own) == 1 and any(_is_short_for(own[0], word) for word in words):
            likeness = _ALIKE
    return likeness


def _words(name: str) -> list[str]:
    """In lower case, and in the singular. Signs count, as in "ER+" and "ER-"."""
    return [word.removesuffix("s") or word for word in re.findall(r"[^\s_(),]+", name.casefold())]


def _is_short_for(first: str, second: str) -> bool:
    """Whether one word starts the other. Numbers must be equal."""
    short, long = sorted([first, second], key=len)
    return short == long or (short.isalpha() and long.startswith(short))


def _how_to_swap(samples: list[Sample], args: Namespace) -> str:
    groups = getattr(args, "groups", None)
    sides = [sample.records for sample in samples if sample.records and sample.records.group]
    groups = groups or [side.levels(side.group)[0] for side in sides]
    if groups:
        return f"to subtract the other way, give --groups {shlex.join(groups[::-1])}"
    return "the order of the groups is that of the files, or of --groups"


def _groups(samples: list[Sample]) -> str:
    return joined([quoted(sample.label) for sample in samples])
