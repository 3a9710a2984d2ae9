"""Reading curves from the files that researchers have.

Beside the public names, this offers what the command line needs of the reader.
"""

from ._cell import ascii_signs
from ._curve_file import CurveFile
from ._limits import GRID_POINTS
from ._messages import command_line_wording
from ._read import read_curves
from ._selection import matching

__all__ = [
    "GRID_POINTS",
    "CurveFile",
    "ascii_signs",
    "command_line_wording",
    "matching",
    "read_curves",
]
