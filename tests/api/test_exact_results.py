"""Permutation tests and tests of normality as a user meets them: results, storage and refusals."""

import json
import pickle
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb

GRID = np.linspace(0, 100, 101)
BUMP = np.exp(-(((GRID - 60) / 10) ** 2))
X, Y = fb.simulate.sample(8, mean=3 * BUMP, rng=1), fb.simulate.sample(9, rng=2)
TABLE = {"group": np.repeat(["a", "b", "c"], [8, 9, 7])}
CURVES = np.vstack([X, Y, fb.simulate.sample(7, rng=3)])

pytestmark = pytest.mark.filterwarnings("ignore:.*the spreads of the")

TESTS = {
    "one sample": lambda **options: fb.permutation_test(CURVES, grid=GRID, **options),
    "pairs": lambda **options: fb.permutation_test(X, Y[:8], GRID, paired=True, **options),
    "groups": lambda **options: fb.permutation_test(X, Y, GRID, **options),
    "normality": lambda **options: fb.normality_test(np.exp(CURVES), GRID, **options),
}


def permuted(**options):
    return fb.anova(CURVES, TABLE, GRID, between="group", method="permutation", **options)


@pytest.mark.parametrize("name", TESTS)
def test_json_and_pickles_keep_a_test_whole(name):
    test = TESTS[name]()
    for same in (fb.ExactTest.from_json(test.to_json()), pickle.loads(pickle.dumps(test))):
        assert (str(same), same.describe(), same.regions) == (
            str(test),
            test.describe(),
            test.regions,
        )
        assert same.to_json() == test.to_json()
        pd.testing.assert_frame_equal(same.to_frame(), test.to_frame())
        assert not same.pvalues.flags.writeable


def test_a_damaged_test_is_refused():
    record = json.loads(TESTS["groups"]().to_json())
    record["critical"].pop()
    with pytest.raises(ValueError, match=r"damaged.*see its critical"):
        fb.ExactTest.from_json(json.dumps(record))


def test_a_study_by_permutation_and_its_comparisons_are_stored_whole():
    study = permuted(n_resamples=499, rng=np.random.default_rng(0))
    same = fb.Study.from_json(study.to_json())
    assert (str(same), same.describe()) == (str(study), study.describe())
    pairs = study.pairwise("group")
    assert same.pairwise("group").pvalues == pairs.pvalues
    for stored in (fb.PairwiseTests.from_json(pairs.to_json()), pickle.loads(pickle.dumps(pairs))):
        assert (str(stored), stored.describe(), stored.pvalues) == (
            str(pairs),
            pairs.describe(),
            pairs.pvalues,
        )


def test_a_comparison_is_there_in_both_orders():
    pairs = permuted(n_resamples=999).pairwise("group")
    forward, backward = pairs["a", "b"], pairs["b", "a"]
    assert_array_equal(backward.statistic, -forward.statistic)
    assert [it.sign for it in forward.regions] == [1]
    assert [(it.sign, it.mean_estimate) for it in backward.regions] == [
        (-1, -forward.regions[0].mean_estimate)
    ]


def test_the_means_of_a_study_by_permutation_have_fair_bands():
    assert_allclose(permuted(n_resamples=99).means("group")["b"].upper, fb.mean_band(Y, GRID).upper)


@pytest.mark.parametrize("name", TESTS)
def test_the_seed_decides_and_the_workers_do_not(name):
    def pvalues(**options):
        return TESTS[name](n_resamples=200 if name == "pairs" else 3000, **options).pvalues

    assert_array_equal(pvalues(), pvalues(workers=3))
    assert_array_equal(pvalues(rng=5, workers=2), pvalues(rng=5))
    assert not np.array_equal(pvalues(rng=5), pvalues(rng=6))


def test_workers_change_neither_an_experiment_nor_a_multiplier_band():
    effects = [permuted(n_resamples=500, workers=count)["group"] for count in (1, 3)]
    assert_array_equal(effects[0].pvalues, effects[1].pvalues)
    bands = [fb.mean_band(CURVES, method="multiplier", rng=1, workers=count) for count in (1, 3)]
    assert_array_equal(bands[0].upper, bands[1].upper)


def test_sets_of_curves_that_span_several_words_are_drawn_evenly():
    """With one point that varies, the p-value is close to that of the t test."""
    from scipy import stats

    rng = np.random.default_rng(0)
    x, y = rng.normal(0.2, size=(70, 1)), rng.normal(size=(90, 1))
    for ours, theirs in [
        (
            fb.permutation_test(x * [1, 1], y * [1, 1], intervals=1),
            stats.ttest_ind(x, y, equal_var=False),
        ),
        (fb.permutation_test(y * [1, 1], intervals=1), stats.ttest_1samp(y, 0)),
    ]:
        assert ours.pvalue == pytest.approx(theirs.pvalue[0], abs=0.015)  # three Monte Carlo errors


def test_the_paragraph_states_the_draws_and_the_local_level():
    test = fb.permutation_test(CURVES[:12], CURVES[12:], GRID, paired=True)
    text = test.describe("the change in knee angle")
    assert "permutation test of the change in knee angle against 0" in text
    assert "from 12 pairs" in text
    assert "all 4096 sign patterns" in text
    assert f"each interval within {100 * test.intervals[0].level:.3g} %" in text


