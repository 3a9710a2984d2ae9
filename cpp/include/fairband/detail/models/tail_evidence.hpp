// Whether the data of a slope or a correlation are too far from Gaussian for its band.
//
// Three things break such a band: residuals whose spread changes with x; long tails in both x and
// the residuals; and, for a large correlation, long tails in either. Each is measured at every
// point by squared z-scores, whose mean over the grid is the evidence. None reads the slope, so
// adding a multiple of x to y changes nothing here.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/detail/models/linear_model.hpp"

namespace fairband::detail {

/// On Gaussian curves the evidence for each thing has a mean of under 2. The limits keep the
/// warning within 10 % of such samples even if all points move as one, which is the worst case.
/// bench/relation_levels.py measures that, and how often a band that fails is caught.
class TailEvidence {
 public:
  /// Adds a point. The `count` weights and residuals each sum to 0 and have unit length.
  /// `covariates` is the model that was removed from both.
  void add(const double* weights, const double* residuals, Index count,
           const LinearModel& covariates) {
    points_ += 1;
    x_tails_ += tail_score(weights, count);
    residual_tails_ += tail_score(residuals, count);
    changing_spread_ += spread_score(weights, residuals, count, covariates);
  }

  /// Gaussian residuals give an exact t law for any x, and so does a Gaussian x for any residuals
  /// that do not depend on it.
  bool breaks_slope(bool x_marks_groups) const {
    return spread_changes(x_marks_groups) ||
           (residual_tails_ > 9.5 * points_ && x_tails_ > 4 * points_);
  }

  /// Two groups of unequal size look skewed, but their sizes are the design's and no tail.
  bool breaks_correlation(bool x_marks_groups) const {
    return spread_changes(x_marks_groups) ||
           residual_tails_ + (x_marks_groups ? 0 : x_tails_) > 13 * points_;
  }

 private:
  /// With two groups the trend and the rise are one number, so their sum varies more by chance.
  bool spread_changes(bool x_marks_groups) const {
    return changing_spread_ > (x_marks_groups ? 8.5 : 6.5) * points_;
  }

  /// The squared z-scores of the skewness and of a kurtosis above that of Gaussian values, as in
  /// the test of Jarque and Bera, but with the exact moments for n values.
  static double tail_score(const double* unit, Index count) {
    double cubes = 0;
    double fourth_powers = 0;
    for (Index i = 0; i < count; ++i) {
      cubes += square(unit[i]) * unit[i];
      fourth_powers += square(square(unit[i]));
    }
    const double n = real(count);
    const double skewness_variance = 6 * (n - 2) / ((n + 1) * (n + 3));
    const double kurtosis_variance =
        24 * n * (n - 2) * (n - 3) / (square(n + 1) * (n + 3) * (n + 5));
    const double excess = std::max(n * fourth_powers - 3 * (n - 1) / (n + 1), 0.0);
    return n * square(cubes) / skewness_variance + square(excess) / kurtosis_variance;
  }

  /// The squared z-scores of a trend of the squared residuals in x, and of their rise towards both
  /// ends of x, as in the test of Breusch and Pagan. A change of spread counts only if it raises
  /// the variance of the slope by over 5 %. That between two groups of one size does not.
  static double spread_score(const double* weights, const double* residuals, Index count,
                             const LinearModel& covariates) {
    double sum = 0;
    double trend = 0;
    double weighted = 0;
    double fourth_powers = 0;
    for (Index i = 0; i < count; ++i) {
      // A subject's leverage shrinks its residual. With a leverage of 1 there is only rounding.
      const double kept = std::max(1 - covariates.leverage(i) - square(weights[i]), 1e-6);
      const double variance = square(residuals[i]) / kept;
      sum += variance;
      trend += weights[i] * variance;
      weighted += square(weights[i]) * variance;
      fourth_powers += square(square(weights[i]));
    }
    const double n = real(count);
    const double mean = sum / n;
    const double rise = weighted / mean - 1;  // of the slope's variance over the assumed one
    if (rise <= 0.05) return 0;
    // A squared Gaussian value has a variance of twice its squared mean.
    return (square(trend / mean) + square(rise) / (fourth_powers - 1 / n)) / 2;
  }

  // Sums over the points.
  double points_ = 0;
  double x_tails_ = 0;
  double residual_tails_ = 0;
  double changing_spread_ = 0;
};

}  // namespace fairband::detail
