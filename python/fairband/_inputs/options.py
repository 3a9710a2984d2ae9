"""The keyword options of every band, from the core's table.

Types are checked here, and values in the core. The TypedDicts are only hints for type checkers.
"""

from __future__ import annotations

import functools
import math
import os
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

import numpy as np

from fairband import _core
from fairband._spelling import keyword_of

from .arrays import Floats, as_count, as_flag, as_name, as_number, as_vector
from .grids import as_curve_on
from .laws import Elliptical

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from numpy.typing import ArrayLike

    from .labels import Labels

Dist: TypeAlias = Literal["student", "elliptical-t", "normal"] | Elliptical
Rng: TypeAlias = "int | np.random.Generator | np.random.SeedSequence | None"


class ThresholdOptions(TypedDict, total=False):
    """The options that do not concern data."""

    confidence_level: float
    intervals: int | ArrayLike | None
    shares: ArrayLike | None
    shape: Literal["linear", "step"] | None
    alternative: Literal["two-sided", "greater", "less"]
    dist: Dist
    method: Literal[
        "fair",
        "narrowest",
        "multiplier",
        "parametric",
        "ellipsoid",
        "gkf",
        "pointwise",
        "bonferroni",
        "conformal",
        "permutation",
    ]
    tight: bool | None


class Options(ThresholdOptions, total=False):
    """All options; `mean_band` documents them."""

    roughness: Literal["central", "adjacent"] | ArrayLike
    fragments: Literal["local", "paper"]
    min_count: int | None
    n_resamples: int
    rng: Rng
    skew: bool | None
    workers: int


class ExactOptions(TypedDict, total=False):
    """Those of the tests that rearrange the data; `permutation_test` documents them."""

    confidence_level: float
    intervals: int | ArrayLike | None
    shares: ArrayLike | None
    alternative: Literal["two-sided", "greater", "less"]
    min_count: int | None
    n_resamples: int
    rng: Rng
    skew: bool | None
    tight: bool | None
    workers: int


# The core's name for each keyword. A row without help is another form of a keyword, as knots are.
_CORE_NAMES = {keyword_of(name): name for name, (*_, help) in _core.options.items() if help}
# The kind, choices, placeholder and help of each keyword.
OPTIONS = {keyword: _core.options[name] for keyword, name in _CORE_NAMES.items()}

_CHECKS: dict[str, Callable[[Any, str], object]] = {
    "number": as_number,
    "count": as_count,
    "flag": as_flag,
    "vector": as_vector,
    "choice": as_name,
}
_PLAIN = {name: _CHECKS[kind] for name, (kind, *_) in OPTIONS.items() if name != "rng"}
_SCALARS = frozenset({bool, int, float, str, type(None)})
_FLOAT = np.dtype(np.float64)
_MOST_REMEMBERED_POINTS = 20_000  # The cache keeps a copy of each grid.
# These draw a new seed for each band. An exact test has a fixed one, so that the same data give the
# same answer.
_RESAMPLING = {
    name
    for name, abilities in _core.methods.items()
    if "draws" in abilities and "exact" not in abilities
}


def has_ability(method: object, ability: str) -> bool:
    """By the core's table, in abilities.hpp. What is not the name of a method has none."""
    return isinstance(method, str) and ability in _core.methods.get(method, ())


def honoured(analysis: str, option: str, value: object) -> bool:
    """Whether a function such as "anova" honours this value of an option, under some method.

    None stands for any value of an option that is neither a choice nor a flag.
    """
    if value is None:  # Only the kind of this stand-in matters.
        kind, *_ = OPTIONS[option]
        value = [1.0, 1.0] if kind == "vector" else 2
    settings = ({"method": method, _CORE_NAMES[option]: value} for method in _core.methods)
    return any(_core.honours(analysis, given) for given in settings)


def second_group_size(first: int, ratio: float) -> int:
    """What the option `ratio` of a planned study makes of the first group's size."""
    return _core.second_group_size(first, ratio)


