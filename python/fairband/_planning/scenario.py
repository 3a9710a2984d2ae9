"""A planned study with every argument checked, which can then be simulated at any size."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from fairband import _core
from fairband._designs.difference import pools
from fairband._designs.plan import thread_count
from fairband._inputs.arrays import as_flag, as_name, as_vector, read_only
from fairband._inputs.grids import as_curve_on, match_points, point_labels
from fairband._inputs.options import Options, has_ability, make_plan, seed_from

from .cell_means import cells_of
from .power_results import IntervalPower, Power
from .rates import closed_spans, rate_and_error
from .variation import Variation, in_conditions, of_covariance, of_pilot, several

if TYPE_CHECKING:
    from collections.abc import Callable, Hashable, Sequence

    from numpy.typing import ArrayLike

_DESIGNS = ("mean", "paired", "difference", "anova")
_MOST_VALUES = 10**8  # in one sample
_TOLD_ELSEWHERE = ("between", "within", "term", "confidence_level", "alternative", "method")
_ANOVA_ONLY = ("between", "within", "term", "correlation", "sphericity")


class PlanningOptions(Options, total=False):
    """`power` documents them."""

    grid: ArrayLike | None
    stretch: tuple[float, float] | None
    detect_in: tuple[float, float] | None
    equal_var: bool | None
    between: Hashable | Sequence[Hashable]
    within: Hashable | Sequence[Hashable]
    term: str | None
    correlation: float | None
    sphericity: bool
    residuals: Literal["gaussian", "resampled"] | None
    axis: int
    workers: int
    progress: bool | None


class NoResultError(ValueError):
    """No sample of this size can be analysed."""


class Scenario:
    def __init__(
        self, effect: Any, like: Any, covariance: Any, design: str, options: dict[str, Any]
    ) -> None:
        """Takes its own keywords out of `options`, which leaves those of the band."""
        self.design = "difference" if as_name(design, "design") == "two-sample" else design
        if self.design not in _DESIGNS:
            raise ValueError(f"design must be one of {_DESIGNS}, got {design!r:.60}")
        own = {name: options.pop(name, None) for name in _ANOVA_ONLY}
        if design != "anova" and (given := [name for name in own if own[name] is not None]):
            raise ValueError(f"{given[0]} is for design='anova'; leave it out")
        self._cells = None
        means, conditions = [effect, 0.0][: 1 + (self.design == "difference")], 1
        if design == "anova":
            self._cells = cells_of(effect, own["between"], own["within"], own["term"])
            means, conditions = self._cells.means, self._cells.conditions
        self.groups = len(means) // conditions
        self._spherical = own["sphericity"] is not None and as_flag(own["sphericity"], "sphericity")
        equal_var = options.pop("equal_var", None)
        if equal_var is not None and self.design in ("mean", "paired"):
            raise ValueError("equal_var is for groups; leave it out, or give design='difference'")
        self._pooled = pools(equal_var, options)  # type: ignore[arg-type]

        if own["correlation"] is not None:  # Mixing a subject's conditions takes Gaussian curves.
            if options.get("residuals") == "resampled":
                raise ValueError("correlation cannot go with residuals='resampled'; leave one out")
            options["residuals"] = None if like is None else "gaussian"
        found = self._variations(like, covariance, max(map(np.size, means)), options)
        self._variation = [in_conditions(it, conditions, own["correlation"]) for it in found]
        self.grid = found[0].grid
        self._pilots = tuple({id(it): it.pilot for it in found if it.pilot}.values())
        curves = np.array([as_curve_on(mean, "effect", self.grid) for mean in means])
        if not np.isfinite(curves).all():
            raise ValueError("effect must be finite at every point; put 0 where there is none")
        stretch, self._detect_in = (options.pop(name, None) for name in ("stretch", "detect_in"))
        inside, self._sought = (
            self._span(stretch, "stretch"),
            self._span(self._detect_in, "detect_in"),
        )
        self._means = np.zeros_like(curves)
        self._means[:, inside] = curves[:, inside]

        self._workers = thread_count(options.pop("workers", -1))
        self._seed = seed_from(options.pop("rng", None))
        self._options = options
        named = {"equal_var": equal_var} | own | options
        self._settings = ", ".join(
            f"{name}={np.asarray(value).tolist()!r:.100}"
            for name, value in named.items()
            if value is not None and name not in _TOLD_ELSEWHERE
        )
        self._draws = has_ability(options.get("method"), "draws")
        self._plan = make_plan(self.grid, options)

    def _variations(
        self, like: Any, covariance: Any, points: int, options: dict[str, Any]
    ) -> list[Variation]:
        grid, axis = options.pop("grid", None), options.pop("axis", 0)
        residuals = options.pop("residuals", None)
        if (like is None) == (covariance is None):
            raise ValueError("say how curves vary with one of like (pilot curves) and covariance")
        if like is None and residuals not in (None, "gaussian"):
            raise ValueError("a covariance gives Gaussian curves only; to resample, give like")
        sources, partner = several(covariance if like is None else like), None
        if self.design == "paired" and like is not None and len(sources) == 2:
            partner = sources.pop()
        if len(sources) not in (1, self.groups):
            raise ValueError(
                f"{'covariance' if like is None else 'like'} has {len(sources)} parts, but "
                f"design={self.design!r} has {self.groups} here; give one, or one for each group"
            )
        skew = options.get("skew") if self.groups == 1 else False
        found: list[Variation] = []
        for source in sources:
            if like is None:
                found.append(of_covariance(source, grid, points if points > 1 else 101))
            else:
                found.append(of_pilot(source, partner, grid, axis, residuals, skew))
                match_points(
                    "like", point_labels(source, axis), None, point_labels(sources[0], axis)
                )
            if not np.array_equal(found[-1].grid, found[0].grid):
                raise ValueError("the groups are on different grids; bring them to one")
        return found * (self.groups // len(found))

    def _span(self, ends: Any, name: str) -> slice:
        if ends is None:
            return slice(None)
        knots = as_vector(ends, name)
        span = closed_spans(self.grid, knots)[0] if knots.size == 2 else slice(0)
        is_far = not (np.abs(knots - self.grid.mean()) <= 2 * np.ptp(self.grid)).all()
        if is_far or not self.grid[span].size:  # as when the grid was forgotten
            raise ValueError(
                f"{name} must be a start and a stop on the grid, which runs from "
                f"{self.grid[0]:g} to {self.grid[-1]:g}; got {knots.tolist()!r:.60}"
            )
        return span

    @property
    def default_samples(self) -> int:
        return 400 if self._draws else 2000

    def has_effect(self) -> bool:
        """Whether there is one where it is sought, on a side that is tested."""
        means = self._means[:, self._sought]
        effect = self._cells.of_term(means) if self._cells else means[0]
        sides = {"greater": effect > 0, "less": effect < 0}
        return bool(sides.get(self._options.get("alternative") or "", effect != 0).any())

    def power(
        self, sizes: tuple[int, ...], total: int, progress: Callable[[str, float], None]
    ) -> Power:
        if sum(sizes) * self._means.size // self.groups > _MOST_VALUES:
            raise ValueError(
                f"a sample of {sum(sizes)} subjects is past the limit of {_MOST_VALUES:,} values; "
                "thin the grid"
            )
        means = self._means.reshape(self.groups, -1)
        groups = [
            (size, mean, it.rows, it.kind == "resampled", it.holes)
            for size, mean, it in zip(sizes, means, self._variation, strict=True)
        ]
        effect = self._cells and (*self._cells.for_core(sizes), self._spherical)
        plan = self._plan
        spans = [self._sought, *closed_spans(self.grid, plan.knots)]
        counts, at_points = np.zeros(len(spans), np.int64), np.zeros(self.grid.size, np.int64)
        failures, failure = 0, ""
        batch = max(min(total // 20, 10**7 // self.grid.size), 1)
        for done in range(0, total, batch):
            progress(f"simulating n = {sizes[0]}", done / total)
            if self._draws:  # A plan repeats its draws, so none serves more than one batch.
                plan = make_plan(self.grid, self._options | {"rng": self._seed + done})
            run = (self._seed, done, min(batch, total - done), self._workers)
            try:
                rejected, failed, why = _core.simulate(plan, groups, run, self._pooled, effect)
            except ValueError as error:  # Options that fail do so in the first sample.
                raise ValueError(str(error).removeprefix("sample 0: ")) from None
            counts += [rejected[:, span].any(axis=1).sum() for span in spans]
            at_points += rejected.sum(axis=0, dtype=np.int64)
            failures, failure = failures + failed, failure or why
        if failures == total:
            raise NoResultError(f"no sample of n = {sizes[0]} can be analysed: {failure}")
        overall, *local = (rate_and_error(int(count), total) for count in counts)
        pointwise = np.array([rate_and_error(int(count), total) for count in at_points]).T
        knots, first = plan.knots.tolist(), self._variation[0]
        return Power(
            *overall,
            read_only(pointwise[0]),
            read_only(pointwise[1]),
            tuple(IntervalPower(knots[j], knots[j + 1], *it) for j, it in enumerate(local)),
            sizes,
            self.design,
            self._cells.term if self._cells else None,
            plan.grid,
            first.grid_name,
            read_only(self._means if self._cells else self._means[0]),
            None if self._detect_in is None else (*map(float, self._detect_in),),
            float(self._options.get("confidence_level") or 0.95),
            self._options.get("alternative") or "two-sided",
            self._options.get("method") or "fair",
            self._settings,
            total,
            " and ".join(sorted({it.kind for it in self._variation})),
            self._pilots,
            failures,
            failure,
        )
