"""From the arguments of `power` and `sample_size` to the core's Scenario."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from fairband import _spelling
from fairband._designs.difference import pools
from fairband._inputs.arrays import as_flag, as_name, as_number, as_vector
from fairband._inputs.grids import as_curve_on, match_points, point_labels
from fairband._inputs.options import Options, assumptions_of, make_plan, seed_from, thread_count
from fairband._output.progress import progress_bar

from .cell_means import Cells, cells_of
from .variation import Variation, of_covariance, of_pilot, of_smoothness, several

if TYPE_CHECKING:
    from collections.abc import Hashable, Iterator, Sequence

    from numpy.typing import ArrayLike

_DESIGNS = ("mean", "paired", "difference", "anova")
_DEFAULT_POINTS = 101
_ANOVA_ONLY = ("between", "within", "term", "correlation", "sphericity")
# A result has fields of its own for these, so its `settings` leave them out.
_TOLD_ELSEWHERE = ("between", "within", "term", "confidence_level", "alternative", "method")


class PlanningOptions(Options, total=False):
    """`power` documents them."""

    grid: ArrayLike | None
    fwhm: float | None
    stretch: tuple[float, float] | None
    detect_in: tuple[float, float] | None
    equal_var: bool | None
    between: Hashable | Sequence[Hashable]
    within: Hashable | Sequence[Hashable]
    term: str | None
    correlation: float | None
    sphericity: bool | Literal["adjust"]
    residuals: Literal["gaussian", "resampled"] | None
    axis: int
    progress: bool | None


class Scenario:
    """Each step takes its own keywords out of `options`, which leaves those of the band."""

    def __init__(
        self, effect: Any, like: Any, covariance: Any, design: str, options: dict[str, Any]
    ) -> None:
        self._design = "difference" if as_name(design, "design") == "two-sample" else design
        if self._design not in _DESIGNS:
            raise ValueError(f"design must be one of {_DESIGNS}, got {design!r:.60}")
        self._shows_progress = _optional(as_flag, options.pop("progress", None), "progress")
        of_anova = self._anova_options(options)
        equal_var = self._equal_var(options)
        sphericity = False if of_anova["sphericity"] is None else of_anova["sphericity"]
        cells = Cells([effect], [], [])
        if self._design == "anova":
            cells = cells_of(effect, of_anova["between"], of_anova["within"])
        self._groups = 2 if self._design == "difference" else cells.groups

        if of_anova["correlation"] is not None and options.get("residuals") is None:
            options["residuals"] = "gaussian"  # Mixing a subject's conditions takes such curves.
        variations = self._variations(like, covariance, max(map(np.size, cells.means)), options)
        grid, self.grid_name = variations[0].grid, variations[0].grid_name

        self._fields = {
            "design": self._design,
            "effect": np.array([as_curve_on(mean, "effect", grid) for mean in cells.means]),
            "variations": [variation.fields for variation in variations],
            "stretch": _span(options.pop("stretch", None), "stretch"),
            "detect_in": _span(options.pop("detect_in", None), "detect_in"),
            "assumptions": assumptions_of(pools(equal_var, options), sphericity),
            "between": cells.between,
            "within": cells.within,
            "term": "" if of_anova["term"] is None else of_anova["term"],
            "correlation": _optional(as_number, of_anova["correlation"], "correlation"),
            "workers": thread_count(options.pop("workers", -1)),
            "seed": seed_from(options.pop("rng", None)),
            # A method that resamples gets a seed for each batch. Each passes through NumPy's
            # generator, as a band's `rng` does, so that a seeded power stays what it always was.
            "scramble_seed": seed_from,
        }
        self.plan = make_plan(grid, options)
        self._fields["settings"] = _settings({"equal_var": equal_var} | of_anova | options)

    @contextlib.contextmanager
    def running(self) -> Iterator[dict[str, Any]]:
        """The fields for the core, with a progress bar while it simulates."""
        with progress_bar(self._shows_progress) as draw:

            def progress(size: int, done: float) -> None:
                draw(f"simulating n = {size}", done)

            yield self._fields | {"progress": progress}

    def _anova_options(self, options: dict[str, Any]) -> dict[str, Any]:
        own = {name: options.pop(name, None) for name in _ANOVA_ONLY}
        for name, value in own.items():
            if value is not None and self._design != "anova":
                raise ValueError(f"{name} is for design='anova'; leave it out")
        return own

    def _equal_var(self, options: dict[str, Any]) -> Any:
        equal_var = options.pop("equal_var", None)
        if equal_var is not None and self._design in ("mean", "paired"):
            spelling = _spelling.current()
            raise ValueError(
                f"{spelling.option('equal_var')} is for groups; leave it out, or give "
                f"{spelling.setting('design', 'difference')}"
            )
        return equal_var

    def _variations(
        self, like: Any, covariance: Any, points: int, options: dict[str, Any]
    ) -> list[Variation]:
        """One for all groups, or one for each. `points` is the length of the effect."""
        grid, axis = options.pop("grid", None), options.pop("axis", 0)
        residuals = _optional(as_name, options.pop("residuals", None), "residuals")
        fwhm = options.pop("fwhm", None)
        if sum(source is not None for source in (like, covariance, fwhm)) != 1:
            raise ValueError(
                "say how curves vary with one of like (pilot curves), covariance, and fwhm (their "
                "smoothness, if the effect is Cohen's d)"
            )
        points = points if points > 1 else _DEFAULT_POINTS
        if like is not None:
            # The skew of one group says little about that of a difference, so it is not sought.
            skew = options.get("skew") if self._groups == 1 else False
            found = self._of_pilots(several(like), grid, axis, residuals, skew)
        elif residuals not in (None, "gaussian"):
            source = "a covariance" if fwhm is None else "a smoothness"
            raise ValueError(f"{source} gives Gaussian curves only; to resample, give like")
        elif fwhm is not None:
            found = [of_smoothness(fwhm, grid, points)]
        else:
            sources = self._one_or_each(several(covariance), "covariance")
            found = [of_covariance(source, grid, points) for source in sources]
        if not all(np.array_equal(variation.grid, found[0].grid) for variation in found):
            raise ValueError("the groups are on different grids; bring them to one")
        return found

    def _of_pilots(
        self, pilots: list[Any], grid: Any, axis: int, residuals: str | None, skew: bool | None
    ) -> list[Variation]:
        partner = pilots.pop() if self._design == "paired" and len(pilots) == 2 else None
        found = []
        for pilot in self._one_or_each(pilots, "like"):
            found.append(of_pilot(pilot, partner, grid, axis, residuals, skew))
            match_points("like", point_labels(pilot, axis), None, point_labels(pilots[0], axis))
        return found

    def _one_or_each(self, sources: list[Any], name: str) -> list[Any]:
        if len(sources) not in (1, self._groups):
            raise ValueError(
                f"{name} has {len(sources)} parts, but design={self._design!r} has {self._groups} "
                "here; give one, or one for each group"
            )
        return sources


def _optional(convert: Any, value: Any, name: str) -> Any:
    return None if value is None else convert(value, name)


def _span(ends: Any, name: str) -> dict[str, float] | None:
    if ends is None:
        return None
    given = as_vector(ends, name).tolist()
    if len(given) != 2:
        raise ValueError(f"{name} must be a start and a stop on the grid; got {given!r:.60}")
    return {"start": given[0], "stop": given[1]}


def _settings(given: dict[str, Any]) -> str:
    """As in "intervals=2, skew=True"."""
    return ", ".join(
        f"{name}={np.asarray(value).tolist()!r:.100}"
        for name, value in given.items()
        if value is not None and name not in _TOLD_ELSEWHERE
    )
