// The headers, called from R. R's column-major matrix is read in place, and NA is a NaN, which
// marks a missing value. Rcpp turns a fairband::Error into an R error.
#include <RcppEigen.h>

#include <fairband/pvalues.hpp>
#include <fairband/sample_bands.hpp>

// [[Rcpp::depends(RcppEigen)]]
// [[Rcpp::plugins(cpp17)]]

// [[Rcpp::export]]
Rcpp::DataFrame mean_band(Rcpp::NumericMatrix x, int intervals = 4) {
  fairband::Options options;
  options.intervals = intervals;
  const fairband::Plan plan(fairband::even_grid(x.ncol()), options);
  const Eigen::Map<const Eigen::MatrixXd> curves(x.begin(), x.nrow(), x.ncol());
  const fairband::Band band = fairband::mean_band(curves, plan);
  const Eigen::VectorXd pvalues = fairband::pvalues(band, Eigen::VectorXd::Zero(band.size()));

  const auto with_na = [](const Eigen::VectorXd& values) -> Eigen::VectorXd {
    return values.array().isNaN().select(NA_REAL, values);
  };
  return Rcpp::DataFrame::create(Rcpp::Named("lower") = with_na(band.lower),
                                 Rcpp::Named("upper") = with_na(band.upper),
                                 Rcpp::Named("pvalue") = with_na(pvalues));
}
