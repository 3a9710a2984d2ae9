#' Analysis of variance of curves
#'
#' Tests every effect of an experiment, each with a fair threshold. Each subject is first reduced to
#' the mean of each of its conditions, and to its own slopes. Then type III contrasts between
#' subjects are tested. Groups and numbers of trials may be unequal, and values may be missing.
#'
#' The formula is as for [stats::aov()], with a matrix of curves on the left:
#'
#' * `y ~ group * sex` has two factors that differ between subjects.
#' * `y ~ group * speed + Error(id / speed)` adds one that varies within the subjects of `id`. For
#'   two of those, write `Error(id / (speed * limb))`.
#' * `y ~ group + Error(id)` has several curves of each subject, which are averaged.
#' * `y ~ group + age` has a covariate, since `age` is numeric. For numbers that are labels, write
#'   `factor(dose)`.
#' * `y ~ group * age` gives each group its own slope, and adds the effect `group:age`.
#'
#' All interactions of the factors are always tested, so the formula must have them all. The
#' covariates are either all added, or all crossed with all factors, as in
#' `y ~ group * sex * (age + weight)`. Factors keep the order of their levels.
#'
#' @inheritParams mean_band
#' @param formula See Details. Its left side is a matrix with a curve in each row, or an array of
#'   curves by points by components.
#' @param data A data frame or a list, with a row for each curve. What it lacks is sought in the
#'   formula's environment.
#' @param components The names of the components. The default is the names along the third axis of
#'   the curves, or else their numbers.
#' @param equal_var Whether to pool the covariances of the groups.
#' @param sphericity `"adjust"` gives effects of within factors the classical F with Box's degrees
#'   of freedom, which has far more power for many levels within few subjects. `TRUE` gives that F
#'   without them; it is valid only if all differences between conditions vary alike in all groups.
#' @param center What a covariate that varies between trials is measured from. `"subject"` takes
#'   each subject's own mean, and adds that as a covariate of the subjects, named as in
#'   `"mean speed"`. Use it where the trials of a subject differ less than the subjects do.
#' @param slopes `"common"` or `"separate"`. By default the formula says which. `"separate"` is the
#'   same as crossing the covariates with the factors there.
#' @param progress Whether long permutation tests show a bar. By default they do in an interactive
#'   session.
#' @param ... Named [options][band_options], such as `intervals` or `tight`. The `method` is one
#'   that rests on a law, or `"permutation"`, which needs no Gaussian curves and takes the options
#'   of [permutation_test()].
#' @return A study. Its `effects` are a named list, and each has a `statistic`, its `critical`
#'   values, `pvalues`, `pvalue`, `reject`, `regions`, and the partial `eta_squared` at each point.
#'   [pairwise()] follows them up, and [normality_test()] checks the residuals. An effect's
#'   `weakness` is `"none"`, or says why it has next to no power.
#' @examples
#' trials <- expand.grid(speed = c("slow", "fast"), id = 1:16)
#' trials$group <- ifelse(trials$id <= 8, "control", "patient")
#' y <- matrix(rnorm(96), 32) %*% rbind(1, sin(0:30 / 10), cos(0:30 / 10)) +
#'   outer(trials$speed == "fast", 0:30 / 10)
#'
#' study <- curve_anova(y ~ group * speed + Error(id / speed), trials, 0:30)
#' study
#' study$effects$speed$regions
#' plot(study)
#' curve_anova(y ~ group * speed + Error(id / speed), trials, 0:30, method = "permutation")
#' @export
curve_anova <- function(formula, data = NULL, grid = NULL, ..., components = NULL,
                        equal_var = FALSE, sphericity = FALSE, center = "overall", slopes = NULL,
                        progress = NULL) {
  run("anova", c(read_formula(formula, data, slopes), list(
    grid = grid, components = components, equal_var = equal_var, sphericity = sphericity,
    center = center, progress = progress, ...
  )))
}

#' Follow up an analysis of variance
#'
#' `pairwise()` gives bands for the differences between a factor's levels, which hold together as a
#' family. For a study by `method = "permutation"` it gives permutation tests instead. `means()`
#' gives the band of each marginal mean, and `slopes()` that of each covariate's slope; those hold
#' each on its own. `study_effect()` gives one effect, which may be `"intercept"`.
#'
#' @param study The result of [curve_anova()].
#' @param factor The name of the factor whose levels are compared. An interaction, such as
#'   `"sex:limb"`, gives differences of differences. One with a covariate, such as `"group:age"`,
#'   gives the differences between separate slopes.
#' @param by The name of another factor. The differences are then taken within each of its levels.
#' @param against A level to subtract from each other one. By default all pairs are compared.
#' @param progress As for [permutation_test()].
#' @param pairs `"consecutive"` takes each level minus the one before it. A list of pairs of levels,
#'   or a matrix with a pair in each row, takes the first of each pair minus the second. In an
#'   interaction, these and `against` are levels of the factor that is named last.
#' @param factors The names of the factors whose combinations get a mean, or a separate slope. With
#'   none, it is the overall mean or slope.
#' @param name That of an effect, such as `"group:speed"`.
#' @return A family, with a named list of [`bands`][fairband_band], their `labels`, and their
#'   `pvalues` against 0, which `pairwise()` adjusts for the family. A family of permutation tests
#'   has [`tests`][permutation_test] in place of `bands`. `study_effect()` gives an effect.
#' @examples
#' dose <- factor(rep(c("none", "low", "high"), each = 8), c("none", "low", "high"))
#' y <- matrix(rnorm(48), 24) %*% rbind(sin(0:30 / 10), cos(0:30 / 10)) + 3 * (dose == "high")
#' study <- curve_anova(y ~ dose)
#'
#' pairs <- pairwise(study, "dose", against = "none")
#' pairs
#' plot(pairs$bands[["high - none"]], null = 0)
#' pairwise(study, "dose", pairs = "consecutive")$pvalues
#' pairwise(study, "dose", pairs = list(c("high", "low")))
#' plot(means(study, "dose"))
#' study_effect(study, "intercept")
#' pairwise(curve_anova(y ~ dose, method = "permutation"), "dose")
#'
#' age <- runif(24, 20, 60)
#' with_slopes <- curve_anova(y ~ dose * age)
#' slopes(with_slopes, "dose")
#' pairwise(with_slopes, "dose:age")
#' @export
pairwise <- function(study, factor, by = NULL, against = NULL, progress = NULL, pairs = "all") {
  run("pairwise", list(
    result = study, factor = factor, by = by, against = as_column(against), pairs = as_pairs(pairs),
    progress = progress
  ))
}

# The core takes a list of pairs, and knows a logical level by R's word for it.
as_pairs <- function(pairs) {
  as_levels <- function(pair) if (is.logical(pair)) as.character(pair) else pair
  if (length(dim(pairs)) == 2) {
    pairs <- asplit(as.matrix(pairs), 1)
  }
  if (is.list(pairs)) unname(lapply(pairs, as_levels)) else as_levels(pairs)
}

#' @rdname pairwise
#' @export
means <- function(study, factors = NULL) {
  run("means", list(result = study, factors = factors))
}

#' @rdname pairwise
#' @export
slopes <- function(study, factors = NULL) {
  run("slopes", list(result = study, factors = factors))
}

#' @rdname pairwise
#' @export
study_effect <- function(study, name) {
  run("study_effect", list(result = study, name = name))
}
