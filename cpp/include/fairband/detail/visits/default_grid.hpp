// The grid on which visits are joined if the user gives none.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/detail/rows.hpp"
#include "fairband/grid.hpp"

namespace fairband::detail {

/// The distinct times if there are at most 101, or if the average subject is seen at half of them.
/// Otherwise 101 even points over their range.
inline Vector default_grid(const VectorRef& times, Index subjects) {
  constexpr Index usual_points = 101;
  std::vector<double> distinct;
  for (Index i = 0; i < times.size(); ++i) {
    if (std::isfinite(times[i])) distinct.push_back(times[i]);
  }
  const Index visits = size_of(distinct);
  std::sort(distinct.begin(), distinct.end());
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  const Index points = size_of(distinct);
  if (points < 2) {
    fail(ErrorCode::too_little_data, "times must hold at least 2 distinct finite values");
  }
  const bool visits_fill_half_the_table = 2 * visits >= points * subjects;
  if (points <= usual_points || visits_fill_half_the_table) {
    return Eigen::Map<const Vector>(distinct.data(), points);
  }
  return even_grid(usual_points, distinct.front(), distinct.back());
}

}  // namespace fairband::detail
