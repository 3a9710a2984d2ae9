"""cibuildwheel's test of an installed wheel, on each CPU path. Shells differ, so this is Python."""

import os
import subprocess
import sys
from pathlib import Path

import fairband as fb

# The recorded numbers of every design, then threads, and calls from C++ back into Python.
TESTS = ["api/test_released_data.py", "api/test_threads.py", "api/test_lifetimes.py"]

if __name__ == "__main__":
    fb.show_config()
    for cpu_path in sorted({fb._cpu.path, "baseline"}):
        print(f"Testing the {cpu_path} CPU path.", flush=True)
        subprocess.run(
            [sys.executable, "-m", "pytest", "-q", *TESTS],
            cwd=Path(__file__).parent,
            env=os.environ | {"FAIRBAND_CPU": cpu_path},
            check=True,
        )
