"""Bad input gets an error that names the argument and the cause."""

import numpy as np
import pandas as pd
import pytest

import fairband as fb

X = fb.simulate.sample(12, rng=0)[:, ::5]
GRID = np.linspace(0, 100, 21)
COVARIANCE = np.cov(X.T)


def changed(array, index, value):
    copy = np.array(array, dtype=float)
    copy[index] = value
    return copy


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("value", [np.inf, -np.inf, 1e200])
@pytest.mark.parametrize("cell", [(0, 0), (7, 20), (11, 3)])
@pytest.mark.parametrize("hole", [False, True])
def test_a_value_out_of_range_is_located(order, value, cell, hole):
    x = np.asarray(changed(X, cell, value), order=order)
    if hole:
        x[2, 2] = np.nan
    where = f"in curve {cell[0]} at point {cell[1]}"
    for call in (fb.mean_band, fb.estimate_roughness, fb.fragment_covariance):
        with pytest.raises(ValueError, match=f"x holds .* {where}"):
            call(x)
    for call in (fb.paired_band, fb.difference_band):
        with pytest.raises(ValueError, match=f"y holds .* {where}"):
            call(X, x)


def test_infinities_that_cancel_in_a_pair_are_not_taken_for_a_hole():
    x = changed(X, (3, 4), np.inf)
    with pytest.raises(ValueError, match="x holds inf in curve 3"):
        fb.paired_band(x, x[:, :] * 2)


@pytest.mark.parametrize(
    ("x", "error", "message"),
    [
        (X[:2], ValueError, "x has 2 curves.*at least 3"),
        (X[:0], ValueError, "x has 0 curves"),
        (X[0], ValueError, "x is a single 1-D curve"),
        (X[None], ValueError, "x must be 2-D"),
        (None, ValueError, "x must be 2-D"),
        (X[:, :1], ValueError, "at least 2 grid points"),
        ([[1, 2, 3], [1, 2], [3, 4, 5]], ValueError, "x is ragged.*time_normalize"),
        ([["1", "2"]] * 3, TypeError, "x must hold real numbers, got text"),
        (fb.time_normalize(X), TypeError, "pass its .curves"),
        (X + 1j, TypeError, "x must hold real numbers"),
        (np.ones((5, 4)), ValueError, "no usable point.*identical"),
        (np.full((5, 4), np.nan), ValueError, "x has 0 curves with data"),
        (pd.DataFrame({"sex": list("mfm"), "a": [1.0, 2, 4]}), TypeError, "'m' at \\[0, 0\\]"),
        (pd.DataFrame({"t": pd.date_range("2020", periods=3), "a": 1}), TypeError, "column 't'"),
    ],
)
def test_curves(x, error, message):
    with pytest.raises(error, match=message):
        fb.mean_band(x)


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (GRID[::-1], "grid must be strictly increasing, but position 1"),
        (changed(GRID, 3, 10), "grid .* 10 is repeated at positions 2 and 3"),
        (changed(GRID, 3, np.nan), "grid must be finite.*position 3"),
        (GRID[:-1], "grid has 20 points but x has 21 a curve; give one"),
        (np.arange(12), "grid has 12 points.*axis=1"),
        (GRID[:, None], "grid must be a 1-D"),
        (21, "grid must be a 1-D"),
    ],
)
def test_grid(grid, message):
    with pytest.raises(ValueError, match=message):
        fb.mean_band(X, grid)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"confidence_level": 95}, ValueError, "confidence_level .* write 0.95"),
        ({"confidence_level": 1}, ValueError, "confidence_level must lie strictly"),
        ({"confidence_level": np.nan}, ValueError, "confidence_level"),
        ({"confidence_level": "0.9"}, TypeError, "confidence_level must be a number"),
        ({"confidence_level": 0.05, "alternative": "less"}, ValueError, "write 0.95"),
        ({"intervals": 0}, ValueError, "intervals must number between 1 and 1000"),
        ({"intervals": 10**9}, ValueError, "intervals must number between 1 and 1000"),
        ({"intervals": 10**30}, ValueError, "intervals is far too large"),
        ({"intervals": 2.5}, TypeError, "intervals must be an integer"),
        ({"intervals": True}, TypeError, "intervals must be an integer"),
        ({"intervals": [0, 0.5, 1]}, ValueError, "both ends of the grid, 0 and 100"),
        ({"intervals": [0, 60, 40, 100]}, ValueError, "intervals .* increasing"),
        ({"intervals": [0, 40, 40, 100]}, ValueError, "intervals .* repeated"),
        ({"intervals": [0, np.nan, 100]}, ValueError, "intervals .* finite"),
        ({"intervals": [50]}, ValueError, "intervals .* at least 2"),
        ({"intervals": []}, ValueError, "intervals must be a 1-D"),
        ({"intervals": 3, "shares": [1, 1]}, ValueError, "shares has 2 values .* 3 intervals"),
        ({"shares": [1, 0]}, ValueError, "shares must be positive"),
        ({"shares": [1, np.nan]}, ValueError, "shares must be positive"),
        ({"shares": [50, 1], "shape": "linear"}, ValueError, r"interval 2 \(50 to 100\).*'step'"),
        ({"shape": "smooth"}, ValueError, "shape must be one of 'linear', 'step'"),
        ({"alternative": "two_sided"}, ValueError, "alternative must be one of"),
        ({"dist": "t"}, ValueError, "dist must be one of"),
        ({"dist": 3}, TypeError, "dist must be a string"),
        ({"roughness": np.ones(5)}, ValueError, "roughness must be a number or have one value"),
        ({"roughness": -np.ones(21)}, ValueError, "roughness must be finite and not negative"),
        ({"min_count": 2}, ValueError, "min_count must be at least 3"),
        ({"min_count": 13}, ValueError, "no usable point.*min_count"),
        ({"fragments": "paper", "roughness": "central"}, ValueError, "'adjacent'"),
        ({"alpha": 0.05}, TypeError, "did you mean 'confidence_level'"),
        ({"interval": 2}, TypeError, "did you mean 'intervals'"),
        ({"axis": 2}, ValueError, "axis must be 0"),
        ({"method": "multiplier", "rng": -1}, ValueError, "rng must be"),
    ],
)
def test_options(options, error, message):
    with pytest.raises(error, match=message):
        fb.mean_band(X, GRID, **options)


