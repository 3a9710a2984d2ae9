"""Stored bands and accumulators: strict JSON with a format version. See docs/formats.md."""

from __future__ import annotations

import contextlib
import json
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._band import Band, wrap
from ._laws import Elliptical

if TYPE_CHECKING:
    from collections.abc import Iterator

_FORMAT = "fairband.band"
_VERSION = 1
_FROM_FUNCTIONS = "elliptical"
_SCALARS = ("confidence_level", "df", "price_of_fairness", "gamma_shape")


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity, so they go as the strings that most languages parse."""
    if isinstance(value, np.ndarray):
        return value.tolist() if np.isfinite(value).all() else _strict(value.tolist())
    if isinstance(value, list):
        return [_strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    return value


def dump(record: dict[str, Any]) -> str:
    return json.dumps({name: _strict(value) for name, value in record.items()}, allow_nan=False)


def load(text: str | bytes) -> Any:
    if not isinstance(text, (str, bytes, bytearray)):
        raise TypeError(f"text must be the JSON itself, got {type(text).__name__}; read it first")
    try:
        return json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"text is not JSON ({error}); pass what to_json wrote") from None


@contextlib.contextmanager
def reading(record: Any, kind: str, newest: int) -> Iterator[None]:
    """Check the format and version of a record, and blame it for what goes wrong in the block."""
    if not isinstance(record, dict) or record.get("format") != kind:
        raise ValueError(f"the JSON does not have the format {kind!r}; pass what to_json wrote")
    version = record.get("version")
    if type(version) is not int or version < 1:
        raise ValueError(f"the stored {kind} has no valid format version: {version!r:.40}")
    if version > newest:
        raise ValueError(
            f"the stored {kind} has format version {version}, newer than version {newest}, which "
            "this release reads; upgrade fairband"
        )
    try:
        yield
    except KeyError as error:
        raise ValueError(f"the stored {kind} is damaged: it lacks {error}") from None
    except ValueError as error:
        raise ValueError(f"the stored {kind} is damaged: {error}") from None
    except (TypeError, RuntimeError, IndexError, OverflowError):
        raise ValueError(f"the stored {kind} is damaged: a field has the wrong type") from None


def band_record(band: Band) -> dict[str, Any]:
    law = band._law
    stored_law = (law._mixture or _FROM_FUNCTIONS) if isinstance(law, Elliptical) else law
    header = {
        "format": _FORMAT,
        "version": _VERSION,
        "grid_name": band.grid_name,
        "law": stored_law,
    }
    return header | {name: getattr(band._band, name) for name in _core.Band.fields}


def band_from_record(record: Any, law: Elliptical | str | None) -> Band:
    with reading(record, _FORMAT, _VERSION):
        if law is None and record["law"] is not None:
            from_functions = record["law"] == _FROM_FUNCTIONS
            law = _FROM_FUNCTIONS if from_functions else Elliptical.mixture(**record["law"])
        fields = {
            name: np.array(value, dtype=np.float64) if isinstance(value, list) else value
            for name, value in record.items()
        }
        fields |= {name: float(record[name]) for name in _SCALARS}
        if not np.isin(fields["status"], range(3)).all():
            raise ValueError("status must hold 0, 1 or 2")
        if not isinstance(record["grid_name"], str | None):
            raise ValueError("grid_name must be text or null")
        band = _core.Band(fields, law._law if isinstance(law, Elliptical) else None)
    return wrap(band, law, record["grid_name"])


def band_to_json(band: Band) -> str:
    return dump(band_record(band))


def band_from_json(text: str | bytes, dist: Elliptical | None) -> Band:
    record = load(text)
    if dist is not None and not (
        isinstance(dist, Elliptical)
        and isinstance(record, dict)
        and record.get("law") == _FROM_FUNCTIONS
    ):
        raise ValueError("dist is only for a band made with Elliptical(mgf, mgf_derivative)")
    return band_from_record(record, dist)
