// Bands for the slope of curves y on x, and for their correlation.
//
// x and each covariate have a row for each curve of y. One column is a number for each subject, so
// a Vector will do. Otherwise the rows are curves on the grid of y, and each point of y is related
// to the same point of x. An intercept is always fitted. Any value may be NaN: a subject counts at
// the points where it has them all.
#pragma once

#include <set>
#include <vector>

#include "fairband/detail/estimates/screening.hpp"
#include "fairband/detail/models/relation.hpp"
#include "fairband/detail/pipeline.hpp"

namespace fairband {
namespace detail {

inline void check_relation(const Curves& y, const Curves& x, const std::vector<Curves>& covariates,
                           const Plan& plan) {
  check_points(y, plan.points(), "y");
  check_values(y, "y");
  check_regressor(x, y, phrase({"x"}));
  for (Index c = 0; c < size_of(covariates); ++c) {
    check_regressor(covariates[c], y, phrase({"covariate ", mark::index(c)}));
  }
}

/// Whether x is a number that takes at most two values.
inline bool marks_two_groups(const Curves& x) {
  if (is_curve(x)) return false;
  std::set<double> values;
  for (Index row = 0; row < x.rows() && values.size() <= 2; ++row) {
    if (is_number(x(row, 0))) values.insert(x(row, 0));
  }
  return values.size() <= 2;
}

/// A wrap is sought where the values spread most.
inline void screen_relation(const Curves& y, const Curves& x, const SlopeFit& fit, Doubts& doubts) {
  find_zero_curves(y, 1, doubts);
  find_wrap({&y}, fit.y_spread(), doubts);
  find_dropout(y, doubts);
  if (!is_curve(x)) return;
  find_zero_curves(x, 0, doubts);
  if (doubts.period == 0) find_wrap({&x}, fit.x_spread(), doubts);
}

inline Band relation_band(Relation relation, const Curves& y, const Curves& x,
                          const std::vector<Curves>& covariates, const Plan& plan) {
  const Options& options = plan.options();
  const bool correlates = relation == Relation::correlation;
  check_honoured(options, correlates ? Analysis::correlation_band : Analysis::slope_band);
  check_relation(y, x, covariates, plan);

  Workspace workspace;
  Estimate& estimate = workspace.buffers.estimate;
  SlopeFit fit(y, x, covariates, options);
  fit.run(estimate);
  check_some_usable(estimate);
  if (correlates) correlate(fit, estimate);

  Doubts& doubts = estimate.doubts;
  screen_relation(y, x, fit, doubts);
  // A curve of zeros or a wrap looks like a long tail, but has another remedy.
  if (options.skew.value_or(true) && doubts.zero_curves == 0 && doubts.period == 0) {
    const TailEvidence& tails = fit.tails();
    const bool is_grouping = marks_two_groups(x);
    doubts.long_tails =
        correlates ? tails.breaks_correlation(is_grouping) : tails.breaks_slope(is_grouping);
  }
  return finish(plan, workspace);
}

}  // namespace detail

/// The band for b(t) in y(t) = a(t) + b(t) x(t) + the covariates' terms + error.
inline Band slope_band(const Curves& y, const Curves& x, const Plan& plan,
                       const std::vector<Curves>& covariates = {}) {
  return detail::relation_band(Relation::slope, y, x, covariates, plan);
}

/// The band for Pearson's correlation of y(t) with x(t), which with covariates is the partial one.
/// Unlike a slope, a large correlation needs Gaussian data at every sample size.
inline Band correlation_band(const Curves& y, const Curves& x, const Plan& plan,
                             const std::vector<Curves>& covariates = {}) {
  return detail::relation_band(Relation::correlation, y, x, covariates, plan);
}

}  // namespace fairband
