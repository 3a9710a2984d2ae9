"""The one check of two inputs' labels.

Data are always matched by position. Labels that prove this wrong are an error, and labels that
cast doubt on it give a warning.
"""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from fairband._warning import warn

if TYPE_CHECKING:
    from collections.abc import Mapping

    from .labels import Labels

_MEASURED = ("numbers", "measures")
_OR_PLAIN = "or pass plain arrays if the positions are right"


def match_labels(
    along: str,
    name: str,
    labels: Labels | None,
    others: Mapping[str, Labels | None],
    *,
    relabelled: bool = False,
) -> None:
    """Check the `labels` of the argument `name`. It is enough that they equal one of `others`.

    `along` is "points", whose labels are positions, or a word such as "curves" for labels that
    only identify. `relabelled` says that the caller gave a grid in place of the labels, so that
    only their order counts. None stands for an input without labels.
    """
    if labels is None:
        return
    pairs = [(f"{other} and {name}", known) for other, known in others.items() if known is not None]
    points = along == "points"
    for both, known in pairs:
        if axis := _named_across(labels, known) or _named_across(known, labels):
            message = (
                f"{both} have their axes swapped: {axis!r} runs along the {along} of only one; "
                f"transpose the other, {_OR_PLAIN}"
            )
            if not axis.startswith("dim_"):  # as xarray calls a dimension without a name
                raise ValueError(message)
            return warn(message)
    pairs = [pair for pair in pairs if pair[1].values.size]
    if any(_same(labels, known, points) for _, known in pairs):
        return
    for both, known in pairs:
        if _reordered(labels, known, points):
            raise ValueError(
                f"the {along} of {both} carry the same labels in different orders, but are matched "
                f"by position; reorder one of them, {_OR_PLAIN}"
            )
    for both, known in pairs:
        across = labels.across
        if across is not None and _same(across, known, points) and not across.are_default:
            return warn(
                f"the {along} of {both} are matched by position, but {name} has their labels "
                f"along its other axis; transpose it, {_OR_PLAIN}"
            )
        if not relabelled and (doubt := _doubt(labels, known, points)):
            return warn(
                f"the {along} of {both} are matched by position, but {doubt}; align them by "
                f"their labels first, {_OR_PLAIN}"
            )


def _named_across(first: Labels, second: Labels) -> str | None:
    """The name of `first`, if `second` has it on its other axis alone."""
    across = second.across
    return first.name if across is not None and across.name == first.name != second.name else None


def _same(own: Labels, known: Labels, points: bool) -> bool:
    if own.values.size != known.values.size:
        return False
    return own.keys == known.keys or (
        points
        and own.scale.kind in _MEASURED
        and known.scale.kind in _MEASURED
        and own.lie_at(known.scale.positions)
    )


def _reordered(own: Labels, known: Labels, points: bool) -> bool:
    if own.values.size != known.values.size:
        return False
    if Counter(own.keys) == Counter(known.keys):
        return True
    if not points:
        return False
    places = known.scale.positions
    return own.lie_at(places, in_any_order=True) and not own.lie_at(places)


def _doubt(own: Labels, known: Labels, points: bool) -> str | None:
    """Why labels that are neither the same nor reordered may not belong together."""
    if own.values.size != known.values.size:  # for the check of shapes to report
        return None
    pairs = list(enumerate(zip(known.keys, own.keys, strict=True)))
    if points:
        if own.are_default or known.are_default:
            return None
        kinds, steps = {own.scale.kind, known.scale.kind}, own.scale.positions
        if kinds <= set(_MEASURED) or kinds == {"times"}:
            k, (theirs, ours) = next(pair for pair in pairs if pair[1][0] != pair[1][1])
            return f"their labels differ, as {theirs!s:.40} and {ours!s:.40} do at position {k}"
        if known.increase and (back := steps[1:] < steps[:-1]).any():
            k = int(back.argmax())
            return f"one has {own.keys[k]!s:.40} before {own.keys[k + 1]!s:.40}"
    shared = (set(own.keys) & set(known.keys)) - {None}
    for k, (theirs, ours) in pairs:
        if theirs != ours and (theirs in shared or ours in shared):
            return (
                f"labels that they share stand at different positions: {theirs!r:.40} meets "
                f"{ours!r:.40} at position {k}"
            )
    return None
