"""Each language's package, its answers to all cases, and the CPU path on which it found them."""

import shutil

import pytest

from native.tools import ROOT, need, run, unavailable

from . import in_c, in_octave, in_r, in_rust

BUILD_OUTPUT = shutil.ignore_patterns("*.o", "*.so", "*.mex*", "target")


def fresh_clone(tmp_path_factory):
    """The folder cpp, under a name that catches a path without quotes."""
    clone = tmp_path_factory.mktemp("clone") / "my fairband"
    shutil.copytree(ROOT / "cpp", clone / "cpp", ignore=BUILD_OUTPUT)
    return clone


@pytest.fixture(scope="session")
def r_library(tmp_path_factory):
    """A library into which the README's command has installed the package."""
    in_r.need_packages("Rcpp", "RcppEigen")
    need("make")
    library = tmp_path_factory.mktemp("library")
    clone = fresh_clone(tmp_path_factory)
    done = run("R", "CMD", "INSTALL", "cpp/languages/r", cwd=clone, R_LIBS=library)
    assert "warning" not in (done.stdout + done.stderr).lower()
    return library


@pytest.fixture(scope="session")
def matlab_package(tmp_path_factory):
    """The package, built by the README's command. It finds the system's Eigen, or the wheel."""
    need("octave-cli")
    if run("mkoctfile", "-p", "CXX", check=False).returncode != 0:
        unavailable("Octave's development files are not installed")
    clone = fresh_clone(tmp_path_factory)
    done = in_octave.octave("cpp/languages/matlab", "fairband.build();", cwd=clone)
    assert done.stderr == ""
    return clone / "cpp/languages/matlab"


@pytest.fixture(scope="session")
def c_answers(library):
    return in_c.answers(library)


@pytest.fixture(scope="session")
def rust_answers(prefix, tmp_path_factory):
    return in_rust.answers(prefix, tmp_path_factory.mktemp("rust"))


@pytest.fixture(scope="session")
def r_answers(r_library, tmp_path_factory):
    return in_r.answers(r_library, tmp_path_factory.mktemp("r"))


@pytest.fixture(scope="session")
def octave_answers(matlab_package, tmp_path_factory):
    return in_octave.answers(matlab_package, tmp_path_factory.mktemp("octave"))
