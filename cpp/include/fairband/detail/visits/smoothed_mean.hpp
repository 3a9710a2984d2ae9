// The estimate from the sparse visits of one group, or of the first of two minus the second.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/detail/estimates/skewness.hpp"
#include "fairband/detail/visits/smoother.hpp"
#include "fairband/detail/visits/visit_doubts.hpp"

namespace fairband::detail {

/// The second group is subtracted.
constexpr double sign_of_group(Index group) { return group == 0 ? 1 : -1; }

/// Whether a skewness is over two standard errors from 0. Its variance is about 6 / n.
inline bool is_evident_skewness(double skewness, Index subjects) {
  return square(skewness) > square(2) * 6 / real(subjects);
}

/// Sets the skewness, and the bends or the neglected bend. A group's bend is that of curves, with
/// the skewness of all its residuals for s, and its effective number of subjects for n. It counts
/// by the cube of its part of the standard error.
inline void visits_skew(const std::vector<VisitGroup>& groups, const std::vector<Smooth>& fits,
                        const Options& options, Estimate& estimate) {
  if (!prepare_for_skew(options, /*has_cubes=*/true, estimate)) return;
  double points = 0;
  double evident_bends = 0;
  for (Index k = 0; k < estimate.size(); ++k) {
    if (!estimate.is_usable(k)) continue;
    double bend = 0;  // It is positive if the upper limit needs it.
    estimate.skewness[k] = 0;
    for (Index g = 0; g < size_of(fits); ++g) {
      const Smooth& fit = fits[g];
      const double part = fit.covariance(k, 0) / square(estimate.standard_error[k]);
      const double skewness = sign_of_group(g) * fit.skewness * part * std::sqrt(part);
      const double own_bend = bend_factor * skewness / std::sqrt(fit.df[k] + 1);
      estimate.skewness[k] += skewness;
      bend += own_bend;
      if (is_evident_skewness(fit.skewness, groups[g].subjects())) evident_bends += own_bend;
    }
    points += 1;
    if (wants_bend(options)) {
      estimate.bend_lower[k] = std::max(-bend, 0.0);
      estimate.bend_upper[k] = std::max(bend, 0.0);
    }
  }
  if (!wants_bend(options)) {
    estimate.neglected_bend = std::abs(evident_bends) / std::max(points, 1.0);
  }
}

/// Joins the groups at point k, which takes the smaller of their df. Each group needs min_count
/// subjects nearby, whose weights are even enough to count as that many.
inline void set_smoothed_point(const std::vector<VisitGroup>& groups,
                               const std::vector<Smooth>& fits, const Options& options, Index k,
                               Estimate& estimate) {
  double value = 0, variance = 0, df = infinity;
  bool covered = true;
  for (Index g = 0; g < size_of(fits); ++g) {
    const Smooth& fit = fits[g];
    const double needed = needed_count(options, groups[g].subjects());
    // On a common schedule the weights are equal, and df + 1 is a whole number but for rounding.
    const bool has_enough = fit.nearby[k] >= needed && fit.df[k] + 1 >= needed - 1e-9;
    if (!has_enough) covered = false;
    value += sign_of_group(g) * fit.value[k];
    variance += fit.covariance(k, 0);
    df = std::min(df, fit.df[k]);
  }
  estimate.value[k] = covered ? value : not_a_number;
  set_point(estimate, k, covered, variance, df);
}

/// Returns the standard errors that visits with a standard deviation of 1 would give.
inline Vector visits_estimate(const std::vector<VisitGroup>& groups, const Vector& grid,
                              double bandwidth, const Options& options, Estimate& estimate) {
  const bool two_groups = groups.size() > 1;
  estimate.reset(two_groups ? Design::difference : Design::mean, grid.size());
  estimate.stated_estimand = Estimand::smoothed_curve;
  estimate.bandwidth = bandwidth;
  estimate.second_curves = two_groups ? groups[1].subjects() : 0;
  estimate.curves = groups[0].subjects() + estimate.second_curves;

  std::vector<Smooth> fits;
  fits.reserve(groups.size());
  for (const VisitGroup& group : groups)
    fits.push_back(LocalQuadratic(group, grid, bandwidth).fit());
  for (Index k = 0; k < grid.size(); ++k) set_smoothed_point(groups, fits, options, k, estimate);
  if (every(estimate.status, equal_to(too_few_curves))) {
    const NotePiece min_count = mark::option("min_count");
    fail(ErrorCode::too_little_data, "no usable point: with a bandwidth of ", bandwidth,
         " none has ", min_count, " subjects nearby; raise it, lower ", min_count,
         ", or give a grid among the visits");
  }
  set_correlations(estimate, estimate.standard_error, [&](Index k, Index lag) {
    double covariance = 0;
    for (const Smooth& fit : fits) covariance += fit.covariance(k, lag);
    return covariance;
  });
  visits_skew(groups, fits, options, estimate);
  screen_visits(groups, fits, grid, estimate.doubts);

  Vector unit_errors(grid.size());
  for (Index k = 0; k < grid.size(); ++k) {
    double variance = 0;
    for (const Smooth& fit : fits) variance += fit.unit_variance[k];
    unit_errors[k] = std::sqrt(variance);
  }
  return unit_errors;
}

}  // namespace fairband::detail
