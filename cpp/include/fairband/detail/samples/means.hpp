// Estimates from the moments of one sample or two, complete or in fragments.
//
// A missing residual counts as 0. The correlations are then those of the estimator itself, which
// include the roughness that curves add as they come and go.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/detail/estimates/estimate.hpp"
#include "fairband/detail/numerics/each_pack.hpp"
#include "fairband/detail/numerics/lagged_products.hpp"
#include "fairband/detail/samples/independent_points.hpp"
#include "fairband/detail/samples/paper_fragments.hpp"
#include "fairband/detail/samples/welch_df.hpp"
#include "fairband/moments.hpp"

namespace fairband::detail {

/// Adds a sample's part to the correlations at both lags. `factors` turns its residuals at each
/// point into their part of the standardised error. What that gives beside an unusable point is
/// never read.
inline void add_correlations(const Moments& sample, const Vector& factors, Estimate& estimate) {
  for (Index lag = 1; lag <= 2; ++lag) {
    const ConstSpan crosses = sample.crosses(lag);
    add_lagged_products([&](PackCursor at) { return at(crosses); }, factors, lag,
                        column(estimate.correlation, lag - 1).data());
  }
}

/// Sets the df, standard deviation and standard error of a mean, and the factors for
/// add_correlations.
inline void set_mean_errors(const Moments& moments, Vector& factors, Estimate& estimate) {
  const ConstSpan counts = moments.counts();
  // Roots and quotients are slow, and complete curves have the same count at every point.
  const bool complete = moments.complete();
  const double to_deviation = 1 / std::sqrt(counts[0] - 1);
  const double to_error = 1 / std::sqrt(counts[0]);
  each_pack(estimate.size(), [&](PackCursor at) {
    const Pack n = at(counts);
    const Pack length = root(at(moments.scatters()));
    const Pack deviation = complete ? length * to_deviation : length / root(n - 1.0);
    at.set(estimate.local_df, n - 1.0);
    at.set(estimate.deviation, deviation);
    at.set(estimate.standard_error, complete ? deviation * to_error : deviation / root(n));
    at.set(factors, 1.0 / length);
  });
}

/// `design` is mean, or paired if the moments are those of differences.
inline void mean_estimate(const Moments& moments, Design design, const Options& options,
                          Estimate& estimate) {
  check_curve_count(moments.curves(), design == Design::paired ? "x - y" : "x");
  estimate.reset(design, moments.points());
  estimate.curves = moments.curves();
  estimate.dropped = moments.empty();
  std::copy_n(moments.means().data(), estimate.size(), estimate.value.data());
  if (options.fragments == Fragments::paper) {
    paper_estimate({&moments}, options, estimate);
    return;
  }

  Vector& factors = estimate.scratch[0];
  set_mean_errors(moments, factors, estimate);
  estimate.doubts.independent_points = has_independent_points(moments);
  const double needed = needed_count(options, moments, estimate);
  const ConstSpan counts = moments.counts();
  set_statuses(estimate, [&](Index k) { return counts[k] >= needed; });
  add_correlations(moments, factors, estimate);
  separate_alternating_points({&moments}, estimate);
}

/// The same as set_mean_errors for the difference of two means. The standard deviation is always
/// the pooled one, as Cohen's d needs it.
inline void set_difference_errors(const Moments& x, const Moments& y, bool pooled,
                                  Vector& factors_x, Vector& factors_y, Estimate& estimate) {
  each_pack(estimate.size(), [&](PackCursor at) {
    const Pack n_x = at(x.counts()), n_y = at(y.counts());
    const Pack scatter_x = at(x.scatters()), scatter_y = at(y.scatters());
    const Pack pooled_df = n_x + n_y - 2.0;

    // A group's scatter over its divisor is what it adds to the variance of the difference.
    const Pack divisor_x = pooled ? pooled_df * n_x * n_y / (n_x + n_y) : n_x * (n_x - 1.0);
    const Pack divisor_y = pooled ? divisor_x : n_y * (n_y - 1.0);
    const Pack from_x = scatter_x / divisor_x;
    const Pack variance = from_x + scatter_y / divisor_y;
    const Pack error = root(variance);
    // Where neither group has any spread, each gets half, so that the df is still a number.
    const Pack part_x = select(at_most(variance, 0.0), 0.5, from_x / variance);

    at.set(estimate.local_df, pooled ? pooled_df : satterthwaite(part_x, n_x, n_y));
    at.set(estimate.standard_error, error);
    at.set(estimate.deviation, root((scatter_x + scatter_y) / pooled_df));
    at.set(factors_x, 1.0 / (root(divisor_x) * error));
    at.set(factors_y, 1.0 / (root(divisor_y) * error));
  });
}

/// The mean of x minus the mean of y: Welch, with Satterthwaite's df, or pooled.
inline void difference_estimate(const Moments& x, const Moments& y, bool pooled,
                                const Options& options, Estimate& estimate) {
  check_curve_count(x.curves(), "x");
  check_curve_count(y.curves(), "y");
  estimate.reset(Design::difference, x.points());
  estimate.curves = x.curves() + y.curves();
  estimate.second_curves = y.curves();
  estimate.pooled = pooled || options.fragments == Fragments::paper;
  estimate.dropped = x.empty() + y.empty();
  each_pack(estimate.size(),
            [&](PackCursor at) { at.set(estimate.value, at(x.means()) - at(y.means())); });
  if (options.fragments == Fragments::paper) {
    paper_estimate({&x, &y}, options, estimate);
    return;
  }

  Vector& factors_x = estimate.scratch[0];
  Vector& factors_y = estimate.scratch[1];
  set_difference_errors(x, y, pooled, factors_x, factors_y, estimate);
  estimate.doubts.independent_points = has_independent_points(x) && has_independent_points(y);
  const double needed_x = needed_count(options, x, estimate);
  const double needed_y = needed_count(options, y, estimate);
  set_statuses(estimate, [&](Index k) { return x.count(k) >= needed_x && y.count(k) >= needed_y; });
  add_correlations(x, factors_x, estimate);
  add_correlations(y, factors_y, estimate);
  separate_alternating_points({&x, &y}, estimate);
  // A permutation test needs no guard, since chance plays the same part in every rearrangement.
  if (!pooled && options.method != Method::permutation) {
    guard_welch_df(x, y, is_tight(options), estimate);
  }
}

}  // namespace fairband::detail
