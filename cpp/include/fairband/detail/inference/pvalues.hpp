// The rules that turn heights into adjusted p-values: by a law, or by the maxima of draws. They do
// not know whether the threshold belongs to a band or to an effect.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "fairband/detail/inference/level_search.hpp"
#include "fairband/detail/thresholds/maxima.hpp"

namespace fairband::detail {

/// The p-value at a place from `unshared(j)`, the p-value on interval j before its share. A place
/// on a knot answers to both intervals.
template <class Unshared>
double shared_pvalue(const Partition& partition, double place, Unshared&& unshared) {
  const Index j = cell_of(partition.knots, place);
  const double pvalue = unshared(j) / partition.shares[j];
  const bool on_inner_knot = j > 0 && place == partition.knots[j];
  if (!on_inner_knot) return pvalue;
  return std::max(pvalue, unshared(j - 1) / partition.shares[j - 1]);
}

/// A height is infinite where its tail probability underflows. This stands for it in the search,
/// well above the highest threshold, which is 1e100.
inline constexpr double highest_statistic = 1e120;

/// The p-value under tight steps, from the shared level at which they pass through the point.
/// `steps` is working memory.
inline double less_price_of_steps(const Problem& problem, Budget budget, double shared,
                                  Threshold& steps) {
  constexpr double least_level = 1e-280;  // The heights of smaller levels cannot be solved for.
  if (shared >= budget.most || shared < least_level) return shared;
  solve_steps(problem.law, problem.mesh, problem.partition.shares, shared / budget.tails, steps);
  return shared - budget.tails * unspent_budget(problem.law, steps);
}

/// Where the threshold is level, a p-value has a closed form. Elsewhere it is searched for.
inline void pvalues_by_law(const Problem& problem, Budget budget, const Threshold& threshold,
                           const std::vector<TestedPoint>& points, const Heartbeat& heartbeat,
                           Vector& pvalues) {
  const Partition& partition = problem.partition;
  const bool has_price = problem.method == Method::fair && partition.size() > 1;
  budget.tight = budget.tight && has_price;
  // The price of lines depends on all of them, so under a tight budget every point is searched for.
  const bool starts_level = problem.method != Method::narrowest && !budget.tight;
  Threshold steps;
  std::vector<TestedPoint> inside, outside;
  for (TestedPoint point : points) {
    point.height = std::min(point.height, highest_statistic);
    const auto spent = [&](Index j) { return budget.tails * problem.spent(j, point.height); };
    if (threshold.shape == Shape::step) {
      const double shared = shared_pvalue(partition, point.place, spent);
      pvalues[point.index] =
          budget.tight ? less_price_of_steps(problem, budget, shared, steps) : shared;
    } else if (starts_level && point.place <= partition.knots[1]) {
      pvalues[point.index] = spent(0) / partition.shares[0];
    } else if (point.excluded) {
      outside.push_back(point);
    } else {
      inside.push_back(point);
    }
  }
  LevelSearch search(problem, budget, heartbeat);
  search.run(threshold, std::move(outside), /*excluded=*/true, pvalues);
  search.run(threshold, std::move(inside), /*excluded=*/false, pvalues);
}

/// `maxima` has the sorted maxima of the draws, in a column for each interval. `draw_levels` are
/// those of solve_tight_maxima, or empty if the threshold is not tight.
inline void pvalues_by_draws(const Matrix& maxima, const Vector& draw_levels,
                             const Ranking& ranking, const Partition& partition,
                             const std::vector<TestedPoint>& points, Vector& pvalues) {
  for (const TestedPoint& point : points) {
    const double shared = shared_pvalue(partition, point.place, [&](Index j) {
      return ranking.pvalue(column(maxima, j).data(), point.height);
    });
    pvalues[point.index] =
        draw_levels.size() > 0 ? ranking.tight_pvalue(draw_levels, shared) : shared;
  }
}

}  // namespace fairband::detail
