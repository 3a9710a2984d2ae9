"""The bands of an experiment's comparisons or means, by their levels."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._extras import require
from fairband._output.formats import Format, Record, from_json, to_json
from fairband._output.wording import spoken

from .band import Band, wrap
from .findings import Summarized
from .stored_band import parts_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from fairband._output.report import Report

FORMAT = Format("fairband.family", upgrades=[])


class Family(Summarized, Mapping[Any, Band]):
    """A mapping from levels to bands, as `Study.pairwise` and `Study.means` give it.

    A comparison is there in both orders: `family[b, a]` is the mirror image of `family[a, b]`,
    though only one of them is listed.
    """

    def __init__(
        self, title: str, bands: dict[Any, Band], labels: list[str], compares: bool
    ) -> None:
        self._title, self._bands, self._labels, self._compares = title, bands, labels, compares

    def __getitem__(self, key: Any) -> Band:
        if key in self._bands:
            return self._bands[key]
        if self._compares and isinstance(key, tuple):
            turned = (*key[1::-1], *key[2:])
            if turned in self._bands:
                return _mirrored(self._bands[turned])
        raise KeyError(f"{key!r} is not among {list(self._bands)!r:.200}")

    def __iter__(self) -> Iterator[Any]:
        return iter(self._bands)

    def __len__(self) -> int:
        return len(self._bands)

    @property
    def labelled(self) -> dict[str, Band]:
        """The bands by the names that the table and the figure give them."""
        return dict(self._labelled())

    def describe(self) -> str:
        """Sentences to follow the study's paragraph: where each band excludes 0.

        Returns
        -------
        str
            Plain text, on one line.
        """
        from fairband._output import paragraphs

        tests = [band.test()._decision() for band in self.values()]
        return paragraphs.of_family([*map(spoken, self._labels)], tests, self._compares)

    def to_frame(self) -> pd.DataFrame:
        """The bands below each other, named in the column `band`. Needs the `tables` extra.

        Returns
        -------
        pandas.DataFrame
            A new table.
        """
        frames = {label: band.to_frame() for label, band in self._labelled()}
        frame: pd.DataFrame = require("pandas", "tables").concat(frames, names=["band"])
        return frame.reset_index("band").reset_index(drop=True)

    def plot(self, *, figure: Figure | None = None) -> Figure:
        """Draw a small panel for each band. Needs the `plot` extra.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure or subfigure. Default: a new one.

        Returns
        -------
        matplotlib.figure.Figure
            The one that was drawn on.
        """
        from fairband._output.drawing import DIFFERENCE
        from fairband._output.study_figures import panels

        figure, axes = panels([*map(spoken, self._labels)], figure, self._title)
        for ax, band in zip(axes, self._bands.values(), strict=True):
            null, colour = (None, None) if band.design == "mean" else (0.0, DIFFERENCE)
            band.plot(ax, null=null, color=colour, legend=ax is axes[0])
        return figure

    def to_json(self) -> str:
        """All the bands as strict JSON with a format version.

        Returns
        -------
        str
            What `from_json` reads back.
        """
        return to_json(self._record())

    @staticmethod
    def from_json(text: str | bytes) -> Family:
        """Read what `to_json` wrote.

        Parameters
        ----------
        text : str or bytes
            The JSON itself.

        Returns
        -------
        Family
            The stored one.
        """
        with FORMAT.reading(from_json(text)) as record:
            entries = record["bands"]
            keys = [
                tuple(it["key"]) if isinstance(it["key"], list) else it["key"] for it in entries
            ]
            bands = {
                key: wrap(*parts_of(it["band"], None))
                for key, it in zip(keys, entries, strict=True)
            }
            return Family(
                record["title"], bands, [it["label"] for it in entries], record["compares"]
            )

    def _labelled(self) -> list[tuple[str, Band]]:
        return list(zip(self._labels, self._bands.values(), strict=True))

    def _record(self) -> Record:
        entries = [
            {"key": key, "label": label, "band": band.__getstate__()[0]}
            for key, (label, band) in zip(self._bands, self._labelled(), strict=True)
        ]
        return FORMAT.stamped({"title": self._title, "compares": self._compares, "bands": entries})

    def _report(self) -> Report:
        from fairband._output.study_summaries import family_report

        tests = [band.test()._decision() if self._compares else None for band in self.values()]
        values = [band._values() for band in self.values()]
        return family_report(self._title, self._labels, values, tests)


def _mirrored(band: Band) -> Band:
    record = band.__getstate__()[0]
    sides = {"estimate": "estimate", "lower": "upper", "upper": "lower"}
    return wrap(*parts_of(record | {to: np.negative(record[of]) for to, of in sides.items()}, None))
