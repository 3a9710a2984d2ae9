"""The cases that every language must answer as Python does, written in Python's terms."""

from dataclasses import dataclass, field

import numpy as np

import fairband as fb


@dataclass(frozen=True)
class Case:
    """A call of `function`, and then perhaps one of a method of its result.

    A `table` maps columns to arrays of text or numbers, and its levels are sorted. `rng` is the
    core's own seed. An experiment takes none, since Python's study passes it through NumPy twice.
    The `effect` of a planned experiment maps tuples of levels to curves. The `covariates` of a
    slope or a correlation are a tuple, of which each has a number or a curve for each subject.
    """

    function: str
    arguments: dict
    then: str | None = None
    then_arguments: dict = field(default_factory=dict)
    warns: tuple[str, ...] = ()  # The codes of the last call's warnings.


GRID = np.linspace(1, 3, 21) ** 2
NOISE = np.ascontiguousarray(fb.simulate.sample(96, grid=GRID, rng=0))
X, Y = NOISE[:14] + np.sin(GRID), 2 * NOISE[14:28]
DESIGN = np.vander(np.arange(14.0), 2)


def with_values(curves, where, value):
    changed = curves.copy()
    changed[where] = value
    return changed


HOLES = with_values(X, np.s_[:4, 12:], np.nan)


def one_value_each(points=5, subjects=6):
    """Each point has subjects of its own, so each row has a single value."""
    is_own = np.repeat(np.eye(points, dtype=bool), subjects, axis=0)
    return np.where(is_own, NOISE[: points * subjects, :points], np.nan)


def stopped_when_large():
    """Each curve ends at its second value over a limit."""
    growing = NOISE[:40] + np.linspace(-3, 1, 21)
    was_over = np.cumsum(growing > 0.5, axis=1) > 1
    return np.where(was_over, np.nan, growing)


def visits(subjects=60):
    rng = np.random.default_rng(1)
    ids, times = np.repeat(np.arange(subjects), 4), rng.uniform(10, 20, 4 * subjects)
    values = np.sin(times / 2) + rng.normal(size=subjects)[ids] + 0.3 * rng.normal(size=ids.size)
    return {"ids": ids, "times": times, "values": values}


def blood_samples(subjects=12):
    """Everybody is seen at about the same hours, and the first subject misses one of them."""
    rng = np.random.default_rng(2)
    ids = np.repeat(np.arange(subjects), 7)
    hours = np.tile([0, 0.5, 1, 2, 4, 8, 24], subjects) * rng.normal(1, 0.03, ids.size)
    values = (np.exp(-hours / 7) - np.exp(-3 * hours)) * rng.normal(10, 1, subjects)[ids]
    columns = {"ids": ids, "times": hours, "values": values + 0.2 * rng.normal(size=ids.size)}
    return {name: np.delete(it, 3) for name, it in columns.items()}


def wavy_visits():
    given = visits()
    return given | {"values": given["values"] + 3 * np.sin(2 * given["times"])}


DOSE, AGE, BASELINE = np.linspace(0, 2, 24), 20 + (np.arange(24.0) * 7) % 11, NOISE[24:48]
RESPONSE = NOISE[:24] + BASELINE / 2 + np.outer(DOSE, np.sin(GRID))
ANGLES = (20 * X + 350) % 360

# Two groups of 8 subjects, each at three speeds.
TABLE = {
    "id": np.repeat(np.arange(16), 3),
    "group": np.repeat(["control", "patient"], 24),
    "speed": np.tile(["easy", "fast", "medium"], 16),
    "age": np.repeat(20 + (np.arange(16.0) * 7) % 11, 3),
}
TRIALS = NOISE[:48] + NOISE[48:64][TABLE["id"]] + np.outer(TABLE["speed"] == "fast", GRID / 3)
MIXED = {"y": TRIALS, "table": TABLE, "grid": GRID, "subject": "id"}
MIXED |= {"between": ["group"], "within": ["speed"]}
REPEATED = {"y": TRIALS, "table": TABLE, "grid": GRID, "subject": "id", "within": ["speed"]}
GROUPS = {"y": TRIALS, "table": TABLE, "grid": GRID, "between": ["speed"]}
# The same rows as trials, whose pace differs far more between subjects than within them.
PACED = {"y": TRIALS, "grid": GRID, "subject": "id", "between": ["group"], "covariates": ["pace"]}
PACED["table"] = TABLE | {"pace": TABLE["age"] + np.sin(np.arange(48.0)) / 20}
AGED = MIXED | {"covariates": ["age"]}
PERMUTED = {"method": "permutation", "n_resamples": 999}

