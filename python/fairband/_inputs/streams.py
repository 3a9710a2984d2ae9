"""Samples that are read block by block: Dask arrays, and memory maps that need converting.

A float memory map needs none of this, since the core reads it in place.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from fairband import _core
from fairband._extras import require

from .arrays import Floats, as_curves, check_two_dimensional, curves_are_columns

_BLOCK_CELLS = 1 << 19
_FAN_IN = 8

_State = tuple[Floats, int, int]  # moments as plain data, which any worker can unpickle


def _is_dask(sample: Any) -> bool:
    """A Dask array. A Dask DataFrame has no chunks, and is computed whole."""
    kind = type(sample)
    return hasattr(kind, "to_delayed") and hasattr(kind, "chunks")


def is_stream(sample: Any) -> bool:
    if type(sample) is np.ndarray:
        return False
    if isinstance(sample, np.memmap):
        return sample.dtype not in (np.float32, np.float64) or not sample.flags.aligned
    return _is_dask(sample)


def as_sample(data: Any, name: str, axis: Any) -> Any:
    """An array or a stream with one curve a row."""
    if hasattr(type(data), "coords") and hasattr(type(data), "data") and _is_dask(data.data):
        data = data.data
    if not is_stream(data):
        return as_curves(data, name, axis)
    check_two_dimensional(data.shape, name)
    stream = data.T if curves_are_columns(axis) else data
    if math.isnan(stream.shape[1]):
        raise ValueError(f"{name} has curves of unknown length; call {name}.compute_chunk_sizes()")
    return stream


def _restored(state: _State) -> _core.Moments:
    moments = _core.Moments(0)
    moments.restore(*state)
    return moments


def _block_state(name: str, where: str, x: Any, y: Any = None) -> _State:
    try:
        second = None if y is None else as_curves(y, "y")
        moments = _core.moments_of(as_curves(x, name), second, x.shape[1], name)
    except ValueError as error:
        raise ValueError(f"in {where}: {error}") from None
    return moments.state()


def _merged(*states: _State) -> _State:
    moments = _restored(states[0])
    for state in states[1:]:
        moments.merge(_restored(state))
    return moments.state()


def _local_state(name: str, parts: tuple[Any, ...]) -> _State:
    curves, points = parts[0].shape
    step = max(_BLOCK_CELLS // points, 1)
    state = _core.Moments(points).state()
    for first in range(0, curves, step):
        blocks = (part[first : first + step] for part in parts)
        state = _merged(state, _block_state(name, f"the block from curve {first} on", *blocks))
    return state


def _delayed_state(name: str, parts: tuple[Any, ...]) -> Any:
    """A task for each block of whole curves, and a tree of merges above them."""
    dask, dask_array = require("dask", "dask"), require("dask.array", "dask")
    lead = next(filter(_is_dask, parts))
    if len(lead.chunks[1]) > 1:  # neighbouring points must meet in one block
        known = not math.isnan(lead.shape[0])
        lead = lead.rechunk({0: "auto", 1: -1} if known else {1: -1})
    arrays = [
        part.rechunk(lead.chunks) if _is_dask(part) else dask_array.from_array(part, lead.chunks)
        for part in parts
    ]
    first, tasks = 0.0, []
    for index, blocks in enumerate(zip(*(a.to_delayed().ravel() for a in arrays), strict=True)):
        where = f"block {index}" if math.isnan(first) else f"the block from curve {first:.0f} on"
        tasks.append(dask.delayed(_block_state)(name, where, *blocks))
        first += lead.chunks[0][index]
    while len(tasks) > 1:
        tasks = [
            dask.delayed(_merged)(*tasks[start : start + _FAN_IN])
            for start in range(0, len(tasks), _FAN_IN)
        ]
    return tasks[0]


def moments_of(plan: _core.Plan, **samples: tuple[Any, ...]) -> list[_core.Moments]:
    """The moments of each sample, or of the differences of a pair, in one Dask computation."""
    plan.check_takes_moments()
    states = []
    lazy = False
    for name, parts in samples.items():
        if len(parts) == 2 and not parts[0].shape[0] == parts[1].shape[0]:
            raise ValueError(
                f"x has {parts[0].shape[0]} curves and y has {parts[1].shape[0]}, but paired "
                "curves must match one to one (for nan, call compute_chunk_sizes() first)"
            )
        in_dask = any(map(_is_dask, parts))
        states.append(_delayed_state(name, parts) if in_dask else _local_state(name, parts))
        lazy = lazy or in_dask
    return list(map(_restored, require("dask", "dask").compute(*states) if lazy else states))
