"""Reading curves from the files that researchers have."""

from ._read import read_curves
from ._result import CurveFile

__all__ = ["CurveFile", "read_curves"]
