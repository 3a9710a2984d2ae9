"""The bands of an experiment's comparisons or means, by their levels."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fairband import _core
from fairband._output.formats import Format, Record, from_json, to_json
from fairband._output.text import Naming

from .band import Band, wrap
from .members import Members
from .stored_band import parts_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

FORMAT = Format("fairband.family", upgrades=[])


class Family(Members[Band]):
    """A mapping from levels to bands, as `Study.pairwise` and `Study.means` give it.

    A comparison is there in both orders: `family[b, a]` is the mirror image of `family[a, b]`,
    though only one of them is listed.
    """

    def __init__(
        self, title: str, bands: dict[Any, Band], labels: list[str], compares: bool
    ) -> None:
        self._title, self._bands, self._labels, self._compares = title, bands, labels, compares

    @property
    def labelled(self) -> dict[str, Band]:
        """The bands by the names that the table and the figure give them."""
        return dict(self._labelled())

    @property
    def pvalues(self) -> dict[Any, float]:
        """The p-value of each band against 0, by its key.

        Those of comparisons are adjusted for the whole family. Means and slopes hold each on its
        own, and so do their p-values. So p is at most alpha exactly if the band excludes 0.
        """
        values = _core.family_pvalues(self._core_fields())
        return dict(zip(self._bands, values.tolist(), strict=True))

    def describe(self) -> str:
        """Sentences to follow the study's paragraph: where each band excludes 0.

        Returns
        -------
        str
            Plain text, on one line.
        """
        return self._text("paragraph")

    def to_frame(self) -> pd.DataFrame:
        """The bands below each other, named in the column `band`. Needs the `tables` extra.

        Returns
        -------
        pandas.DataFrame
            A new table.
        """
        return self._stacked_frame("band")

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

        figure, axes = self._panels(figure)
        for ax, band in zip(axes, self._bands.values(), strict=True):
            if band.design == "mean":
                band.plot(ax, legend=ax is axes[0])
            else:
                band.plot(ax, null=0.0, color=DIFFERENCE, legend=ax is axes[0])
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
            bands, labels = {}, []
            for entry in record["bands"]:
                key = entry["key"]  # JSON holds a tuple as a list.
                band = wrap(*parts_of(entry["band"], None))
                bands[tuple(key) if isinstance(key, list) else key] = band
                labels.append(entry["label"])
            return Family(record["title"], bands, labels, record["compares"])

    @property
    def _members(self) -> dict[Any, Band]:
        return self._bands  # Stored pickles have them under this name.

    def _mirrored(self, member: Band) -> Band:
        return wrap(member._band.mirrored(), member._law, member.grid_name)

    def _record(self) -> Record:
        entries = [
            {"key": key, "label": label, "band": band.__getstate__()[0]}
            for key, (label, band) in zip(self._bands, self._labelled(), strict=True)
        ]
        return FORMAT.stamped({"title": self._title, "compares": self._compares, "bands": entries})

    def _core_fields(self) -> Record:
        """Those of the core's Family. Its text and p-values need no keys, so those stay empty."""
        members = [{"key": (), "label": name, "band": it._band} for name, it in self._labelled()]
        return {"title": self._title, "compares": self._compares, "bands": members}

    def _for_core(self) -> tuple[str, Any, Naming]:
        return "family", self._core_fields(), Naming()
