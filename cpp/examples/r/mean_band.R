# Prints the lower limit, the upper limit and the p-value against zero at each grid point.
#
#     Rscript mean_band.R ../../include < ../curves.txt
arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) < 1) stop("give the folder that holds fairband/fairband.hpp")
include <- normalizePath(arguments[1], mustWork = TRUE)

x <- as.matrix(read.table(file("stdin"), skip = 1, na.strings = c("NA", "NaN")))

Sys.setenv(PKG_CPPFLAGS = paste0("-I", shQuote(include)))
Rcpp::sourceCpp("mean_band.cpp")
band <- mean_band(x, intervals = 3)  # a curve a row, NA where missing

write.table(band, row.names = FALSE, col.names = FALSE)
