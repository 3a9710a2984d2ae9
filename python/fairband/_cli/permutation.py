"""--method permutation for one sample or two: a test in the place of a band."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fairband

from .samples import Sample


def is_wanted(args: Namespace) -> bool:
    return bool(args.method == "permutation")


def refuse(args: Namespace) -> None:
    """For the commands that have nothing but a band to give."""
    if is_wanted(args):
        raise ValueError(
            f"fairband {args.command} cannot honour --method permutation, which gives a test of "
            "means and no band; use --method fair"
        )


def test(
    samples: list[Sample],
    grid: NDArray[np.float64],
    null: float | NDArray[np.float64],
    args: Namespace,
    options: dict[str, Any],
) -> fairband.ExactTest:
    x = samples[0].curves
    y = samples[1].curves if len(samples) > 1 else None
    return fairband.permutation_test(
        x, y, grid, paired=args.paired, null=null, equal_var=args.equal_var, **options
    )
