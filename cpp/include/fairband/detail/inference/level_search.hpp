// The level at which a sloping threshold passes through a point.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "fairband/detail/inference/knot_interpolant.hpp"
#include "fairband/detail/thresholds/solve.hpp"

namespace fairband::detail {

/// A grid point, with its statistic as a positive height on the threshold's scale.
struct TestedPoint {
  Index index;
  double place, height;
  bool excluded;  ///< Whether it lies beyond the threshold at the threshold's own level.
};

/// Finds the p-values under a threshold that has no closed form in alpha.
///
/// A level alpha has the position x = log(-log(alpha / 2)), which grows as alpha falls. Against x,
/// the log heights are smooth for light and heavy tails alike. The search starts at the threshold's
/// own alpha and moves along x in stages. A point that the threshold passes during a stage has its
/// p-value there. Within a stage the threshold is interpolated, so the cost does not grow with the
/// number of grid points. If the interpolation fails the stage is shortened, and if that does not
/// help, the threshold is solved anew for each trial of each point.
///
/// Linear thresholds at different levels are nested in all but extreme cases. In those, this finds
/// a change near to the threshold's own alpha, so p <= alpha still agrees with the test.
///
/// Under a tight budget these levels are the shared ones, and a p-value is such a level less its
/// price of fairness.
class LevelSearch {
 public:
  LevelSearch(const Problem& problem, Budget budget, const Heartbeat& heartbeat)
      : problem_(problem),
        budget_(budget),
        heartbeat_(heartbeat),
        narrowest_(problem.method == Method::narrowest) {}

  /// Sets the p-values of `points`. If they are `excluded`, they all lie beyond the threshold `own`
  /// and the search moves to smaller levels. If not, none does and it moves to larger ones.
  void run(const Threshold& own, std::vector<TestedPoint> points, bool excluded, Vector& pvalues) {
    const double end = position_of(excluded ? least_level : budget_.most);
    const double longest_stride = narrowest_ ? 0.6 : 1.7;
    double stride = longest_stride;
    Stage stage{position_of(budget_.shared), not_a_number, own, {}};
    while (!points.empty()) {
      const double remaining = excluded ? end - stage.from : stage.from - end;
      if (!(remaining > 0)) break;
      stage.to = excluded ? std::min(stage.from + stride, end) : std::max(stage.from - stride, end);
      solve_only_as_far_as(points.begin(), points.end());
      stage.ahead = solve_at(stage.to);

      // The points that the threshold has passed go to the end of the list.
      const auto still_waits = [&](const TestedPoint& point) {
        const bool beyond = margin(stage.ahead, point) > 0;
        return beyond == excluded;
      };
      const auto passed = std::partition(points.begin(), points.end(), still_waits);
      const std::ptrdiff_t count = points.end() - passed;
      solve_only_as_far_as(passed, points.end());

      const bool interpolated = is_worth_interpolating(count) && interpolate(stage);
      if (!interpolated && is_worth_shortening(count, stride)) {
        stride /= 2;
        continue;
      }
      for (auto point = passed; point != points.end(); ++point) {
        const double position = find_position(stage, interpolated, *point);
        const double price = budget_.tight ? price_at(position, interpolated) : 0;
        pvalues[point->index] = level_of(position) - price;
      }
      points.erase(passed, points.end());
      stage.from = stage.to;
      stage.behind = stage.ahead;
      stride = std::min(2 * stride, longest_stride);
    }
    // The threshold did not pass these at any level that was tried.
    for (const TestedPoint& point : points) pvalues[point.index] = excluded ? 0 : 1;
  }

 private:
  using PointIterator = std::vector<TestedPoint>::iterator;

  /// Two positions, and the thresholds there.
  struct Stage {
    double from, to;
    Threshold behind, ahead;
  };

  /// Smaller p-values are given as 0. A small share of this level is still a normal double.
  static constexpr double least_level = 1e-280;

  static double position_of(double alpha) { return std::log(-std::log(alpha / 2)); }
  static double level_of(double position) { return 2 * std::exp(-std::exp(position)); }

  const Vector& knots() const { return problem_.partition.knots; }

  /// An interpolant takes several solutions of the threshold, as does the direct search for one
  /// point. So fair lines are interpolated from two points on, and the narrowest threshold always.
  bool is_worth_interpolating(std::ptrdiff_t points) const {
    return points >= (narrowest_ ? 1 : 2);
  }

  /// Up to three points, and those of a stage that is short already, are searched for directly.
  static bool is_worth_shortening(std::ptrdiff_t points, double stride) {
    return points > 3 && stride > 0.08;
  }

  /// A line depends only on the intervals before it, so those past these points can be left out,
  /// unless their price is needed. solve_lines solves as many intervals as it has hints.
  void solve_only_as_far_as(PointIterator first, PointIterator end) {
    double furthest = budget_.tight ? last(knots()) : knots()[0];
    for (; first != end; ++first) furthest = std::max(furthest, first->place);
    hints_.resize(static_cast<std::size_t>(cell_of(knots(), furthest) + 1));
  }

