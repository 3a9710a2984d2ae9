"""Plans, batches, threads and the two CPU paths."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb

GRID = np.linspace(0, 1, 101)
STACK = fb.simulate.sample(60 * 9, rng=0).reshape(60, 9, 101)


@pytest.mark.parametrize(
    "options",
    [{}, {"shares": [1, 3], "alternative": "less"}, {"method": "parametric", "n_resamples": 200}],
)
@pytest.mark.parametrize("workers", [1, 3, -1])
def test_a_batch_has_the_bits_of_a_loop(options, workers):
    plan = fb.Plan(GRID, **options)
    bands = pickle.loads(pickle.dumps(plan)).mean_bands(STACK, workers=workers)
    for name in ("estimate", "stderr", "lower", "upper", "critical", "usable"):
        assert_array_equal(getattr(bands, name), [getattr(plan.mean_band(x), name) for x in STACK])


def test_a_plan_gives_what_the_function_gives():
    options = {"method": "parametric", "rng": 3, "intervals": 2}
    assert_array_equal(fb.Plan(GRID).mean_band(STACK[0]).upper, fb.mean_band(STACK[0]).upper)
    assert_array_equal(
        fb.Plan(GRID, **options).mean_band(STACK[0]).upper, fb.mean_band(STACK[0], **options).upper
    )


@pytest.mark.parametrize(
    ("name", "more"), [("paired", {}), ("difference", {}), ("difference", {"equal_var": True})]
)
@pytest.mark.parametrize("holes", [False, True])
def test_a_plan_compares_as_the_functions_do(name, more, holes):
    x, y = STACK[:30].copy(), STACK[30:, : 9 if name == "paired" else 7]
    x[::2, 3, 40:60] = np.nan if holes else 1
    plan = fb.Plan(GRID, intervals=3, skew=True)
    function, single = getattr(fb, f"{name}_band"), getattr(plan, f"{name}_band")
    pairs = list(zip(x, y, strict=True))
    expected = [function(*pair, GRID, intervals=3, skew=True, **more).upper for pair in pairs]
    assert_array_equal([single(*pair, **more).upper for pair in pairs], expected)
    for workers in (1, 3):
        assert_array_equal(getattr(plan, f"{name}_bands")(x, y, workers, **more).upper, expected)


def test_stacks_to_compare_must_match():
    plan = fb.Plan(GRID)
    with pytest.raises(ValueError, match=r"30.*29"):
        plan.difference_bands(STACK[:30], STACK[31:])
    with pytest.raises(ValueError, match=r"9.*8"):
        plan.paired_bands(STACK, STACK[:, 1:])


def test_a_remembered_plan_follows_its_grid_and_options():
    grid = GRID.copy()
    first = fb.mean_band(STACK[0], grid, intervals=1)
    grid **= 2
    assert_array_equal(fb.mean_band(STACK[0], grid, intervals=1).grid, GRID**2)
    assert_array_equal(first.grid, GRID)
    with pytest.raises(TypeError, match="intervals"):
        fb.mean_band(STACK[0], grid, intervals=True)


def test_a_plan_keeps_its_own_options():
    knots = [0, 0.5, 1]
    plan = fb.Plan(GRID, intervals=knots)
    knots[1] = 0.1
    assert pickle.loads(pickle.dumps(plan)).mean_band(STACK[0]).knots[1] == 0.5


def test_layouts_of_a_stack():
    plan = fb.Plan(GRID)
    expected = plan.mean_bands(STACK).upper
    assert_allclose(plan.mean_bands(np.asfortranarray(STACK)).upper, expected, rtol=1e-9)
    assert_allclose(plan.mean_bands(STACK[::-1].swapaxes(1, 2), axis=1).upper[::-1], expected)
    assert plan.mean_bands(STACK[:0]).lower.shape == (0, 101)


@pytest.mark.parametrize("workers", [1, 4])
def test_the_first_bad_sample_is_named(workers):
    stack = STACK.copy()
    stack[41, 2, 7] = stack[55, 0, 0] = np.inf
    with pytest.raises(ValueError, match="sample 41: x holds inf in curve 2 at point 7"):
        fb.Plan(GRID).mean_bands(stack, workers)


def test_a_batch_warns_once():
    stack = STACK.copy()
    stack[[7, 9], :, 0] = 0
    with pytest.warns(fb.BandWarning, match="2 samples, first in sample 7") as caught:
        bands = fb.Plan(GRID).mean_bands(stack)
    assert len(caught) == 1
    assert np.argwhere(~bands.usable).tolist() == [[7, 0], [9, 0]]


def test_refusals():
    plan = fb.Plan(GRID)
    for workers in (0, -10_000, 10_000):
        with pytest.raises(ValueError, match="workers must"):
            plan.mean_bands(STACK, workers)
    with pytest.raises(ValueError, match="stack must be 3-D"):
        plan.mean_bands(STACK[0])
    with pytest.raises(ValueError, match="axis=1"):
        plan.mean_band(STACK[0].T)
    with pytest.raises(ValueError, match="confidence_level"):
        fb.Plan(GRID, confidence_level=95)


def test_threads_share_a_plan():
    plan = fb.Plan(GRID)
    samples = [x[: 4 + i % 5] for i, x in enumerate(STACK)] * 20
    with ThreadPoolExecutor(4) as pool:
        shared = list(pool.map(lambda x: plan.mean_band(x).upper, samples))
    assert_array_equal(shared, [plan.mean_band(x).upper for x in samples])


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("workers", [1, 2])
def test_a_long_batch_answers_ctrl_c(workers):
    # Hours of work. The signal comes from a Python thread, so the GIL must be free as well.
    script = f"""
