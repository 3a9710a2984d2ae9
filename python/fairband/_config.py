"""What this installation was built with, and where it keeps the C++ core."""

from pathlib import Path

import numpy as np

from . import _core


def _installed(*parts: str) -> str:
    # The build puts these beside the compiled modules, which an editable install keeps apart from
    # the Python files.
    folder = Path(_core.__file__).parent.joinpath(*parts)
    if not folder.is_dir():
        raise FileNotFoundError(
            f"{folder} is missing, so this copy of fairband was not installed whole; install it "
            "with pip, or use cpp/include in the source tree"
        )
    return str(folder)


def get_include() -> str:
    """The directory that holds `fairband/fairband.hpp`. The headers need Eigen as well.

    Returns
    -------
    str
        An absolute path.
    """
    return _installed("include")


def get_cmake_dir() -> str:
    """The value of `fairband_DIR` that lets CMake's `find_package(fairband)` find the headers.

    Returns
    -------
    str
        An absolute path.
    """
    return _installed("share", "cmake", "fairband")


def show_config() -> None:
    """Print the version, the compiler, Eigen's and NumPy's versions, and the CPU path in use."""
    print(f"fairband  {_core.version}")
    print(f"compiler  {_core.compiler}")
    print(f"Eigen     {_core.eigen_version}")
    print(f"NumPy     {np.__version__}")
    print(f"CPU path  {_core.cpu_path}")
