"""A path to a sheet. The kind of file is told from its first bytes, not from its name."""

from __future__ import annotations

import io
import os
from typing import BinaryIO

from . import _limits
from ._array import read_array
from ._delimited import read_delimited
from ._encoding import to_utf8
from ._messages import option, refusal
from ._options import Format
from ._sheet import Sheet
from ._workbook import read_workbook

_WORKBOOK, _ARRAY = b"PK\x03\x04", b"\x93NUMPY"
_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old-style or password-protected workbook; save it as xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"\xfd7zXZ": "compressed; unpack it first",
    b"MATLAB 5.0 MAT": "a MATLAB file; export it with writematrix",
    b"MATLAB 7.3 MAT": "a MATLAB file; export it with writematrix",
    b"\x89HDF": "an HDF5 file; export the curves as CSV or npy",
    b"%PDF-": "a PDF document; export the table as CSV",
}
_CHUNK_BYTES = 2**20


def load_sheet(path: str | os.PathLike[str], format: Format) -> Sheet:
    name = os.fsdecode(path)
    with open(name, "rb") as stream:
        raw = _read_within_limits(stream, name)
    if not raw:
        raise refusal(name, "the file is empty")
    for start, problem in _UNSUPPORTED.items():
        if raw.startswith(start):
            raise refusal(name, f"this is {problem}")
    if raw.startswith(_WORKBOOK):
        _forbid(name, "a workbook", format, "encoding", "separator")
        return read_workbook(raw, name, format)
    if raw.startswith(_ARRAY):
        _forbid(name, "an array", format, "encoding", "separator", "decimal", "sheet")
        return read_array(raw, name, format)
    _forbid(name, "a text file", format, "sheet")
    text, notes = to_utf8(raw, name, format.encoding)
    del raw
    sheet = read_delimited(text, name, format)
    sheet.notes += notes
    return sheet


def _forbid(name: str, kind: str, format: Format, *options: str) -> None:
    for key in options:
        if getattr(format, key) is not None:
            raise refusal(name, f"{option(key)} does not apply to {kind}; leave it out")


def _read_within_limits(stream: BinaryIO, name: str) -> bytes:
    """Read in chunks, so that a pipe or a file with no line ends is refused early too."""
    too_large = refusal(
        name, f"the file is larger than the limit of {_limits.FILE_BYTES:,} bytes; split or thin it"
    )
    if os.fstat(stream.fileno()).st_size > _limits.FILE_BYTES:
        raise too_large
    content, is_text = io.BytesIO(), True
    size = line_start = 0
    while chunk := stream.read(min(_CHUNK_BYTES, _limits.LINE_BYTES)):
        is_text = is_text and not (size == 0 and chunk.startswith((_WORKBOOK, _ARRAY)))
        content.write(chunk)
        if size + len(chunk) > _limits.FILE_BYTES:
            raise too_large
        if is_text:
            breaks = [at for at in (chunk.find(b"\n"), chunk.find(b"\r")) if at >= 0]
            if size + min(breaks, default=len(chunk)) - line_start > _limits.LINE_BYTES:
                line = len(content.getvalue()[:line_start].splitlines()) + 1
                raise refusal(
                    f"{name}, line {line}",
                    f"the line is longer than the limit of {_limits.LINE_BYTES:,} bytes; "
                    "check that this is a table with one row on each line",
                )
            if breaks:
                line_start = size + max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1
        size += len(chunk)
    return content.getvalue()
