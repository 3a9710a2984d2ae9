"""All that a study is made from, and its stored form. See docs/formats.md."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from fairband._inputs.options import assumptions_of
from fairband._inputs.variables import Factor, Variables

if TYPE_CHECKING:
    from fairband._inputs.arrays import Curves, Floats
    from fairband._output.formats import Record


@dataclass(frozen=True)
class Setup:
    curves: Curves  # (components, rows, points)
    components: list[Any] | None  # None for curves without that axis
    variables: Variables
    grid: Floats
    grid_name: str | None
    equal_var: bool
    sphericity: bool | Literal["adjust"]
    options: dict[str, Any]
    center: str
    slopes: str

    def design_fields(self) -> Record:
        """Those of the core's StudyDesign."""
        covariates = self.variables.covariates.items()
        own = {
            "covariates": [{"name": name, "values": values} for name, values in covariates],
            "center": self.center,
            "slopes": self.slopes,
        }
        return {
            "variables": vars(self.variables) | own,
            "assumptions": assumptions_of(self.equal_var, self.sphericity),
            "components": self.components or (),
        }

    def record(self) -> Record:
        variables = self.variables
        return vars(self) | {
            "dtype": self.curves.dtype.name,
            "variables": {
                "between": [vars(factor) for factor in variables.between],
                "within": [vars(factor) for factor in variables.within],
                "covariates": variables.covariates,
                "subject": vars(variables.subject) if variables.subject else None,
            },
        }


def setup_from_record(record: Record) -> Setup:
    def factor(stored: Record) -> Factor:
        return Factor(stored["name"], list(stored["levels"]), np.array(stored["codes"], np.intp))

    stored = record["variables"]
    variables = Variables(
        [*map(factor, stored["between"])],
        [*map(factor, stored["within"])],
        {name: np.array(values, np.float64) for name, values in dict(stored["covariates"]).items()},
        factor(stored["subject"]) if stored["subject"] else None,
    )
    dtype = {"float32": np.float32, "float64": np.float64}[record["dtype"]]
    parts: Record = {name: record[name] for name in Setup.__match_args__}
    arrays = {
        "curves": np.array(record["curves"], dtype),
        "grid": np.array(record["grid"], np.float64),
    }
    parts.update(arrays, variables=variables)
    return Setup(**parts)
