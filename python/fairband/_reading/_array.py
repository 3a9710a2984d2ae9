"""An npy array to a sheet."""

from __future__ import annotations

import io
import math
import tokenize

import numpy as np

from . import _cell, _limits
from ._messages import refusal
from ._options import Format
from ._sheet import Sheet, blank_out
from ._types import Indices


def read_array(raw: bytes, name: str, format: Format) -> Sheet:
    array = _load(raw, name)
    values = np.array(array.reshape(-1, array.shape[-1])[format.skip :], np.float64, order="C")
    if not values.size:
        raise refusal(name, "no data")
    kinds = np.full(values.shape, _cell.WHOLE, np.uint8)
    kinds[np.isnan(values)] = _cell.MISSING
    kinds[np.isinf(values)] = _cell.TEXT

    def column_texts(rows: Indices, column: int) -> tuple[list[str], Indices]:
        distinct, indices = np.unique(values[rows, column], return_inverse=True)
        return [_written(value) for value in distinct], indices

    sheet = Sheet(
        name,
        values,
        kinds,
        np.full(len(values), values.shape[1]),
        np.arange(len(values)) + 1 + format.skip,
        column_texts,
        lambda row, column: _written(values[row, column]),
    )
    blank_out(sheet, format.missing)
    return sheet


def _written(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _load(raw: bytes, name: str) -> np.ndarray:
    """The header is checked first: ``numpy.load`` allocates whatever size it declares."""
    stream, npy = io.BytesIO(raw), np.lib.format
    try:
        is_first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
    except (ValueError, TypeError, SyntaxError, tokenize.TokenError) as error:
        raise refusal(name, f"the npy header is damaged ({error!r:.80}); save it again") from None
    if dtype.kind not in "fiu" or len(shape) not in (1, 2) or min(shape) < 1:
        raise refusal(
            name,
            f"it holds an array of {dtype!s:.40} with shape {shape}; "
            "save a two-dimensional array of real numbers",
        )
    if math.prod(shape) > _limits.CELLS:
        raise refusal(name, f"the array has more than {_limits.CELLS:,} cells, which is the limit")
    if math.prod(shape) * dtype.itemsize > len(raw) - stream.tell():
        raise refusal(name, f"the file ends before its array of shape {shape} does; save it again")
    array: np.ndarray = np.load(io.BytesIO(raw), allow_pickle=False)
    return array
