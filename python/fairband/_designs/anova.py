"""Whole experiments: groups, repeated measures, covariates, and curves with several components."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, Unpack

import numpy as np

from fairband._inputs.arrays import as_array, as_flag
from fairband._inputs.grids import check_grid_fits, curve_labels, resolve_grid
from fairband._inputs.options import Options
from fairband._inputs.variables import variables_of
from fairband._results.setup import Setup
from fairband._results.study import Study, new_study

if TYPE_CHECKING:
    from collections.abc import Hashable, Sequence

    from numpy.typing import ArrayLike


def anova(
    y: ArrayLike,
    table: Any,
    grid: ArrayLike | None = None,
    *,
    between: Hashable | Sequence[Hashable] = (),
    within: Hashable | Sequence[Hashable] = (),
    subject: Hashable | None = None,
    covariates: Hashable | Sequence[Hashable] = (),
    components: Sequence[Hashable] | None = None,
    equal_var: bool = False,
    sphericity: bool | Literal["adjust"] = False,
    center: Literal["overall", "subject"] = "overall",
    slopes: Literal["common", "separate"] = "common",
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Study:
    """Test every effect of an experiment on curves, each with a fair threshold.

    Each subject is first reduced to the mean of each of its conditions, and to its own slopes.
    Then type III contrasts between subjects are tested. Groups and numbers of trials may be
    unequal, and cells may be missing.

    Parameters
    ----------
    y
        The curves, (rows, m), or (rows, m, components). NaN marks a missing cell.
    table
        A DataFrame or a dict of columns, with a row for each curve. Labels may be text, numbers or
        categoricals. Categoricals keep their order, and other levels are sorted.
    grid
        As for `mean_band`.
    between, within
        The columns of the factors that differ between subjects, and that vary within them.
    subject
        The column that says whose curve each one is. Without it, each curve is a subject.
    covariates
        Columns of numbers. One that varies within subjects gets a slope for each subject.
    components
        Their names. Default: 0, 1, 2 and so on.
    equal_var
        Whether to pool the covariances of the groups. By default each keeps its own.
    sphericity
        "adjust" gives effects of within factors the classical F with Box's degrees of freedom,
        which has far more power for many levels within few subjects. True gives that F without
        them; it is valid only if all differences between conditions vary alike in all groups.
    center
        What a covariate that varies between trials is measured from. "subject" takes each
        subject's own mean, and adds that as a covariate of the subjects, named as in "mean speed".
        Use it where the trials of a subject differ less than the subjects do.
    slopes
        "separate" gives each group its own slope of a covariate, which adds effects such as
        "group:age". For a covariate of the trials, each condition gets its own.
    progress
        Whether long permutation tests show a bar. Default: in a terminal or a notebook.
    **options
        As for `mean_band`, but no `alternative`, `dist` or `skew=True`. `method` is one that rests
        on a law, or "permutation", with the options of `permutation_test`.

    Returns
    -------
    Study
        The test of every effect, and the bands that follow them up.

    Notes
    -----
    Subjects must be independent and their curves close to Gaussian. Each effect holds its level
    over the whole grid; as in any ANOVA table, the effects are not adjusted for each other.

    Examples
    --------
    >>> import fairband as fb
    >>> y = fb.simulate.sample(24, rng=1)
    >>> y[16:] += 3
    >>> study = fb.anova(y, {"dose": [0] * 8 + [1] * 8 + [2] * 8}, between="dose")
    >>> study["dose"].reject
    True
    >>> [pair for pair, band in study.pairwise("dose").items() if not band.contains(0)]
    [(0, 2), (1, 2)]
    """
    array = as_array(y, "y")
    if array.ndim not in (2, 3) or 0 in array.shape:
        raise ValueError(
            f"y must be (curves, points) or (curves, points, components), but has the shape "
            f"{array.shape}"
        )
    flat: Any = y
    if array.ndim == 3 and hasattr(y, "coords"):
        flat = flat[:, :, 0]  # for the labels of its curves and points
    points, grid_name = resolve_grid(grid, array.shape[1], y=flat)
    check_grid_fits(points, array.shape, "y", None)
    setup = Setup(
        np.atleast_3d(array).transpose(2, 0, 1).copy(),
        _component_names(components, y, array.shape),
        variables_of(table, between, within, subject, covariates, curve_labels(flat)),
        points.copy(),
        grid_name,
        as_flag(equal_var, "equal_var"),
        sphericity if isinstance(sphericity, str) else as_flag(sphericity, "sphericity"),
        dict(options),
        str(center),
        str(slopes),
    )
    return new_study(setup, flat, progress)


def _component_names(given: Any, y: Any, shape: tuple[int, ...]) -> list[Any] | None:
    if len(shape) == 2:
        if given is not None:
            raise ValueError("components names the last axis of y, which must then be 3-D")
        return None
    if given is None and hasattr(y, "coords"):
        given = y[y.dims[2]].values.tolist()
    names = list(range(shape[2]) if given is None else given)
    if len(names) != shape[2] or len(set(names)) < len(names):
        raise ValueError(f"components needs {shape[2]} different names, got {names!r:.100}")
    return names
