"""Reading curves from the files that researchers have.

Each stage returns a value that the next one only reads:

    _sources (_text, _workbook, _arrays, _motion) -> _cells -> _table -> _layout -> _curves
        -> _checks -> _trials -> _selection -> _curve_file

Beside the public names, this offers what the command line needs of the reader.
"""

from ._cells import ascii_signs
from ._curve_file import INTERPOLATED, CurveFile, Visits
from ._estimates import read_estimates
from ._names import find_series, is_axis, is_person, is_repeat
from ._options import GRID_POINTS, command_line_wording
from ._read import SeveralSheetsError, read_curves
from ._selection import matching
from ._sources import expanded

__all__ = [
    "GRID_POINTS",
    "INTERPOLATED",
    "CurveFile",
    "SeveralSheetsError",
    "Visits",
    "ascii_signs",
    "command_line_wording",
    "expanded",
    "find_series",
    "is_axis",
    "is_person",
    "is_repeat",
    "matching",
    "read_curves",
    "read_estimates",
]
