"""An xlsx workbook to a sheet.

openpyxl is used because it tells an error cell (#DIV/0!) and a formula that was never calculated
from an empty cell. A sheet is rewritten as tab-separated text, so that its cells follow the same
rules as those of a CSV file.
"""

from __future__ import annotations

import dataclasses
import io
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from fairband._extras import require
from fairband._output.wording import listed, quoted

from . import _cell, _limits
from ._delimited import parse
from ._messages import option, refusal
from ._options import Format
from ._sheet import Sheet

_PEEK_ROWS = 200
_UNCALCULATED = "formula without a saved value"


class _Refused(Exception):
    """Carries a refusal past the handler for openpyxl's many kinds of error."""


def read_workbook(raw: bytes, name: str, format: Format) -> Sheet:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # On styles and extensions.
            title, others, text = _extract(raw, format)
    except _Refused as error:
        raise refusal(name, str(error)) from None
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        raise refusal(
            name, f"this is not a readable xlsx workbook ({error!r:.80}); save it again, or as CSV"
        ) from error
    if others:
        name = f"{name}, sheet {quoted(title)}"
    sheet = parse(text, name, "\t", dataclasses.replace(format, progress=None))
    sheet.separator = None
    sheet.lengths = sheet.lengths.clip(min=sheet.kinds.shape[1])
    return sheet


def _extract(raw: bytes, format: Format) -> tuple[str, bool, bytes]:
    """The chosen sheet's title, whether there are others, and its cells as text."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _limits.FILE_BYTES:
            raise _Refused(f"it unpacks to more than the limit of {_limits.FILE_BYTES:,} bytes")
    openpyxl = require("openpyxl", "tables")
    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    worksheet = _choose(book.worksheets, format.sheet)
    expected = worksheet.max_row or 0
    rows = []
    for row in _rows(worksheet):
        rows.append(list(row))
        if format.progress and len(rows) <= expected:
            format.progress(len(rows) / expected)
    if any(None in row for row in rows):
        formulas = openpyxl.load_workbook(io.BytesIO(raw), read_only=True)[worksheet.title]
        _mark_uncalculated(rows, worksheet, formulas)
    lines = (
        "" if number < format.skip else "\t".join(_written(value, format.decimal) for value in row)
        for number, row in enumerate(rows)
    )
    return worksheet.title, len(book.worksheets) > 1, ("\n".join(lines) + "\n").encode()


def _rows(worksheet: Any, *, values_only: bool = True) -> Iterator[tuple[Any, ...]]:
    worksheet.reset_dimensions()  # Some programs declare a size that cuts off cells.
    cells = 0
    for row in worksheet.iter_rows(values_only=values_only):
        cells += len(row) or 1
        if cells > _limits.WORKBOOK_CELLS:
            raise _Refused(
                f"sheet {quoted(worksheet.title)} has more than the limit of "
                f"{_limits.WORKBOOK_CELLS:,} cells; save it as CSV"
            )
        yield row


def _mark_uncalculated(rows: list[list[Any]], worksheet: Any, formulas: Any) -> None:
    empty = {
        (number, column)
        for number, (row, sources) in enumerate(zip(rows, _rows(formulas), strict=True))
        for column, (value, source) in enumerate(zip(row, sources, strict=True))
        if value is None and source is not None
    }
    if empty:
        for number, cells in enumerate(_rows(worksheet, values_only=False)):
            for column, cell in enumerate(cells):
                # A formula that gave "" was calculated, and is saved with the type of text.
                if (number, column) in empty and cell.data_type == "n":
                    rows[number][column] = _UNCALCULATED


def _choose(worksheets: list[Any], wanted: str | None) -> Any:
    titles = [worksheet.title for worksheet in worksheets]
    if wanted is not None:
        names = [_cell.folded(title) for title in titles]
        if _cell.folded(wanted) in names:
            return worksheets[names.index(_cell.folded(wanted))]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
            return worksheets[int(wanted) - 1]
        raise _Refused(f"there is no sheet {quoted(wanted)}; the sheets are {listed(titles)}")
    visible = [sheet for sheet in worksheets if sheet.sheet_state == "visible"] or worksheets
    if len(visible) == 1:
        return visible[0]
    tables = [sheet for sheet in visible if _holds_numbers(sheet)] or visible
    if len(tables) > 1:
        raise _Refused(
            f"several sheets could hold the curves ({listed([sheet.title for sheet in tables])}); "
            f"choose one, as in {option('sheet', tables[0].title)}"
        )
    return tables[0]


def _holds_numbers(worksheet: Any) -> bool:
    return any(
        sum(_cell.interpret(str(value).strip(), None)[0] >= _cell.WHOLE for value in row) > 1
        for row in itertools.islice(_rows(worksheet), _PEEK_ROWS)
    )


def _written(value: object, decimal: str | None) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return repr(value).replace(".", decimal or ".")
    text = str(value).replace("\r", " ").replace("\n", " ").replace('"', '""')
    return f'"{text}"'
