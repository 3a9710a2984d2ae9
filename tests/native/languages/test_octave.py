"""The MATLAB package, in Octave: its own tests, its help, its page, and its build's complaints."""

import platform
import re
import shutil
from pathlib import Path

import pytest

from native.tools import ROOT, need, on_unix, run, wheel_eigen

from .consoles import check_erased_bar, interrupted_at_first_bar
from .in_octave import octave, octave_command
from .pages import check_page

pytestmark = [
    pytest.mark.native,
    pytest.mark.xdist_group("octave"),
    on_unix,
]
SOURCE = ROOT / "cpp/languages/matlab"


def test_its_own_tests_pass(matlab_package):
    need("gnuplot")
    done = octave(matlab_package, "run_tests", cwd=matlab_package / "tests")
    assert re.search(r"^[1-9]\d* passed", done.stdout, re.MULTILINE)


def test_every_function_has_help_whose_example_runs(matlab_package):
    need("gnuplot")
    contents = (SOURCE / "+fairband/Contents.m").read_text()
    functions = {file.stem for file in SOURCE.glob("+fairband/[a-z]*.m")}
    assert set(re.findall(r"fairband\.(\w+) +- ", contents)) == functions
    program = "set(0, 'DefaultFigureVisible', 'off'); rng(1);"
    for name in sorted(functions - {"build"}):
        text = octave(matlab_package, f"help fairband.{name}").stdout
        program += re.search(r"Example:(.*?)\n\s*\n", text, re.DOTALL)[1] + "\nclear; close all;"
    octave(matlab_package, program)


def test_the_page_goes_from_a_matrix_to_a_figure(matlab_package, tmp_path):
    need("gnuplot")

    def run_code(code):
        (tmp_path / "page.m").write_text("set(0, 'DefaultFigureVisible', 'off');\n" + code)
        return octave(matlab_package, "page", cwd=tmp_path).stdout

    check_page("docs/matlab.md", "matlab", run_code, between="disp('<next>');")
    assert (tmp_path / "matlab.png").stat().st_size > 10_000


# An interrupt ends a script, but its cleanup still runs.
INTERRUPTED = """
x = randn(200, 5000);
unwind_protect
  fairband.permutation_test(x, 'n_resamples', 2e6, 'workers', 2, 'progress', true);
  disp('finished');
unwind_protect_cleanup
  band = fairband.mean_band(x(1:20, 1:9), 'skew', false);
  fprintf('stopped %d', band.n_curves);
end_unwind_protect
"""


def test_long_work_shows_a_bar_until_ctrl_c_stops_it(matlab_package):
    printed = interrupted_at_first_bar(*octave_command(matlab_package, INTERRUPTED))
    check_erased_bar(printed, "permuting")
    assert printed.rpartition("\b")[2].strip() == "stopped 20"


WITH_MATLABS_CLASSES = """
speed = repmat({'slow'; 'fast'; 'medium'}, 8, 1);
y = randn(24, 5);
columns.speed = categorical(speed, {'slow', 'never', 'medium', 'fast'});
columns.side = string(repelem({'right'; 'left'}, 12));
study = fairband.anova(y, table(columns), string('between'), string({'speed', 'side'}), ...
                       'equal_var', true, 'shape', string('step'));
for factor = {'speed', 'side'}
  family = pairwise(study, string(factor{1}));
  disp(strjoin(family.labels, ', '));
end
columns.speed = categorical(speed, {'slow', 'fast'});
fairband.anova(y, columns, 'between', 'speed');
"""


def test_strings_categoricals_and_tables_are_read_through_their_methods(matlab_package):
    """Octave 7 lacks these classes, so it gets stand-ins."""
    stand_ins = Path(__file__).with_name("stand_ins")
    done = octave(matlab_package, WITH_MATLABS_CLASSES, check=False, cwd=stand_ins)
    assert done.stdout == "slow - medium, slow - fast, medium - fast\nleft - right\n"
    assert "speed is missing or blank at position 3" in done.stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86-64 has two paths")
def test_an_older_processor_gets_an_error_and_no_crash(matlab_package):
    if octave(matlab_package, "disp(fairband_mex('cpu_path'))").stdout != "avx2\n":
        pytest.skip("this processor built the baseline path")
    code = f"addpath('{matlab_package}'); fairband.mean_band(rand(9))"
    emulated = ("qemu-x86_64", "-cpu", "Nehalem", shutil.which("octave-cli"), "--no-history")
    done = run(*emulated, "--eval", code, check=False, OPENBLAS_CORETYPE="Nehalem")
    assert "built for a newer processor" in done.stderr


def test_it_says_what_is_missing(tmp_path):
    need("octave-cli", "mkoctfile")
    package = tmp_path / "cpp/languages/matlab"
    shutil.copytree(SOURCE, package, ignore=shutil.ignore_patterns("*.mex*"))

    def complaint(code, **variables):
        return octave(package, code, check=False, **variables).stderr

    assert "not compiled yet; run fairband.build()" in complaint("fairband.mean_band(rand(9))")
    assert "without its own headers" in complaint("fairband.build()")
    (tmp_path / "cpp/include/fairband").mkdir(parents=True)
    assert "holds no Eigen/Core" in complaint(f"fairband.build('{tmp_path}')")
    assert "holds no Eigen/Core" in complaint("fairband.build()", EIGEN3_INCLUDE_DIR=tmp_path)
    build = f"fairband.build('{wheel_eigen().parents[2] / 'include/eigen3'}')"
    assert "without the compiler 'no-such-compiler'" in complaint(build, CXX="no-such-compiler")
    assert "the compiler failed" in complaint(build)
