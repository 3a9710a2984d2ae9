# From the formula of curve_anova() to the curves, a table, the roles of its columns, and slopes.
read_formula <- function(formula, data, slopes) {
  if (!inherits(formula, "formula") || length(formula) != 3) {
    refuse("formula must have curves on its left and variables on its right, as in y ~ group")
  }
  if (!is.null(data) && !is.list(data)) {
    refuse("data must be a data frame or a list; to give only the points, write grid =")
  }
  parts <- split_terms(stats::terms(formula, specials = "Error", data = data))
  if (any(vapply(parts$variables, is_call_to, TRUE, c("|", "||")))) {
    refuse("name the subjects as for aov, with Error(id) or Error(id / speed), and not with |")
  }
  evaluate <- function(variable) eval(variable, data, environment(formula))
  columns <- lapply(parts$variables, function(variable) as_column(evaluate(variable)))
  names(columns) <- vapply(parts$variables, name_of, "")
  is_factor <- vapply(columns, is.factor, TRUE)
  factors <- names(columns)[is_factor]
  as_written <- vapply(parts$variables, deparse1, "", backtick = TRUE)
  if (crosses_covariates(parts$incidence, is_factor)) {
    check_separate_slopes(parts$incidence, is_factor, as_written, slopes)
    slopes <- "separate"
  } else {
    check_full_factorial(parts$incidence, is_factor, as_written)
  }

  strata <- read_strata(parts$error, is_factor)
  if (!is.null(strata$subject)) {
    columns <- c(columns, stats::setNames(list(evaluate(strata$subject)), name_of(strata$subject)))
  }
  if (is.data.frame(data)) { # Its row names are checked against those of the curves.
    columns <- structure(columns, class = "data.frame", row.names = attr(data, "row.names"))
  }
  list(
    y = evaluate(formula[[2]]),
    table = columns,
    between = setdiff(factors, strata$within),
    within = intersect(factors, strata$within),
    covariates = names(is_factor)[!is_factor],
    subject = if (!is.null(strata$subject)) name_of(strata$subject),
    slopes = slopes
  )
}

# The variables outside Error(), a matrix that says which are in which term, and what is inside.
split_terms <- function(terms) {
  if (attr(terms, "intercept") == 0 || !is.null(attr(terms, "offset"))) {
    refuse("the formula can have no offset, and must keep its intercept")
  }
  variables <- as.list(attr(terms, "variables"))[-1]
  incidence <- matrix(attr(terms, "factors") > 0, nrow = length(variables))
  error_row <- attr(terms, "specials")$Error
  in_error <- colSums(incidence[error_row, , drop = FALSE]) > 0
  if (length(error_row) > 1 || sum(incidence[, in_error]) > 1) {
    refuse("the formula can have one Error(), as in y ~ speed + Error(id / speed)")
  }
  incidence <- incidence[, !in_error, drop = FALSE]
  is_used <- rowSums(incidence) > 0
  list(
    variables = variables[is_used],
    incidence = incidence[is_used, , drop = FALSE],
    error = if (length(error_row) == 1) variables[[error_row]]
  )
}

# As in any model of R, text and logicals are factors.
as_column <- function(values) {
  if (is.character(values) || is.logical(values)) factor(values) else values
}

is_call_to <- function(expression, functions) {
  is.call(expression) && deparse1(expression[[1]]) %in% functions
}

factor_makers <- c("factor", "as.factor", "ordered")

# The variable factor(dose) is called "dose".
name_of <- function(variable) {
  if (is_call_to(variable, factor_makers)) {
    return(name_of(variable[[2]]))
  }
  deparse1(variable, backtick = FALSE)
}

crosses_covariates <- function(incidence, is_factor) {
  is_interaction <- colSums(incidence) > 1
  any(incidence[!is_factor, is_interaction])
}

# Separate slopes cross each covariate with every interaction of the factors.
check_separate_slopes <- function(incidence, is_factor, as_written, slopes) {
  covariates_in_term <- colSums(incidence[!is_factor, , drop = FALSE])
  if (any(covariates_in_term > 1)) {
    crossed <- as_written[!is_factor & incidence[, which.max(covariates_in_term)]]
    refuse(
      crossed[1], " and ", crossed[2], " are numeric, so they are covariates, which cannot be ",
      "crossed; add them with +, or write factor(", crossed[1], ") if its numbers are labels"
    )
  }
  factors <- paste(as_written[is_factor], collapse = " * ")
  covariates <- paste(as_written[!is_factor], collapse = " + ")
  common <- paste(factors, "+", covariates)
  if (ncol(incidence) != 2^sum(is_factor) * (1 + sum(!is_factor)) - 1) {
    crossed <- sprintf(if (sum(!is_factor) > 1) "%s * (%s)" else "%s * %s", factors, covariates)
    refuse(
      "each covariate has either one slope, or one for every combination of the factors; write ",
      common, ", or ", crossed
    )
  }
  if (!is.null(slopes) && !identical(slopes, "separate")) {
    refuse("the formula has separate slopes; for a common one, write ", common)
  }
}

check_full_factorial <- function(incidence, is_factor, as_written) {
  if (ncol(incidence) != 2^sum(is_factor) - 1 + sum(!is_factor)) {
    refuse(
      "curve_anova tests every interaction of the factors, so the formula must have them all; ",
      "write ", paste(as_written[is_factor], collapse = " * ")
    )
  }
}

# The subject and the names of the within variables, from Error(id) or Error(id / (a * b)).
read_strata <- function(error, is_factor) {
  if (is.null(error)) {
    return(list())
  }
  strata <- if (length(error) == 2) error[[2]]
  has_within <- is_call_to(strata, "/")
  subject <- if (has_within) strata[[2]] else strata
  if (is.null(subject) || is_call_to(subject, c("/", "+", "*", ":", "("))) {
    refuse("Error() names one subject, as in Error(id) or Error(id / (speed * limb))")
  }
  inner <- if (has_within) stats::terms(stats::as.formula(call("~", strata[[3]])))
  within <- vapply(as.list(attr(inner, "variables"))[-1], name_of_within, "", is_factor)
  list(subject = subject, within = within)
}

name_of_within <- function(variable, is_factor) {
  name <- name_of(variable)
  if (!name %in% names(is_factor)) {
    refuse(name, " is only inside Error(); put it before that as well")
  }
  if (is_call_to(variable, factor_makers) && !is_factor[[name]]) {
    refuse(name, " is a factor only inside Error(); write factor(", name, ") before that as well")
  }
  name
}
