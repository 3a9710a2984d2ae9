// Puts angles on one turn, so that 355 and 5 degrees become -5 and 5, and have a mean of 0.
//
// Each value moves by whole turns until it lies within half a turn of the circular mean of its
// point. That mean is continuous along the grid, so curves that go round and round keep rising.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "fairband/curves.hpp"

namespace fairband {

struct Unwrapped {
  RowMatrix curves;
  /// The points at which the angles fill nearly the whole circle, so that no turn suits them all.
  std::vector<Index> scattered_points{};
};

namespace detail {

/// Angles are scattered if they leave less than this part of a turn free opposite their mean. That
/// is 60 degrees. Of samples of 20 Gaussian curves that have a standard deviation of 45 degrees,
/// about 1 % leave less anywhere.
inline constexpr double least_free_turn = 1.0 / 6;

inline void check_period(double period) {
  if (period >= 1 / max_value && period <= max_value) return;
  fail(ErrorCode::invalid_option, mark::option("period"),
       " must be the positive size of one turn, such as 360 for degrees or 6.283185307 for "
       "radians; got ",
       period);
}

/// The whole turns that bring a value nearest to the target.
inline double turns_towards(double target, double value, double period) {
  return std::round((target - value) / period);
}

/// The direction of the mean of the angles' unit vectors at each point, on the turn that is nearest
/// to the mean before it. NaN at a point without values.
inline Vector circular_mean(const Curves& x, double period) {
  const double to_radians = 2 * pi / period;
  Vector mean = Vector::Constant(x.cols(), not_a_number);
  double before = 0;
  for (Index k = 0; k < x.cols(); ++k) {
    double sines = 0;
    double cosines = 0;
    bool is_seen = false;
    for (Index i = 0; i < x.rows(); ++i) {
      if (std::isnan(x(i, k))) continue;
      sines += std::sin(x(i, k) * to_radians);
      cosines += std::cos(x(i, k) * to_radians);
      is_seen = true;
    }
    if (!is_seen) continue;
    const double direction = std::atan2(sines, cosines) / to_radians;
    mean[k] = direction + period * turns_towards(before, direction, period);
    before = mean[k];
  }
  return mean;
}

/// How many turns most values lie from the mean. Of counts that tie, the lowest wins.
inline double commonest_turn(const Curves& x, const Vector& mean, double period) {
  std::map<double, Index> counts;
  for (Index i = 0; i < x.rows(); ++i) {
    for (Index k = 0; k < x.cols(); ++k) {
      if (!std::isnan(x(i, k))) ++counts[turns_towards(x(i, k), mean[k], period)];
    }
  }
  const auto commonest =
      std::max_element(counts.begin(), counts.end(),
                       [](const auto& a, const auto& b) { return a.second < b.second; });
  return commonest == counts.end() ? 0 : commonest->first;
}

/// The whole turns that bring the mean nearest to the values of `target`, on average.
inline double turn_nearest_to(const Curves& target, const Vector& mean, double period) {
  double distance = 0;
  double count = 0;
  for (Index i = 0; i < target.rows(); ++i) {
    for (Index k = 0; k < target.cols(); ++k) {
      if (std::isnan(target(i, k) - mean[k])) continue;
      distance += target(i, k) - mean[k];
      count += 1;
    }
  }
  if (count == 0) {
    fail(ErrorCode::too_little_data, "x and ", mark::option("near"),
         " have no point at which both have a value, so their turns cannot be matched");
  }
  return std::round(distance / count / period);
}

/// Moves each value to within half a turn of the mean, after that has moved by `turn` turns.
inline Unwrapped gathered_around(const Curves& x, const Vector& mean, double turn, double period) {
  Unwrapped result{RowMatrix(x.rows(), x.cols())};
  for (Index k = 0; k < x.cols(); ++k) {
    double low = infinity;
    double high = -infinity;
    for (Index i = 0; i < x.rows(); ++i) {
      const double value = x(i, k) + period * (turns_towards(mean[k], x(i, k), period) + turn);
      result.curves(i, k) = value;
      if (std::isnan(value)) continue;
      low = std::min(low, value);
      high = std::max(high, value);
    }
    if (high - low > (1 - least_free_turn) * period) result.scattered_points.push_back(k);
  }
  return result;
}

}  // namespace detail

/// The curves on the turn that most of their values are on already, so that angles which never wrap
/// stay as they are. NaN stays NaN. Groups that are to be compared must come in one call, or go
/// through the overload with `target`.
inline Unwrapped unwrap(const Curves& x, double period = 360) {
  detail::check_period(period);
  detail::check_values(x, "x");
  const Vector mean = detail::circular_mean(x, period);
  return detail::gathered_around(x, mean, detail::commonest_turn(x, mean, period), period);
}

/// The curves on the turn that is nearest to `target`: one or more curves on the same points, which
/// are unwrapped already.
inline Unwrapped unwrap(const Curves& x, const Curves& target, double period = 360) {
  detail::check_period(period);
  detail::check_values(x, "x");
  detail::check_values(target, detail::mark::option("near"));
  if (target.cols() != x.cols()) {
    detail::fail(ErrorCode::shape_mismatch, "x has ", x.cols(), " points a curve and ",
                 detail::mark::option("near"), " has ", target.cols(),
                 ", but they must share one grid");
  }
  const Vector mean = detail::circular_mean(x, period);
  return detail::gathered_around(x, mean, detail::turn_nearest_to(target, mean, period), period);
}

/// What the user should be told about unwrapped curves.
inline std::vector<Note> warnings(const Unwrapped& result) {
  const std::vector<Index>& points = result.scattered_points;
  if (points.empty()) return {};
  return {detail::note(
      "scattered_angles",
      {"the angles fill nearly the whole circle at ", points.size(), " of ", result.curves.cols(),
       " points, first at point ", detail::mark::index(points.front()),
       (", so their mean says little there; check the period, leave those points out, or unwrap "
        "groups that point in opposite directions one by one")})};
}

}  // namespace fairband
