#' A result in words
#'
#' Every result prints as a short summary. `describe()` gives the method and the findings as a
#' paragraph for a paper, and `summary()` shows both.
#'
#' @param x,object Any result of fairband.
#' @param subject What a band is for, in your words, such as `"the mean knee angle"`.
#' @param ... Not used.
#' @return `describe()` and `format()` give one string, and `summary()` a list of both. `print()`
#'   gives its argument, invisibly.
#' @examples
#' x <- matrix(rnorm(60), 30) %*% rbind(sin(0:30 / 10), cos(0:30 / 10)) + rep(0:30 / 20, each = 30)
#' test <- band_test(mean_band(x, 0:30, grid_name = "days"))
#' describe(test, "the mean weight gain")
#' summary(test)
#' @export
describe <- function(x, subject = NULL) {
  run("describe", list(result = x, subject = subject))
}

#' @rdname describe
#' @export
format.fairband_result <- function(x, ...) {
  run("summary", list(result = x))
}

#' @rdname describe
#' @export
print.fairband_result <- function(x, ...) {
  writeLines(format(x))
  invisible(x)
}

#' @rdname describe
#' @export
summary.fairband_result <- function(object, subject = NULL, ...) {
  parts <- list(summary = format(object), paragraph = describe(object, subject))
  structure(parts, class = "summary.fairband_result")
}

#' @export
print.summary.fairband_result <- function(x, ...) {
  writeLines(c(x$summary, "", strwrap(x$paragraph)))
  invisible(x)
}
