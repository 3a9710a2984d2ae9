"""The option `exclude`: which labels it names, and what it has left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from fairband._output.wording import counted, listed, quoted


class Exclusions(dict[str, list[str]]):
    """The values to leave out, by column. They may serve two files, and occur in only one."""

    def __init__(self, conditions: Iterable[tuple[str, Sequence[str]]] = ()) -> None:
        super().__init__()
        for column, values in conditions:
            self.setdefault(column, []).extend(values)
        self._matched: set[tuple[str, str]] = set()
        self._levels: dict[str, dict[str, None]] = {}
        self._absences: dict[str, ValueError] = {}
        self._left_out: Counter[tuple[str, str]] = Counter()

    def note_search(self, column: str, levels: Iterable[str], matched: Iterable[str]) -> None:
        self._levels.setdefault(column, {}).update(dict.fromkeys(filter(None, levels)))
        self._matched.update((column, value) for value in matched)

    def note_absence(self, column: str, error: ValueError) -> None:
        """The error is raised if no file turns out to have the column."""
        self._absences[column] = error

    def note_left_out(self, column: str, count: int, unit: str) -> None:
        self._left_out[column, unit] += count

    def take_notes(self) -> list[str]:
        """What was left out since the last call."""
        notes = []
        for (column, unit), count in (+self._left_out).items():
            values = listed([value or "missing" for value in self[column]], 50)
            which = values if len(self[column]) == 1 else f"one of {values}"
            notes.append(f"left out {counted(count, unit)} whose {quoted(column)} is {which}")
        self._left_out.clear()
        return notes

    def require_matches(self, option: str) -> None:
        """A value that matches nothing is a slip, which would leave its curves in."""
        for column, values in self.items():
            if column not in self._levels:
                raise self._absences[column]
            for value in values:
                if (column, value) not in self._matched:
                    raise ValueError(
                        f"{option} finds no curve with {quoted(value)} as its {quoted(column)}; "
                        f"there are {listed([*self._levels[column]])}"
                    )
