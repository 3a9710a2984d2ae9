// From a law, a mesh, a partition and a budget to a threshold. Nothing here knows what the
// threshold is for: a band, or a test that has none.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "fairband/detail/thresholds/budget.hpp"
#include "fairband/detail/thresholds/fair.hpp"
#include "fairband/detail/thresholds/narrowest.hpp"
#include "fairband/estimate.hpp"

namespace fairband::detail {

/// All that a threshold depends on but its budget.
struct Problem {
  Method method;  ///< It must be one that rests on a law.
  LawRef law;
  const Mesh& mesh;
  const Partition& partition;
  Vector costs;   ///< For Method::narrowest: what each knot's height adds to the band's area.
  Vector counts;  ///< For Method::bonferroni: how many points each interval tests.

  /// What a constant height on interval j spends of one tail.
  double spent(Index j, double height) const {
    if (method == Method::bonferroni) return counts[j] * law.tail(height);
    const double roughness = has(method, ability::roughness) ? mesh[j].roughness : 0;
    return constant_euler(law, height, roughness);
  }
};

/// The usable points of each interval. One that has none counts 1, so that it still has a height.
inline Vector bonferroni_counts(const Vector& grid, const Partition& partition,
                                const PointStatuses& status) {
  Vector counts(partition.size());
  for (Index j = 0; j < partition.size(); ++j) {
    const PointRange points = points_of(grid, partition, j);
    const Index tested =
        std::count(status.data() + points.begin, status.data() + points.end, usable);
    counts[j] = real(std::max<Index>(tested, 1));
  }
  return counts;
}

/// `scale` is what a unit of height adds to the width at each point.
inline Problem make_problem(Method method, LawRef law, const Mesh& mesh, const Vector& grid,
                            const Partition& partition, const Vector& scale,
                            const PointStatuses& status) {
  Problem problem{method, law, mesh, partition, {}, {}};
  if (method == Method::narrowest) problem.costs = knot_costs(grid, scale, partition.knots);
  if (method == Method::bonferroni) problem.counts = bonferroni_counts(grid, partition, status);
  return problem;
}

/// Sets the threshold whose intervals share `budget.shared`, and returns the price of fairness.
inline double solve_shared(const Problem& problem, Budget budget, std::optional<Shape> shape,
                           Threshold& threshold) {
  double price = 0;
  switch (problem.method) {
    case Method::pointwise:
      threshold.reset(Shape::linear, 1);
      set_constant_piece(threshold, 0, constant_height(problem.law, 0, budget.per_tail()));
      break;
    case Method::bonferroni:
      threshold.reset(Shape::step, problem.partition.size());
      for (Index j = 0; j < problem.partition.size(); ++j) {
        const double per_point =
            budget.per_tail() * problem.partition.shares[j] / problem.counts[j];
        set_constant_piece(threshold, j, constant_height(problem.law, 0, per_point));
      }
      break;
    case Method::narrowest:
      solve_narrowest(problem.law, problem.mesh, problem.costs, budget.per_tail(), threshold);
      break;
    default:  // Method::gkf is Method::fair with one interval.
      solve_fair(problem.law, problem.mesh, problem.partition, budget.per_tail(), shape, threshold);
      price = budget.tails * unspent_budget(problem.law, threshold);
  }
  require_finite(threshold);
  return price;
}

/// Raises the shared level until it is alpha plus its own price, or else as far as it goes. `price`
/// is that at alpha. The price is nearly a fixed part of the level, so in logs the equation is
/// nearly straight, and three more thresholds mostly suffice.
inline Spending spend_price(const Problem& problem, Budget budget, std::optional<Shape> shape,
                            double price, Threshold& threshold) {
  const double lowest = std::log(budget.alpha);
  double solved_at = lowest;
  const auto shortfall = [&] { return -log_excess(budget.shared - price, budget.alpha); };
  const auto solve_at = [&](double log_level) {
    solved_at = log_level;
    budget.shared = std::min(std::exp(log_level), budget.most);
    price = solve_shared(problem, budget, shape, threshold);
    return shortfall();
  };
  static constexpr RootOptions accuracy{/*relative=*/0, /*absolute=*/1e-10, /*residual=*/5e-8};
  const Probe start{lowest, shortfall()};
  const Root root =
      solve_decreasing(solve_at, start, start.f, lowest, std::log(budget.most), accuracy);
  if (root.status == Convergence::no_bracket) {
    return {budget.shared, std::max(budget.alpha - (budget.shared - price), 0.0)};
  }
  require_converged(root.status, "the search for a tight threshold");
  if (root.x != solved_at) solve_at(root.x);
  return {budget.shared, 0};
}

inline Spending solve(const Problem& problem, Budget budget, std::optional<Shape> shape,
                      Threshold& threshold) {
  budget.shared = budget.alpha;
  const double price = solve_shared(problem, budget, shape, threshold);
  if (!budget.tight || price == 0) return {budget.alpha, price};
  return spend_price(problem, budget, shape, price, threshold);
}

}  // namespace fairband::detail
