// Random draws that are the same on every platform, which <random>'s distributions are not.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "fairband/detail/numerics/vector_math.hpp"

namespace fairband::detail {

/// SplitMix64 (Steele, Lea and Flood 2014).
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(mix(seed)) {}

  std::uint64_t bits() {
    state_ += 0x9e3779b97f4a7c15U;
    return mix(state_);
  }

  /// A draw from [0, 1), made of the 53 highest bits, which is what a double holds.
  double uniform() {
    return static_cast<double>(static_cast<std::int64_t>(bits() >> 11)) * 0x1p-53;
  }

  /// A whole number from 0 to bound - 1.
  Index below(Index bound) { return static_cast<Index>(uniform() * real(bound)); }

  /// Standard normal draws by Marsaglia's polar method, which gives two from each point that falls
  /// inside the unit circle.
  void normals(double* out, Index count) {
    Index filled = 0;
    while (filled < count) {
      const double a = 2 * uniform() - 1;
      const double b = 2 * uniform() - 1;
      const double squared_radius = a * a + b * b;
      if (squared_radius >= 1 || squared_radius == 0) continue;
      const double factor = std::sqrt(-2 * std::log(squared_radius) / squared_radius);
      out[filled] = a * factor;
      if (filled + 1 < count) out[filled + 1] = b * factor;
      filled += 2;
    }
  }

  /// Standard normal draws by Box and Muller's method. It is faster than `normals` and gives other
  /// numbers, which differ between CPU paths by rounding. It writes whole groups of 8, so `out`
  /// needs room for `count` rounded up to a multiple of 8.
  void packed_normals(double* out, Index count) {
    // Four pairs fill the widest pack. Narrower packs take as many, and so get the same draws.
    constexpr Index pairs = 4;
    for (Index i = 0; i < count; i += 2 * pairs) {
      std::array<double, 2 * pairs> uniforms;
      for (double& value : uniforms) value = uniform();
      for (Index lane = 0; lane < pairs; lane += Pack::width) {
        const Direction direction = direction_of(load(uniforms.data() + pairs + lane));
        // The squared radius is -2 log(1 - u).
        const Pack u = load(uniforms.data() + lane);
        const Pack radius = root(log1p_positive(u / (1.0 - u)) * 2.0);
        store(out + i + lane, radius * direction.sine);
        store(out + i + pairs + lane, radius * direction.cosine);
      }
    }
  }

 private:
  struct Direction {
    Pack sine, cosine;
  };

  /// The sine and cosine of a part of a whole turn. An eighth of the angle is at most pi / 4, where
  /// a short Taylor series gives the sine. That angle is then doubled three times.
  static FAIRBAND_INLINE Direction direction_of(Pack part_of_turn) {
    constexpr std::array<double, 6> sine_series = {1,           -1.0 / 6,     1.0 / 120,
                                                   -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800};
    const Pack angle = part_of_turn * (pi / 4);
    Pack sine = angle * polynomial(sine_series, angle * angle);
    Pack cosine = root(1.0 - sine * sine);
    for (int doubling = 0; doubling < 3; ++doubling) {
      const Pack twice_sine = sine + sine;
      const Pack next_cosine = 1.0 - twice_sine * sine;
      sine = twice_sine * cosine;
      cosine = next_cosine;
    }
    return {sine, cosine};
  }

  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
  }

  std::uint64_t state_;
};

/// How many draws to handle at once, if each takes `width` doubles: as many as fit in 2 MiB,
/// rounded down to a multiple of 8 and kept between 8 and 192.
constexpr Index block_draws(Index width) {
  constexpr Index doubles_in_block = 262144;
  return std::clamp<Index>(doubles_in_block / width / 8 * 8, 8, 192);
}

}  // namespace fairband::detail