@pytest.mark.parametrize(("alternative", "thresholds"), [("two-sided", 2), ("less", 1)])
def test_the_figure_has_a_threshold_for_each_tested_side(alternative, thresholds):
    test = TESTS["groups"](alternative=alternative)
    ax = test.plot()
    dashed = [line.get_ydata() for line in ax.lines if line.get_linestyle() == "--"]
    assert len(dashed) == thresholds
    assert_array_equal(dashed[-1], -test.critical)
    assert len(ax.patches) == len(test.regions)
    plt.close("all")


def test_labels_give_the_grid_and_must_agree():
    x, y = (pd.DataFrame(it[:8], columns=pd.Index(GRID, name="phase")) for it in (X, Y))
    test = fb.permutation_test(x, y, paired=True)
    assert (test.grid_name, test.grid[-1]) == ("phase", 100)
    with pytest.raises(ValueError, match="order"):
        fb.permutation_test(x, y[::-1], paired=True)
    with pytest.raises(ValueError, match="order"):
        fb.normality_test(x, groups=pd.Series(list("aaaabbbb"))[::-1])


REFUSALS = {
    "10 distinct rearrangements.*4 curves in each group": lambda: fb.permutation_test(X[:3], Y[:3]),
    "that takes 6 pairs": lambda: fb.permutation_test(X[:5], Y[:5], paired=True),
    "that takes 8 curves": lambda: fb.permutation_test(X[:7], confidence_level=0.99),
    "n_resamples=10 is too few.*at least 19": lambda: fb.permutation_test(X, Y, n_resamples=10),
    "past the limit of 1e8": lambda: fb.permutation_test(CURVES, n_resamples=10**7, intervals=11),
    "paired=True needs y": lambda: fb.permutation_test(X, paired=True),
    "write grid=": lambda: fb.permutation_test(X, GRID),
    "equal_var is for two independent groups": lambda: fb.permutation_test(X, equal_var=True),
    "paired curves must match": lambda: fb.permutation_test(X, Y, paired=True),
    "null must be finite": lambda: fb.permutation_test(X, null=np.nan),
    "cannot honour dist": lambda: fb.permutation_test(X, dist="normal"),
    "cannot honour skew=True": lambda: fb.permutation_test(X, skew=True),
    "cannot honour method='fair'": lambda: fb.permutation_test(X, method="fair"),
    "gives a test and no band": lambda: fb.mean_band(X, method="permutation"),
    "cannot honour workers": lambda: fb.mean_band(X, workers=2),
    "cannot honour a one-sided": lambda: fb.normality_test(X, alternative="less"),
    "groups has 2 values but there are 8": lambda: fb.normality_test(X, groups=[0, 1]),
    "needs 3 curves in some group": lambda: fb.normality_test(X, groups=np.arange(8) // 2),
    "only 0 of 8 have no holes": lambda: fb.normality_test(np.where(np.eye(8, 101), np.nan, X)),
    "no usable point": lambda: fb.normality_test(np.ones((5, 9))),
    "True, False or 'adjust'": lambda: fb.anova(CURVES, TABLE, between="group", sphericity="box"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_input_is_refused_with_its_cause(message):
    with pytest.raises(ValueError, match=message):
        REFUSALS[message]()


def test_curves_with_holes_are_left_out_of_a_test_of_normality():
    holed = CURVES.copy()
    holed[:2, 5] = np.nan
    with pytest.warns(fb.BandWarning, match="left out 2 subjects with holes"):
        test = fb.normality_test(holed)
    assert_allclose(test.pvalues, fb.normality_test(CURVES[2:]).pvalues)


def in_own_process(script):
    prelude = "import numpy as np, fairband as fb, warnings\nwarnings.simplefilter('ignore')\n"
    return subprocess.run(
        [sys.executable, "-c", prelude + script], capture_output=True, text=True, timeout=120
    )


@pytest.mark.once
@pytest.mark.parametrize(
    "call",
    [
        "fb.permutation_test(x, **options)",
        "fb.normality_test(x, **options)",
        "fb.anova(x, {'g': np.arange(60) % 3}, between='g', method='permutation', **options)",
    ],
)
def test_a_long_run_shows_its_progress_and_can_be_interrupted(call):
    """Each call would take many minutes. The first bar that is drawn sets off the interrupt."""
    done = in_own_process(f"""
import io, signal, sys

class Screen(io.StringIO):
    def write(self, text):
        if "%" in text and not self.getvalue():
            print("bar")
            timer.start()
        return super().write(text)

import threading
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
sys.stderr = Screen()
x = np.random.default_rng(0).normal(size=(60, 20_000))
options = dict(n_resamples=10**7, intervals=1, workers=2, progress=True)
try:
    {call}
except KeyboardInterrupt:
    print("stopped")
""")
    assert done.stdout == "bar\nstopped\n"


@pytest.mark.once
@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's count of memory")
def test_memory_does_not_grow_with_points_times_draws():
    """A statistic for each point and draw would take 3.2 GB."""
    done = in_own_process("""
import re
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
x = np.random.default_rng(0).normal(size=(20, 10_000))
fb.permutation_test(x, n_resamples=99)
before = peak()
fb.permutation_test(x, n_resamples=40_000)
print(peak() - before)
""")
    assert float(done.stdout) < 30
