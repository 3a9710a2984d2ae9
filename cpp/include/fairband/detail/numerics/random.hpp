// Random draws that are the same on every platform, which <random>'s distributions are not.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "fairband/detail/numerics/vector_math.hpp"

namespace fairband::detail {

/// SplitMix64 (Steele, Lea and Flood 2014).
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(mix(seed)) {}

  std::uint64_t bits() { return mix(state_ += 0x9e3779b97f4a7c15U); }
  double uniform() {
    return static_cast<double>(static_cast<std::int64_t>(bits() >> 11)) * 0x1p-53;
  }
  Index below(Index bound) { return static_cast<Index>(uniform() * real(bound)); }

  /// Signs from the bits of `pattern`, then from fresh bits after the first 64.
  void signs(std::uint64_t pattern, double* out, Index count) {
    for (Index i = 0; i < count; ++i) {
      if (i > 0 && i % 64 == 0) pattern = bits();
      out[i] = 1 - 2 * static_cast<double>(static_cast<int>(pattern & 1U));
      pattern >>= 1U;
    }
  }

  /// Marsaglia's polar method.
  void normals(double* out, Index count) {
    for (Index i = 0; i < count;) {
      const double a = 2 * uniform() - 1;
      const double b = 2 * uniform() - 1;
      const double radius = a * a + b * b;
      if (radius >= 1 || radius == 0) continue;
      const double factor = std::sqrt(-2 * std::log(radius) / radius);
      out[i++] = a * factor;
      if (i < count) out[i++] = b * factor;
    }
  }

  /// Other numbers, sooner. They differ between CPU paths by rounding. Box and
  /// Muller's angle comes from doubling one below pi / 4 three times. It fills `out` up to the next
  /// multiple of 8.
  void packed_normals(double* out, Index count) {
    constexpr std::array<double, 6> sine = {1,           -1.0 / 6,     1.0 / 120,
                                            -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800};
    for (Index i = 0; i < count; i += 8) {
      std::array<double, 8> uniforms;
      for (double& value : uniforms) value = uniform();
      for (Index lane = 0; lane < 4; lane += Pack::width) {
        const Pack u = load(uniforms.data() + lane),
                   angle = load(uniforms.data() + 4 + lane) * (pi / 4);
        Pack s = angle * polynomial(sine, angle * angle), c = root(1.0 - s * s);
        for (int doubling = 0; doubling < 3; ++doubling) {
          const Pack twice = s + s;
          const Pack next = 1.0 - twice * s;
          s = twice * c;
          c = next;
        }
        const Pack radius = root(log1p_positive(u / (1.0 - u)) * 2.0);
        store(out + i + lane, radius * s);
        store(out + i + 4 + lane, radius * c);
      }
    }
  }

 private:
  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
  }

  std::uint64_t state_;
};

/// Whether `draws` suffice to go through all sign patterns of `curves` curves.
constexpr bool can_enumerate(Index curves, Index draws) {
  return curves < 31 && (Index{1} << curves) <= draws;
}

/// Draws to a block, so that a block of `width` values a draw stays within a few megabytes.
constexpr Index block_draws(Index width) {
  const Index fit = 262144 / width / 8 * 8;
  return fit > 192 ? 192 : fit < 8 ? 8 : fit;
}

}  // namespace fairband::detail