def thread_count(workers: Any) -> int:
    """As in scipy.fft: a negative count wraps around from the number of CPUs."""
    count = as_count(workers, "workers")
    if count > 0:
        return count
    affinity = getattr(os, "sched_getaffinity", None)  # Only Linux has it.
    cpus = len(affinity(0)) if affinity else (os.cpu_count() or 1)
    if not -cpus <= count < 0:
        raise ValueError(f"workers must be positive, or -1 (all CPUs) to {-cpus}; got {count}")
    return cpus + 1 + count


def seed_from(rng: Rng) -> int:
    """One draw from `rng`, which seeds the core's own generator."""
    try:
        generator = np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be None, a seed >= 0 or a numpy.random.Generator, got {rng!r:.60}"
        ) from None
    return int(generator.integers(2**63))


def _unknown(name: str) -> TypeError:
    import difflib

    known = sorted(OPTIONS)
    hints = {"alpha": ["confidence_level"], "seed": ["rng"], "knots": ["intervals"]}
    close = hints.get(name) or difflib.get_close_matches(name, known, 1)
    remedy = f"did you mean {close[0]!r}?" if close else f"the options are {', '.join(known)}"
    return TypeError(f"unknown option {name!r}; {remedy}")


def _is_sequence(value: Any) -> bool:
    return bool(value.ndim) if hasattr(value, "ndim") else hasattr(value, "__len__")


def make_plan(grid: Floats, options: Mapping[str, Any], labels: Labels | None = None) -> _core.Plan:
    """An option that is None counts as not given. `labels` are those of the data's points."""
    given: dict[str, object] = {}
    for name, value in options.items():
        if name not in OPTIONS:
            raise _unknown(name)
        if value is None:
            continue
        if name == "rng":
            given["seed"] = seed_from(value)
        elif name == "workers":
            given[name] = thread_count(value)
        elif name == "dist" and isinstance(value, Elliptical):
            given["law"] = value._law
        elif name == "roughness" and not isinstance(value, str):
            given["known_roughness"] = as_curve_on(value, name, grid, labels)
        elif name == "intervals" and _is_sequence(value):
            given["knots"] = as_vector(value, name)
        else:
            given[name] = _PLAIN[name](value, name)
    if "seed" not in given and given.get("method") in _RESAMPLING:
        given["seed"] = seed_from(None)
    return _core.Plan(grid, given)


def exact_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a test that rearranges the data. The core refuses any other `method`."""
    return {**options, "method": options.get("method") or "permutation"}


def plain_plan(points: int, grid: Any, options: Mapping[str, Any]) -> _core.Plan | None:
    """The plan of a call with plain arguments, which is checked only the first time; else None."""
    if options and not _SCALARS.issuperset(map(type, options.values())):
        return None
    if grid is None:
        return _remembered_plan(points, **options)
    is_plain_array = type(grid) is np.ndarray and grid.dtype is _FLOAT
    if is_plain_array and grid.shape == (points,) and points <= _MOST_REMEMBERED_POINTS:
        return _remembered_plan(grid.tobytes(), **options)
    return None


@functools.lru_cache(maxsize=16, typed=True)
def _remembered_plan(grid: int | bytes, /, **options: Any) -> _core.Plan | None:
    if options.get("method") in _RESAMPLING:  # whose seed may have to be new each time
        return None
    points = _core.even_grid(grid, 0.0, 1.0) if isinstance(grid, int) else np.frombuffer(grid)
    return make_plan(points, options)


def assumptions_of(equal_var: bool, sphericity: object) -> dict[str, bool]:
    """The core's record, which has a field for each form of `sphericity`."""
    if isinstance(sphericity, str) and sphericity != "adjust":
        raise ValueError(f"sphericity must be True, False or 'adjust', got {sphericity!r:.60}")
    adjusts = isinstance(sphericity, str)
    return {
        "equal_var": equal_var,
        "sphericity": not adjusts and as_flag(sphericity, "sphericity"),
        "adjust_sphericity": adjusts,
    }


def law_of(options: Mapping[str, Any]) -> Elliptical | None:
    dist = options.get("dist")
    return dist if isinstance(dist, Elliptical) else None


def as_df(df: float | None, dist: object) -> float:
    if df is not None and isinstance(dist, Elliptical):
        raise ValueError("an Elliptical dist fixes the whole law, so it cannot honour df")
    return math.inf if df is None else as_number(df, "df")
