"""Threads that Python ends at exit, and threads with little stack. A failure kills the process."""

import platform
import subprocess
import sys

import pytest

PRELUDE = """
import ctypes, math, threading, time
import numpy as np, fairband as fb
x = np.random.default_rng(0).normal(size=(80, 101)).cumsum(axis=1)
"""


def run(script):
    done = subprocess.run(
        [sys.executable, "-c", PRELUDE + script], capture_output=True, text=True, timeout=600
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "done\n", "")


def test_daemon_threads_do_not_abort_the_exit():
    run("""
law = fb.Elliptical(lambda v: math.exp(v), lambda v: math.exp(v))
band = fb.mean_band(x)
calls = [
    lambda: fb.mean_band(x),
    lambda: band.test(0.1),
    lambda: fb.mean_band(x, dist=law),  # calls back into Python
    lambda: fb.mean_band(x, method="parametric", n_resamples=10**6),  # checks for Ctrl-C
    lambda: fb.Plan(band.grid).mean_bands(np.stack([x] * 4), workers=2),
]

def loop(call):
    while True:
        call()

class Slow:  # gives every thread time to ask for the lock while Python shuts down
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

import sys
sys.slow = Slow()
for call in calls:
    threading.Thread(target=loop, args=[call], daemon=True).start()
time.sleep(0.2)
print("done")
""")


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="sets glibc's default stack size")
def test_the_128_kib_stacks_of_musl_suffice_for_workers_and_for_callers():
    run("""
libc, attributes = ctypes.CDLL(None), ctypes.create_string_buffer(128)
libc.pthread_attr_init(attributes)
libc.pthread_attr_setstacksize(attributes, ctypes.c_size_t(128 * 1024))
assert libc.pthread_setattr_default_np(attributes) == 0
stack, grid = np.stack([x] * 8), np.arange(101)
plans = [fb.Plan(grid, method=m, n_resamples=400) for m in ("multiplier", "parametric")]
plans.append(fb.Plan(grid, method="ellipsoid"))

def work():
    for plan in plans:
        assert np.array_equal(plan.mean_bands(stack, workers=2).upper[7], plan.mean_band(x).upper)
    print("done")

threading.stack_size(128 * 1024)
threading.Thread(target=work).start()
""")
