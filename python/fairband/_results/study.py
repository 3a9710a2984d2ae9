"""The result of `anova`: the tests of all effects, and the bands that follow them up."""

from __future__ import annotations

import itertools
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband import _core
from fairband._extras import require
from fairband._inputs.arrays import Floats, read_only
from fairband._inputs.options import make_plan
from fairband._output import paragraphs
from fairband._output.advice import USABLE, advise_study, warn_of_unusable_bands
from fairband._output.formats import Format, Record, from_json, to_json
from fairband._output.wording import counted, percent

from .band import Band, wrap
from .effect import Effect, EffectRegion, effect_from_record
from .family import Family
from .findings import IntervalTest, Summarized
from .setup import Setup, setup_from_record

if TYPE_CHECKING:
    from collections.abc import Iterator, Mapping

    import pandas as pd
    from matplotlib.figure import Figure

    from fairband._inputs.variables import Factor
    from fairband._output.report import Report

FORMAT = Format("fairband.study", upgrades=[])

_MOST_BANDS = 10_000
_Weights = dict[str, Floats]  # for the levels of the factors that are not averaged over


class Study(Summarized):
    """What `anova` found. Immutable; it prints as the table of its effects.

    `study["group:speed"]` is one `Effect`, with its factors in any order. A covariate goes by its
    name, and the overall mean by "intercept".
    """

    _effects: dict[str, Effect]

    def __init__(self) -> None:
        raise TypeError("make a Study with anova, or with Study.from_json")

    @property
    def effects(self) -> Mapping[str, Effect]:
        """By name, main effects first. The intercept is listed only if there is no other."""
        return MappingProxyType(self._effects)

    @property
    def grid(self) -> Floats:
        return self._plan.grid

    def __getitem__(self, name: str) -> Effect:
        for term, known in self._names.items():
            if sorted(str(name).split(":")) == sorted(known.split(":")):
                return self._effects.get(known) or self._test(term)[0]
        raise KeyError(f"the study has no effect {name!r}, but {list(self._names.values())}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._effects)

    def pairwise(self, factor: str, by: str | None = None, against: Any = None) -> Family:
        """Bands for the differences between a factor's levels, which hold together as a family.

        Each is a Welch, pooled or paired band of marginal means, at alpha over their number.

        Parameters
        ----------
        factor
            Other factors are averaged over, unweighted, and covariates are held at their means.
        by
            Another factor, within each of whose levels to compare.
        against
            A control level. Default: all pairs.

        Returns
        -------
        Family
            Maps `(a, b)` to the `Band` of a - b. The level of `by` follows in the key, and then
            the component, if there are any.
        """
        own = self._factor(factor)
        count = len(own.levels)
        pairs = list(itertools.combinations(range(count), 2))
        if against is not None:
            if against not in own.levels:
                raise ValueError(
                    f"against must be a level of {own.name}, {own.levels!r:.200}; "
                    f"got {against!r:.60}"
                )
            control = own.levels.index(against)
            pairs = [(level, control) for level in range(count) if level != control]
        if by is not None and self._factor(by) is own:
            raise ValueError(f"by must be another factor than {own.name}")
        unit = np.eye(count)
        minus = "minus" if any("-" in str(level) for level in own.levels) else "-"
        wanted = [
            (
                (own.levels[a], own.levels[b], *key),
                f"{own.levels[a]} {minus} {own.levels[b]}" + (f" at {label}" if label else ""),
                {own.name: unit[a] - unit[b]} | weights,
            )
            for key, label, weights in self._conditions([] if by is None else [by])
            for a, b in pairs
        ]
        level, size = self._confidence_level, len(wanted) * len(self._setup.curves)
        title = f"Differences by {own.name}: {counted(size, 'band')}, {percent(level)} as a family"
        return self._family(title, wanted, 1 - (1 - level) / size, compares=True)

    def means(self, *factors: str) -> Family:
        """The band of each level's marginal mean, or of each combination of several factors.

        Each holds at the study's level on its own. For curves with components, the key ends in
        the component.

        Parameters
        ----------
        *factors : str
            Their names; none for the overall mean.

        Returns
        -------
        Family
            Maps levels to their bands.
        """
        title = f"Means by {', '.join(map(str, factors))}" if factors else "The mean"
        level = self._confidence_level
        return self._family(f"{title}: {percent(level)} each", self._conditions(factors), level)

    def slope(self, covariate: str, component: Any = None) -> Band:
        """The band of a covariate's slope.

        Parameters
        ----------
        covariate : str
            Its name.
        component : optional
            Which one, if the curves have several.

        Returns
        -------
        Band
            Its limits, and methods to test, describe and plot it.
        """
        setup = self._setup
        if str(covariate) not in setup.variables.covariates:
            raise ValueError(
                f"{covariate!r} is not among the covariates, {list(setup.variables.covariates)}"
            )
        components = setup.components or [None]
        if component not in components and not (component is None and len(components) == 1):
            raise ValueError(f"component must be one of {components}, got {component!r:.60}")
        place = 0 if component is None else components.index(component)
        band = self._band({str(covariate): np.ones(1)}, place, self._plan, setup.equal_var)
        self._advise([band])
        return band

    def slopes(self) -> Family:
        """The bands of all slopes by covariate, and by component. Each holds on its own.

        Returns
        -------
        Family
            Maps levels to their bands.
        """
        names = self._setup.variables.covariates
        if not names:
            raise ValueError("the study has no covariates, so no slopes")
        wanted: list[Any] = [((it,), f"slope of {it}", {it: np.ones(1)}) for it in names]
        level = self._confidence_level
        return self._family(f"Slopes: {percent(level)} each", wanted, level)

    def describe(self) -> str:
        """A paragraph for a paper, as that of an `Effect`, for all effects together.

        Returns
        -------
        str
            Plain text, on one line.
        """
        return paragraphs.of_effects([it._record() for it in self._effects.values()])

    def to_frame(self) -> pd.DataFrame:
        """The table of effects, with the largest F of each. Needs the `tables` extra.

        Returns
        -------
        pandas.DataFrame
            A new table.
        """
        columns = ["effect", "df1", "df2", "statistic", "pvalue", "reject", "regions"]
        rows = [
            (
                name,
                *it.df,
                np.nanmax(it.statistic),
                it.pvalue,
                it.reject,
                [(part.start, part.stop) for part in it.regions],
            )
            for name, it in self._effects.items()
        ]
        frame: pd.DataFrame = require("pandas", "tables").DataFrame(rows, columns=columns)
        return frame

    def plot(self, *, figure: Figure | None = None) -> Figure:
        """Draw the means by condition, and each effect against its threshold. Needs `plot`.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure or subfigure. Default: a new one.

        Returns
        -------
        matplotlib.figure.Figure
            The one that was drawn on.
        """
        from fairband._output.study_figures import plot_study

        setup = self._setup
        factors = setup.variables.factors
        conditions = self._conditions(list(factors))
        means = {
            "means" + ("" if name is None else f", {name}"): {
                # Pooled, since only the estimate is drawn, and that a cell of any size has.
                label or "mean": _supported(self._band(weights, place, self._plan, True))
                for _, label, weights in conditions
            }
            for place, name in enumerate(setup.components or [None])
        }
        colours = len([*factors.values()][-1].levels) if factors else 1
        return plot_study(means, colours, [it._record() for it in self._effects.values()], figure)

    def to_json(self) -> str:
        """The results, and the curves behind them, as strict JSON with a format version.

        Returns
        -------
        str
            What `from_json` reads back.
        """
        return to_json(self.__getstate__())

    @staticmethod
    def from_json(text: str | bytes) -> Study:
        """Read what `to_json` wrote.

        Parameters
        ----------
        text : str or bytes
            The JSON itself.

        Returns
        -------
        Study
            The stored one.
        """
        study = object.__new__(Study)
        study.__setstate__(from_json(text))
        return study

    def __getstate__(self) -> Record:
        effects = [effect._record() for effect in self._effects.values()]
        return FORMAT.stamped({"effects": effects} | self._setup.record())

    def __setstate__(self, stored: Any) -> None:
        with FORMAT.reading(stored) as record:
            self._start(setup_from_record(record))
            self._effects = {it["name"]: effect_from_record(it) for it in record["effects"]}

    def _start(self, setup: Setup) -> None:
        self._setup = setup
        self._plan = make_plan(setup.grid, setup.options)
        for name, value in setup.options.items():  # now checked, and soon stored
            setup.options[name] = (
                value if isinstance(value, int | float | str) else np.asarray(value).tolist()
            )
        self._confidence_level = float(setup.options.get("confidence_level") or 0.95)
        self._experiment = _core.Experiment(setup.curves, setup.variables.for_core())
        names = setup.variables.names
        self._names = {
            term: ":".join(name for bit, name in enumerate(names) if term >> bit & 1) or "intercept"
            for term in self._experiment.describe()[0]
        }
        if len({*self._names.values()}) < len(self._names):
            raise ValueError("a column has the name of an interaction; rename it without the ':'")

    def _test(self, term: int) -> tuple[Effect, Record]:
        """The effect, and what its warnings need."""
        setup, plan = self._setup, self._plan
        fields = self._experiment.test(term, plan, setup.equal_var, setup.sphericity)
        flaws = {name: fields.pop(name) for name in ("status", "small_cell")}
        subject = setup.variables.subject
        for name in ("statistic", "critical", "pvalues", "local_df", "roughness"):
            read_only(fields[name])
        fields["regions"] = tuple(EffectRegion(*row) for row in fields["regions"])
        fields["intervals"] = tuple(IntervalTest(*row) for row in fields["intervals"])
        fields["left_out"] = (
            tuple(subject.levels[at] for at in fields["left_out"]) if subject else ()
        )
        effect = Effect(
            name=self._names[term],
            grid=plan.grid,
            grid_name=setup.grid_name,
            usable=read_only(flaws["status"] == USABLE),
            knots=plan.knots,
            shares=plan.shares,
            method=setup.options.get("method") or "fair",
            confidence_level=self._confidence_level,
            design=paragraphs.design_text(
                setup.variables, setup.curves.shape, setup.equal_var, setup.sphericity
            ),
            **fields,
        )
        return effect, flaws | {"name": effect.name, "left_out": effect.left_out}

    def _factor(self, name: object) -> Factor:
        factors = self._setup.variables.factors
        if str(name) not in factors:
            raise ValueError(f"{name!r} is not among the study's factors, {list(factors)}")
        return factors[str(name)]

    def _conditions(self, names: Any) -> list[tuple[tuple[Any, ...], str, _Weights]]:
        """The key, label and weights of each combination of some factors' levels."""
        factors = [self._factor(name) for name in names]
        if len({factor.name for factor in factors}) < len(factors):
            raise ValueError(f"name each factor once, got {list(names)}")
        conditions = []
        for places in itertools.product(*(range(len(factor.levels)) for factor in factors)):
            chosen = list(zip(factors, places, strict=True))
            key = tuple(factor.levels[at] for factor, at in chosen)
            label = ", ".join(f"{factor.name}={factor.levels[at]}" for factor, at in chosen)
            conditions.append(
                (key, label, {it.name: np.eye(len(it.levels))[at] for it, at in chosen})
            )
        return conditions

    def _band(self, weights: _Weights, component: int, plan: Any, pooled: bool) -> Band:
        each = [weights.get(name, ()) for name in self._setup.variables.names]
        return wrap(
            self._experiment.band(each, component, plan, pooled), None, self._setup.grid_name
        )

    def _family(
        self,
        title: str,
        wanted: list[tuple[tuple[Any, ...], str, _Weights]],
        level: float,
        compares: bool = False,
    ) -> Family:
        setup = self._setup
        if len(wanted) * len(setup.curves) > _MOST_BANDS:
            raise ValueError(
                f"that is past the limit of {_MOST_BANDS:,} bands; pass against=, or leave by= out"
            )
        plan = make_plan(setup.grid, setup.options | {"confidence_level": level})
        bands, labels = {}, []
        for (key, label, weights), (place, name) in itertools.product(
            wanted, enumerate(setup.components or [None])
        ):
            whole = (*key, name) if setup.components else key
            labels.append(
                ", ".join(filter(None, [label, "" if name is None else str(name)])) or "mean"
            )
            try:
                bands[whole[0] if len(whole) == 1 else whole] = self._band(
                    weights, place, plan, setup.equal_var
                )
            except ValueError as error:
                raise ValueError(f"{labels[-1]}: {error}") from None
        self._advise(list(bands.values()))
        return Family(title, bands, labels, compares)

    def _advise(self, bands: list[Band]) -> None:
        """Warn only of points that the study itself has not warned of."""
        known = np.logical_and.reduce([effect.usable for effect in self._effects.values()])
        warn_of_unusable_bands(
            self.grid, known & ~np.logical_and.reduce([it.usable for it in bands])
        )

    def _report(self) -> Report:
        from fairband._output.study_summaries import study_report

        setup = self._setup
        return study_report(
            [effect._record() for effect in self._effects.values()],
            setup.variables,
            setup.curves.shape,
            setup.equal_var,
            setup.sphericity,
        )


def _supported(band: Band) -> Floats:
    """The estimate, but NaN where it rests on too few subjects."""
    return np.where(np.isnan(band.stderr), np.nan, band.estimate)


def new_study(setup: Setup, given: Any) -> Study:
    """Test every effect, and warn once of each flaw. The labels of `given` name a curve."""
    study = object.__new__(Study)
    study._start(setup)
    terms = list(study._names)
    tests = [study._test(term) for term in terms[1:] or terms]
    study._effects = {effect.name: effect for effect, _ in tests}
    advise_study(
        study.grid, *study._experiment.describe()[1:], given, [flaws for _, flaws in tests]
    )
    return study