@pytest.mark.parametrize("dist", ["student", "normal"])
@pytest.mark.parametrize("df", [1, 0.5, -3, np.nan])
def test_df(df, dist):
    for call in (
        lambda: fb.critical_values(np.ones(5), df=df, dist=dist),
        lambda: fb.expected_euler(3, np.ones(5), df=df, dist=dist),
        lambda: fb.estimate_band(X[0], covariance=COVARIANCE, df=df, dist=dist),
    ):
        with pytest.raises(ValueError, match="df must be greater than 1"):
            call()


def test_tails_too_heavy_for_any_threshold():
    with pytest.raises(ValueError, match="df is too close to 1"):
        fb.critical_values(np.full(5, 10.0), df=1.001)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "exactly one of"),
        ({"covariance": COVARIANCE, "stderr": 1}, "exactly one of"),
        ({"covariance": COVARIANCE[:5, :5]}, "covariance is 5 by 5 but must be 21 by 21"),
        ({"covariance": X}, "covariance is 12 by 21"),
        ({"covariance": np.diag(COVARIANCE)}, "covariance must be a matrix"),
        ({"covariance": -COVARIANCE}, "variances must be finite and not negative"),
        ({"covariance": changed(COVARIANCE, (0, 9), 0.5)}, "not symmetric"),
        ({"covariance": changed(COVARIANCE, ([0, 9], [9, 0]), 50)}, "not positive semi-definite"),
        ({"covariance": changed(COVARIANCE, ([0, 1], [1, 0]), np.inf)}, "covariance is infinite"),
        ({"covariance": changed(COVARIANCE, ([0, 1], [1, 0]), np.nan)}, "neighbouring points 0"),
        ({"covariance": 1.9 * np.eye(21) - 0.9}, "cannot have the correlations"),
        ({"covariance": COVARIANCE, "bias": np.nan}, "bias must be finite"),
        ({"covariance": COVARIANCE, "min_count": 5}, "cannot honour min_count"),
        ({"covariance": COVARIANCE, "fragments": "paper"}, "cannot honour fragments"),
        ({"covariance": COVARIANCE, "method": "ellipsoid", "df": 9}, "cannot honour df"),
        ({"stderr": np.ones(21)}, "give roughness as an array"),
        ({"stderr": -np.ones(21), "roughness": np.ones(21)}, "stderr must be finite"),
        ({"replicates": X[:2]}, "replicates has 2 curves"),
        ({"replicates": changed(X, (1, 1), np.nan)}, "replicates holds nan"),
    ],
)
def test_estimate_band(arguments, message):
    with pytest.raises(ValueError, match=message):
        fb.estimate_band(X[0], **arguments)


def test_a_missing_estimate_is_not_silent():
    with pytest.raises(ValueError, match="estimate must be finite, but position 4"):
        fb.estimate_band(changed(X[0], 4, np.nan), covariance=COVARIANCE)


