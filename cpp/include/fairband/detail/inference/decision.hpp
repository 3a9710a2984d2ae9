// The one path from a threshold to p-values, regions and the decisions on intervals. Bands and
// effects both take it, with a threshold from a law or from draws.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "fairband/detail/inference/pvalues.hpp"
#include "fairband/detail/inference/regions.hpp"

namespace fairband::detail {

/// Sets the p-values of the points, by one of the rules in pvalues.hpp.
using PValueRule = std::function<void(const std::vector<TestedPoint>& points, Vector& pvalues)>;

/// A statistic beside its threshold.
struct Comparison {
  const Vector& grid;
  const Partition& partition;
  Method method;
  Budget budget;
  Gaps gaps;
  /// The points that would be rejected at some level. The other tested ones get a p-value of 1.
  std::vector<TestedPoint> points;
  PValueRule rule;

  void add_point(Index k, double height) {
    points.push_back({k, grid[k], height, gaps.side(k) != 0});
  }

  /// The chance of a false positive on intervals that have this share.
  double level_of(double share) const {
    if (!has_local_guarantee(method)) return budget.alpha;
    return local_alpha(budget.alpha, budget.shared, share);
  }
};

/// A stretch on which the test rejects.
struct Finding {
  Stretch stretch;
  double level, pvalue;
  Index peak;  ///< The first point at which the statistic is largest in size.
};

struct Decision {
  Vector pvalues;
  double pvalue = 1;  ///< The smallest of them.
  std::vector<Finding> findings;
  std::vector<IntervalTest> intervals;

  bool reject() const { return !findings.empty(); }
};

/// Rounding must not put a point on the threshold on the other side of alpha, whether the caller
/// writes that as 0.05 or as 1 - 0.95.
inline double settled(double pvalue, bool excluded, Budget budget) {
  if (pvalue > budget.most) pvalue = 1;
  if (excluded) return std::min(pvalue, budget.alpha - std::min(epsilon, budget.alpha / 2));
  return std::min(std::max(pvalue, budget.alpha + epsilon), 1.0);
}

/// The adjusted p-value at each point; NaN at those that are not tested.
inline Vector adjusted_pvalues(const Comparison& comparison) {
  Vector pvalues(comparison.grid.size());
  for (Index k = 0; k < pvalues.size(); ++k) {
    pvalues[k] = comparison.gaps.is_tested(k) ? 1 : not_a_number;
  }
  comparison.rule(comparison.points, pvalues);
  for (const TestedPoint& point : comparison.points) {
    pvalues[point.index] = settled(pvalues[point.index], point.excluded, comparison.budget);
  }
  return pvalues;
}

inline Finding finding_on(const Stretch& stretch, const Comparison& comparison,
                          const Vector& statistics, const Vector& pvalues) {
  const double share = comparison.partition.share_of(stretch.start, stretch.stop);
  Finding finding{stretch, comparison.level_of(share), 1, stretch.first};
  for (Index k = stretch.first; k <= stretch.last; ++k) {
    finding.pvalue = std::min(finding.pvalue, pvalues[k]);
    if (std::abs(statistics[k]) > std::abs(statistics[finding.peak])) finding.peak = k;
  }
  return finding;
}

inline IntervalTest test_interval(Index j, const Comparison& comparison, const Vector& pvalues) {
  const Partition& partition = comparison.partition;
  const double share = partition.shares[j];
  const double level = comparison.level_of(share);
  IntervalTest test{partition.knots[j], partition.knots[j + 1], share, level, not_a_number, false};
  const PointRange points = points_of(comparison.grid, partition, j);
  for (Index k = points.begin; k < points.end; ++k) {
    test.pvalue = std::fmin(test.pvalue, pvalues[k]);
    if (comparison.gaps.side(k) != 0) test.reject = true;
  }
  return test;
}

/// `statistics` are those that the user sees. They only place the peaks.
inline Decision decide(const Comparison& comparison, const Vector& statistics) {
  Decision decision;
  decision.pvalues = adjusted_pvalues(comparison);
  for (const Stretch& stretch : find_stretches(comparison.grid, comparison.gaps)) {
    decision.findings.push_back(finding_on(stretch, comparison, statistics, decision.pvalues));
  }
  for (Index j = 0; j < comparison.partition.size(); ++j) {
    decision.intervals.push_back(test_interval(j, comparison, decision.pvalues));
    decision.pvalue = std::fmin(decision.pvalue, decision.intervals.back().pvalue);
  }
  return decision;
}

}  // namespace fairband::detail
