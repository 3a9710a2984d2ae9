#' Power and sample size
#'
#' `power()` gives the chance that a study of a given size finds an effect, by simulating its very
#' analysis. `sample_size()` gives the smallest study that reaches a chance. Both take the pilot for
#' the truth, so a small one understates the uncertainty. Attaching fairband masks [stats::power()].
#'
#' @param effect The true mean or mean difference, in the curves' units: a number or a curve. For
#'   `design = "anova"`, a matrix with the mean curve of each cell in a row, or a vector with a
#'   number for each cell.
#' @param n The subjects in each group: one number for all, or one for each.
#' @param power The chance to reach.
#' @param ... Named [options][band_options] of the band, and those under "Further options".
#' @param like Pilot curves, whose spread, correlation and missing values the study will have. A
#'   list gives each group its own. For pairs, give the differences or a list of both samples. For
#'   within factors, give an array of subjects by conditions by points, or the option `correlation`.
#' @param covariance In place of `like`: that of single curves or of paired differences, or a list
#'   with one for each group.
#' @param fwhm In place of `like`, to plan without a pilot: the curves' smoothness, as a full width
#'   at half maximum in the units of `grid`. Their standard deviation is then 1, so `effect` is
#'   Cohen's d; for pairs, that of the differences. The default grid is from 0 to 1.
#' @param design The analysis: `"mean"`, `"paired"`, `"difference"` or `"anova"`.
#' @param ratio For a difference, the size of the second group over that of the first.
#'
#' @section Further options:
#' * `grid`: as for [mean_band()].
#' * `stretch`: the start and the stop of the effect, which is then 0 elsewhere.
#' * `detect_in`: a start and a stop, outside which no finding counts.
#' * `n_samples`: the studies to simulate. The default is 2000, or 400 for a method that resamples.
#' * `residuals`: `"gaussian"` or `"resampled"`. By default a pilot of 30 curves is resampled.
#' * `workers`: threads, which do not change the result. The default, -1, is one for each processor.
#' * `progress`: whether a long run shows a bar. By default it does in an interactive session.
#' * `method`: also `"permutation"`, which plans for that [test][permutation_test].
#' * `equal_var`, `sphericity`: as for [curve_anova()].
#' * `cells`: a data frame with the levels of each row of `effect`. `between` and `within` name its
#'   columns. Without them the rows are groups. Groups and conditions are in the order in which they
#'   first appear there, and names in another order are refused.
#' * `term`: the effect to test, such as `"group:speed"`. The default is the interaction of all.
#' * `correlation`: that between a subject's curves in any two conditions.
#'
#' @return A list with the `power`, its Monte Carlo `error`, the `pointwise` power, that in the
#'   `intervals`, the `sizes` of the groups and the first of them as `n`. A sample size also has the
#'   `curve` of powers around it.
#' @examples
#' pilot <- matrix(rnorm(30), 15) %*% rbind(sin(0:30 / 10), cos(0:30 / 10))
#' power(1, 12, like = pilot, n_samples = 500, workers = 1)
#' power(0.8, 20, fwhm = 20, grid = 0:100, design = "paired", n_samples = 500, workers = 1)
#'
#' needed <- sample_size(1, like = pilot, design = "difference", n_samples = 500, workers = 1)
#' needed$sizes
#' plot(needed)
#'
#' cells <- expand.grid(speed = c("slow", "fast"), group = c("control", "patient"))
#' power(c(0, 0, 0, 1.5), 12,
#'   like = pilot, design = "anova", cells = cells, between = "group", within = "speed",
#'   correlation = 0.5, n_samples = 200, workers = 1
#' )$power
#' @export
power <- function(effect, n, ..., like = NULL, covariance = NULL, fwhm = NULL, design = "mean") {
  run("power", list(
    effect = effect, n = n, like = like, covariance = covariance, fwhm = fwhm, design = design, ...
  ))
}

#' @rdname power
#' @export
sample_size <- function(effect, power = 0.8, ..., like = NULL, covariance = NULL, fwhm = NULL,
                        design = "mean", ratio = 1) {
  run("sample_size", list(
    effect = effect, power = power, like = like, covariance = covariance, fwhm = fwhm,
    design = design, ratio = ratio, ...
  ))
}
