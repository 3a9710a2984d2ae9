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
    ends_.resize(grid.size() + Pack::width, 2);
    for (Index j = 0; j + 1 < knots.size(); ++j) add(grid, roughness, knots[j], knots[j + 1]);
  }

  Index size() const { return static_cast<Index>(intervals_.size()); }
  const Interval& operator[](Index j) const { return intervals_[static_cast<std::size_t>(j)]; }
  const Cells& cells(std::size_t i) const { return cells_[i]; }

 private:
  void add(const VectorRef& grid, const VectorRef& roughness, double from, double to) {
    const double length = to - from, inverse = 1 / length;
    const auto value_at = [&](Index k, double t) {
      return between(roughness[k], roughness[k + 1], fraction_of(grid, k, t));
    };
    const Index first = cell_of(grid, from);
    const Index count =
        std::lower_bound(grid.data() + first + 1, grid.data() + grid.size() - 1, to) - grid.data() -
        first;
    // The ends of the cells, and then the last one again for the spare lanes.
    double* const places = ends_.col(0).data();
    double* const values = ends_.col(1).data();
    std::copy_n(grid.data() + first, count, places);
    std::copy_n(roughness.data() + first, count, values);
    places[0] = from;
    values[0] = value_at(first, from);
    std::fill_n(places + count, Pack::width, to);
    std::fill_n(values + count, Pack::width, value_at(first + count - 1, to));

    const std::size_t begin = cells_.size();
    Pack twice = 0.0, widest = 0.0;
    for (Index i = 0; i < count; i += Pack::width) {
      const Pack width = (load(places + i + 1) - load(places + i)) * inverse;
      const Pack left = load(values + i) * length, right = load(values + i + 1) * length;
      Cells& cells = cells_.emplace_back();
      store(cells.start.data(), (load(places + i) - from) * inverse);
      store(cells.width.data(), width);
      store(cells.roughness.data(), left);
      store(cells.rise.data(), right - left);
      cells.gentle = all(at_most(magnitude(right - left), left * 0.2));
      twice = mul_add(width, left + right, twice);
      widest = larger(widest, width);
    }
    const Lanes widths = lanes_of(widest);
    intervals_.push_back(
        {begin, cells_.size(), total(twice) / 2, *std::max_element(widths.begin(), widths.end())});
  }

  Matrix ends_;
  std::vector<Cells> cells_;
  std::vector<Interval> intervals_;
};

}  // namespace fairband::detail
