"""The remarks at the end of summaries, so that one reader meets each of them once.

Every summary of the library stands alone. So a band and its test may make the same remark, and a
remark may repeat a warning.
"""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from fairband._output.text import Summarized


class Reader:
    """Somebody who is shown several results, and may have been shown some `warnings` already."""

    def __init__(self, warnings: Iterable[str] = ()) -> None:
        self._known = {_gist(warning) for warning in warnings}

    def text(self, result: Summarized | str) -> str:
        """The summary without the remarks that this reader knows."""
        if isinstance(result, str):
            return result
        known, _ = self._meet(result)
        return result._text("text", omitted_remarks=known)

    def html(self, result: Summarized) -> str:
        """The same for a page."""
        known, _ = self._meet(result)
        return result._text("html", omitted_remarks=known)

    def remarks(self, result: Summarized | str) -> list[str]:
        """Only the remarks that are new to this reader, laid out as in a summary."""
        _, new = ([], []) if isinstance(result, str) else self._meet(result)
        return [textwrap.indent(textwrap.fill(it, 78, break_on_hyphens=False), "  ") for it in new]

    def _meet(self, result: Summarized) -> tuple[list[str], list[str]]:
        """The result's remarks that were known, and the new ones. From now on all are known."""
        remarks = result._remarks()
        known = [remark for remark in remarks if _gist(remark) in self._known]
        self._known.update(map(_gist, remarks))
        return known, [remark for remark in remarks if remark not in known]


def _gist(sentence: str) -> str:
    """A remark differs from the same warning by its capital and its full stop."""
    return sentence.casefold().removesuffix(".")
