// The expected number of upcrossings of a straight threshold over one interval.
//
// The roughness is linear between grid points, so the integrand is smooth within each grid cell.
// A Kronrod pair of 3 or 5 points is applied to several cells at once, and only the cells whose
// error estimate asks for it are handed to the adaptive routine.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "fairband/detail/laws/packed_rates.hpp"
#include "fairband/detail/thresholds/sketch.hpp"
#include "fairband/quadrature.hpp"

namespace fairband::detail {

/// A threshold across one interval. Looking backwards in time turns the slope's sign.
struct Line {
  double from, to;
  bool backwards = false;

  double slope() const { return backwards ? from - to : to - from; }
};

/// The error estimate belongs to the Gauss rule; the Kronrod sum that is used is far closer.
inline constexpr double crossing_tolerance = 1e-6;

/// For the 3-point pair, whose estimate belongs to the midpoint rule. Over a cell in which the rate
/// changes by a factor exp(k), that is k^2 / 24, and the error of the sum k^6 / 2e6: here 2e-10.
inline constexpr double gentle_tolerance = 3e-3;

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
  const auto integrand = [&](std::array<double, node_count<Kronrod15>>& places) {
    std::array<double, 16> nodes;
    std::copy(places.begin(), places.end(), nodes.begin());
    nodes.back() = places[0];
    for (Index first = 0; first < 16; first += 4 * Pack::width) {
      std::array<Pack, 4> values, roughnesses;
      for (Index i = 0; i < 4; ++i) {
        const Pack v = load(&nodes[first + i * Pack::width]);
        values[i] = mul_add(v, rise, height[0]);
        roughnesses[i] = mul_add(v, roughness[1], (1.0 - v) * roughness[0]);
      }
      packed_rates(law, values, slope, roughnesses);
      for (Index i = 0; i < 4; ++i) store(&nodes[first + i * Pack::width], values[i]);
    }
    std::copy_n(nodes.begin(), places.size(), places.begin());
  };
  const Integral integral =
      integrate(integrand, breaks.data(), count, {crossing_tolerance / 100, absolute});
  require_converged(integral.status, "the integral of the crossing rate");
  return integral.value;
}

template <class Rule, class Law>
FAIRBAND_INLINE RuleSum<Pack> kronrod_on_cells(const Law& law, const Mesh::Cells& cells,
                                               Line line) {
  const double rise = line.to - line.from;
  const Pack width = load(cells.width.data());
  const Pack height = mul_add(load(cells.start.data()), rise, line.from);
  const Pack climb = width * rise;
  std::array<Pack, node_count<Rule>> values, roughness;
  FAIRBAND_UNROLL
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double along = (1 + node<Rule>(i)) / 2;
    values[i] = mul_add(climb, along, height);
    roughness[i] = mul_add(load(cells.rise.data()), along, load(cells.roughness.data()));
  }
  packed_rates(law, values, line.slope(), roughness);
  return weigh<Rule>(values, width * 0.5);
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
  bool gentle = !any_steep;
  for (std::size_t i = interval.begin; i < interval.end; ++i) {
    const Mesh::Cells& cells = mesh.cells(i);
    if (gentle && cells.gentle) {
      const RuleSum<Pack> rule = kronrod_on_cells<Kronrod3>(law, cells, line);
      gentle = all(at_most(rule.error, rule.value * gentle_tolerance));
      if (gentle) {
        accepted = accepted + rule.value;
        continue;
      }
    }
    const RuleSum<Pack> rule = kronrod_on_cells<Kronrod5>(law, cells, line);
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

template <class Law>
double sketched_crossings(const Law& law, const Sketch& sketch, Line line) {
  Sketch::Packs values;
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = mul_add(Sketch::place(i), line.to - line.from, line.from);
  packed_rates(law, values, line.slope(), sketch.roughness());
  Pack sum = 0.0;
  for (std::size_t i = 0; i < values.size(); ++i) sum = mul_add(values[i], Sketch::weight(i), sum);
  return total(sum);
}

/// A reference to any law. The loop over cells is compiled for each law, and the solvers around it
/// only once, which is most of what keeps the build short.
class LawRef {
 public:
  template <class Law>
  LawRef(const Law& law)
      : law_(&law),
        tail_([](const void* self, double u) { return static_cast<const Law*>(self)->tail(u); }),
        rate_([](const void* self, double u, double s, double tau) {
          return static_cast<const Law*>(self)->rate(u, s, tau);
        }),
        crossings_([](const void* self, const Mesh& mesh, Index j, Line line, double absolute) {
          return detail::crossings(*static_cast<const Law*>(self), mesh, j, line, absolute);
        }),
        sketched_([](const void* self, const Sketch& sketch, Line line) {
          return sketched_crossings(*static_cast<const Law*>(self), sketch, line);
        }) {}

  double tail(double height) const { return tail_(law_, height); }
  double rate(double height, double slope, double roughness) const {
    return rate_(law_, height, slope, roughness);
  }
  double crossings(const Mesh& mesh, Index j, Line line, double absolute = 1e-305) const {
    return crossings_(law_, mesh, j, line, absolute);
  }
  double crossings(const Sketch& sketch, Line line) const { return sketched_(law_, sketch, line); }

 private:
  const void* law_;
  double (*tail_)(const void*, double);
  double (*rate_)(const void*, double, double, double);
  double (*crossings_)(const void*, const Mesh&, Index, Line, double);
  double (*sketched_)(const void*, const Sketch&, Line);
};

}  // namespace fairband::detail
