// A critical value function: a straight piece on each interval of a partition.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/partition.hpp"

namespace fairband {

struct Threshold {
  Shape shape = Shape::step;
  Vector start;  ///< The height at the left end of each interval,
  Vector stop;   ///< and at its right end.

  void reset(Shape new_shape, Index intervals) {
    shape = new_shape;
    start.resize(intervals);
    stop.resize(intervals);
  }

  /// The height at t, which lies in interval j. A point on a knot takes the larger side.
  double at(const Vector& knots, Index j, double t) const {
    if (j > 0 && t == knots[j]) return std::max(stop[j - 1], start[j]);
    return detail::between(start[j], stop[j], (t - knots[j]) / (knots[j + 1] - knots[j]));
  }

  void evaluate(const Vector& knots, const Vector& grid, Vector& heights) const {
    heights.resize(grid.size());
    for (Index k = 0, j = 0; j < start.size(); ++j) {
      const bool final = j + 1 == start.size();
      const auto inside = [&] { return k < grid.size() && grid[k] < knots[j + 1]; };
      for (; k < grid.size() && grid[k] <= knots[j]; ++k) heights[k] = at(knots, j, grid[k]);
      const double from = start[j], knot = knots[j],
                   slope = (stop[j] - from) / (knots[j + 1] - knot);
      for (; std::isfinite(slope) && inside(); ++k) heights[k] = from + slope * (grid[k] - knot);
      for (; inside() || (final && k < grid.size()); ++k) heights[k] = at(knots, j, grid[k]);
    }
  }
};

}  // namespace fairband
