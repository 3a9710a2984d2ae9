"""Time `fairband.read_curves` beside `pandas.read_csv` on CSV files of several kinds.

    python bench/reading.py [--megabytes 100]

Times are CPU seconds, the best of three. pandas only parses; `read_curves` also finds the layout
and, for long form, builds the curves. The last column is the time for the whole file over four
times that for a quarter of it, which is 1 if reading takes linear time.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import fairband as fb

POINTS = 101


def wide(curves: np.ndarray, first: int) -> pd.DataFrame:
    frame = pd.DataFrame(curves, columns=[f"t{point}" for point in range(POINTS)])
    frame.insert(0, "id", [f"s{first + row}" for row in range(len(curves))])
    return frame


def fragments(curves: np.ndarray, first: int) -> pd.DataFrame:
    return wide(np.where(curves > 15, np.nan, curves), first)


def long(curves: np.ndarray, first: int) -> pd.DataFrame:
    ids = np.repeat([f"s{first + row}" for row in range(len(curves))], POINTS)
    times = np.tile(np.arange(POINTS), len(curves))
    return pd.DataFrame({"id": ids, "time": times, "value": curves.ravel()})


EUROPEAN = {"sep": ";", "decimal": ","}
# The frame, and the options with which pandas writes it and reads it.
KINDS = {
    "rows, 4 decimals": (wide, {"float_format": "%.4f"}, {}),
    "rows, 17 digits": (wide, {}, {}),
    "rows, exponents": (wide, {"float_format": "%.18e"}, {}),
    "semicolons, NA, CRLF": (
        fragments,
        {"float_format": "%.4f", "na_rep": "NA", "lineterminator": "\r\n", **EUROPEAN},
        EUROPEAN,
    ),
    "long form": (long, {"float_format": "%.6f"}, {}),
}


def write(path: Path, size: float, build: Callable[..., pd.DataFrame], options: dict) -> None:
    rng, first = np.random.default_rng(0), 0
    with path.open("w", newline="") as stream:
        while stream.tell() < size:
            curves = rng.normal(size=(200, POINTS)).cumsum(axis=1) + 10
            build(curves, first).to_csv(stream, index=False, header=not first, **options)
            first += len(curves)


def seconds(call: Callable[[], object]) -> float:
    def once() -> float:
        start = time.process_time()
        call()
        return time.process_time() - start

    return min(once() for _ in range(3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--megabytes", type=float, default=100)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    arguments = parser.parse_args()
    size = arguments.megabytes * 1e6
    print(f"pandas {pd.__version__}, NumPy {np.__version__}")
    print(f"{'file':22}{'MB':>6}{'fairband':>10}{'pandas':>8}{'ratio':>7}{'growth':>8}")
    with tempfile.TemporaryDirectory() as folder:
        whole, quarter = Path(folder, "whole.csv"), Path(folder, "quarter.csv")
        for name in arguments.kinds:
            build, writing, reading = KINDS[name]
            write(whole, size, build, writing)
            write(quarter, size / 4, build, writing)
            megabytes = whole.stat().st_size / 1e6
            ours = seconds(partial(fb.read_curves, whole))
            theirs = seconds(partial(pd.read_csv, whole, **reading))
            share = quarter.stat().st_size / whole.stat().st_size
            growth = ours * share / seconds(partial(fb.read_curves, quarter))
            print(
                f"{name:22}{megabytes:6.0f}{ours:10.2f}{theirs:8.2f}"
                f"{ours / theirs:7.2f}{growth:8.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
