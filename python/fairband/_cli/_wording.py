"""The library's messages in the words of the command line."""

from __future__ import annotations

import re

from ._parser import BAND_OPTIONS

_KEYWORDS = "|".join((*BAND_OPTIONS, "equal_var"))
_KEYWORD_WITH_VALUE = re.compile(rf"""\b({_KEYWORDS})=(?:["']([\w-]+)["']|([\w.]*\w))""")
_BARE_KEYWORD = re.compile(r"\b(confidence_level|min_count|n_resamples|equal_var|rng)\b")


def in_flags(message: str) -> str:
    """Respell the library's keyword arguments as the flags that set them."""

    def flag(match: re.Match[str]) -> str:
        value = match[2] or match[3]
        return "--" + match[1].replace("_", "-") + ("" if value == "True" else f" {value}")

    message = _KEYWORD_WITH_VALUE.sub(flag, message)
    return _BARE_KEYWORD.sub(lambda match: "--" + match[1].replace("_", "-"), message)
