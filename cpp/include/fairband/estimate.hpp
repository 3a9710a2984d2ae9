// Where an estimate comes from, and which of its points can be tested.
#pragma once

#include <cstdint>

#include "fairband/options.hpp"

namespace fairband {

enum class Design { mean, paired, difference, regression, prediction, estimate };

/// What a band holds.
enum class Estimand {
  curve,           ///< The design's own curve: a mean, a difference, a contrast or a new curve.
  smoothed_curve,  ///< The mean, or difference of means, behind sparse visits.
  cohens_d,        ///< A mean or a difference in standard deviations.
  slope,           ///< The change in y for one unit of x.
  correlation,     ///< Pearson's correlation of y with x; with covariates, the partial one.
};

/// What a band of Design::regression says of y and one variable x, if that is what it is for.
enum class Relation { none, slope, correlation };

/// How a height of the threshold becomes a limit of the band.
enum class Scale {
  plain,         ///< The limit lies that many standard errors from the estimate.
  bent,          ///< It lies further out on the side of the long tail.
  noncentral_t,  ///< It is the d under which the estimate has the height's tail probability.
  fisher_z,      ///< It lies asinh(height / sqrt(df)) from a correlation r, on the scale atanh(r).
};

/// Only usable points are tested.
enum PointStatus : std::uint8_t {
  usable,
  no_spread,       ///< The band there is the estimate itself.
  too_few_curves,  ///< Its limits are NaN.
};

/// A PointStatus for each grid point.
using PointStatuses = Eigen::Matrix<std::uint8_t, Eigen::Dynamic, 1>;
using Statuses = PointStatuses;  ///< Its name in earlier releases.

namespace detail {

template <>
inline constexpr Names<6> names<Design> = {"mean",       "paired",     "difference",
                                           "regression", "prediction", "estimate"};
template <>
inline constexpr Names<5> names<Estimand> = {"curve", "smoothed-curve", "cohens-d", "slope",
                                             "correlation"};
template <>
inline constexpr Names<3> names<Relation> = {"none", "slope", "correlation"};
template <>
inline constexpr Names<4> names<Scale> = {"plain", "bent", "noncentral-t", "fisher-z"};

}  // namespace detail
}  // namespace fairband
