"""Finding and running build tools."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "cpp" / "examples"
IN_CI = os.environ.get("CI") == "true"
# The test extra brings CMake and Ninja, whether or not its environment is activated.
PATH = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
on_unix = pytest.mark.skipif(sys.platform == "win32", reason="these tests assume a Unix layout")


def unavailable(reason):
    """A skip on a user's machine, and a failure in CI, which has to install everything."""
    (pytest.fail if IN_CI else pytest.skip)(reason)


def need(*programs):
    for program in programs:
        if shutil.which(program, path=PATH) is None:
            unavailable(f"{program} is not installed")


def run(*command, check=True, stdin="", cwd=None, **variables):
    """The finished process. The time limit only turns a hang into a failure."""
    need(*command[:1])
    done = subprocess.run(
        [shutil.which(command[0], path=PATH), *map(str, command[1:])],
        input=stdin,
        cwd=cwd,
        env=os.environ | {"PATH": PATH} | {name: str(value) for name, value in variables.items()},
        capture_output=True,
        text=True,
        timeout=3000,
    )
    if check and done.returncode != 0:
        words = " ".join(map(str, command))
        pytest.fail(f"{words}: status {done.returncode}\n{done.stdout}{done.stderr}", pytrace=False)
    return done


def configure(source, folder, **settings):
    need("ninja")
    flags = [f"-D{name}={value}" for name, value in settings.items()]
    return run("cmake", "-S", source, "-B", folder, "-G", "Ninja", *flags)


def build(source, folder, **settings):
    configure(source, folder, **settings)
    run("cmake", "--build", folder, "--parallel", os.cpu_count() or 1)
    return folder


def wheel_eigen():
    """The value of Eigen3_DIR for the cmeel-eigen wheel."""
    for folder in sys.path:
        for found in Path(folder).glob("cmeel.prefix/share/eigen3/cmake"):
            return found
    return unavailable("cmeel-eigen, from the test extra, is not installed")
