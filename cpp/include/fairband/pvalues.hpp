// Adjusted p-values: at each point, the level alpha at which the band starts to exclude the null.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "fairband/gamma.hpp"
#include "fairband/narrowest.hpp"
#include "fairband/resampling.hpp"

namespace fairband {
namespace detail {

/// Finds the p-values of a band whose threshold has no closed form in alpha.
///
/// The search walks from the band's own alpha in rungs of x = log(-log(alpha / 2)), along which
/// the log heights are smooth for light and heavy tails alike. Between two rungs they are
/// interpolated through Chebyshev points, so the cost does not grow with the number of grid points.
/// Where the interpolant's last coefficients show it to be poor, the rung is shortened, and if that
/// does not help the threshold is solved directly.
///
/// Linear bands at different levels are nested in all but extreme cases. In those, this finds the
/// change nearest to the band's own alpha, so p <= alpha still agrees with the band.
template <class Solve>
class LevelSearch {
 public:
  struct Point {
    Index index;
    double statistic;
  };

  /// `solve(alpha, threshold)` gives the threshold at a level, infinite where there is none.
  LevelSearch(const Band& band, Solve solve) : band_(band), solve_(std::move(solve)) {}

  /// Walks towards smaller levels for points that the band excludes, and larger ones otherwise.
  void run(std::vector<Point> points, bool excluded, Vector& pvalues) {
    const double end = excluded ? position(1e-280) : position(tails(band_.alternative) / 2);
    double x = position(band_.alpha());
    Threshold near = band_.threshold;
    double stride = rung;
    while (!points.empty() && (excluded ? x < end : x > end)) {
      const double next = excluded ? std::min(x + stride, end) : std::max(x - stride, end);
      const Threshold far = at(next);
      const auto found = std::partition(points.begin(), points.end(), [&](const Point& point) {
        return (margin(far, point) > 0) == excluded;
      });
      const auto few = band_.method == Method::narrowest ? 0 : 2;
      const bool fitted = points.end() - found > few && fit(x, near, next, far);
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
            brent(f, {x, margin(near, *point)}, {next, margin(far, *point)}, {0, 1e-10, 1e-10});
        // No bracket: the point lies on the band's own edge, but for rounding.
        if (root.status != Status::no_bracket)
          require_converged(root.status, "the search for a p-value");
        pvalues[point->index] = level(root.status == Status::converged ? root.x : x);
      }
      points.erase(found, points.end());
      x = next;
      near = far;
    }
    for (const Point& point : points) pvalues[point.index] = excluded ? 0 : 1;
  }

 private:
  static constexpr double rung = 0.6;
  static constexpr Index degree = 9;

  static double position(double alpha) { return std::log(-std::log(alpha / 2)); }
  static double level(double x) { return 2 * std::exp(-std::exp(x)); }

  Threshold at(double x) const {
    Threshold threshold;
    solve_(std::min(level(x), tails(band_.alternative) / 2), threshold);
    return threshold;
  }

  /// Positive where the point is excluded; between -1 and 1 even for an infinite threshold.
  double margin(const Threshold& threshold, const Point& point) const {
    const double t = band_.grid[point.index];
    const Vector& knots = band_.partition.knots;
    return 1 - 2 / (1 + point.statistic / threshold.at(knots, cell_of(knots, t), t));
  }

