"""A result in words. The core writes them; this tells it what the user calls things."""

from __future__ import annotations

import contextlib
import dataclasses
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from fairband import _core, _spelling
from fairband._inputs.grids import curve_labels

from .wording import quoted

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

Form = Literal["text", "html", "paragraph", "findings", "remarks"]


class Naming(NamedTuple):
    """As the struct of that name in the core. What is not known is empty."""

    grid: str = ""
    subject: str = ""
    groups: tuple[str, ...] = ()
    law: str = ""


class Summarized:
    """A result that prints as its summary, in a terminal or a notebook."""

    __slots__ = ()

    def _for_core(self) -> tuple[str, Any, Naming]:
        """The kind of result, the result as the core takes it, and its names."""
        raise NotImplementedError

    def _text(
        self,
        form: Form,
        subject: str | None = None,
        keeps_remark: Callable[[str], bool] | None = None,
    ) -> str:
        """`keeps_remark` is asked about each sentence at the end of a summary."""
        kind, result, naming = self._for_core()
        naming = naming._replace(subject=subject or "")
        return _core.text_of(kind, result, form, naming, keeps_remark)

    def __repr__(self) -> str:
        return self._text("text")

    def _repr_html_(self) -> str:
        return self._text("html")


def may_have_labels(samples: Sequence[Any]) -> bool:
    return any(type(data) is not np.ndarray for data in samples)


def naming_curves(samples: Sequence[Any], axis: int) -> contextlib.AbstractContextManager[None]:
    """Within this, the core's notes call a curve by its label in the samples that the user gave."""
    if not may_have_labels(samples):
        return contextlib.nullcontext()

    def label_of(sample: str, row: int) -> str | None:
        labels = curve_labels(samples[0] if sample == "x" else samples[-1], axis)
        if labels is None or not labels.values.size:
            return None
        label = str(labels.values[row])
        return None if label == str(row) else quoted(label)

    return _spelling.using(dataclasses.replace(_spelling.current(), curve_label=label_of))
