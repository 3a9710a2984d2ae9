"""The R package: its tarball and its own tests, its pages, and the numbers of ffscb."""

import shutil

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from native.tools import ROOT, need, on_unix, run

from .consoles import check_erased_bar, interrupted_at_first_bar
from .in_r import need_packages
from .pages import check_page

pytestmark = [
    pytest.mark.native,
    on_unix,
]
with_the_library = pytest.mark.xdist_group("r")


def test_the_tarball_passes_r_cmd_check(tmp_path):
    """That runs the package's tests, its examples and its vignette."""
    need_packages("RcppEigen", "generics", "knitr", "rmarkdown", "testthat")
    need("make", "pandoc")
    # Both steps compile the package. The other tests have it optimised.
    (tmp_path / "Makevars").write_text("CXX17FLAGS = -O0 -Wall -pedantic\n")
    # The check would look for the dependencies on the internet.
    (tmp_path / "src/contrib").mkdir(parents=True)
    (tmp_path / "src/contrib/PACKAGES").touch()
    (tmp_path / "profile.R").write_text(f"options(repos = c(CRAN = '{tmp_path.as_uri()}'))\n")
    settings = {"R_MAKEVARS_USER": tmp_path / "Makevars", "R_PROFILE_USER": tmp_path / "profile.R"}

    run("Rscript", ROOT / "cpp/languages/r/tools/tarball.R", cwd=tmp_path, **settings)
    (tarball,) = tmp_path.glob("fairband_*.tar.gz")
    report = run("R", "CMD", "check", "--no-manual", tarball, cwd=tmp_path, **settings).stdout
    findings = [line for line in report.splitlines() if line.endswith(("NOTE", "WARNING"))]
    assert set(findings) <= {"* checking installed package size ... NOTE", "Status: 1 NOTE"}, report
    assert "[ FAIL 0 | WARN 0 | SKIP 0 |" in (
        tmp_path / "fairband.Rcheck/tests/testthat.Rout"
    ).read_text("utf-8")


def run_page(name, library, folder, ending=""):
    def run_code(code):
        (folder / "page.R").write_text(code + ending)
        return run("Rscript", "page.R", cwd=folder, R_LIBS=library).stdout

    check_page(name, "r", run_code, between='cat("<next>\\n")')


@with_the_library
def test_the_page_goes_from_a_matrix_to_a_figure(r_library, tmp_path):
    run_page("docs/r.md", r_library, tmp_path)
    assert (tmp_path / "r.png").stat().st_size > 10_000


@with_the_library
def test_the_calls_for_users_of_ffscb_give_its_numbers(r_library, shared, tmp_path):
    for name in ("ankle_torque.csv", "bone_fragments.csv"):
        shutil.copy(shared / "data" / name, tmp_path)
    ending = """
    fields <- c("estimate", "stderr", "roughness", "critical")
    save <- function(band, name) write.csv(band[fields], name)
    save(band, "ankle.csv"); save(same, "same.csv"); save(bone_band, "bone.csv")
    for (n in c(1, 2, 4, 8)) for (law in c("t", "z")) {
      dist <- if (law == "t") "elliptical-t" else "normal"
      save(mean_band(t(torque), intervals = n, dist = dist), sprintf("u_%s_%d.csv", law, n))
    }
    save(mean_band(t(torque), roughness = "adjacent"), "adjacent.csv")
    """
    run_page("docs/ffscb.md", r_library, tmp_path, ending)

    def ours(name):
        return pd.read_csv(tmp_path / f"{name}.csv")

    # The tolerances are those that were measured with an exact implementation, beside the figures.
    theirs = pd.read_csv(shared / "reference/ffscb_ankle_torque.csv")
    for band in (ours("ankle"), ours("same")):
        assert_allclose(band["estimate"], theirs["mean"], rtol=1e-6)
        assert_allclose(band["stderr"], theirs["stderr"], rtol=1e-6)
        assert_allclose(band["roughness"][1:-1], theirs["tau_central"][1:-1], rtol=1e-6)
        assert_allclose(band["critical"], theirs["u_t_8"], rtol=0, atol=0.04)
    assert_allclose(ours("adjacent")["roughness"], theirs["tau_adjacent"], rtol=1e-6)
    for column in theirs.filter(regex="^u_"):
        assert_allclose(ours(column)["critical"], theirs[column], rtol=0, atol=0.04)

    band, theirs = ours("bone"), pd.read_csv(shared / "reference/ffscb_bone.csv")
    variance = theirs["pooled_variance"] * (1 / theirs["n_female"] + 1 / theirs["n_male"])
    assert_allclose(band["estimate"], theirs["difference"], rtol=1e-6)
    assert_allclose(band["stderr"] ** 2, variance, rtol=1e-6)
    assert_allclose(band["critical"], theirs["u_t_2"], rtol=0, atol=0.05)


# The simulation draws its seed from R's generator, whose state therefore shows that it had begun.
INTERRUPTED = """
library(fairband, warn.conflicts = FALSE)
x <- matrix(rnorm(200), 20)
before <- .Random.seed
tryCatch(
  {
    system(sprintf("(sleep 2; kill -INT %d)", Sys.getpid()), wait = FALSE)
    power(1, 8, like = x, n_samples = 1e9, workers = 2)
  },
  interrupt = function(condition) cat("interrupted", !identical(before, .Random.seed), "")
)
cat(mean_band(x)$n_curves)
"""


@with_the_library
def test_ctrl_c_stops_a_simulation_and_the_session_goes_on(r_library):
    done = run("Rscript", "-", stdin=INTERRUPTED, R_LIBS=r_library)
    assert done.stdout == "interrupted TRUE 20"
    assert "[" not in done.stderr  # A script shows no bar unasked.


# R echoes what it reads, so the answer is a word that the code does not hold.
SESSION = """
library(fairband, warn.conflicts = FALSE)
x <- matrix(rnorm(1e6), 200)
tryCatch({call}, interrupt = function(condition) cat(toupper("stopped")))
"""
LONG_CALLS = {
    "permuting": "permutation_test(x, n_resamples = 2e6, workers = 2)",
    "rotating": "normality_test(x, n_resamples = 1e6)",
    "simulating n = 8": "power(1, 8, like = x[1:20, 1:500], n_samples = 1e9)",
}


@with_the_library
@pytest.mark.parametrize("task", LONG_CALLS)
def test_long_work_in_a_session_shows_a_bar_until_it_is_interrupted(task, r_library):
    command = ("R", "--interactive", "--no-save", "--quiet")
    code = SESSION.format(call=LONG_CALLS[task])
    printed = interrupted_at_first_bar(*command, stdin=code, R_LIBS=str(r_library))
    assert "STOPPED" in printed
    check_erased_bar(printed, task)
