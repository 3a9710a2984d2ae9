// Whether groups differ so much in spread that rearranging their curves breaks a test's level.
//
// On a stretch of the grid, a curve's size is the root mean square of its standardised residuals.
// The groups' sizes are compared as in Levene's test. A curve counts once, however its points are
// correlated, and long tails do little harm. docs/validation-designs.md has the rates.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/curves.hpp"
#include "fairband/detail/estimates/skewness.hpp"
#include "fairband/detail/rows.hpp"
#include "fairband/partition.hpp"
#include "fairband/student_t.hpp"

namespace fairband::detail {

/// The curves of each group have a row a point and a column a curve, with NaN for holes.
using CurveGroups = std::vector<Matrix>;

/// The count of a group's values at one point, and their central sums of squares and cubes.
struct PointMoments {
  PointMoments(const Matrix& curves, Index k) {
    for (Index i = 0; i < curves.cols(); ++i) {
      if (std::isnan(curves(k, i))) continue;
      count += 1;
      mean += curves(k, i);
    }
    mean /= std::max(count, 1.0);
    for (Index i = 0; i < curves.cols(); ++i) {
      if (std::isnan(curves(k, i))) continue;
      scatter += square(curves(k, i) - mean);
      cubes += square(curves(k, i) - mean) * (curves(k, i) - mean);
    }
  }

  double count = 0, mean = 0, scatter = 0, cubes = 0;
};

/// Turns each value into its squared residual over the mean of the groups' variances at its point.
/// Points that are not usable, and groups with a single value there, get NaN.
inline void standardise_squares(CurveGroups& groups, const PointStatuses& status) {
  for (Index k = 0; k < status.size(); ++k) {
    double variance = 0;
    for (Matrix& curves : groups) {
      const PointMoments own(curves, k);
      const bool counts = status[k] == usable && own.count > 1;
      if (counts) variance += own.scatter / (own.count - 1) / real(size_of(groups));
      const double unbiased = counts ? own.count / (own.count - 1) : not_a_number;
      for (Index i = 0; i < curves.cols(); ++i) {
        curves(k, i) = square(curves(k, i) - own.mean) * unbiased;
      }
    }
    for (Matrix& curves : groups) {
      for (Index i = 0; i < curves.cols(); ++i) curves(k, i) /= variance;
    }
  }
}

/// The sizes of one group's curves on a stretch.
struct GroupSizes {
  GroupSizes(const Matrix& squares, PointRange stretch) {
    for (Index i = 0; i < squares.cols(); ++i) {
      double seen = 0, sum_of_squares = 0;
      for (Index k = stretch.begin; k < stretch.end; ++k) {
        if (std::isnan(squares(k, i))) continue;
        seen += 1;
        sum_of_squares += squares(k, i);
      }
      if (seen == 0) continue;
      count += 1;
      sum += std::sqrt(sum_of_squares / seen);
      squared_sizes += sum_of_squares / seen;
    }
  }

  double mean() const { return sum / count; }
  double scatter() const { return squared_sizes - sum * mean(); }
  /// What the variance of a size adds to that of their mean. Residuals share their group's mean, so
  /// their sizes vary together, and with 1 / count groups of 4 would raise twice the false alarms.
  double weight() const { return (count - 1) / (count * (count - 2)); }

  double deviation() const { return std::sqrt(squared_sizes / count); }

  double count = 0, sum = 0, squared_sizes = 0;
};

/// The largest ratio of two groups' deviations on a stretch, among those whose sizes differ at the
/// two-sided `level`, which the pairs share; 0 if there is none.
inline double evident_ratio_on(PointRange stretch, const CurveGroups& squares, double level) {
  std::vector<GroupSizes> groups;
  double scatter = 0, df = 0;
  for (const Matrix& own : squares) {
    const GroupSizes sizes(own, stretch);
    if (sizes.count < 3) continue;
    groups.push_back(sizes);
    scatter += sizes.scatter();
    df += sizes.count - 1;
  }
  const double count = real(size_of(groups));
  if (count < 2) return 0;
  const double critical = StudentT(df).quantile(level / (count * (count - 1)));
  double ratio = 0;
  for (const GroupSizes& wide : groups) {
    for (const GroupSizes& narrow : groups) {
      const double variance = std::max(scatter, 0.0) / df * (wide.weight() + narrow.weight());
      if (wide.mean() - narrow.mean() <= critical * std::sqrt(variance)) continue;
      ratio = std::max(ratio, wide.deviation() / narrow.deviation());
    }
  }
  return ratio;
}

/// The factor by which two groups' standard deviations differ, on the whole grid or a quarter of
/// it, if that is over 1.5 and beyond chance; else 0.
inline double evident_spread_ratio(CurveGroups groups, const PointStatuses& status) {
  constexpr double harmless_ratio = 1.5;  // At this ratio a level of 0.05 becomes about 0.055.
  constexpr double level_of_whole = 0.05;
  constexpr double level_of_quarter = 0.01;
  standardise_squares(groups, status);
  const Index points = status.size();
  double ratio = evident_ratio_on({0, points}, groups, level_of_whole);
  for (Index quarter = 0; quarter < 4; ++quarter) {
    const PointRange stretch{quarter * points / 4, (quarter + 1) * points / 4};
    ratio = std::max(ratio, evident_ratio_on(stretch, groups, level_of_quarter));
  }
  return ratio > harmless_ratio ? ratio : 0;
}

inline bool are_evidently_skewed(const CurveGroups& conditions, const PointStatuses& status) {
  PooledSkewness skewness;
  for (const Matrix& curves : conditions) {
    for (Index k = 0; k < status.size(); ++k) {
      const PointMoments own(curves, k);
      if (status[k] != usable || own.count < 3) continue;
      skewness.add(own.count, own.scatter, own.cubes / (own.scatter * std::sqrt(own.scatter)));
    }
  }
  return skewness.evident() > 0;
}

/// For the conditions of subjects. Without skew, the differences of two conditions stay symmetric
/// whatever their spreads. Those of more do little harm up to a factor of 3, but at 10 a level of
/// 0.05 became 0.08.
inline UnequalSpreads spreads_of_conditions(const CurveGroups& conditions,
                                            const PointStatuses& status) {
  constexpr double harmless_without_skew = 2.5;
  const double ratio = evident_spread_ratio(conditions, status);
  if (ratio == 0) return {};
  if (are_evidently_skewed(conditions, status))
    return {ratio, UnequalSpreads::Among::skewed_conditions};
  if (conditions.size() > 2 && ratio > harmless_without_skew)
    return {ratio, UnequalSpreads::Among::conditions};
  return {};
}

/// A sample in the layout of CurveGroups. Curves without any value are left out.
template <class Value>
Matrix curves_in_columns(Index curves, Index points, Value value) {
  Matrix columns(points, curves);
  Index kept = 0;
  for (Index i = 0; i < curves; ++i) {
    for (Index k = 0; k < points; ++k) columns(k, kept) = value(i, k);
    if (some(column(columns, kept), is_number)) ++kept;
  }
  if (kept == curves) return columns;
  return Eigen::Map<const Matrix>(columns.data(), points, kept);
}

inline Matrix curves_in_columns(const Curves& x) {
  return curves_in_columns(x.rows(), x.cols(), x);
}

}  // namespace fairband::detail
