"""What this installation was built with, and where it keeps the C++ core."""

from pathlib import Path

import numpy as np

from . import _core


def get_include() -> str:
    """The directory that holds `fairband/fairband.hpp`."""
    return str(Path(__file__).parent / "include")


def get_cmake_dir() -> str:
    """The value of `fairband_DIR` that lets CMake's `find_package(fairband)` find the headers."""
    return str(Path(__file__).parent / "share" / "cmake" / "fairband")


def show_config() -> None:
    """Print the version, the compiler, Eigen's and NumPy's versions, and the CPU path in use."""
    print(f"fairband  {_core.version}")
    print(f"compiler  {_core.compiler}")
    print(f"Eigen     {_core.eigen_version}")
    print(f"NumPy     {np.__version__}")
    print(f"CPU path  {_core.cpu_path}")
