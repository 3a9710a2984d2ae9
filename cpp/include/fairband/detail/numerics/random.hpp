// Random draws that are the same on every platform, which <random>'s distributions are not.
#pragma once

#include <cmath>
#include <cstdint>

#include "fairband/types.hpp"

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