PLANNED = {"effect": np.sin(GRID), "grid": GRID, "n_samples": 200, "rng": 5}
CELL_MEANS = {
    (group, speed): np.sin(GRID) * (group == "patient") * (speed == "slow")
    for group in ("control", "patient")
    for speed in ("fast", "slow")
}
SPEED_MEANS = {(speed,): np.sin(GRID) * (speed == "slow") for speed in ("fast", "medium", "slow")}


def of_mean(warns=(), x=X, **options):
    return Case("mean_band", {"x": x, "grid": GRID} | options, warns=warns)


def of_two(function, warns=(), x=X, y=Y, **options):
    return Case(function, {"x": x, "y": y, "grid": GRID} | options, warns=warns)


def of_relation(function, warns=(), y=RESPONSE, x=DOSE, **arguments):
    return Case(function, {"y": y, "x": x, "grid": GRID} | arguments, warns=warns)


def by_permutation(x, warns=(), **arguments):
    return Case("permutation_test", {"x": x, "grid": GRID} | arguments, warns=warns)


def of_normality(x, warns=(), **arguments):
    return Case("normality_test", {"x": x, "grid": GRID} | arguments, warns=warns)


def of_estimate(warns=(), **arguments):
    return Case("estimate_band", {"estimate": X.mean(0), "grid": GRID} | arguments, warns=warns)


def against_zero(case, warns=()):
    """The test of a case's band against 0."""
    return Case(case.function, case.arguments, "test", {"null": np.zeros(21)}, warns)


DESIGNS = {
    "mean": Case("mean_band", {"x": X}),
    "mean_of_fragments": of_mean(x=HOLES),
    "mean_of_floats": of_mean(x=X.astype(np.float32)),
    "paired": of_two("paired_band"),
    "difference": of_two("difference_band", y=Y[:9]),
    "pooled_difference": of_two("difference_band", equal_var=True),
    "regression": Case(
        "regression_band", {"y": X, "design": DESIGN, "contrast": np.array([1.0, 0]), "grid": GRID}
    ),
    "prediction": Case("prediction_band", {"x": X, "grid": GRID}),
    "prediction_at": Case(
        "prediction_band", {"x": X, "grid": GRID, "design": DESIGN, "at": np.array([2.0, 1])}
    ),
    "conformal": Case("prediction_band", {"x": NOISE[:40], "grid": GRID, "method": "conformal"}),
    "covariance": of_estimate(covariance=np.cov(X.T) / 14, df=13.0),
    "stderr": of_estimate(stderr=X.std(0) / 4, roughness=np.sqrt(GRID)),
    "replicates": of_estimate(replicates=NOISE[:60] / 4),
    "visits": Case("visits_band", visits()),
    "visits_of_groups": Case(
        "visits_band",
        visits()
        | {"groups": np.repeat(["boys", "girls"], 120), "grid": np.linspace(12, 18, 13)}
        | {"bandwidth": 1.0},
    ),
    "cohens_d": Case("effect_size_band", {"x": X, "grid": GRID}),
    "cohens_d_of_groups": of_two("effect_size_band"),
    "cohens_d_of_pairs": of_two("effect_size_band", paired=True),
    "independent_points": Case("mean_band", {"x": one_value_each()}),
}