import os, signal, threading, numpy as np, fairband as fb
signal.signal(signal.SIGINT, signal.default_int_handler)
stack = np.broadcast_to(np.random.default_rng(0).normal(size=(20000, 50)), (10**6, 20000, 50))
plan = fb.Plan(np.arange(50))
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    plan.mean_bands(stack, workers={workers})
except KeyboardInterrupt:
    print(plan.mean_band(stack[0]).n_curves)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert done.stdout.strip() == b"20000", done.stderr


def run_on(path):
    script = (
        "import fairband as fb; print(fb._core.cpu_path);"
        "print(*fb.mean_band(fb.simulate.sample(30, rng=0)).upper)"
    )
    environment = os.environ | {"FAIRBAND_CPU": path}
    return subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True
    )


def test_the_cpu_paths_agree():
    baseline, fastest = (run_on(path).stdout.split() for path in ("baseline", ""))
    assert baseline[0] == "baseline"
    assert_allclose(np.array(baseline[1:], float), np.array(fastest[1:], float), rtol=1e-9)
    if sys.platform == "linux":
        with open("/proc/cpuinfo") as cpuinfo:
            assert (fastest[0] == "avx2") == ({"avx2", "fma"} <= set(cpuinfo.read().split()))
    assert "is not a CPU path" in run_on("sse9").stderr


@pytest.mark.parametrize("seed", [1, np.int64(1), np.uint8(1)], ids=lambda s: type(s).__name__)
def test_any_integer_seeds_a_plan_as_it_seeds_mean_band(seed):
    options = {"method": "parametric", "n_resamples": 500}
    expected = fb.mean_band(STACK[0], GRID, rng=1, **options).critical
    plan = fb.Plan(GRID, rng=seed, **options)
    for same in (plan, pickle.loads(pickle.dumps(plan))):
        assert_array_equal(same.mean_band(STACK[0]).critical, expected)


@pytest.mark.parametrize("points", [7, 16, 23, 101, 1029, 1041])
def test_large_float32_samples_give_the_band_of_their_doubles(points):
    """Where the processor has AVX-512, these take a kernel of their own."""
    rng = np.random.default_rng(0)
    x = rng.random((2**20 // points + 3, points), np.float32).cumsum(axis=1)
    single, double = fb.mean_band(x, skew=True), fb.mean_band(x.astype(float), skew=True)
    for name in ("estimate", "stderr", "roughness", "skewness"):
        assert_array_equal(getattr(single, name), getattr(double, name))
