"""Reading curves from the files that researchers have.

Each stage returns a value that the next one only reads:

    sources (delimited_text, workbook, array_files, motion) -> sheet_cells -> table -> layout
        -> curves -> checks -> trials -> selection -> design_check -> curve_file

Beside the public names, this offers what the command line needs of the reader.
"""

from .angles import Turn
from .curve_file import CurveFile, Step, Visits
from .design_check import FEWEST_SUBJECTS, SIDE, Design, check
from .estimates import read_estimates
from .exclusions import Exclusions
from .read import SeveralSheetsError, read_curves
from .reader_options import GRID_POINTS, NoSuchColumnError
from .records import Records
from .selection import matching
from .sheet_cells import ascii_signs, first_seen
from .sources import expanded
from .vocabulary import find_series

__all__ = [
    "FEWEST_SUBJECTS",
    "GRID_POINTS",
    "SIDE",
    "CurveFile",
    "Design",
    "Exclusions",
    "NoSuchColumnError",
    "Records",
    "SeveralSheetsError",
    "Step",
    "Turn",
    "Visits",
    "ascii_signs",
    "check",
    "expanded",
    "find_series",
    "first_seen",
    "matching",
    "read_curves",
    "read_estimates",
]