RELATIONS = {
    "slope": of_relation("slope_band"),
    "slope_on_a_curve": of_relation("slope_band", x=BASELINE, intervals=3),
    "adjusted_slope": of_relation("slope_band", covariates=(AGE, BASELINE)),
    "correlation": of_relation("correlation_band"),
    "partial_correlation": of_relation(
        "correlation_band",
        y=with_values(RESPONSE, np.s_[:4, 12:], np.nan),
        x=BASELINE,
        covariates=(DOSE,),
    ),
    "test_of_a_correlation": Case(
        "correlation_band", {"y": RESPONSE, "x": DOSE}, "test", {"null": np.full(21, 0.3)}
    ),
}

# These give curves, and so have neither a summary nor a paragraph.
RESHAPING = {
    "unwrap": Case("unwrap", {"x": with_values(ANGLES, np.s_[2, 5:], np.nan)}),
    "unwrap_radians": Case("unwrap", {"x": np.radians(ANGLES), "period": 2 * np.pi}),
    "unwrap_near": Case("unwrap", {"x": ANGLES, "near": 20 * Y - 360}),
    "on_schedule": Case("from_long", blood_samples() | {"grid": "schedule"}),
}

TIGHT_MULTIPLIER = {"tight": True, "method": "multiplier", "n_resamples": 500, "rng": 7}

OPTIONS = {
    "level_and_count": of_mean(confidence_level=0.9, intervals=3, roughness="adjacent"),
    "knots_and_shares": of_mean(intervals=np.array([1.0, 2, 9]), shares=np.array([1.0, 2])),
    "one_side_in_steps": of_mean(alternative="greater", shape="step", dist="elliptical-t"),
    "papers_fragments": of_mean(x=HOLES, fragments="paper", min_count=4),
    "narrowest": of_mean(method="narrowest"),
    "multiplier": of_mean(method="multiplier", n_resamples=500, rng=7),
    "bent": of_mean(x=np.exp(NOISE[:30]), skew=True),
    "tight_mean": of_mean(tight=True),
    "tight_welch": of_two("difference_band", y=Y[:9], tight=True),
    "tight_multiplier": of_mean(**TIGHT_MULTIPLIER, workers=2),
}

FINDINGS = {
    "test": Case("mean_band", {"x": X, "grid": GRID}, "test", {"null": np.zeros(21)}),
    "test_of_a_curve": Case(
        "paired_band", {"x": X, "y": Y / 8, "grid": GRID}, "test", {"null": np.cos(GRID)}
    ),
    "equivalence": Case("mean_band", {"x": X, "grid": GRID}, "equivalence", {"margin": 1.2}),
    "tight_test": against_zero(OPTIONS["tight_mean"]),
    "tight_welch_test": against_zero(OPTIONS["tight_welch"]),
    "tight_multiplier_test": against_zero(OPTIONS["tight_multiplier"]),
}

ALIKE = NOISE[14:28]  # These vary as X does.

# Without `rng`, the random ones have the seed 0 in every language.
EXACT_TESTS = {
    "all_signs": by_permutation(X[:10]),
    "random_signs": by_permutation(X, null=np.sin(GRID) / 2, n_resamples=999, rng=3),
    "signs_of_pairs": by_permutation(X, y=ALIKE, paired=True, alternative="greater", workers=2),
    "signs_with_holes": by_permutation(HOLES, n_resamples=999, tight=False, intervals=2),
    "all_labels": by_permutation(X[:6], y=ALIKE[:6] - 2, equal_var=True),
    "random_labels_with_holes": by_permutation(HOLES, y=ALIKE[:12], null=np.full(21, 0.25)),
    "normality": of_normality(np.exp(NOISE[:30])),
    "normality_of_groups": of_normality(TRIALS, groups=TABLE["speed"], n_resamples=499, rng=3),
    "normality_of_a_study": Case("anova", MIXED, "normality_test", {"n_resamples": 499}),
}

