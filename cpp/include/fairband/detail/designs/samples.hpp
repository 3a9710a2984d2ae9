// Estimates from the moments of one sample or two, complete or in fragments.
//
// A missing residual counts as 0. The correlations are then those of the estimator itself, which
// include the roughness that curves add as they come and go.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "fairband/detail/designs/estimate.hpp"
#include "fairband/moments.hpp"

namespace fairband::detail {

/// The paper's estimators (its section 4.2): covariances over pair counts, pooled over the groups
/// with weights of one less. Its two-sample standard error lacks the factor 1/n1 + 1/n2, and
/// rejects a true null about a third of the time; that factor is applied here.
template <std::size_t N>
void paper_estimate(const std::array<const Moments*, N>& groups, const Options& options,
                    Estimate& estimate) {
  const auto pooled = [&](auto&& sum, auto&& count) {
    double weighted = 0;
    double weights = 0;
    for (const Moments* group : groups) {
      const double weight = N == 1 ? 1 : count(*group) - 1;
      if (count(*group) == 0 || weight == 0) continue;
      weighted += weight * sum(*group) / count(*group);
      weights += weight;
    }
    return weights > 0 ? weighted / weights : 0;  // points never seen together count as independent
  };
  estimate.pairwise = true;
  for (Index k = 0; k < estimate.size(); ++k) {
    bool covered = true;
    double factor = 0;
    double fewest = infinity;
    for (const Moments* group : groups) {
      covered = covered && group->count(k) >= needed_count(options, group->curves());
      factor += 1 / group->count(k);
      fewest = std::min(fewest, group->count(k));
    }
    const double variance = pooled([&](const Moments& g) { return g.scatter(k); },
                                   [&](const Moments& g) { return g.count(k); });
    set_point(estimate, k, covered, variance * factor, fewest - 1);
    estimate.deviation[k] = std::sqrt(variance);
  }
  set_correlations(estimate, estimate.deviation, [&](Index k, Index lag) {
    return pooled([&](const Moments& g) { return g.cross(k, lag); },
                  [&](const Moments& g) { return g.pairs(k, lag); });
  });
  level_df(estimate, everywhere);
}

inline void mean_estimate(const Moments& moments, Design design, const Options& options,
                          Estimate& estimate, Vector& lengths) {
  check_curve_count(moments.curves(), design == Design::paired ? "x - y" : "x");
  estimate.reset(design, moments.points());
  estimate.curves = moments.curves();
  estimate.dropped = moments.empty();
  for (Index k = 0; k < estimate.size(); ++k) estimate.value[k] = moments.mean(k);
  if (options.fragments == Fragments::paper)
    return paper_estimate<1>({&moments}, options, estimate);

  const double needed = needed_count(options, moments.curves());
  lengths.resize(estimate.size());
  for (Index k = 0; k < estimate.size(); ++k) {
    const double count = moments.count(k);
    const double scatter = moments.scatter(k);
    set_point(estimate, k, count >= needed, scatter / (count * (count - 1)), count - 1);
    lengths[k] = std::sqrt(scatter);
    estimate.deviation[k] = std::sqrt(scatter / (count - 1));
  }
  set_correlations(estimate, lengths, [&](Index k, Index lag) { return moments.cross(k, lag); });
}

/// What the square of a group's residual adds to the variance of the difference of two means.
inline double variance_weight(bool pooled, double own_count, double other_count) {
  return pooled ? (1 / own_count + 1 / other_count) / (own_count + other_count - 2)
                : 1 / (own_count * (own_count - 1));
}

/// `part` is what the first group adds to the variance of the difference, as a fraction.
inline double satterthwaite(double part, double first_count, double second_count) {
  return 1 / (square(part) / (first_count - 1) + square(1 - part) / (second_count - 1));
}

/// Satterthwaite's df is highest just where the smaller group's variance is low by chance, and
/// trusting it point by point can double the false positives. So where each group has at least half
/// its curves, a point takes the extreme variance ratio among all such points that gives it the
/// lower df. Elsewhere, the points at which a small group meets a much larger one share theirs.
inline void guard_welch_df(const Moments& x, const Moments& y, Estimate& estimate) {
  const auto well_covered = [&](Index k) {
    return 2 * x.count(k) >= real(x.curves()) && 2 * y.count(k) >= real(y.curves());
  };
  double least = infinity, most = -infinity;  // of the first variance over the sum of both
  for (Index k = 0; k < estimate.size(); ++k) {
    if (!estimate.is_usable(k) || !well_covered(k)) continue;
    const double first = x.scatter(k) / (x.count(k) - 1);
    const double ratio = first / (first + y.scatter(k) / (y.count(k) - 1));
    least = std::min(least, ratio);
    most = std::max(most, ratio);
  }
  for (Index k = 0; k < estimate.size() && least <= most; ++k) {
    if (estimate.status[k] == too_few_curves || !well_covered(k)) continue;
    const auto df = [&](double ratio) {
      const double first = ratio * y.count(k);
      return satterthwaite(first / (first + (1 - ratio) * x.count(k)), x.count(k), y.count(k));
    };
    estimate.df[k] = std::min(df(least), df(most));
  }
  level_df(estimate, [&](Index k) {
    const auto [fewer, more] = std::minmax({x.count(k), y.count(k)});
    return !well_covered(k) && lopsided(fewer, more);
  });
}

/// The mean of x minus the mean of y: Welch, with Satterthwaite's df, or pooled.
inline void difference_estimate(const Moments& x, const Moments& y, bool pooled,
                                const Options& options, Estimate& estimate) {
  check_curve_count(x.curves(), "x");
  check_curve_count(y.curves(), "y");
  estimate.reset(Design::difference, x.points());
  estimate.curves = x.curves() + y.curves();
  estimate.dropped = x.empty() + y.empty();
  for (Index k = 0; k < estimate.size(); ++k) estimate.value[k] = x.mean(k) - y.mean(k);
  if (options.fragments == Fragments::paper) return paper_estimate<2>({&x, &y}, options, estimate);

  const auto weight = [&](const Moments& own, const Moments& other, Index k) {
    return variance_weight(pooled, own.count(k), other.count(k));
  };
  for (Index k = 0; k < estimate.size(); ++k) {
    const bool covered = x.count(k) >= needed_count(options, x.curves()) &&
                         y.count(k) >= needed_count(options, y.curves());
    const double from_x = x.scatter(k) * weight(x, y, k);
    const double variance = from_x + y.scatter(k) * weight(y, x, k);
    const double part = variance > 0 ? from_x / variance : 0.5;
    const double all_df = x.count(k) + y.count(k) - 2;
    set_point(estimate, k, covered, variance,
              pooled ? all_df : satterthwaite(part, x.count(k), y.count(k)));
    estimate.deviation[k] = std::sqrt((x.scatter(k) + y.scatter(k)) / all_df);
  }
  set_correlations(estimate, estimate.standard_error, [&](Index k, Index lag) {
    return x.cross(k, lag) * std::sqrt(weight(x, y, k) * weight(x, y, k + lag)) +
           y.cross(k, lag) * std::sqrt(weight(y, x, k) * weight(y, x, k + lag));
  });
  if (!pooled) guard_welch_df(x, y, estimate);
}

}  // namespace fairband::detail
