// The level at which a sloping threshold passes through a point.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "fairband/detail/thresholds/solve.hpp"

namespace fairband::detail {

/// A grid point, with its statistic as a positive height on the threshold's scale.
struct Point {
  Index index;
  double place, height;
  bool excluded;  ///< at the threshold's own level
};

/// Finds the p-values under a threshold that has no closed form in alpha.
///
/// The search walks from the threshold's own alpha in rungs of x = log(-log(alpha / 2)), along
/// which the log heights are smooth for light and heavy tails alike. Between two rungs they are
/// interpolated through Chebyshev points, so the cost does not grow with the number of grid points.
/// Where the interpolant's last coefficients show it to be poor, the rung is shortened, and if that
/// does not help the threshold is solved directly.
///
/// Linear thresholds at different levels are nested in all but extreme cases. In those, this finds
/// the change nearest to the threshold's own alpha, so p <= alpha still agrees with the test.
class LevelSearch {
 public:
  LevelSearch(const Problem& problem, Budget budget, const Heartbeat& heartbeat)
      : problem_(problem),
        budget_(budget),
        heartbeat_(heartbeat),
        optimised_(problem.method == Method::narrowest) {}

  /// Walks towards smaller levels for points beyond the threshold, and larger ones otherwise.
  void run(const Threshold& own, std::vector<Point> points, bool excluded, Vector& pvalues) {
    const double end = excluded ? position(1e-280) : position(budget_.most);
    double x = position(budget_.alpha);
    Threshold behind = own;
    double stride = rung;
    while (!points.empty() && (excluded ? x < end : x > end)) {
      const double next = excluded ? std::min(x + stride, end) : std::max(x - stride, end);
      const Threshold ahead = at(next);
      const auto found = std::partition(points.begin(), points.end(), [&](const Point& point) {
        return (margin(ahead, point) > 0) == excluded;
      });
      const auto few = optimised_ ? 0 : 2;
      const bool fitted = points.end() - found > few && fit(x, behind, next, ahead);
      if (!fitted && points.end() - found > 5 && stride > rung / 8) {
        stride /= 2;
        continue;
      }
      stride = std::min(2 * stride, rung);
      for (auto point = found; point != points.end(); ++point) {
        const auto f = [&](double y) {
          return margin(fitted ? interpolated((2 * y - x - next) / (next - x)) : at(y), *point);
        };
        const Root root =
            brent(f, {x, margin(behind, *point)}, {next, margin(ahead, *point)}, {0, 1e-10, 1e-10});
        // No bracket: the point lies on the threshold itself, but for rounding.
        if (root.status != Status::no_bracket)
          require_converged(root.status, "the search for a p-value");
        pvalues[point->index] = level(root.status == Status::converged ? root.x : x);
      }
      points.erase(found, points.end());
      x = next;
      behind = ahead;
    }
    for (const Point& point : points) pvalues[point.index] = excluded ? 0 : 1;
  }

 private:
  static constexpr double rung = 0.6;
  static constexpr Index degree = 9;

  static double position(double alpha) { return std::log(-std::log(alpha / 2)); }
  static double level(double x) { return 2 * std::exp(-std::exp(x)); }

  /// Infinite where there is none.
  Threshold at(double x) const {
    if (heartbeat_) heartbeat_();
    const double per_tail = std::min(level(x), budget_.most) / budget_.tails;
    Threshold threshold;
    if (optimised_) {
      solve_narrowest(problem_.law, problem_.mesh, problem_.costs, per_tail, threshold);
    } else {
      solve_lines(problem_.law, problem_.mesh, problem_.partition.shares, per_tail, threshold);
    }
    return threshold;
  }

  /// Positive where the point is excluded; between -1 and 1 even for an infinite threshold.
  double margin(const Threshold& threshold, const Point& point) const {
    const double t = point.place;
    const Vector& knots = problem_.partition.knots;
    return 1 - 2 / (1 + point.height / threshold.at(knots, cell_of(knots, t), t));
  }

  bool fit(double from, const Threshold& behind, double to, const Threshold& ahead) {
    coefficients_.setZero(problem_.partition.size() + 1, degree + 1);
    for (Index node = 0; node <= degree; ++node) {
      const double angle = pi * real(node) / degree;
      const Threshold threshold = node == 0 ? ahead
                                  : node == degree
                                      ? behind
                                      : at(between(from, to, (1 + std::cos(angle)) / 2));
      Vector logs(coefficients_.rows());
      logs << threshold.start[0], threshold.stop;
      logs = logs.array().log();
      if (!logs.allFinite()) return false;
      for (Index order = 0; order <= degree; ++order) {
        const double ends = (node % degree == 0 ? 0.5 : 1) * (order % degree == 0 ? 0.5 : 1);
        coefficients_.col(order) += logs * (2 * ends * std::cos(real(order) * angle) / degree);
      }
    }
    // What an interpolant misses of the narrowest threshold is where its optimiser stopped, which
    // direct solves would only chase, at great cost.
    return optimised_ || coefficients_.rightCols(2).cwiseAbs().maxCoeff() < 3e-8;
  }

  const Threshold& interpolated(double y) {
    std::array<double, degree + 1> basis{1, y};
    for (std::size_t i = 2; i < basis.size(); ++i) basis[i] = 2 * y * basis[i - 1] - basis[i - 2];
    const auto height = [&](Index knot) {
      return std::exp(
          coefficients_.row(knot).dot(Eigen::Map<const Vector>(basis.data(), degree + 1)));
    };
    const Index intervals = problem_.partition.size();
    scratch_.reset(Shape::linear, intervals);
    for (Index j = 0; j < intervals; ++j) {
      scratch_.start[j] = j == 0 ? height(0) : scratch_.stop[j - 1];
      scratch_.stop[j] = height(j + 1);
    }
    return scratch_;
  }

  const Problem& problem_;
  Budget budget_;
  const Heartbeat& heartbeat_;
  bool optimised_;
  Matrix coefficients_;
  Threshold scratch_;
};

}  // namespace fairband::detail
