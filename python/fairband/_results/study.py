"""The result of `anova`: the tests of all effects, and the bands that follow them up."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, Unpack

import numpy as np

from fairband import _core
from fairband._extras import require
from fairband._inputs.arrays import Floats
from fairband._inputs.comparisons import comparisons_of
from fairband._inputs.options import ExactOptions, exact_options, make_plan, seed_from
from fairband._output.formats import Format, Record, from_json, to_json
from fairband._output.progress import progress_of
from fairband._output.text import Naming, Summarized, naming_curves
from fairband._warning import warn_all

from .band import Band, wrap
from .effect import Effect, core_fields, new_effect, with_later_fields
from .exact_test import ExactTest, exact_test_of
from .family import Family
from .pairwise_tests import PairwiseTests
from .setup import Setup, setup_from_record

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Mapping, Sequence

    import pandas as pd
    from matplotlib.figure import Figure


def _with_later_fields(record: Record) -> Record:
    """The effects get an empty eta squared, which the core fills in from the study's curves."""
    effects = [*map(with_later_fields, record["effects"])]
    return record | {"effects": effects, "center": "overall", "slopes": "common"}


FORMAT = Format("fairband.study", upgrades=[_with_later_fields])


class Study(Summarized):
    """What `anova` found. Immutable; it prints as the table of its effects.

    `study["group:speed"]` is one `Effect`, with its factors in any order. A covariate goes by its
    name, and the overall mean by "intercept".
    """

    _effects: dict[str, Effect]
    _shows_progress: bool | None = None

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
        known = self._study.find(name)
        if known is None:
            raise KeyError(f"the study has no effect {name!r}, but {list(self._study.names())}")
        return self._effects.get(known) or self._effect(self._study.test(known))

    def __iter__(self) -> Iterator[str]:
        return iter(self._effects)

    def pairwise(
        self,
        factor: str,
        by: str | None = None,
        against: Any = None,
        *,
        pairs: Literal["all", "consecutive"] | Iterable[Sequence[Any]] = "all",
    ) -> Any:
        """Bands for the differences between a factor's levels, which hold together as a family.

        Each is a Welch, pooled or paired band of marginal means, at alpha over their number. A
        study by `method="permutation"` gives permutation tests instead. A comparison that too few
        subjects support is left out, with a warning.

        Parameters
        ----------
        factor
            Other factors are averaged over, unweighted, and covariates are held at their means.
            An interaction, such as "sex:limb", gives differences of differences. One with a
            covariate, such as "group:age", gives the differences between slopes.
        by
            Another factor, within each of whose levels to compare.
        against
            A control level, to subtract from each of the others.
        pairs
            "consecutive" takes each level minus the one before it. A list such as `[(2, 0), (3,
            2)]` takes those pairs. In an interaction, a list or `against` has levels of the
            factor that is named last.

        Returns
        -------
        Family or PairwiseTests
            Maps `(a, b)` to the `Band`, or the `ExactTest`, of a - b. In an interaction,
            `(a, b, c, d)` is c - d at a, minus c - d at b. The level of `by` follows in the key,
            and then the component, if there are any.
        """
        compared = self._study.compared_factors(factor)
        last = self._setup.variables.factors[compared[-1]]
        wanted = comparisons_of(factor, last, by, against, pairs)
        factors = [name for name in compared for _ in range(2)] + ([] if by is None else [by])
        if not self._study.is_by_permutation():
            found = self._study.pairwise(wanted)
            return self._family(*found, key_parts=[*map(self._levels, factors)])
        with progress_of("permuting", self._shows_progress) as draw:
            fields, notes = self._study.pairwise_tests(wanted, draw)
        warn_all(notes)
        members = fields["tests"]
        keys = self._keys(members, [*map(self._levels, factors)])
        tests = [exact_test_of(member["test"], self._setup.grid_name) for member in members]
        labels = [member["label"] for member in members]
        return PairwiseTests(fields["title"], dict(zip(keys, tests, strict=True)), labels)

    def normality_test(
        self, *, progress: bool | None = None, **options: Unpack[ExactOptions]
    ) -> ExactTest:
        """Test that the residuals are Gaussian, as `fairband.normality_test` does for a sample.

        They are those of each subject's mean, of its conditions about that mean, and of its slopes.
        Each group may have its own spread.

        Parameters
        ----------
        progress : bool, optional
            Whether a long run shows a bar. Default: in a terminal or a notebook.
        **options
            As for `fairband.normality_test`. Those of the study do not carry over.

        Returns
        -------
        ExactTest
            The decision, the adjusted p-values, and the regions that are not Gaussian.
        """
        plan = make_plan(self.grid, exact_options(options))
        with progress_of("rotating", progress) as draw:
            fields, notes = _core.study_normality_test(plan, self._study, draw)
        warn_all(notes)
        return exact_test_of(fields, self._setup.grid_name)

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
        return self._family(*self._study.means(factors), key_parts=[*map(self._levels, factors)])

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
        band, notes = self._study.slope(covariate, self._component_position(component))
        warn_all(notes)
        return wrap(band, None, self._setup.grid_name)

    def slopes(self, *factors: str) -> Family:
        """The bands of all slopes by covariate, and by component. Each holds on its own.

        Parameters
        ----------
        *factors : str
            For the slope at each of their levels, which then follow the covariate in the key. A
            covariate that has one slope for all those levels is passed over.

        Returns
        -------
        Family
            Maps covariates to their bands.
        """
        found = self._study.slopes(factors)
        key_parts = [[*self._study.covariates()], *map(self._levels, factors)]
        return self._family(*found, key_parts=key_parts)

    def describe(self) -> str:
        """A paragraph for a paper, as that of an `Effect`, for all effects together.

        Returns
        -------
        str
            Plain text, on one line.
        """
        return self._text("paragraph")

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
        titles = [f"means, {name}" for name in setup.components or ()] or ["means"]
        means: dict[str, dict[str, Floats]] = {title: {} for title in titles}
        for mean in self._study.condition_means():
            means[titles[mean["component"]]][mean["label"]] = mean["values"]
        factors = [*setup.variables.factors.values()]
        colours = len(factors[-1].levels) if factors else 1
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
            stored_effects = record["effects"]
            self._start(setup_from_record(record), [*map(core_fields, stored_effects)])
            self._effects = {
                fields["name"]: new_effect(fields, own["grid_name"], tuple(own["left_out"]))
                for fields, own in zip(self._study.effects(), stored_effects, strict=True)
            }

    def _start(self, setup: Setup, stored_effects: list[Record] | None) -> None:
        """Without stored effects, the core tests them all."""
        self._setup = setup
        if not isinstance(setup.options.get("rng"), int | np.integer | None):
            # JSON cannot hold a generator, so the study keeps a seed from it.
            setup.options["rng"] = seed_from(setup.options["rng"])
        self._plan = make_plan(setup.grid, setup.options)
        for name, value in setup.options.items():  # They are checked, and JSON must hold them.
            if not isinstance(value, int | float | str | None):
                setup.options[name] = np.asarray(value).tolist()
        with progress_of("permuting", self._shows_progress) as draw:
            design = setup.design_fields()
            self._study = _core.Study(setup.curves, design, self._plan, stored_effects, draw)

    def _effect(self, fields: Record) -> Effect:
        subject = self._setup.variables.subject
        left_out = [subject.levels[number] for number in fields["left_out"]] if subject else []
        return new_effect(fields, self._setup.grid_name, tuple(left_out))

    def _levels(self, factor: object) -> list[Any]:
        return self._setup.variables.factors[str(factor)].levels

    def _component_position(self, component: Any) -> int:
        components = self._setup.components or [None]
        if component in components:
            return components.index(component)
        if component is None and len(components) == 1:
            return 0
        raise ValueError(f"component must be one of {components}, got {component!r:.60}")

    def _keys(self, members: list[Record], key_parts: list[list[Any]]) -> list[Any]:
        """The core's keys are positions: in each list of `key_parts`, then in the components."""
        if self._setup.components:
            key_parts = [*key_parts, self._setup.components]
        keys = [
            tuple(part[at] for part, at in zip(key_parts, member["key"], strict=True))
            for member in members
        ]
        return [key[0] if len(key) == 1 else key for key in keys]

    def _family(
        self, fields: Record, notes: list[tuple[str, str]], key_parts: list[list[Any]]
    ) -> Family:
        warn_all(notes)
        members = fields["bands"]
        bands = [wrap(member["band"], None, self._setup.grid_name) for member in members]
        by_key = dict(zip(self._keys(members, key_parts), bands, strict=True))
        labels = [member["label"] for member in members]
        return Family(fields["title"], by_key, labels, fields["compares"])

    def _for_core(self) -> tuple[str, Any, Naming]:
        return "study", self._study, Naming(self._setup.grid_name or "")


def new_study(setup: Setup, given: Any, progress: bool | None) -> Study:
    """Test every effect, and pass on the core's warnings. The labels of `given` name a curve."""
    study = object.__new__(Study)
    study._shows_progress = progress
    study._start(setup, None)
    study._effects = {fields["name"]: study._effect(fields) for fields in study._study.effects()}
    with naming_curves([given], 0):
        warn_all(study._study.warnings())
    return study
