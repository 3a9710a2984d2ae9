#' Bands from a linear model of curves
#'
#' `regression_band()` gives a band for a combination of the coefficient curves in
#' `y(t) = design %*% beta(t) + error`. `prediction_band()` gives one that holds a single new curve.
#' That needs Gaussian curves, unless `method = "conformal"`.
#'
#' @inheritParams mean_band
#' @param design A matrix or data frame with a row for each curve, such as [stats::model.matrix()]
#'   gives. No intercept is added.
#' @param contrast A weight for each column of `design`, a named vector of the weights that are not
#'   0, or the name of one column.
#' @param at The new curve's row of `design`. If both have names, they are matched.
#' @return A [band][fairband_band].
#' @examples
#' dose <- seq(0, 4, length.out = 40)
#' y <- matrix(rnorm(80), 40) %*% rbind(sin(0:30 / 10), cos(0:30 / 10)) + outer(dose, 0:30 / 30)
#' design <- model.matrix(~dose)
#'
#' band_test(regression_band(y, design, "dose"))
#' usual <- prediction_band(y, design = design, at = c(1, 2))
#' band_contains(usual, y[20, ])
#' @export
regression_band <- function(y, design, contrast, grid = NULL, ...) {
  run("regression_band", list(y = y, design = design, contrast = contrast, grid = grid, ...))
}

#' @rdname regression_band
#' @export
prediction_band <- function(x, grid = NULL, ..., design = NULL, at = NULL) {
  run("prediction_band", list(x = x, grid = grid, design = design, at = at, ...))
}

#' A band around any estimate that is close to Gaussian
#'
#' Give exactly one of `covariance`, `stderr` and `replicates`.
#'
#' @inheritParams mean_band
#' @param estimate The estimated value at each point.
#' @param covariance That of the estimate, not of single curves. Entries more than two places from
#'   the diagonal may be `NA`.
#' @param stderr The standard errors. They need the option `roughness` as a vector, or
#'   `method = "bonferroni"`.
#' @param replicates Rows that vary as the estimate does, such as bootstrap or posterior draws.
#' @param bias A number or a curve, which is subtracted from the estimate.
#' @param df The degrees of freedom of the standard error. By default it is taken as known.
#' @return A [band][fairband_band].
#' @examples
#' x <- matrix(rnorm(40), 20) %*% rbind(sin(0:30 / 10), cos(0:30 / 10))
#' band <- estimate_band(colMeans(x), covariance = cov(x) / 20, df = 19)
#' all.equal(band$upper, mean_band(x)$upper)
#' @export
estimate_band <- function(estimate, grid = NULL, ..., covariance = NULL, stderr = NULL,
                          replicates = NULL, bias = 0, df = NULL) {
  run("estimate_band", list(
    estimate = estimate, grid = grid, covariance = covariance, stderr = stderr,
    replicates = replicates, bias = bias, df = df, ...
  ))
}
