"""What the designs of one or two samples share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from fairband import _core
from fairband._inputs.arrays import as_curves
from fairband._inputs.grids import check_grid_fits, first_labels, resolve_grid
from fairband._inputs.options import make_plan, plain_plan
from fairband._inputs.streams import as_sample


def prepare_two(
    x: Any, y: Any, grid: Any, axis: int, options: Mapping[str, Any]
) -> tuple[list[Any], _core.Plan, str | None]:
    """`prepare`, with a short way for plain arrays."""
    if type(x) is type(y) is np.ndarray:
        arrays = [as_curves(x, "x", axis), as_curves(y, "y", axis)]
        points = arrays[0].shape[1]
        if points == arrays[1].shape[1] and (plan := plain_plan(points, grid, options)):
            return arrays, plan, None
    return prepare(grid, axis, options, x=x, y=y)


def prepare(
    grid: Any, axis: int, options: Mapping[str, Any], **samples: Any
) -> tuple[list[Any], _core.Plan, str | None]:
    """The samples with curves in rows, their plan, and the grid's name."""
    arrays = [as_sample(data, name, axis) for name, data in samples.items()]
    first, last = arrays[0].shape, arrays[-1].shape
    if first[1] != last[1]:
        raise ValueError(
            f"x has {first[1]} points a curve and y has {last[1]}, but they must share one grid; "
            + ("check axis" if first[0] == last[0] else "bring them to one with from_long")
        )
    points, grid_name = resolve_grid(grid, first[1], axis, **samples)
    check_grid_fits(points, first, "x", axis)
    return arrays, make_plan(points, options, first_labels(samples.values(), axis)), grid_name
