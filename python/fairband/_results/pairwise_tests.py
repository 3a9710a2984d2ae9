"""The comparisons of an experiment that was analysed by permutation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fairband import _core
from fairband._output.formats import Format, Record, from_json, to_json
from fairband._output.text import Naming

from .exact_test import ExactTest, exact_test_of, stored_exact_test
from .members import Members

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

FORMAT = Format("fairband.pairwise_tests", upgrades=[])


class PairwiseTests(Members[ExactTest]):
    """A mapping from pairs of levels to permutation tests, which hold together as a family.

    `Study.pairwise` gives it for `method="permutation"`. Each test is at alpha over their number.
    As in a `Family`, `tests[b, a]` is the mirror image of `tests[a, b]`.
    """

    _compares = True

    def __init__(self, title: str, tests: dict[Any, ExactTest], labels: list[str]) -> None:
        self._title, self._tests, self._labels = title, tests, labels

    @property
    def labelled(self) -> dict[str, ExactTest]:
        """The tests by the names that the table and the figure give them."""
        return dict(self._labelled())

    @property
    def pvalues(self) -> dict[Any, float]:
        """The p-value of each test by its key, adjusted for the whole family."""
        values = _core.pairwise_pvalues(self._core_fields())
        return dict(zip(self._tests, values.tolist(), strict=True))

    def describe(self) -> str:
        """Sentences to follow the study's paragraph: where each test rejects.

        Returns
        -------
        str
            Plain text, on one line.
        """
        return self._text("paragraph")

    def to_frame(self) -> pd.DataFrame:
        """The tests below each other, named in the column `test`. Needs the `tables` extra.

        Returns
        -------
        pandas.DataFrame
            A new table.
        """
        return self._stacked_frame("test")

    def plot(self, *, figure: Figure | None = None) -> Figure:
        """Draw a small panel for each test. Needs the `plot` extra.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure or subfigure. Default: a new one.

        Returns
        -------
        matplotlib.figure.Figure
            The one that was drawn on.
        """
        figure, axes = self._panels(figure)
        for ax, test in zip(axes, self._tests.values(), strict=True):
            test.plot(ax, legend=ax is axes[0])
        return figure

    def to_json(self) -> str:
        """All the tests as strict JSON with a format version.

        Returns
        -------
        str
            What `from_json` reads back.
        """
        return to_json(self._record())

    @staticmethod
    def from_json(text: str | bytes) -> PairwiseTests:
        """Read what `to_json` wrote.

        Parameters
        ----------
        text : str or bytes
            The JSON itself.

        Returns
        -------
        PairwiseTests
            The stored one.
        """
        with FORMAT.reading(from_json(text)) as record:
            entries = record["tests"]
            tests = {tuple(entry["key"]): stored_exact_test(entry["test"]) for entry in entries}
            return PairwiseTests(record["title"], tests, [entry["label"] for entry in entries])

    @property
    def _members(self) -> dict[Any, ExactTest]:
        return self._tests

    def _mirrored(self, member: ExactTest) -> ExactTest:
        return exact_test_of(_core.mirrored_test(member._fields()), member.grid_name)

    def _record(self) -> Record:
        entries = [
            {"key": key, "label": label, "test": test.__getstate__()}
            for key, (label, test) in zip(self._tests, self._labelled(), strict=True)
        ]
        return FORMAT.stamped({"title": self._title, "tests": entries})

    def _core_fields(self) -> Record:
        """Those of the core's record. Its text and p-values need no keys, so those stay empty."""
        tests = [{"key": (), "label": name, "test": it._fields()} for name, it in self._labelled()]
        return {"title": self._title, "tests": tests}

    def _for_core(self) -> tuple[str, Any, Naming]:
        return "pairwise_tests", self._core_fields(), Naming()
