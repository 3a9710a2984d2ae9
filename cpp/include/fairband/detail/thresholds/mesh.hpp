// The cells over which crossing rates are integrated.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "fairband/detail/numerics/simd.hpp"
#include "fairband/grid.hpp"

namespace fairband::detail {

/// The grid cells of each interval, cut at the knots. Every interval is rescaled to [0, 1], so the
/// grid's units drop out. Keeps its buffers from one `assign` to the next.
class Mesh {
 public:
  /// As many cells as a pack has lanes; spare lanes hold cells of width 0.
  struct Cells {
    Lanes start, width, roughness, rise;
    bool gentle;  ///< whether the roughness changes by at most a fifth within each
  };

  struct Interval {
    std::size_t begin, end;
    double roughness;  ///< integrated over the interval
    double widest;     ///< cell
  };

  void assign(const VectorRef& grid, const VectorRef& roughness, const VectorRef& knots) {
    cells_.clear();
    intervals_.clear();
    for (Index j = 0; j + 1 < knots.size(); ++j) add(grid, roughness, knots[j], knots[j + 1]);
  }

  Index size() const { return static_cast<Index>(intervals_.size()); }
  const Interval& operator[](Index j) const { return intervals_[static_cast<std::size_t>(j)]; }
  const Cells& cells(std::size_t i) const { return cells_[i]; }

 private:
  void add(const VectorRef& grid, const VectorRef& roughness, double from, double to) {
    const double length = to - from;
    const double inverse = 1 / length;
    const auto value_at = [&](Index k, double t) {
      return between(roughness[k], roughness[k + 1], fraction_of(grid, k, t));
    };
    Interval interval{cells_.size(), 0, 0, 0};
    Index k = cell_of(grid, from);
    double t = from;
    double left = length * value_at(k, from);
    while (t < to) {
      Cells& cells = cells_.emplace_back();
      for (std::size_t lane = 0; lane < cells.start.size(); ++lane) {
        if (t == to) {
          cells.start[lane] = cells.start[0] + cells.width[0] / 2;
          cells.roughness[lane] = cells.roughness[0] + cells.rise[0] / 2;
          continue;
        }
        const bool cut = grid[k + 1] > to;
        const double next = cut ? to : grid[k + 1];
        const double right = length * (cut ? value_at(k, to) : roughness[k + 1]);
        const double width = (next - t) * inverse;
        cells.start[lane] = (t - from) * inverse;
        cells.width[lane] = width;
        cells.roughness[lane] = left;
        cells.rise[lane] = right - left;
        interval.roughness += width * (left + right) / 2;
        interval.widest = std::max(interval.widest, width);
        t = next;
        left = right;
        ++k;
      }
      cells.gentle =
          all(at_most(magnitude(load(cells.rise.data())), load(cells.roughness.data()) * 0.2));
    }
    interval.end = cells_.size();
    intervals_.push_back(interval);
  }

  std::vector<Cells> cells_;
  std::vector<Interval> intervals_;
};

}  // namespace fairband::detail
