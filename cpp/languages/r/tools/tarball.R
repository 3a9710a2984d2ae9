# Makes a self-contained source package in the current folder, with a copy of the core's headers:
#
#     Rscript cpp/languages/r/tools/tarball.R
#
# Further arguments go to R CMD build. Without knitr, rmarkdown and pandoc, pass
# --no-build-vignettes.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
package <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))

copy <- file.path(tempfile(), "fairband")
dir.create(file.path(copy, "inst"), recursive = TRUE)
stopifnot(
  file.copy(dir(package, all.files = TRUE, no.. = TRUE, full.names = TRUE), copy, recursive = TRUE),
  file.copy(file.path(package, "..", "..", "include"), file.path(copy, "inst"), recursive = TRUE)
)
arguments <- c("CMD", "build", commandArgs(trailingOnly = TRUE), shQuote(copy))
quit(status = system2(file.path(R.home("bin"), "R"), arguments))
