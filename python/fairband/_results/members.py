"""What a family of bands and one of permutation tests share: members by their levels."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from fairband._extras import require
from fairband._output.text import Summarized
from fairband._output.wording import spoken

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class _Tabular(Protocol):
    def to_frame(self) -> pd.DataFrame: ...


Member = TypeVar("Member", bound=_Tabular)


class Members(Summarized, Mapping[Any, Member]):
    """Each member has a key and a label. A comparison is also there under its reversed pair."""

    _title: str
    _labels: list[str]
    _compares: bool

    @property
    @abstractmethod
    def _members(self) -> dict[Any, Member]:
        """Those that are listed, in the order of the labels."""

    @abstractmethod
    def _mirrored(self, member: Member) -> Member:
        """The comparison b - a, from that of a - b."""

    def __getitem__(self, key: Any) -> Member:
        if key in self._members:
            return self._members[key]
        if self._compares and isinstance(key, tuple):
            reversed_pair = key[:2][::-1] + key[2:]
            if reversed_pair in self._members:
                return self._mirrored(self._members[reversed_pair])
        raise KeyError(f"{key!r} is not among {list(self._members)!r:.200}")

    def __iter__(self) -> Iterator[Any]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)

    def _labelled(self) -> list[tuple[str, Member]]:
        return list(zip(self._labels, self._members.values(), strict=True))

    def _stacked_frame(self, label_column: str) -> pd.DataFrame:
        frames = {label: member.to_frame() for label, member in self._labelled()}
        frame: pd.DataFrame = require("pandas", "tables").concat(frames, names=[label_column])
        return frame.reset_index(label_column).reset_index(drop=True)

    def _panels(self, figure: Figure | None) -> tuple[Figure, list[Axes]]:
        """An empty panel for each member, with its label as the title."""
        from fairband._output.study_figures import panels

        return panels([*map(spoken, self._labels)], figure, self._title)
