#' Bands for the mean of curves, and for differences of means
#'
#' `mean_band()` gives a band that holds the whole mean curve with a given probability.
#' `paired_band()` does so for the mean of `x - y`, where row i of `x` is paired with row i of `y`,
#' and `difference_band()` for the mean of `x` minus that of `y` in independent groups.
#'
#' The curves must be independent, so average the trials of each subject first. Values must be
#' missing for reasons that are unrelated to what they would have been.
#'
#' @param x,y A numeric matrix or data frame with a curve in each row, and `NA` where a curve was
#'   not observed.
#' @param grid The increasing points, one for each column. The default is the column names if they
#'   are numbers, and otherwise even points from 0 to 1.
#' @param equal_var `TRUE` pools the variances of the groups. By default each keeps its own, unless
#'   `fragments = "paper"`.
#' @param ... Named [options][band_options], such as `confidence_level` or `intervals`.
#' @return A [band][fairband_band].
#' @examples
#' phase <- seq(0, 100, length.out = 51)
#' noise <- function(n) matrix(rnorm(3 * n), n) %*% rbind(1, sin(phase / 16), cos(phase / 16))
#' before <- noise(15)
#' after <- before + 0.3 * noise(15) + rep(dnorm(phase, 60, 10) * 30, each = 15)
#'
#' mean_band(before, phase)
#' band <- paired_band(after, before, phase, intervals = 5)
#' plot(band, null = 0)
#' difference_band(after, noise(20), phase, equal_var = TRUE)$df
#' @export
mean_band <- function(x, grid = NULL, ...) {
  run("mean_band", list(x = x, grid = grid, ...))
}

#' @rdname mean_band
#' @export
paired_band <- function(x, y, grid = NULL, ...) {
  run("paired_band", list(x = x, y = y, grid = grid, ...))
}

#' @rdname mean_band
#' @export
difference_band <- function(x, y, grid = NULL, ..., equal_var = NULL) {
  run("difference_band", list(x = x, y = y, grid = grid, equal_var = equal_var, ...))
}

#' A band for Cohen's d
#'
#' It shows how large an effect is, in standard deviations. The limits assume Gaussian curves, and
#' for two groups equal spreads.
#'
#' @inheritParams mean_band
#' @param x A matrix or data frame with a curve in each row. Alone, d is their mean over their
#'   standard deviation.
#' @param y A second sample. Then d is the mean of `x` minus that of `y`, over the pooled standard
#'   deviation.
#' @param paired Whether row i of `x` is paired with row i of `y`. Then d is the mean of the
#'   differences over their own standard deviation.
#' @return A [band][fairband_band] in units of d.
#' @examples
#' noise <- function(n) matrix(rnorm(2 * n), n) %*% rbind(sin(0:30 / 10), cos(0:30 / 10))
#' band <- effect_size_band(noise(40) + 2, noise(40))
#' band_test(band, null = 0.8)$regions
#' @export
effect_size_band <- function(x, y = NULL, grid = NULL, ..., paired = FALSE) {
  run("effect_size_band", list(x = x, y = y, grid = grid, paired = paired, ...))
}

#' A band for the mean of sparse visits
#'
#' For subjects who were each seen a few times, at times of their own. All visits are smoothed
#' together, so subjects who were seen once count too. When a subject is seen must not depend on its
#' values, and the mean must be smooth. For visits that keep a schedule, use [from_long()] instead.
#'
#' @inheritParams mean_band
#' @param ids,times,values An entry for each visit, in any order: whose it is, when it was, and what
#'   was measured. Visits whose time or value is `NA` are left out.
#' @param grid Where to estimate. The default is 101 even points over the times, without their first
#'   and last 1 %; or the times themselves, if there are 20 or fewer.
#' @param groups One of two labels for each visit. The band is then for the first level minus the
#'   second.
#' @param bandwidth The standard deviation of the Gaussian kernel, in the units of `times`. By
#'   default it is chosen from the data.
#' @return A [band][fairband_band], whose `n_curves` counts subjects.
#' @examples
#' id <- rep(1:100, each = 3)
#' age <- runif(300, 10, 20)
#' height <- sin(age / 2) + rnorm(100)[id] + rnorm(300, sd = 0.3)
#' plot(visits_band(id, age, height, grid_name = "age"))
#' @export
visits_band <- function(ids, times, values, grid = NULL, ..., groups = NULL, bandwidth = NULL) {
  run("visits_band", list(
    ids = ids, times = times, values = values, grid = grid,
    groups = as_column(groups), bandwidth = bandwidth, ...
  ))
}
