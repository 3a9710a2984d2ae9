#' The options of every band
#'
#' Give them by name. One that a method or a design cannot honour is an error.
#'
#' * `confidence_level`: the probability that the band holds the whole curve. The default is 0.95.
#' * `intervals`: a count of equal intervals, by default 4, or their knots with both ends of the
#'   grid. Each interval keeps to its own share of the false positives.
#' * `shares`: a positive weight for each interval. The default is its length.
#' * `shape`: `"linear"` or `"step"` critical values. The default is linear for equal shares.
#' * `tight`: `TRUE` spends the whole error rate. The band is then narrower at the same level, and
#'   the claim for each single interval is weaker. The default is `FALSE`.
#' * `alternative`: `"two-sided"`, `"greater"` (the upper limit is `Inf`) or `"less"`.
#' * `dist`: `"student"` (the default), `"elliptical-t"` or `"normal"`.
#' * `roughness`: its estimator, `"central"` (the default) or `"adjacent"`; or known values, per
#'   unit of the grid.
#' * `fragments`: `"local"` (the default), or `"paper"` for the published estimators.
#' * `min_count`: the curves that a point needs to be usable. The default is 5, or all if fewer.
#' * `method`: `"fair"` (the default), `"narrowest"`, `"multiplier"`, `"parametric"`, `"ellipsoid"`,
#'   `"gkf"`, `"pointwise"` or `"bonferroni"`; for [prediction_band()] also `"conformal"`, and for
#'   [curve_anova()] and [power()] also `"permutation"`.
#' * `n_resamples`: the draws of a method that resamples. The default is 10000.
#' * `rng`: their seed. By default it is drawn from R's generator, so [set.seed()] works.
#' * `workers`: the threads that share the draws, which do not change the result. The default is 1,
#'   and -1 is one for each processor.
#' * `skew`: `TRUE` bends the limits to the side of the long tail. By default they stay symmetric,
#'   with a warning if the curves are too skewed for that. `FALSE` does not look.
#' * `grid_name`: what summaries, paragraphs and figures call the grid, such as `"age in years"`.
#'
#' @name band_options
#' @examples
#' x <- matrix(rnorm(40), 20) %*% rbind(sin(0:100 / 30), cos(0:100 / 30))
#' mean_band(x, 0:100, confidence_level = 0.99, intervals = c(0, 60, 100), grid_name = "% of cycle")
NULL

#' A simultaneous band
#'
#' The functions that end in `_band` give a list of the class `fairband_band`. It can be
#' [tested][band_test], [printed][describe], [plotted][plot.fairband_result], turned into a
#' [table][confint.fairband_band], and stored with [saveRDS()].
#'
#' @section Main fields:
#' * `grid`, `estimate`, `stderr`, `lower`, `upper`: a value for each point. The limits are `NaN`
#'   where there are too few curves.
#' * `usable`: the points that have spread and enough curves. No other point is tested.
#' * `critical`: the half width in standard errors. With `skew = TRUE`, for Cohen's d and for a
#'   correlation, the limits lie `critical_lower` and `critical_upper` standard errors from the
#'   estimate.
#' * `roughness`: how fast the standardised error varies, per unit of the grid.
#' * `local_df`, `df`: the degrees of freedom at each point, and the smallest of them.
#' * `knots`, `shares`: the ends of the intervals, and their shares of the false positives.
#' * `tight`, `shared_alpha`: whether it was made with `tight = TRUE`, and the error rate that the
#'   intervals share, which is then more than that of the whole band.
#' * `n_curves`: the curves, pairs or subjects that went into it; 0 if that is not known.
#'
#' @name fairband_band
#' @examples
#' band <- mean_band(matrix(rnorm(40), 20) %*% rbind(sin(0:30 / 10), cos(0:30 / 10)))
#' names(band)
NULL

#' Test a band
#'
#' `band_test()` tests that the true curve equals `null` at every usable point. It warns if
#' the curves are so few that the test has next to no power.
#' `band_equivalence()` finds where it is surely within plus and minus `margin`, or surely beyond.
#' `band_contains()` says whether a curve lies inside the band, and `band_local_level()` gives the
#' confidence level over the intervals that cover a stretch of the grid.
#'
#' @param band A [band][fairband_band].
#' @param null,margin,curve A number, or a value for each grid point.
#' @param start,stop The ends of the stretch, in the grid's units.
#' @return A test has `reject`, the adjusted `pvalues` at each point, the smallest of them as
#'   `pvalue`, and the data frames `regions`, where the band excludes `null`, and `intervals`.
#'
#'   An equivalence test has `verdicts`, one for each point, and `equivalent`, whether all are.
#' @examples
#' x <- matrix(rnorm(60), 30) %*% rbind(sin(0:30 / 10), cos(0:30 / 10)) + rep(0:30 / 20, each = 30)
#' band <- mean_band(x, 0:30)
#' test <- band_test(band, null = 0)
#' test$regions
#' plot(test)
#' band_equivalence(band, margin = 1)
#' band_local_level(band, 0, 15)
#' @export
band_test <- function(band, null = 0) {
  run("band_test", list(result = band, null = null))
}

#' @rdname band_test
#' @export
band_equivalence <- function(band, margin) {
  run("band_equivalence", list(result = band, margin = margin))
}

#' @rdname band_test
#' @export
band_contains <- function(band, curve) {
  run("band_contains", list(result = band, curve = curve))
}

#' @rdname band_test
#' @export
band_local_level <- function(band, start, stop) {
  run("band_local_level", list(result = band, start = start, stop = stop))
}
