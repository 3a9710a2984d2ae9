"""Stands for the compiled module of this machine's CPU path. `_core.pyi` describes it."""

import importlib
import os
import sys

from . import _cpu

if os.environ.get("FAIRBAND_CPU", "") not in ("", "baseline", _cpu.path):
    raise ImportError(
        f"FAIRBAND_CPU={os.environ['FAIRBAND_CPU']!r} is not a CPU path of this machine; "
        "set it to 'baseline', or unset it for the fastest one"
    )
sys.modules[__name__] = importlib.import_module(f"._core_{_cpu.path}", __package__)
