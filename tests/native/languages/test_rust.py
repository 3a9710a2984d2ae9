"""The Rust crate: its own tests, its example, its page of the manual, and its bindings."""

import re
import shutil
import tomllib

import pytest

import fairband as fb
from native.examples import check_example
from native.tools import ROOT, on_unix

from .in_rust import CRATE, cargo, run_program
from .rust_declarations import declarations, without_layout

pytestmark = [
    pytest.mark.native,
    pytest.mark.xdist_group("library"),
    on_unix,
]

FFI = (CRATE / "src/ffi.rs").read_text("utf-8")


@pytest.fixture(scope="module")
def crate(tmp_path_factory):
    """A copy, so that Cargo writes nothing into the source tree."""
    folder = tmp_path_factory.mktemp("crate") / "fairband"
    return shutil.copytree(CRATE, folder, ignore=shutil.ignore_patterns("target", "Cargo.lock"))


def test_its_own_tests_and_doctests_pass(crate, prefix):
    cargo("test", prefix=prefix, cwd=crate)


def test_the_example(crate, prefix):
    cargo("build", "--example", "mean_band", prefix=prefix, cwd=crate)
    check_example(crate / "target/debug/examples/mean_band")


def test_a_missing_library_is_named(crate, tmp_path):
    nowhere = {"PKG_CONFIG_LIBDIR": tmp_path, "CARGO_TARGET_DIR": tmp_path}
    failed = cargo("build", prefix=tmp_path, cwd=crate, check=False, **nowhere)
    assert failed.returncode != 0
    assert "add the folder of fairband.pc to PKG_CONFIG_PATH" in failed.stderr


def test_the_manual_prints_and_draws_what_it_shows(prefix, tmp_path):
    page = (ROOT / "docs/rust.md").read_text("utf-8")
    source = "\n".join(re.findall(r"^```rust\n(.*?)^```", page, re.S | re.M))
    (shown,) = re.findall(r"^```text\n(.*?)^```", page, re.S | re.M)
    assert run_program(source, prefix, tmp_path) == shown
    assert (tmp_path / "band.svg").read_text() == (ROOT / "docs/figures/rust.svg").read_text()


def test_it_has_the_projects_version():
    manifest = tomllib.loads((CRATE / "Cargo.toml").read_text("utf-8"))
    assert manifest["package"]["version"] == fb.__version__


def test_it_declares_nothing_but_what_the_header_does(library):
    rest = without_layout(FFI)
    for declaration in declarations(library.header).values():
        rest = rest.replace(without_layout(declaration), "")
    frame = '#![allow(non_camel_case_types)] use std::ffi::{c_char, c_void}; extern "C" {}'
    assert rest == without_layout(frame)


def test_it_has_every_design_and_choice_of_the_header(library):
    """Clippy in turn refuses a declaration that the crate does not use."""
    choices = "SHAPE|DIST|ROUGHNESS|FRAGMENTS|METHOD|SKEW|TIGHT|VARIANCES|ASSUME"
    choices += "|CENTER|SLOPES|DESIGN|RESIDUALS|TYPE"
    # fairband_make_comparisons and fairband_make_slopes_by do all that their short forms do.
    wanted = re.compile(rf"fairband_make_(?!accumulated|pairwise$|slopes$)|({choices})_")
    declared = set(re.findall(r"pub (?:fn|const) (\w+)", FFI))
    assert set(filter(wanted.match, declarations(library.header))) - declared == set()
