"""Watches the progress bar of R or Octave, and presses Ctrl-C."""

import os
import re
import signal
import subprocess
import threading

from native.tools import PATH

ERASE_LETTER = "\b \b"
PATIENCE = 120  # seconds


def interrupted_at_first_bar(*command: str, stdin: str = "", **variables: str) -> str:
    """All that the command prints, if it is interrupted as soon as it shows a bar."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    environment = os.environ | {"PATH": PATH} | variables
    with subprocess.Popen(command, text=True, env=environment, **pipes) as process:
        watchdog = threading.Timer(PATIENCE, process.kill)
        watchdog.start()
        process.stdin.write(stdin)
        process.stdin.close()
        printed = ""
        while not re.search(r"\] \d+%$", printed) and (letter := process.stdout.read(1)):
            printed += letter
        process.send_signal(signal.SIGINT)
        printed += process.stdout.read()
        watchdog.cancel()
    return printed


def check_erased_bar(printed: str, task: str) -> None:
    """Bars of this task were drawn, and each was wholly erased."""
    bars = re.findall(rf"({task} \[[# ]{{20}}\] \d+%)((?:{ERASE_LETTER})*)", printed)
    assert bars, printed
    for bar, erasure in bars:
        assert erasure == ERASE_LETTER * len(bar)
