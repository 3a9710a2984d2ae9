// What every design produces, and all that the rest of the library knows of it.
#pragma once

#include <array>
#include <cstdint>

#include "fairband/options.hpp"

namespace fairband {

enum class Design { mean, paired, difference, regression, prediction, estimate };

/// Only usable points are tested.
enum PointStatus : std::uint8_t {
  usable,
  no_spread,       ///< The band there is the estimate itself.
  too_few_curves,  ///< Its limits are NaN.
};

using Statuses = Eigen::Matrix<std::uint8_t, Eigen::Dynamic, 1>;

namespace detail {

template <>
inline constexpr Names<6> names<Design> = {"mean",       "paired",     "difference",
                                           "regression", "prediction", "estimate"};

struct Estimate {
  Design design = Design::estimate;
  Index curves = 0;   ///< that went into it
  Index dropped = 0;  ///< curves without any value
  Vector value;
  Vector standard_error;
  Vector df;
  Vector deviation;  ///< of single curves, for Cohen's d; NaN if the design has none
  Statuses status;
  Eigen::Matrix<double, Eigen::Dynamic, 2> correlation;  ///< of point k with k + 1 and k + 2
  /// The correlations are pairwise estimates: only lag 1 is set, and it may exceed 1.
  bool pairwise = false;

  void reset(Design new_design, Index points) {
    design = new_design;
    curves = dropped = 0;
    pairwise = false;
    value.resize(points);
    standard_error.resize(points);
    df.resize(points);
    deviation.setConstant(points, not_a_number);
    status.resize(points);
    correlation.resize(points, 2);
  }

  Index size() const { return value.size(); }
  bool is_usable(Index k) const { return k >= 0 && k < size() && status[k] == usable; }
};

/// Residual curves, scaled so that curves' * curves is the covariance of the estimate. Only the
/// resampling and ellipsoid bands need them.
struct Residuals {
  Matrix curves;
  /// For the multiplier band, which studentises each draw anew: the rows in the first of one or
  /// two centred groups, and what a group's scaled sum adds to the draw's estimate.
  Index first_group = 0;
  std::array<double, 2> gain = {0, 0};
};

}  // namespace detail
}  // namespace fairband
