"""In a terminal, a long run shows its progress, and Ctrl-C ends it cleanly."""

import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import fairband as fb

pty = pytest.importorskip("pty", reason="needs a pseudo-terminal")

PATIENCE = 120  # seconds
ENDLESS = "--n-resamples 10000000"


def read_until(terminal, wanted=None):
    """What the terminal shows up to these words, or else until the program has closed it."""
    shown, deadline = "", time.monotonic() + PATIENCE
    while wanted is None or wanted not in shown:
        assert select.select([terminal], [], [], max(0, deadline - time.monotonic()))[0], shown
        try:
            more = os.read(terminal, 4096)
        except OSError:  # That is how Linux reports the end.
            more = b""
        if not more:
            break
        shown += more.decode()
    return shown


@pytest.mark.parametrize(
    ("line", "task"),
    [
        (f"compare knee.csv --group group --method permutation {ENDLESS} --workers 2", "permuting"),
        (f"anova knee.csv --between group --method permutation {ENDLESS}", "permuting"),
        (f"mean knee.csv --normality {ENDLESS}", "rotating"),
        ("power knee.csv --effect 1 --n 40 --method permutation --n-samples 10000", "n = 40"),
    ],
)
@pytest.mark.usefixtures("fairband")
def test_the_bar_shows_and_ctrl_c_leaves_nothing_behind(line, task):
    terminal, its_end = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "fairband", *line.split(), "--out", "result.txt"],
        stdout=its_end,
        stderr=its_end,
        env=os.environ | {"PYTHONPATH": str(Path(fb.__file__).parents[1])},
        # A background job inherits that this signal is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as program:
        os.close(its_end)
        try:
            assert f"{task} [" in read_until(terminal, "] ")
            program.send_signal(signal.SIGINT)
            ending = read_until(terminal)
            assert program.wait(PATIENCE) == 130
        finally:
            program.kill()
            os.close(terminal)
    assert "Traceback" not in ending
    assert ending.endswith(" \r")  # The bar was erased.
    assert not Path("result.txt").exists()