def test_two_samples():
    early, late = changed(X, np.s_[:, 10:], np.nan), changed(X, np.s_[:, :10], np.nan)
    with pytest.raises(ValueError, match="no stretch in common"):
        fb.difference_band(early, late)
    with pytest.raises(ValueError, match="x - y has 0 curves"):
        fb.paired_band(early, late)
    with pytest.raises(ValueError, match="y has 0 curves"):
        fb.difference_band(X, X[:0])
    with pytest.raises(ValueError, match="x has 21 points a curve and y has 20"):
        fb.difference_band(X, X[:, 1:])
    with pytest.raises(ValueError, match=r"must match one to one.*difference_band"):
        fb.paired_band(X, X[1:])
    with pytest.raises(ValueError, match="pools the variances"):
        fb.difference_band(X, X, fragments="paper", equal_var=False)


DESIGN = pd.DataFrame({"one": 1.0, "a": np.arange(12) % 2, "b": 1 - np.arange(12) % 2})


@pytest.mark.parametrize(
    ("design", "contrast", "message"),
    [
        (DESIGN, "a", "contrast cannot be estimated"),
        (DESIGN * [1, 1e9, 1e-9], [0, 1, 0], "contrast cannot be estimated"),
        (DESIGN * [1, 1, 0], "b", "contrast cannot be estimated"),
        (DESIGN, "c", "contrast names 'c'"),
        (DESIGN, [0, 1], "contrast has 2 values but design has 3 columns"),
        (DESIGN, [0, 0, 0], "contrast is all zeros"),
        (DESIGN[1:], "a", "design is 11 by 3 but there are 12 curves"),
        (changed(DESIGN, (5, 1), np.nan), [1, 1, 0], "design holds nan in row 5, column 1"),
        (np.eye(12)[:, :11], np.ones(11), "design has rank 11 and there are 12 curves"),
    ],
)
def test_regression(design, contrast, message):
    with pytest.raises(ValueError, match=message):
        fb.regression_band(X, design, contrast)


def test_prediction():
    with pytest.raises(ValueError, match="need complete curves"):
        fb.prediction_band(changed(X, (0, 0), np.nan), method="parametric")
    with pytest.raises(ValueError, match="design and at go together"):
        fb.prediction_band(X, design=DESIGN)
    with pytest.raises(ValueError, match=r"lacks \['one', 'b'\]"):
        fb.prediction_band(X, design=DESIGN, at={"a": 1})
    with pytest.raises(ValueError, match="at cannot be estimated"):
        fb.prediction_band(X, design=DESIGN, at=[1, 1, 1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fb.from_long([1, 1], [0, 1, 2], [1, 2, 3]), "one entry a visit"),
        (lambda: fb.from_long([1, None], [0, 1], [1, 2]), "ids is missing at position 1"),
        (lambda: fb.from_long([1, 1], [0, 1], [1, np.inf]), "visit 1 has 1 and inf"),
        (lambda: fb.from_long([1, 2], [3, 3], [1, 2]), "2 distinct"),
        (lambda: fb.average_by(X, [1, 2]), "labels has 2 entries but x has 12"),
        (lambda: fb.average_by(X, [np.nan] + [1] * 11), "labels is missing at position 0"),
        (lambda: fb.time_normalize([[1, 2], [3]]), r"curves\[1\].*at least 2 points"),
        (lambda: fb.time_normalize([[1, 2]], 10**12), "at most 1e\\+09 cells"),
        (lambda: fb.fragment_covariance(X, max_lag=-1), "max_lag"),
        (lambda: fb.fragment_covariance(np.ones((3, 50_000))), "pass a smaller max_lag"),
        (lambda: fb.expected_euler(3, 1, GRID, anchor=101), "anchor must lie"),
        (lambda: fb.expected_euler(np.nan, 1, GRID), "threshold must be finite"),
        (lambda: fb.mean_band(X).contains(np.zeros(5)), "curve must be a number or have one"),
        (lambda: fb.mean_band(X).test(np.nan), "null must be finite"),
        (lambda: fb.mean_band(X).local_level(0.6, 0.5), "in order"),
        (lambda: fb.mean_band(X).local_level(0, 50), "within the grid's range, 0 to 1"),
        (lambda: fb.mean_band(X).equivalence(0), "margin must be positive"),
        (lambda: fb.mean_band(X, alternative="less").equivalence(1), "needs both limits"),
    ],
)
def test_other_calls(call, message):
    with pytest.raises(ValueError, match=message):
        call()
