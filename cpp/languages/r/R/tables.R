#' A result as a table
#'
#' `as.data.frame()` has a row for each grid point. For a study it has one for each effect, with
#' its largest `statistic` and `eta_squared`. For a family it has one for each band or test and
#' point, and for a sample size one for each size that was tried.
#' `tidy()`, the generic of the packages generics and broom, gives the same with broom's names for
#' the columns. `confint()` gives the limits of a band.
#'
#' @param x Any result of fairband.
#' @param object A [band][fairband_band].
#' @param parm The positions of the points, counted from 1. The default is all.
#' @param level It can only be the band's own. For another, make a band with that
#'   `confidence_level`.
#' @param row.names,optional As for [base::as.data.frame()].
#' @param ... Not used.
#' @return A data frame. `confint()` gives a matrix with the columns `lower` and `upper`, whose rows
#'   are named by the grid.
#' @examples
#' band <- mean_band(matrix(rnorm(40), 20) %*% rbind(sin(0:30 / 10), cos(0:30 / 10)), 0:30)
#' confint(band, 1:3)
#' head(as.data.frame(band_test(band)))
#' if (requireNamespace("generics", quietly = TRUE)) head(generics::tidy(band))
#' @importFrom stats confint
#' @export
confint.fairband_band <- function(object, parm = seq_along(object$grid),
                                  level = object$confidence_level, ...) {
  if (!isTRUE(all.equal(level, object$confidence_level))) {
    refuse(
      "the band has the level ", object$confidence_level,
      "; for another, make a band with that confidence_level"
    )
  }
  limits <- cbind(lower = object$lower, upper = object$upper)
  rownames(limits) <- object$grid
  limits[parm, , drop = FALSE]
}

#' @rdname confint.fairband_band
#' @export
as.data.frame.fairband_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  as.data.frame(table_of(x), row.names = row.names, optional = optional)
}

#' @rdname confint.fairband_band
#' @exportS3Method generics::tidy
tidy.fairband_result <- function(x, ...) { # nolint: object_name_linter.
  in_broom <- c(
    stderr = "std.error", lower = "conf.low", upper = "conf.high", pvalue = "p.value",
    effect = "term", label = "term"
  )
  table <- table_of(x)
  is_renamed <- names(table) %in% names(in_broom)
  names(table)[is_renamed] <- in_broom[names(table)[is_renamed]]
  table
}

table_of <- function(x) {
  switch(intersect(class(x), paste0("fairband_", kinds))[1],
    fairband_band = data.frame(x[band_columns]),
    fairband_test = data.frame(table_of(x$band), x[c("null", "statistic")], pvalue = x$pvalues),
    fairband_equivalence = data.frame(table_of(x$band), margin = x$margin, verdict = x$verdicts),
    fairband_effect = table_of_effect(x),
    fairband_study = stacked(x$effects, row_of_effect),
    fairband_family = table_of_family(x$labels, x$bands),
    fairband_exact_test = table_of_exact_test(x),
    fairband_pairwise_tests = table_of_family(x$labels, x$tests),
    fairband_power = data.frame(grid = x$grid, power = x$pointwise, error = x$pointwise_error),
    fairband_sample_size = stacked(x$curve, function(at) data.frame(at[c("n", "power", "error")]))
  )
}

kinds <- c(
  "band", "test", "equivalence", "effect", "study", "family", "exact_test", "pairwise_tests",
  "power", "sample_size"
)

band_columns <- c("grid", "estimate", "stderr", "lower", "upper", "critical", "usable")

table_of_family <- function(labels, members) {
  data.frame(
    label = rep(factor(labels, unique(labels)), each = length(members[[1]]$grid)),
    stacked(members, table_of)
  )
}

table_of_exact_test <- function(test) {
  measures <- if (test$rearrangement == "rotations") {
    list(skewness = test$estimate, kurtosis = test$kurtosis)
  } else {
    list(estimate = test$estimate, df = test$local_df)
  }
  data.frame(
    grid = test$grid, measures, test[c("statistic", "critical")], pvalue = test$pvalues,
    usable = test$usable
  )
}

table_of_effect <- function(effect) {
  data.frame(
    effect[c("grid", "statistic", "critical")], pvalue = effect$pvalues,
    eta_squared = eta_squared_of(effect)
  )
}

# An effect that an earlier release has stored has none.
eta_squared_of <- function(effect) {
  if (length(effect$eta_squared) > 0) effect$eta_squared else NA_real_
}

peak <- function(values) {
  if (all(is.na(values))) NA_real_ else max(values, na.rm = TRUE)
}

row_of_effect <- function(effect) {
  data.frame(
    effect = effect$name, df1 = effect$df[1], df2 = effect$df[2],
    statistic = peak(effect$statistic), pvalue = effect$pvalue, reject = effect$reject,
    eta_squared = peak(eta_squared_of(effect))
  )
}

stacked <- function(results, to_table) {
  do.call(rbind, unname(lapply(results, to_table)))
}
