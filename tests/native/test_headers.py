"""Programs on the headers alone: from the source tree, and from the wheel."""

from pathlib import Path

import pytest

import fairband as fb
from native.tools import EXAMPLES, ROOT, build, run, unavailable

pytestmark = pytest.mark.native


# Needs all that the target has to bring: the headers, Eigen and C++17. It compiles in a moment.
SMALL_PROGRAM = """
#include <cstdio>
#include <fairband/grid.hpp>
#include <fairband/version.hpp>

static_assert(__cplusplus >= 201703L);

int main() { std::printf("%s %g", FAIRBAND_VERSION, fairband::even_grid(5)[1]); }
"""
FIND_PACKAGE = "find_package(fairband REQUIRED)"


def check_small_project(folder, way_in, **settings):
    """Builds the example's CMake project around the small program."""
    lists = (EXAMPLES / "cpp/CMakeLists.txt").read_text().partition("add_executable(report")[0]
    assert FIND_PACKAGE in lists
    (folder / "CMakeLists.txt").write_text(lists.replace(FIND_PACKAGE, way_in))
    (folder / "mean_band.cpp").write_text(SMALL_PROGRAM)
    built = build(folder, folder / "build", CMAKE_CXX_STANDARD=11, **settings)
    assert run(built / "mean_band").stdout == f"{fb.__version__} 0.25"
    return built


def test_add_subdirectory_gives_the_headers_and_builds_nothing_else(tmp_path):
    built = check_small_project(tmp_path, f'add_subdirectory("{ROOT.as_posix()}" fairband)')
    assert len(list(built.glob("**/*.dir/**/*.o*"))) == 1
    assert "CMAKE_BUILD_TYPE:STRING=Release" not in (built / "CMakeCache.txt").read_text()


def test_the_wheel_serves_find_package(tmp_path):
    if Path(fb._core.__file__).parent == ROOT / "python/fairband":
        unavailable("fairband runs from the source tree, not from an installation")
    headers = {p.relative_to(ROOT / "cpp/include") for p in ROOT.glob("cpp/include/**/*.hpp")}
    assert {header for header in headers if not (fb.get_include() / header).is_file()} == set()
    check_small_project(tmp_path, FIND_PACKAGE, fairband_DIR=fb.get_cmake_dir())
