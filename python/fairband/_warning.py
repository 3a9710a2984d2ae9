"""The warning that carries all advice."""

import sys
import warnings


class BandWarning(UserWarning):
    """The band was made, but something about it deserves attention."""


def warn(message: str) -> None:
    """Warn at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith("fairband."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, BandWarning, stacklevel=level)
