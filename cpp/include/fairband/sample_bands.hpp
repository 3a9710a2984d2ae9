// Bands for the mean of one sample, of paired differences, and for the difference of two means.
// All of them take fragments and curves with holes.
#pragma once

#include "fairband/detail/estimates/screening.hpp"
#include "fairband/detail/estimates/unequal_spreads.hpp"
#include "fairband/detail/pipeline.hpp"
#include "fairband/detail/samples/residuals.hpp"

namespace fairband {

/// How difference_band treats the two variances. Fragments::paper always pools.
enum class Variances { welch, pooled };

namespace detail {

template <>
inline constexpr Names<2> names<Variances> = {"welch", "pooled"};

inline void estimate_mean(const Moments& x, Design design, const Plan& plan, Buffers& buffers) {
  mean_estimate(x, design, plan.options(), buffers.estimate);
  mean_skew(x, plan.options(), buffers.estimate);
}

inline void estimate_difference(const Moments& x, const Moments& y, Variances variances,
                                const Plan& plan, Buffers& buffers) {
  difference_estimate(x, y, variances == Variances::pooled, plan.options(), buffers.estimate);
  difference_skew(x, y, plan.options(), buffers.estimate);
}

// These three go from curves to the estimate in the buffers, and leave the moments there too.

inline void estimate_one_sample(const Curves& x, const Plan& plan, Buffers& buffers) {
  check_points(x, plan.points(), "x");
  buffers.first.assign(x);
  estimate_mean(buffers.first, Design::mean, plan, buffers);
  screen({&x}, buffers.estimate);
  find_dropout(x, buffers.first, buffers.estimate.doubts);
}

inline void estimate_pairs(const Curves& x, const Curves& y, const Plan& plan, Buffers& buffers) {
  check_points(x, plan.points(), "x");
  buffers.first.assign_differences(x, y);
  estimate_mean(buffers.first, Design::paired, plan, buffers);
  screen({&x, &y}, buffers.estimate);
  find_dropout_of_pairs(x, y, buffers.first, buffers.second, buffers.estimate.doubts);
}

inline void estimate_two_groups(const Curves& x, const Curves& y, Variances variances,
                                const Plan& plan, Buffers& buffers) {
  check_points(x, plan.points(), "x");
  check_points(y, plan.points(), "y");
  buffers.first.assign(x, "x");
  buffers.second.assign(y, "y");
  estimate_difference(buffers.first, buffers.second, variances, plan, buffers);
  screen({&x, &y}, buffers.estimate);
  find_dropout(x, buffers.first, y, buffers.second, buffers.estimate.doubts);
}

}  // namespace detail

inline const Band& mean_band(const Curves& x, const Plan& plan, Workspace& workspace) {
  detail::Buffers& buffers = workspace.buffers;
  detail::check_honoured(plan.options(), Analysis::mean_band);
  detail::estimate_one_sample(x, plan, buffers);
  if (detail::needs_residuals(plan)) detail::mean_residuals(x, buffers.first, buffers.residuals);
  return detail::finish(plan, workspace);
}

/// The mean of x - y, where row i of x is paired with row i of y.
inline const Band& paired_band(const Curves& x, const Curves& y, const Plan& plan,
                               Workspace& workspace) {
  detail::Buffers& buffers = workspace.buffers;
  detail::check_honoured(plan.options(), Analysis::paired_band);
  detail::estimate_pairs(x, y, plan, buffers);
  if (detail::needs_residuals(plan)) {
    detail::mean_residuals([&](Index i, Index k) { return x(i, k) - y(i, k); }, buffers.first,
                           buffers.residuals);
  }
  return detail::finish(plan, workspace);
}

/// The mean of x minus the mean of y, for independent samples.
inline const Band& difference_band(const Curves& x, const Curves& y, const Plan& plan,
                                   Workspace& workspace, Variances variances = Variances::welch) {
  detail::Buffers& buffers = workspace.buffers;
  const bool pooled = variances == Variances::pooled;
  detail::check_honoured(plan.options(), Analysis::difference_band);
  detail::estimate_two_groups(x, y, variances, plan, buffers);
  if (plan.options().method == Method::multiplier) {
    detail::check_multiplier_sizes(buffers.first.curves(), buffers.second.curves(), pooled);
    // The default band has enough to spare for groups that vary unlike, but a tight one has not.
    if (detail::is_tight(plan.options())) {
      buffers.estimate.doubts.spreads.ratio = detail::evident_spread_ratio(
          {detail::curves_in_columns(x), detail::curves_in_columns(y)}, buffers.estimate.status);
    }
  }
  if (detail::needs_residuals(plan)) {
    detail::difference_residuals(x, buffers.first, y, buffers.second, pooled, buffers.residuals);
  }
  return detail::finish(plan, workspace);
}

/// The same from moments that were gathered elsewhere. `design` is mean or paired.
inline const Band& mean_band(const Moments& x, const Plan& plan, Workspace& workspace,
                             Design design = Design::mean) {
  detail::check_honoured(plan.options(), Analysis::accumulator);
  detail::check_length(x.points(), plan.points(), "each curve");
  detail::estimate_mean(x, design, plan, workspace.buffers);
  return detail::finish(plan, workspace);
}

inline const Band& difference_band(const Moments& x, const Moments& y, const Plan& plan,
                                   Workspace& workspace, Variances variances = Variances::welch) {
  detail::check_honoured(plan.options(), Analysis::accumulator);
  detail::check_length(x.points(), plan.points(), "each curve of x");
  detail::check_length(y.points(), plan.points(), "each curve of y");
  detail::estimate_difference(x, y, variances, plan, workspace.buffers);
  return detail::finish(plan, workspace);
}

// For a single band, without a workspace to keep.

inline Band mean_band(const Curves& x, const Plan& plan) {
  Workspace workspace;
  return mean_band(x, plan, workspace);
}

/// With the default options, on even points from 0 to 1.
inline Band mean_band(const Curves& x) { return mean_band(x, Plan(even_grid(x.cols()))); }

inline Band paired_band(const Curves& x, const Curves& y, const Plan& plan) {
  Workspace workspace;
  return paired_band(x, y, plan, workspace);
}

inline Band difference_band(const Curves& x, const Curves& y, const Plan& plan,
                            Variances variances = Variances::welch) {
  Workspace workspace;
  return difference_band(x, y, plan, workspace, variances);
}

/// The roughness of the mean's standardised error at each grid point, per unit of the grid.
inline Vector estimate_roughness(const Curves& x, const Vector& grid,
                                 Roughness kind = Roughness::central) {
  detail::check_grid(grid);
  detail::check_points(x, grid.size(), "x");
  detail::Buffers buffers;
  buffers.first.assign(x);
  detail::mean_estimate(buffers.first, Design::mean, {}, buffers.estimate);
  detail::check_some_usable(buffers.estimate);
  detail::roughness_of(grid, kind, buffers.estimate, buffers.estimate.roughness);
  return buffers.estimate.roughness;
}

}  // namespace fairband
