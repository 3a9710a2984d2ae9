#' Bands for a slope and for a correlation
#'
#' `slope_band()` gives a band for the change in `y` for one unit of `x`, at each point.
#' `correlation_band()` gives one for Pearson's correlation, whose limits are set on Fisher's z
#' scale and so stay within -1 and 1.
#'
#' Each point is fitted by least squares with an intercept, to the subjects that have all values
#' there. The residuals should spread alike for all `x`. A large correlation needs Gaussian data,
#' however many subjects there are.
#'
#' @inheritParams mean_band
#' @param y A numeric matrix or data frame with a curve in each row.
#' @param x A number for each subject, or a curve, in the shape of `y`. For the difference of two
#'   groups, give 0 and 1 or a logical.
#' @param covariates What to adjust for: a number or a curve for each subject, as `x` is; a list of
#'   several; or a matrix or data frame with a column for each. They make a correlation partial.
#' @return A [band][fairband_band].
#' @examples
#' noise <- function(n) matrix(rnorm(2 * n), n) %*% rbind(sin(0:30 / 10), cos(0:30 / 10))
#' before <- noise(30)
#' treated <- 1:30 > 15
#' after <- before + 0.3 * noise(30) + treated
#'
#' band_test(slope_band(after, treated, covariates = list(before)))
#' plot(correlation_band(after, before), null = 0)
#' @export
slope_band <- function(y, x, grid = NULL, ..., covariates = NULL) {
  run("slope_band", list(y = y, x = x, grid = grid, covariates = covariates, ...))
}

#' @rdname slope_band
#' @export
correlation_band <- function(y, x, grid = NULL, ..., covariates = NULL) {
  run("correlation_band", list(y = y, x = x, grid = grid, covariates = covariates, ...))
}
