// A test that curves are Gaussian, which is exact by random rotations of their residuals.
//
// It looks at the skewness and the kurtosis at each point, and is fair over intervals. With few
// curves it has little power, so not rejecting is no proof of normality. The plan must have
// Method::permutation. For the residuals of an experiment, see Experiment::normality_test.
#pragma once

#include <optional>

#include "fairband/anova.hpp"

namespace fairband {

/// With `groups`, each has its own mean and spread. Curves with holes are left out.
inline ExactTest normality_test(const Curves& x, const std::optional<Factor>& groups,
                                const Plan& plan, const Heartbeat& heartbeat = {},
                                const Progress& progress = {}) {
  detail::check_points(x, plan.points(), "x");
  detail::check_values(x, "x");
  detail::check_curve_count(x.rows(), "x");
  Variables variables;
  // A single group is no factor.
  if (groups && groups->levels.size() != 1) variables.between.push_back(*groups);
  ExactTest test = Experiment({x}, variables).normality_test(plan, heartbeat, progress);
  test.design = Design::mean;
  return test;
}

}  // namespace fairband
