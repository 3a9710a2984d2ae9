// Where an estimate comes from, and which of its points can be tested.
#pragma once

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

}  // namespace detail
}  // namespace fairband
