#' Put angles on one turn
#'
#' So 355 and 5 degrees become -5 and 5. Each value moves by whole turns until it lies within half a
#' turn of the curves' circular mean, which is continuous along the grid. Samples that you compare
#' must be on the same turn, so unwrap them in one call, or give the first as `near` for the others.
#'
#' The package signal has another `unwrap()`, which takes radians and treats each curve by itself.
#' If both packages are attached, write `fairband::unwrap()`.
#'
#' @param x One curve; a matrix or data frame with a curve in each row; or an array of curves by
#'   points by components, of which each is unwrapped alone.
#' @param period One turn: 360 for degrees, `2 * pi` for radians, or 180 for axes without a
#'   direction.
#' @param near A number, a curve or curves that are unwrapped already. The result is on the turn
#'   nearest to them. The default is the turn that most values of `x` are on.
#' @return A copy of `x`, with its shape and names.
#' @examples
#' before <- unwrap(rbind(c(355, 5), c(2, 12), c(4, 14)))
#' before
#' unwrap(rbind(c(340, 350), c(345, 355)), near = before)
#' @export
unwrap <- function(x, period = 360, near = NULL) {
  angles <- run("unwrap", list(x = x, period = period, near = near))
  if (is.list(x) && length(x) == 1) { # Its only column may be the matrix of curves.
    x[[1]][] <- angles
  } else {
    x[] <- if (is.list(x)) as.data.frame(angles) else angles
  }
  x
}

#' Curves from visits
#'
#' A subject's visits are joined by straight lines, and its curve is `NaN` outside their span. If
#' visits lie far apart and keep no schedule, use [visits_band()] instead.
#'
#' @param ids,times,values An entry for each visit, in any order: whose it is, when it was, and what
#'   was measured. If every value is of another subject, `ids` may be `NULL`.
#' @param grid The increasing points. The default is the distinct times if there are at most 101, or
#'   if the average subject is seen at half of them; otherwise 101 even points. If everybody was
#'   seen at about the same times, `"schedule"` finds those, and leaves a missed visit as `NaN`.
#' @return A list with a row of `curves` on the `grid` for each of the sorted `ids`. The matrix has
#'   those as its names, so every band finds the grid.
#' @examples
#' id <- rep(1:12, each = 5)
#' hours <- c(0, 1, 2, 4, 8) * rnorm(60, 1, 0.03)
#' found <- from_long(id, hours, exp(-hours / 4) + rnorm(60, sd = 0.1), grid = "schedule")
#' mean_band(found$curves)
#' @export
from_long <- function(ids, times, values, grid = NULL) {
  found <- run("from_long", list(ids = ids, times = times, values = values, grid = grid))
  dimnames(found$curves) <- list(found$ids, found$grid)
  found
}
