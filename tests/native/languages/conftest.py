"""Each language's answers to all cases, and the CPU path on which it found them."""

import pytest

from . import in_c, in_rust


@pytest.fixture(scope="session")
def c_answers(library):
    return in_c.answers(library)


@pytest.fixture(scope="session")
def rust_answers(prefix, tmp_path_factory):
    return in_rust.answers(prefix, tmp_path_factory.mktemp("rust"))
