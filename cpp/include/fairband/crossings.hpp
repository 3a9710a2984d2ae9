// The expected number of upcrossings of a straight threshold over one interval.
//
// The roughness is linear between grid points, so the integrand is smooth within each grid cell.
// A 5-point Kronrod pair is applied to several cells at once, and only the cells whose error
// estimate asks for it are handed to the adaptive routine.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "fairband/grid.hpp"
#include "fairband/laws.hpp"
#include "fairband/quadrature.hpp"

namespace fairband::detail {

/// The grid cells of each interval, cut at the knots. Every interval is rescaled to [0, 1], so the
/// grid's units drop out. Keeps its buffers from one `assign` to the next.
class Mesh {
 public:
  /// As many cells as a pack has lanes; spare lanes hold cells of width 0.
  struct Cells {
    Lanes start, width, roughness, rise;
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
    }
    interval.end = cells_.size();
    intervals_.push_back(interval);
  }

  std::vector<Cells> cells_;
  std::vector<Interval> intervals_;
};

/// A threshold across one interval. Looking backwards in time turns the slope's sign.
struct Line {
  double from, to;
  bool backwards = false;

  double slope() const { return backwards ? from - to : to - from; }
};

/// The error estimate belongs to the Gauss rule; the Kronrod sum that is used is far closer.
inline constexpr double crossing_tolerance = 1e-6;

/// One cell by adaptive quadrature, from the point where the threshold is nearest 0 outwards.
/// The breaks grow geometrically, so that a steep threshold cannot hide its crossings from the
/// nodes.
template <class Law>
double refined_cell(const Law& law, double slope, std::array<double, 2> height,
                    std::array<double, 2> roughness, double absolute) {
  if (std::abs(height[1]) < std::abs(height[0])) {
    return refined_cell(law, slope, {height[1], height[0]}, {roughness[1], roughness[0]}, absolute);
  }
  const double rise = height[1] - height[0];
  if (height[0] * height[1] < 0) {
    const double part = -height[0] / rise;
    const double there = between(roughness[0], roughness[1], part);
    return part * refined_cell(law, slope, {0, height[0]}, {there, roughness[0]}, absolute) +
           (1 - part) * refined_cell(law, slope, {0, height[1]}, {there, roughness[1]}, absolute);
  }
  std::array<double, 200> breaks;  // heights end at 1e100, and 4^198 is more
  std::size_t count = 0;
  breaks[count++] = 0;
  for (double next = std::max(1.0, std::abs(height[0])) / (4 * std::abs(rise));
       next < 1 && count + 1 < breaks.size(); next *= 4) {
    breaks[count++] = next;
  }
  breaks[count++] = 1;
  const auto integrand = [&](double v) {
    return law.rate(height[0] + v * rise, slope, (1 - v) * roughness[0] + v * roughness[1]);
  };
  const Integral integral =
      integrate(integrand, breaks.data(), count, {crossing_tolerance / 100, absolute});
  require_converged(integral.status, "the integral of the crossing rate");
  return integral.value;
}

template <class Law>
FAIRBAND_INLINE RuleSum<Pack> kronrod_on_cells(const Law& law, const Mesh::Cells& cells,
                                               Line line) {
  const double rise = line.to - line.from;
  const Pack width = load(cells.width.data());
  const Pack height = mul_add(load(cells.start.data()), rise, line.from);
  const Pack climb = width * rise;
  std::array<Pack, node_count<Kronrod5>> values, roughness;
  FAIRBAND_UNROLL
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double along = (1 + node<Kronrod5>(i)) / 2;
    values[i] = mul_add(climb, along, height);
    roughness[i] = mul_add(load(cells.rise.data()), along, load(cells.roughness.data()));
  }
  if constexpr (std::is_same_v<Law, StandardLaw>) {
    law.rates(values, line.slope(), roughness);
  } else {
    rates_by_lanes(law, values, line.slope(), roughness);
  }
  return weigh<Kronrod5>(values, width * 0.5);
}

/// The expected upcrossings of `line` over interval j. An error below `absolute` is not refined.
template <class Law>
double crossings(const Law& law, const Mesh& mesh, Index j, Line line, double absolute = 1e-305) {
  const Mesh::Interval& interval = mesh[j];
  if (line.from == line.to) return law.rate(line.from, 0, interval.roughness);
  const double rise = line.to - line.from;
  const auto steep = [](double from, double to, double climb) {
    const double nearest = from * to > 0 ? std::min(std::abs(from), std::abs(to)) : 0;
    return std::abs(climb) > std::max(1.0, nearest) / 2;
  };

  // The rate is never negative, so cells within the relative tolerance sum to a whole within it.
  double sum = 0;
  Pack accepted = 0.0;
  const bool any_steep = steep(line.from, line.to, rise * interval.widest);
  for (std::size_t i = interval.begin; i < interval.end; ++i) {
    const Mesh::Cells& cells = mesh.cells(i);
    const RuleSum<Pack> rule = kronrod_on_cells(law, cells, line);
    const Pack allowed =
        mul_add(rule.value, crossing_tolerance, load(cells.width.data()) * absolute);
    if (!any_steep && all(at_most(rule.error, allowed))) {
      accepted = accepted + rule.value;
      continue;
    }
    const Lanes values = lanes_of(rule.value);
    const Lanes spare = lanes_of(allowed - rule.error);
    for (std::size_t lane = 0; lane < values.size() && cells.width[lane] > 0; ++lane) {
      const double width = cells.width[lane];
      const double stop = cells.start[lane] + width;
      const double from = between(line.from, line.to, cells.start[lane]);
      const double to = between(line.from, line.to, stop > 1 - 4 * epsilon ? 1 : stop);
      const double left = cells.roughness[lane];
      sum += spare[lane] >= 0 && !steep(from, to, to - from)
                 ? values[lane]
                 : width * refined_cell(law, line.slope(), {from, to},
                                        {left, left + cells.rise[lane]}, absolute);
    }
  }
  return sum + total(accepted);
}

}  // namespace fairband::detail
