// The stretches of the grid on which a test rejects.
#pragma once

#include <cmath>
#include <vector>

#include "fairband/findings.hpp"
#include "fairband/grid.hpp"

namespace fairband::detail {

/// By how much each point clears the threshold, upwards and downwards. A gap is positive where the
/// test rejects on that side, and NaN at points that are not tested.
struct Gaps {
  explicit Gaps(Index points)
      : above(Vector::Constant(points, not_a_number)),
        below(Vector::Constant(points, not_a_number)) {}

  bool is_tested(Index k) const { return !std::isnan(above[k]); }

  /// +1 or -1 where the test rejects, and 0 elsewhere.
  int side(Index k) const {
    if (above[k] > 0) return 1;
    return below[k] > 0 ? -1 : 0;
  }

  Vector above, below;
  bool has_lines = true;  ///< False if nothing is known between the points.
};

/// Where the gap passes through 0 between a rejected point and its neighbour outside the stretch.
/// Without a tested neighbour, the stretch ends at the point itself.
inline double stretch_end(const Vector& grid, const Vector& gap, Index inside, Index outside) {
  const bool on_grid = outside >= 0 && outside < grid.size();
  if (!on_grid || std::isnan(gap[outside])) return grid[inside];
  return between(grid[inside], grid[outside], gap[inside] / (gap[inside] - gap[outside]));
}

inline std::vector<Stretch> find_stretches(const Vector& grid, const Gaps& gaps) {
  std::vector<Stretch> found;
  for (Index first = 0; first < grid.size(); ++first) {
    const int sign = gaps.side(first);
    if (sign == 0) continue;
    Index last = first;
    while (last + 1 < grid.size() && gaps.side(last + 1) == sign) ++last;
    const Vector& gap = sign > 0 ? gaps.above : gaps.below;
    const double start = gaps.has_lines ? stretch_end(grid, gap, first, first - 1) : grid[first];
    const double stop = gaps.has_lines ? stretch_end(grid, gap, last, last + 1) : grid[last];
    found.push_back({start, stop, sign, first, last});
    first = last;
  }
  return found;
}

}  // namespace fairband::detail
