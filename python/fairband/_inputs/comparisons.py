"""The choice of a study's comparisons, from levels to the positions that the core takes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from fairband import _core, _spelling

if TYPE_CHECKING:
    from .variables import Factor


def comparisons_of(
    effect: str, last: Factor, by: str | None, against: Any, pairs: Any
) -> _core.Comparisons:
    """`last` is the factor whose levels `against` and a list of pairs name."""
    control = None if against is None else _position(against, last, "against")
    if isinstance(pairs, str) and pairs in ("all", "consecutive"):
        return _core.Comparisons(effect, by, control, pairs == "consecutive", None)
    positions = [_position(level, last, "each name in pairs") for level in _levels_of(pairs)]
    return _core.Comparisons(effect, by, control, False, positions)


def _levels_of(pairs: Any) -> list[Any]:
    """The two levels of each pair, one after the other."""
    listed = [*map(_items, _items(pairs))]
    if not _is_list(pairs) or any(len(pair) != 2 for pair in listed):
        raise ValueError(
            f"{_spelling.current().option('pairs')} must be 'all', 'consecutive' or a list of "
            f"pairs of levels, such as [('b', 'a'), ('c', 'a')]; got {pairs!r:.60}"
        )
    return [level for pair in listed for level in pair]


def _is_list(value: Any) -> bool:
    """A set has no order, so it cannot say which level is subtracted."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | set | frozenset)


def _items(value: Any) -> list[Any]:
    return list(value) if _is_list(value) else []


def _position(level: Any, factor: Factor, what: str) -> int:
    if level not in factor.levels:
        raise ValueError(
            f"{what} must be a level of {factor.name}, {factor.levels!r:.200}; got {level!r:.60}"
        )
    return factor.levels.index(level)
