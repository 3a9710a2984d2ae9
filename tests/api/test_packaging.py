"""What an installation says about itself, and that the embedding manual quotes code that runs."""

import importlib.metadata
import re
import textwrap

import numpy as np
import pytest

import fairband as fb
from native.tools import EXAMPLES, ROOT, unavailable

MANUAL = (ROOT / "docs/embedding.md").read_text(encoding="utf-8")


def test_the_version_comes_from_the_header():
    assert (
        f'FAIRBAND_VERSION "{fb.__version__}"'
        in (ROOT / "cpp/include/fairband/version.hpp").read_text()
    )
    try:
        assert importlib.metadata.version("fairband") == fb.__version__
    except importlib.metadata.PackageNotFoundError:
        unavailable("fairband runs from the source tree, not from an installation")


def test_show_config(capsys):
    fb.show_config()
    shown = dict(re.split(r" {2,}", line) for line in capsys.readouterr().out.splitlines())
    assert shown["fairband"] == fb.__version__
    assert shown["NumPy"] == np.__version__
    assert re.fullmatch(r"\w+ \d+(\.\d+)+", shown["compiler"])
    assert re.fullmatch(r"\d+(\.\d+)+", shown["Eigen"])
    assert shown["CPU path"] == fb._cpu.path


@pytest.mark.parametrize("function", [fb.get_include, fb.get_cmake_dir])
def test_a_missing_folder_is_an_error(function, monkeypatch, tmp_path):
    monkeypatch.setattr(fb._core, "__file__", str(tmp_path / "module.so"))
    with pytest.raises(FileNotFoundError, match="install it with pip"):
        function()


@pytest.mark.parametrize(
    ("language", "files"),
    [
        ("cpp", "*/*.cpp"),
        ("c", "c/*.c"),
        ("cmake", "*/CMakeLists.txt"),
    ],
)
def test_the_manual_quotes_the_examples(language, files):
    sources = [path.read_text() for path in EXAMPLES.glob(files)]
    blocks = re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.S | re.M)
    assert blocks
    for block in blocks:
        indented = [textwrap.indent(block, " " * depth) for depth in (0, 2, 4)]
        assert any(text in source for text in indented for source in sources), block


def test_the_manual_names_every_c_function_and_status():
    header = (ROOT / "cpp/capi/include/fairband.h").read_text()
    functions = re.findall(r"FAIRBAND_API [\w *]+ (fairband_\w+)\(", header)
    statuses = re.findall(r"FAIRBAND_\w+", re.search(r"FAIRBAND_OK = .*?}", header, re.S)[0])
    assert functions
    assert [name for name in functions + statuses if f"`{name}`" not in MANUAL] == []
