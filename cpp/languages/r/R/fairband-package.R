#' @description
#' A band of fairband holds the whole true curve with a given probability, so it shows *where*
#' curves differ. Start with `vignette("fairband")`, or with [mean_band()].
#'
#' @section Warnings and errors:
#' A result that deserves a second look comes with a warning of the class `fairband_warning`, and
#' bad input gives an error of the class `fairband_error`. Each also has a class for its `code`,
#' which stays the same when the wording changes.
#'
#' The codes of warnings are `skewed`, `zero_curves`, `wrapping_values`, `dropped_curves`,
#' `unusable_points`, `unusable_bands`, `unequal_spread`, `few_replicates`, `left_out_subjects`,
#' `small_cell`, `few_to_resample`, `failed_studies`, `no_power`, `incomplete_curves`, `dropout`,
#' `scarce_level`, `omitted_members`, `steady_covariate`, `unequal_slopes`, `long_tails`,
#' `scattered_angles`, `schedule`, `misfit`, `quiet_points` and `uneven_labels`.
#'
#' The codes of errors are `invalid_option`, `invalid_grid`, `invalid_data`, `shape_mismatch`,
#' `too_little_data`, `not_estimable`, `unsupported`, `no_solution`, `no_convergence`,
#' `out_of_memory` and `internal_error`.
#'
#' @references
#' D. Liebl and M. Reimherr (2023). Fast and fair simultaneous confidence bands for functional
#' parameters. *Journal of the Royal Statistical Society B* 85(3), 842-868.
#' \doi{10.1093/jrsssb/qkad026}
#'
#' @examples
#' x <- replicate(30, rnorm(12))
#' x[3, ] <- NA
#' tryCatch(mean_band(x), fairband_dropped_curves = conditionMessage)
#' tryCatch(mean_band(x[1:2, ]), fairband_error = function(error) error$code)
#' @useDynLib fairband, .registration = TRUE
#' @importFrom Rcpp evalCpp
"_PACKAGE"
