"""Side-by-side timing. Contestants take turns, so a noisy moment hits them all."""

import platform
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np


def race(
    works: Sequence[Callable[[Any], object]], samples: Sequence[Any], rounds: int
) -> list[np.ndarray]:
    """The seconds of every call of each work. Each round, each work runs on all the samples."""
    times: list[list[float]] = [[] for _ in works]
    for work in works:
        work(samples[0])
    for _ in range(rounds):
        for work, taken in zip(works, times, strict=True):
            for sample in samples:
                start = time.perf_counter()
                work(sample)
                taken.append(time.perf_counter() - start)
    return [np.array(taken) for taken in times]


def medians(
    works: Sequence[Callable[[Any], object]], samples: Sequence[Any], rounds: int
) -> list[float]:
    return [float(np.median(taken)) for taken in race(works, samples, rounds)]


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    cpu = f"{len(names)} x {names[0]}" if names else platform.processor()
    return f"{cpu}, {platform.system()}, Python {platform.python_version()}"
