"""The remarks at the end of summaries, so that one reader meets each of them once.

Every summary of the library stands alone. So a band and its test may make the same remark, and a
remark may repeat a warning.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterable
from typing import Any

_BETWEEN_BLOCKS = "\n\n"  # A summary in text has a block of facts, then tables, then remarks.
_HTML_REMARK = re.compile(r"<p>(.*?)</p>")


class Reader:
    """Somebody who is shown several results, and may have been shown some `warnings` already."""

    def __init__(self, warnings: Iterable[str] = ()) -> None:
        self._known = {_gist(warning) for warning in warnings}

    def text(self, result: Any) -> str:
        """The summary without the remarks that this reader knows."""
        facts, *blocks = str(result).split(_BETWEEN_BLOCKS)
        kept = [block for block in blocks if not _is_remark(block) or self._learns(block)]
        return _BETWEEN_BLOCKS.join([facts, *kept])

    def html(self, result: Any) -> str:
        """The same for a page."""

        def unless_known(remark: re.Match[str]) -> str:
            return remark[0] if self._learns(html.unescape(remark[1])) else ""

        return _HTML_REMARK.sub(unless_known, result._repr_html_())

    def remarks(self, result: Any) -> list[str]:
        """Only the remarks that are new to this reader."""
        _, *blocks = str(result).split(_BETWEEN_BLOCKS)
        return [block for block in blocks if _is_remark(block) and self._learns(block)]

    def _learns(self, remark: str) -> bool:
        """Whether the remark is new. From now on it is known."""
        gist = _gist(remark)
        is_new = gist not in self._known
        self._known.add(gist)
        return is_new


def _is_remark(block: str) -> bool:
    """Remarks are whole sentences, and no table ends with a full stop."""
    return block.endswith(".")


def _gist(sentence: str) -> str:
    """A remark differs from the same warning by its capital, its full stop and its line breaks."""
    return " ".join(sentence.split()).casefold().removesuffix(".")
