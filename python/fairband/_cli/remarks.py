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
        return result._text("text", keeps_remark=self._learns)

    def html(self, result: Summarized) -> str:
        """The same for a page."""
        return result._text("html", keeps_remark=self._learns)

    def remarks(self, result: Summarized | str) -> list[str]:
        """Only the remarks that are new to this reader, laid out as in a summary."""
        if isinstance(result, str):
            return []
        new = result._text("remarks", keeps_remark=self._learns).splitlines()
        return [textwrap.indent(textwrap.fill(it, 78, break_on_hyphens=False), "  ") for it in new]

    def _learns(self, remark: str) -> bool:
        """Whether the remark is new. From now on it is known."""
        gist = _gist(remark)
        is_new = gist not in self._known
        self._known.add(gist)
        return is_new


def _gist(sentence: str) -> str:
    """A remark differs from the same warning by its capital and its full stop."""
    return sentence.casefold().removesuffix(".")
