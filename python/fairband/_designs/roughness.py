"""The roughness of a sample, on its own."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from fairband import _core
from fairband._inputs.arrays import Floats, as_curves, as_name
from fairband._inputs.grids import check_grid_fits, resolve_grid

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def estimate_roughness(
    x: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    kind: Literal["central", "adjacent"] = "central",
    axis: int = 0,
) -> Floats:
    """The roughness that `mean_band` uses, per unit of the grid.

    It is the standard deviation of the derivative of the standardised curves.

    Parameters
    ----------
    x : array_like
        The curves, as for `mean_band`.
    grid : array_like, optional
        The increasing points, as for `mean_band`.
    kind : {"central", "adjacent"}
        Differences across each point, or to each neighbour; the second is safer for noisy curves.
    axis : int
        1 if the curves are columns.

    Returns
    -------
    numpy.ndarray
        A value for each grid point.

    Examples
    --------
    >>> import fairband as fb
    >>> fb.estimate_roughness([[1, 2, 3], [2, 4, 6], [4, 8, 12]]).tolist()
    [0.0, 0.0, 0.0]
    """
    curves = as_curves(x, "x", axis)
    points, _ = resolve_grid(grid, curves.shape[1], axis, x=x)
    check_grid_fits(points, curves.shape, "x", axis)
    return _core.estimate_roughness(curves, points, as_name(kind, "kind"))