  bool fit(double from, const Threshold& near, double to, const Threshold& far) {
    coefficients_.setZero(band_.partition.size() + 1, degree + 1);
    for (Index node = 0; node <= degree; ++node) {
      const double angle = pi * real(node) / degree;
      const Threshold threshold = node == 0 ? far
                                  : node == degree
                                      ? near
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
    return band_.method == Method::narrowest ||
           coefficients_.rightCols(2).cwiseAbs().maxCoeff() < 3e-8;
  }

  const Threshold& interpolated(double y) {
    std::array<double, degree + 1> basis{1, y};
    for (std::size_t i = 2; i < basis.size(); ++i) basis[i] = 2 * y * basis[i - 1] - basis[i - 2];
    const auto height = [&](Index knot) {
      return std::exp(
          coefficients_.row(knot).dot(Eigen::Map<const Vector>(basis.data(), degree + 1)));
    };
    const Index intervals = band_.partition.size();
    scratch_.reset(Shape::linear, intervals);
    for (Index j = 0; j < intervals; ++j) {
      scratch_.start[j] = j == 0 ? height(0) : scratch_.stop[j - 1];
      scratch_.stop[j] = height(j + 1);
    }
    return scratch_;
  }

  const Band& band_;
  Solve solve_;
  Matrix coefficients_;
  Threshold scratch_;
};

/// The p-value at point k from `unshared(j)`, the p-value on interval j before its share. A point
/// on a knot answers to both intervals.
template <class Unshared>
double shared_pvalue(const Band& band, Index k, Unshared&& unshared) {
  const Partition& partition = band.partition;
  const Index j = cell_of(partition.knots, band.grid[k]);
  const double pvalue = unshared(j) / partition.shares[j];
  if (j == 0 || band.grid[k] != partition.knots[j]) return pvalue;
  return std::max(pvalue, unshared(j - 1) / partition.shares[j - 1]);
}

/// Turns the positive statistics in `values` into p-values, for the methods that rest on a law.
template <class Law>
void law_pvalues(const Law& law, const Band& band, const VectorRef& null,
                 const std::vector<Index>& points, const Heartbeat& heartbeat, Vector& values) {
  const double sides = tails(band.alternative);
  const bool narrowest = band.method == Method::narrowest;
  Mesh mesh;
  mesh.assign(band.grid, band.roughness, band.partition.knots);
  const Vector costs = knot_costs(band.grid, band.standard_error, band.partition.knots);
  const auto solve = [&](double alpha, Threshold& threshold) {
    if (heartbeat) heartbeat();
    if (narrowest) return solve_narrowest(law, mesh, costs, alpha / sides, threshold);
    solve_lines(law, mesh, band.partition.shares, alpha / sides, threshold);
  };
  using Search = LevelSearch<decltype(solve)>;
  std::vector<typename Search::Point> inside, outside;

  const StudentT smallest(band.df);
  for (const Index k : points) {
    const double carried = follows_local_df(band)
                               ? carry_tail(values[k], StudentT(band.local_df[k]), smallest)
                               : values[k];
    const double statistic = std::min(carried, 1e120);
    const auto constant = [&](Index j) {
      return sides * constant_euler(law, statistic,
                                    band.method == Method::pointwise ? 0 : mesh[j].roughness);
    };
    if (band.threshold.shape == Shape::step) {
      values[k] = shared_pvalue(band, k, constant);
    } else if (!narrowest && band.grid[k] <= band.partition.knots[1]) {
      values[k] = constant(0) / band.partition.shares[0];
    } else {
      (band.side(k, null[k]) == 0 ? inside : outside).push_back({k, statistic});
    }
  }
  Search search(band, solve);
  search.run(std::move(outside), true, values);
  search.run(std::move(inside), false, values);
}

}  // namespace detail

/// (estimate - null) / standard_error; NaN at unusable points.
inline Vector statistics(const Band& band, const VectorRef& null) {
  band.check_curve(null, "null");
  return (band.status.array() == usable)
      .select((band.estimate - null).cwiseQuotient(band.standard_error), detail::not_a_number);
}

/// The adjusted p-value at each point; NaN at unusable points. It is at most the band's alpha
/// exactly where the band excludes the null. A one-sided p-value above 0.5 is given as 1, and one
/// below about 1e-280 may be given as 0.
inline Vector pvalues(const Band& band, const VectorRef& null, const Heartbeat& heartbeat = {}) {
  Vector values = statistics(band, null);
  if (band.alternative == Alternative::two_sided) values = values.cwiseAbs();
  if (band.alternative == Alternative::less) values = -values;
  std::vector<Index> points;
  for (Index k = 0; k < band.size(); ++k) {
    if (values[k] > 0) points.push_back(k);
    if (values[k] <= 0) values[k] = 1;
  }

  if (resamples(band.method)) {
    for (const Index k : points) {
      values[k] = detail::shared_pvalue(
          band, k, [&](Index j) { return detail::resampled_pvalue(band, j, values[k]); });
    }
  } else if (band.method == Method::ellipsoid) {
    const double radius = gamma_quantile(band.gamma_shape, band.alpha());
    for (const Index k : points)
      values[k] =
          gamma_tail(band.gamma_shape, radius * detail::square(values[k] / band.critical[k]));
  } else {
    detail::with_law(band.law, band.dist, band.df, [&](const auto& law) {
      detail::law_pvalues(law, band, null, points, heartbeat, values);
    });
  }

  // Rounding must not put a point on the edge of the band on the other side of alpha, whether the
  // caller writes that as 0.05 or as 1 - 0.95.
  const double below = band.alpha() - std::min(detail::epsilon, band.alpha() / 2);
  const double above = band.alpha() + detail::epsilon;
  for (const Index k : points) {
    if (values[k] > detail::tails(band.alternative) / 2) values[k] = 1;
    values[k] = band.side(k, null[k]) != 0 ? std::min(values[k], below)
                                           : std::min(std::max(values[k], above), 1.0);
  }
  return values;
}

}  // namespace fairband