EXPERIMENTS = {
    "mixed": Case("anova", MIXED),
    "classical": Case("anova", MIXED | {"equal_var": True, "sphericity": True}),
    "components": Case("anova", GROUPS | {"y": np.stack([TRIALS, NOISE[48:]], axis=2)}),
    "pairwise": Case("anova", MIXED, "pairwise", {"factor": "speed"}),
    "pairwise_by": Case(
        "anova", MIXED, "pairwise", {"factor": "speed", "by": "group", "against": "easy"}
    ),
    "means": Case("anova", MIXED, "means", {"factors": ["group"]}),
    "slopes": Case("anova", MIXED | {"covariates": ["age"]}, "slopes"),
    "consecutive_pairs": Case(
        "anova", MIXED, "pairwise", {"factor": "speed", "pairs": "consecutive"}
    ),
    "listed_pairs": Case(
        "anova",
        MIXED,
        "pairwise",
        {"factor": "speed", "pairs": [("medium", "easy"), ("easy", "fast")]},
    ),
    "differences_of_differences": Case(
        "anova", MIXED, "pairwise", {"factor": "group:speed", "against": "easy"}
    ),
    "centred_on_subjects": Case("anova", PACED | {"center": "subject"}),
    "slopes_of_subjects_means": Case("anova", PACED | {"center": "subject"}, "slopes"),
    "separate_slopes": Case("anova", AGED | {"slopes": "separate"}),
    "slopes_of_groups": Case(
        "anova", AGED | {"slopes": "separate"}, "slopes", {"factors": ["group"]}
    ),
    "differences_of_slopes": Case(
        "anova", AGED | {"slopes": "separate"}, "pairwise", {"factor": "group:age"}
    ),
    "tight_experiment": Case("anova", MIXED | {"tight": True}),
    "adjusted": Case("anova", REPEATED | {"sphericity": "adjust"}),
    "adjusted_mixed": Case("anova", MIXED | {"sphericity": "adjust"}),
    "permuted": Case("anova", MIXED | PERMUTED),
    "permuted_groups": Case("anova", GROUPS | PERMUTED),
    "permuted_pairwise": Case("anova", MIXED | PERMUTED, "pairwise", {"factor": "speed"}),
    "permuted_pairwise_of_groups": Case(
        "anova", GROUPS | PERMUTED, "pairwise", {"factor": "speed", "against": "easy"}
    ),
}

PLANNING = {
    "power": Case("power", PLANNED | {"n": 8, "like": X, "stretch": (2.0, 7.0)}),
    "power_of_groups": Case(
        "power",
        PLANNED
        | {"n": [6, 12], "like": (X, Y), "design": "difference", "detect_in": (4.0, 6.0)}
        | {"equal_var": True},
    ),
    "power_of_an_experiment": Case(
        "power",
        PLANNED
        | {"effect": CELL_MEANS, "n": 9, "like": X, "design": "anova", "correlation": 0.5}
        | {"between": ["group"], "within": ["speed"], "term": "group:speed"},
    ),
    "power_without_a_pilot": Case(
        "power", PLANNED | {"effect": 0.8, "n": 12, "fwhm": 3.0, "design": "paired"}
    ),
    "sample_size_without_a_pilot": Case(
        "sample_size", {"effect": np.linspace(0, 1.5, 21), "fwhm": 0.4, "n_samples": 200, "rng": 5}
    ),
    "tight_power": Case("power", PLANNED | {"n": 8, "like": X, "tight": True}),
    "adjusted_power": Case(
        "power",
        PLANNED
        | {"effect": SPEED_MEANS, "n": 9, "like": X, "design": "anova", "correlation": 0.5}
        | {"between": [], "within": ["speed"], "term": "speed", "sphericity": "adjust"},
    ),
    "sample_size": Case(
        "sample_size",
        PLANNED | {"power": 0.9, "covariance": np.cov(NOISE.T), "design": "difference", "ratio": 2},
    ),
}

FAST_START_ALIKE = with_values(TRIALS, np.s_[1::3, 0], 1)
FEW_COMPLETE = with_values(X, np.s_[5:], np.where(np.eye(9, 21), X[5:], np.nan))
KEPT = (TABLE["speed"] != "fast") | (TABLE["id"] == 0)
ONE_FAST = REPEATED | {"y": TRIALS[KEPT], "table": {name: it[KEPT] for name, it in TABLE.items()}}
OPPOSITE_SLOPES = np.c_[np.where(TABLE["group"] == "control", 1, -1) * (TABLE["age"] - 25)]

