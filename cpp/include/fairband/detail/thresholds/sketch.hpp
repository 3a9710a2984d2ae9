// A cheap likeness of one interval, on which a search can do most of its walking.
//
// The roughness is sampled at the 12 Gauss-Legendre points, and then shifted by a polynomial so
// that its first moments are right. The crossing rate is nearly the roughness times a smooth
// function of time, so the sum over those points is usually within 1e-5 of the integral.
#pragma once

#include <array>
#include <cstddef>

#include "fairband/detail/thresholds/mesh.hpp"
#include "fairband/quadrature.hpp"

namespace fairband::detail {

class Sketch {
 public:
  static constexpr std::size_t points = 12;
  using Packs = std::array<Pack, points / Pack::width>;

  /// With few cells the integral itself is as cheap.
  static bool pays(const Mesh::Interval& interval) { return interval.widest < 0.1; }

  Sketch(const Mesh& mesh, Index j) {
    std::array<double, points> sampled;
    std::array<Pack, degrees> lacking;
    lacking.fill(0.0);
    std::size_t next = 0;
    for (std::size_t i = mesh[j].begin; i < mesh[j].end; ++i) {
      const Mesh::Cells& cells = mesh.cells(i);
      for (std::size_t lane = 0; lane < cells.start.size(); ++lane) {
        for (; next < points && places[next] < cells.start[lane] + cells.width[lane]; ++next) {
          sampled[next] = cells.roughness[lane] +
                          cells.rise[lane] * (places[next] - cells.start[lane]) / cells.width[lane];
        }
      }
      const Pack width = load(cells.width.data());
      for (const double along : {(1 - Kronrod5::nodes[1]) / 2, (1 + Kronrod5::nodes[1]) / 2}) {
        const Pack part =
            mul_add(load(cells.rise.data()), along, load(cells.roughness.data())) * (width * 0.5);
        each_legendre(
            mul_add(width, along, load(cells.start.data())),
            [&](std::size_t n, Pack value) { lacking[n] = mul_add(value, part, lacking[n]); });
      }
    }
    for (std::size_t i = 0; i < roughness_.size(); ++i) {
      roughness_[i] = load(&sampled[i * Pack::width]);
      const Pack part = roughness_[i] * weight(i);
      each_legendre(place(i),
                    [&](std::size_t n, Pack value) { lacking[n] = lacking[n] - value * part; });
    }
    for (std::size_t n = 0; n < degrees; ++n)
      lacking[n] = total(lacking[n]) * static_cast<double>(2 * n + 1);
    for (std::size_t i = 0; i < roughness_.size(); ++i) {
      each_legendre(place(i), [&](std::size_t n, Pack value) {
        roughness_[i] = mul_add(value, lacking[n], roughness_[i]);
      });
      roughness_[i] = larger(roughness_[i], 0.0);
    }
  }

  static Pack place(std::size_t i) { return load(&places[i * Pack::width]); }
  static Pack weight(std::size_t i) { return load(&weights[i * Pack::width]); }
  const Packs& roughness() const { return roughness_; }

 private:
  static constexpr std::size_t degrees = 6;
  static constexpr std::array<double, points> places = {
      0.009219682876640378, 0.0479413718147626, 0.1150486629028477, 0.2063410228566913,
      0.3160842505009099,   0.4373832957442655, 0.5626167042557344, 0.6839157494990901,
      0.7936589771433087,   0.8849513370971523, 0.9520586281852375, 0.9907803171233596};
  static constexpr std::array<double, points> weights = {
      0.02358766819325571, 0.05346966299765953, 0.08003916427167321, 0.1015837133615329,
      0.1167462682691773,  0.1245735229067013,  0.1245735229067013,  0.1167462682691773,
      0.1015837133615329,  0.08003916427167321, 0.05346966299765953, 0.02358766819325571};

  /// Calls `use(n, P_n(2 t - 1))`.
  template <class Use>
  static FAIRBAND_INLINE void each_legendre(Pack t, Use&& use) {
    const Pack x = mul_add(t, 2.0, -1.0);
    Pack before = 0.0, value = 1.0;
    FAIRBAND_UNROLL
    for (std::size_t n = 0; n < degrees; ++n) {
      use(n, value);
      const auto order = static_cast<double>(n);
      const Pack after =
          mul_add(x * ((2 * order + 1) / (order + 1)), value, before * (-order / (order + 1)));
      before = value;
      value = after;
    }
  }

  Packs roughness_;
};

}  // namespace fairband::detail
