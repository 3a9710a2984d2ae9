#' A permutation test of curves
#'
#' Tests a mean, or a difference of means, by rearranging the curves. It needs no Gaussian curves,
#' shares its level fairly over intervals, and takes missing values. It gives a test, and no band.
#'
#' One sample or pairs get flips of sign, which are exact if the curves are symmetric about the
#' null, as the differences between exchangeable conditions are. Two groups get new labels, which
#' are exact if the groups have one law. For groups with unequal spreads, use [difference_band()]
#' with `tight = TRUE`.
#'
#' @inheritParams mean_band
#' @param x,y The curves, as for [mean_band()]. With `y`, the test is of `x` minus `y`.
#' @param paired Whether row i of `x` is paired with row i of `y`.
#' @param null The mean or the difference under the null: a number, or a value for each point.
#' @param equal_var Whether two groups get the pooled t statistic. Welch's, the default, suffers
#'   less from unequal spreads.
#' @param progress Whether a long run shows a bar. By default it does in an interactive session.
#' @param ... The named [options][band_options] `confidence_level`, `shares`, `alternative`,
#'   `min_count`, `workers` and `grid_name`, and those under "Further options".
#'
#' @section Further options:
#' * `intervals`: by default 4, or as many as the rearrangements of a small sample can resolve.
#' * `n_resamples`: all rearrangements are used if there are at most so many, and otherwise so many
#'   random ones. The default is 10000.
#' * `rng`: their seed. The default is 0 whatever [set.seed()] says, so the same data give the same
#'   answer.
#' * `tight`: `TRUE` by default. `FALSE` gives each interval exactly its share of the error rate,
#'   and loses power.
#' * `skew`: `FALSE` leaves out the warning that one sample, or the differences of pairs, are
#'   skewed.
#'
#' @return A list of the class `fairband_exact_test`. It has `reject`, `pvalue`, `pvalues`,
#'   `regions` and `intervals` as a [band_test()] does. It rejects where the `statistic`, a signed
#'   t, exceeds `critical` in size. `exhaustive` says whether its `n_resamples` rearrangements are
#'   all that there are.
#' @examples
#' noise <- function(n) matrix(rnorm(2 * n), n) %*% rbind(sin(0:30 / 10), cos(0:30 / 10))
#' test <- permutation_test(noise(7) + rep(0:30 / 8, each = 7), noise(7), 0:30)
#' test
#' test$exhaustive
#' plot(test)
#' @export
permutation_test <- function(x, y = NULL, grid = NULL, ..., paired = FALSE, null = 0,
                             equal_var = FALSE, progress = NULL) {
  run("permutation_test", list(
    x = x, y = y, grid = grid, paired = paired, null = null, equal_var = equal_var,
    progress = progress, ...
  ))
}

#' A test that curves are Gaussian
#'
#' It looks at the skewness and the kurtosis at each point, and is exact at any sample size: it
#' compares the residuals with random rotations of themselves. With few curves it has little power,
#' so not rejecting does not show that they are Gaussian.
#'
#' @inheritParams permutation_test
#' @param x The curves, as for [mean_band()]; for pairs, their differences. Those with missing
#'   values are left out, with a warning. Or a study from [curve_anova()], whose residuals are then
#'   tested. A study brings its own grid and groups, but its options do not carry over.
#' @param groups A label for each curve. Each group may have its own mean and spread.
#' @param ... Named options as for [permutation_test()], without `alternative` and `min_count`. By
#'   default there are 1000 rotations.
#' @return A test as from [permutation_test()], whose `regions` are not Gaussian. Its `statistic` is
#'   a score, its `estimate` is the skewness, and it also has the `kurtosis`.
#' @examples
#' x <- matrix(rnorm(60), 30) %*% rbind(sin(0:30 / 10), cos(0:30 / 10))
#' normality_test(exp(x))
#'
#' sex <- rep(c("female", "male"), each = 15)
#' normality_test(x, groups = sex)$pvalue
#' plot(normality_test(curve_anova(x ~ sex)))
#' @export
normality_test <- function(x, grid = NULL, ..., groups = NULL, progress = NULL) {
  run("normality_test", list(
    x = x, grid = grid, groups = as_column(groups), progress = progress, ...
  ))
}
