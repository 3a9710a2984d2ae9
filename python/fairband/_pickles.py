"""Keeps pickles independent of the package's layout.

A new pickle names a class by its public name. Those of the first release name private modules,
which are gone; aliases stand in for them.
"""

from __future__ import annotations

import copyreg
import functools
import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_RELEASED_MODULES = (
    *("_accumulator", "_advice", "_band", "_calibrate", "_estimates", "_interval_wise", "_laws"),
    *("_models", "_plan", "_reading._result", "_reshape", "_samples", "_storage", "_theory"),
)
_RELEASED_LOADERS = {"band_from_record": "Band", "_unpickle": "Plan"}


class Public(type):
    """The metaclass of every public class, which is then pickled as `fairband.Name`.

    Setting `__module__` would do that too, but hides the class from inspect.getsource and doctest.
    """


def _package() -> Any:
    return importlib.import_module("fairband")


def _reduce_class(cls: Public) -> str | tuple[Any, ...]:
    if not cls.__module__.startswith("fairband."):  # a user's subclass
        return cls.__qualname__
    if cls.__name__ == "IntervalRate":  # the one result without a public name
        return getattr, (_package().Calibration, "_IntervalRate")
    return _package().__getattr__, (cls.__name__,)


def _restored(name: str, *state: Any) -> Any:
    instance = object.__new__(getattr(_package(), name))
    instance.__setstate__(state)
    return instance


def released_name(name: str) -> Any:
    """What a released pickle means by `name`, in whichever private module it looks."""
    if name in _RELEASED_LOADERS:
        return functools.partial(_restored, _RELEASED_LOADERS[name])
    if name == "IntervalRate":
        return _package().Calibration._IntervalRate
    if name in _package().__all__:
        return getattr(_package(), name)
    raise AttributeError(f"no attribute {name!r} in this private module of fairband")


def register() -> None:
    copyreg.pickle(Public, _reduce_class)
    for module in _RELEASED_MODULES:
        alias = ModuleType(f"fairband.{module}")
        vars(alias).update(__getattr__=released_name, __spec__=ModuleSpec(alias.__name__, None))
        sys.modules[alias.__name__] = alias
