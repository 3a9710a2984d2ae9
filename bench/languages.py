"""The time of one band from R and from Octave, beside Python's; and whether they copy a matrix.

Install the R package and build the MATLAB one first. The three languages take turns.
"""

import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from timing import duration, machine

import fairband as fb

MATLAB_PACKAGE = Path(__file__).resolve().parents[1] / "cpp/languages/matlab"
CURVES, POINTS, SAMPLES = 20, 101, 50
BATCHES, REPEATS, TURNS = 9, 40, 15
CALLS = SAMPLES * REPEATS
LARGE = 1000  # A matrix of 1,000 by 1,000 takes 8 MB.

# Each program prints the seconds of each batch of calls, less those of the same loop without the
# call, since Octave takes over a microsecond to fetch a sample. Then it prints by how many kB the
# peak of its memory rises during a band of a large matrix, which Linux tells after a reset.
PYTHON = f"""
import re, time, numpy as np, fairband as fb
numbers = np.fromfile("samples.bin").reshape({SAMPLES}, {POINTS}, {CURVES})
samples = list(numbers.swapaxes(1, 2).copy())
for _ in range({BATCHES}):
    start = time.perf_counter()
    for x in samples * {REPEATS}:
        band = fb.mean_band(x)
    middle = time.perf_counter()
    for x in samples * {REPEATS}:
        band = x
    print((middle - start) - (time.perf_counter() - middle))
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
large = np.random.default_rng(1).normal(size=({LARGE}, {LARGE}))
print(5, file=open("/proc/self/clear_refs", "w"), flush=True)
before = peak()
band = fb.mean_band(large)
print(peak() - before)
"""
R = f"""
library(fairband, warn.conflicts = FALSE)
numbers <- array(readBin("samples.bin", "double", 1e6), c({CURVES}, {POINTS}, {SAMPLES}))
samples <- rep(lapply(1:{SAMPLES}, function(i) numbers[, , i]), {REPEATS})
for (batch in 1:{BATCHES}) {{
  start <- Sys.time()
  for (x in samples) band <- mean_band(x)
  middle <- Sys.time()
  for (x in samples) band <- x
  cat(as.numeric((middle - start) - (Sys.time() - middle), units = "secs"), "\\n")
}}
peak <- function() {{
  as.numeric(gsub("[^0-9]", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE)))
}}
large <- rnorm({LARGE}^2)
dim(large) <- c({LARGE}, {LARGE})
before <- replicate(3, peak()) # R compiles it on the second call.
cat("5", file = "/proc/self/clear_refs")
before <- peak()
band <- mean_band(large)
cat(peak() - before, "\\n")
"""
OCTAVE = f"""
warning('off', 'Octave:shadowed-function');
addpath('{MATLAB_PACKAGE}');
numbers = reshape(fread(fopen('samples.bin'), Inf, 'double'), {CURVES}, {POINTS}, []);
samples = repmat(num2cell(numbers, [1, 2])(:)', 1, {REPEATS});
for batch = 1:{BATCHES}
  tic; for i = 1:{CALLS}, band = fairband.mean_band(samples{{i}}); end; with_call = toc;
  tic; for i = 1:{CALLS}, band = samples{{i}}; end; disp(with_call - toc);
end
peak = @() str2double(regexp(fileread('/proc/self/status'), 'VmHWM:\\s*(\\d+)', 'tokens'){{1}});
large = randn({LARGE});
before = peak();
file = fopen('/proc/self/clear_refs', 'w'); fputs(file, '5'); fclose(file);
before = peak();
band = fairband.mean_band(large);
disp(peak() - before);
"""
PROGRAMS = {
    "Python": ([sys.executable], "race.py", PYTHON),
    "R": (["Rscript"], "race.R", R),
    "Octave": (["octave-cli", "--quiet", "--norc", "--no-history"], "race.m", OCTAVE),
}


def quiet_samples() -> np.ndarray:
    """Samples that raise no warning of skew, since printing one takes longer than a band."""
    found: list[np.ndarray] = []
    generator = np.random.default_rng(1)
    while len(found) < SAMPLES:
        x = fb.simulate.sample(CURVES, rng=generator)
        with warnings.catch_warnings(record=True, action="always") as caught:
            fb.mean_band(x)
        if not caught:
            found.append(x)
    return np.array(found)


def one_turn(language: str, folder: Path) -> tuple[float, float]:
    """The median seconds of a band, and the kB that the large one took."""
    command, name, program = PROGRAMS[language]
    (folder / name).write_text(program)
    done = subprocess.run([*command, name], cwd=folder, stdout=subprocess.PIPE, check=True)
    *batches, memory = map(float, done.stdout.split())
    return float(np.median(batches)) / CALLS, memory


def main() -> None:
    languages = [name for name, (command, *_) in PROGRAMS.items() if shutil.which(command[0])]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        quiet_samples().swapaxes(1, 2).tofile(folder / "samples.bin")
        turns = np.array([[one_turn(it, folder) for it in languages] for _ in range(TURNS)])
    times, memory = turns[:, :, 0], turns[:, :, 1]
    print(machine(), end="\n\n")
    print(
        f"| language | {CURVES} curves of {POINTS} points | ratio | memory for a matrix of 8 MB |"
    )
    print("|---|--:|--:|--:|")
    for column, language in enumerate(languages):
        ratio = np.median(times[:, column] / times[:, 0])
        print(
            f"| {language} | {duration(np.median(times[:, column]))} | {ratio:.2f} "
            f"| {memory[:, column].max() / 1000:.1f} MB |"
        )


if __name__ == "__main__":
    main()