WARNINGS = {
    "skewed": of_mean(("skewed",), x=np.exp(NOISE[:30])),
    "zero_curves": of_mean(("zero_curves",), x=with_values(X + 9, 3, 0)),
    "wrapping_values": of_mean(("wrapping_values",), x=ANGLES),
    "scattered_angles": Case("unwrap", {"x": 400 * X % 360}, warns=("scattered_angles",)),
    "dropout": of_mean(("dropout",), x=stopped_when_large(), skew=False),
    "long_tails": of_relation(
        "correlation_band", ("long_tails",), y=np.exp(2 * RESPONSE), x=np.exp(2 * BASELINE)
    ),
    "dropped_curves": of_mean(("dropped_curves",), x=with_values(X, 2, np.nan)),
    "unusable_points": of_mean(("unusable_points",), x=with_values(X, np.s_[3:, 5], np.nan)),
    "unequal_spread": of_two("effect_size_band", ("unequal_spread",), x=NOISE[30:70], y=2 * Y[:8]),
    "few_replicates": of_estimate(("few_replicates",), replicates=Y),
    "left_out_subjects": Case(
        "anova",
        MIXED | {"y": TRIALS[1:], "table": {name: it[1:] for name, it in TABLE.items()}},
        warns=("left_out_subjects",),
    ),
    "scarce_level": Case("anova", ONE_FAST, warns=("scarce_level",)),
    "omitted_members": Case(
        "anova", ONE_FAST, "pairwise", {"factor": "speed"}, ("omitted_members",)
    ),
    "steady_covariate": Case("anova", PACED, warns=("steady_covariate",)),
    "unequal_slopes": Case(
        "anova", AGED | {"y": TRIALS + OPPOSITE_SLOPES}, warns=("unequal_slopes",)
    ),
    "small_cell": Case(
        "anova",
        GROUPS | {"y": TRIALS[:12], "table": {"speed": TABLE["speed"][:12]}},
        warns=("small_cell",),
    ),
    "unusable_bands": Case(
        "anova",
        GROUPS | {"y": FAST_START_ALIKE},
        "means",
        {"factors": ["speed"]},
        warns=("unusable_bands",),
    ),
    "few_to_resample": Case(
        "power", PLANNED | {"n": 8, "like": X, "residuals": "resampled"}, warns=("few_to_resample",)
    ),
    "quiet_points": Case(
        "power",
        PLANNED | {"effect": 0.2, "n": 8, "like": with_values(X, np.s_[:, -1], X[:, -1] / 50)},
        warns=("quiet_points",),
    ),
    "schedule": Case(
        "visits_band", blood_samples() | {"grid": np.linspace(0.5, 4, 8)}, warns=("schedule",)
    ),
    "misfit": Case("visits_band", wavy_visits() | {"bandwidth": 1.0}, warns=("misfit",)),
    "failed_studies": Case(
        "power", PLANNED | {"n": 5, "like": FEW_COMPLETE}, warns=("failed_studies",)
    ),
    "no_power": against_zero(of_mean(x=X[:3]), ("no_power",)),
    "no_power_of_an_effect": Case(
        "anova",
        REPEATED | {"y": TRIALS[:12], "table": {name: it[:12] for name, it in TABLE.items()}},
        warns=("no_power",),
    ),
    "no_power_of_few_signs": by_permutation(X[:6], ("no_power",), intervals=4),
    "incomplete_curves": of_normality(HOLES, ("incomplete_curves",)),
    "unequal_spread_of_labels": by_permutation(NOISE[30:70], ("unequal_spread",), y=3 * Y[:8]),
    "skewed_signs": by_permutation(np.exp(NOISE[:30]), ("skewed",), n_resamples=999),
}

CASES = DESIGNS | RELATIONS | RESHAPING | OPTIONS | FINDINGS
CASES |= EXACT_TESTS | EXPERIMENTS | PLANNING | WARNINGS