  /// The threshold at a position. Its heights are infinite where it has no solution.
  const Threshold& solve_at(double position) {
    if (heartbeat_) heartbeat_();
    const double per_tail = std::min(level_of(position), budget_.most) / budget_.tails;
    if (narrowest_) {
      solve_narrowest(problem_.law, problem_.mesh, problem_.costs, per_tail, solved_);
    } else {
      solve_lines(problem_.law, problem_.mesh, problem_.partition.shares, per_tail, solved_,
                  &hints_);
    }
    // At the next level the guesses are void, and the slopes are only a rough guide.
    for (HeightHint& hint : hints_) {
      hint.log_height = not_a_number;
      hint.doubt = 10;
    }
    return solved_;
  }

  double price_at(double position, bool interpolated) {
    if (!interpolated) return budget_.tails * unspent_budget(problem_.law, solve_at(position));
    double unspent = 0;
    for (Index knot = 1; knot < problem_.partition.size(); ++knot) {
      unspent += problem_.law.tail(height_at(interpolant_.log_height(knot, position)));
    }
    return budget_.tails * unspent;
  }

  /// (h - u) / (h + u) for the point's height h and the threshold's u. It is positive where the
  /// point is excluded, and is written so that an infinite u gives -1.
  static double margin(double height, const TestedPoint& point) {
    return 1 - 2 / (1 + point.height / std::max(height, 0.0));
  }

  double margin(const Threshold& threshold, const TestedPoint& point) const {
    return margin(threshold.at(knots(), cell_of(knots(), point.place), point.place), point);
  }

  /// The position within the stage at which the threshold passes through the point.
  double find_position(const Stage& stage, bool interpolated, const TestedPoint& point) {
    const Index j = cell_of(knots(), point.place);
    const double along = fraction_of(knots(), j, point.place);
    const auto margin_at = [&](double position) {
      if (interpolated) return margin(interpolant_.height(j, along, position), point);
      return margin(solve_at(position), point);
    };
    static constexpr RootOptions accuracy{/*relative=*/0, /*absolute=*/1e-10, /*residual=*/1e-10,
                                          /*max_iterations=*/300, /*settled=*/1e-13};
    const Probe behind{stage.from, margin(stage.behind, point)};
    const Probe ahead{stage.to, margin(stage.ahead, point)};
    const Root root = brent(margin_at, behind, ahead, accuracy);
    // Without a change of sign, the point lies on the threshold behind, but for rounding.
    if (root.status == Convergence::no_bracket) return stage.from;
    require_converged(root.status, "the search for a p-value");
    return root.x;
  }

  /// Fits the interpolant to the stage, and returns whether that succeeded. It adds one node at a
  /// time. The nodes so far predict the heights at the new one, which gives the solver its guesses.
  /// How far that prediction missed tells how good the interpolant is.
  bool interpolate(const Stage& stage) {
    // The nodes are Chebyshev's: the stage's ends, and cos(pi k / 16) for these k. In this order
    // each lies far from those before it, and the first seven complete the set of 9 nodes.
    constexpr std::array<double, KnotInterpolant::max_nodes - 2> sixteenths = {
        8, 4, 12, 6, 10, 2, 14, 7, 11, 3, 13, 5, 9, 1, 15};
    // These bound the misses, in log heights.
    constexpr double good_miss = 2e-9;
    constexpr double good_miss_before = 3e-7;  // One prediction alone may be close by chance.
    constexpr double hopeless_miss = 1e-3;     // at the ninth node

    interpolant_.reset(static_cast<Index>(hints_.size()) + 1);
    if (interpolant_.add(stage.from, stage.behind) == infinity) return false;
    if (interpolant_.add(stage.to, stage.ahead) == infinity) return false;
    double miss_before = infinity;
    for (std::size_t i = 0; i < sixteenths.size(); ++i) {
      const double position =
          between(stage.from, stage.to, (1 + std::cos(pi * sixteenths[i] / 16)) / 2);
      for (std::size_t j = 0; j < hints_.size(); ++j) {
        hints_[j].log_height = interpolant_.log_height(static_cast<Index>(j) + 1, position);
      }
      const double miss = interpolant_.add(position, solve_at(position));
      if (miss == infinity) return false;

      const bool has_nine_nodes = i == 6;
      if (narrowest_) {
        // What is missed from here on comes from where the optimiser happened to stop. More nodes
        // would only chase that, at great cost.
        if (has_nine_nodes) return true;
      } else {
        if (miss < good_miss && miss_before < good_miss_before) return true;
        if (has_nine_nodes && miss > hopeless_miss) return false;
      }
      miss_before = miss;
    }
    return false;
  }

  const Problem& problem_;
  Budget budget_;
  const Heartbeat& heartbeat_;
  bool narrowest_;
  std::vector<HeightHint> hints_;  // one for each interval that is solved
  KnotInterpolant interpolant_;
  Threshold solved_;
};

}  // namespace fairband::detail
