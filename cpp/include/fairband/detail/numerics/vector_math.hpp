// exp and log1p on packs, to about 1e-13 relative, by range reduction and Taylor series.
#pragma once

#include <array>
#include <cstddef>

#include "fairband/detail/numerics/simd.hpp"

namespace fairband::detail {

/// c[0] + c[1] x + ..., with even and odd terms in separate chains to halve the latency.
template <class Value, std::size_t N>
FAIRBAND_INLINE Value polynomial(const std::array<double, N>& c, Value x) {
  static_assert(N % 2 == 0);
  const Value x2 = x * x;
  Value even = c[N - 2];
  Value odd = c[N - 1];
  FAIRBAND_UNROLL
  for (std::size_t i = N - 2; i > 0; i -= 2) {
    even = mul_add(even, x2, Value(c[i - 2]));
    odd = mul_add(odd, x2, Value(c[i - 1]));
  }
  return mul_add(odd, x, even);
}

inline constexpr double log2 = 0.69314718055994530942;
inline constexpr double two_to_52 = 4503599627370496.0;

/// exp(x) for x up to 709; 0 where the result would be subnormal.
FAIRBAND_INLINE Pack exp_negative(Pack x) {
  constexpr std::array<double, 12> inverse_factorials = {
      1.0,       1.0,        1.0 / 2,     1.0 / 6,      1.0 / 24,      1.0 / 120,
      1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800};
  // Adding 2^52 rounds to an integer and leaves it, with the exponent bias, in the lowest bits.
  constexpr double rounder = two_to_52 + 1023;
  const Pack biased = mul_add(x, 1 / log2, rounder);
  const Pack reduced = mul_add(biased - rounder, -log2, x);
  return at_most(-708.0, x) & (polynomial(inverse_factorials, reduced) * bits_up(biased));
}

/// log(1 + y) for finite y >= 0, as e log 2 + 2 atanh(f / (f + 2)) where 1 + y = 2^e (1 + f).
FAIRBAND_INLINE Pack log1p_positive(Pack y) {
  constexpr std::array<double, 8> atanh_series = {2.0,     2.0 / 3,  2.0 / 5,  2.0 / 7,
                                                  2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15};
  const Pack biased = bits_down(mul_add(y, sqrt2, sqrt2)) | two_to_52;
  const Pack exponent = biased - (two_to_52 + 1023);
  const Pack inverse_power = bits_up((two_to_52 + 1023) - exponent);
  // Formed from y, not from 1 + y, so that a tiny y keeps its digits.
  const Pack f = mul_add(y, inverse_power, inverse_power - 1.0);
  const Pack s = f / (f + 2.0);
  return mul_add(exponent, log2, s * polynomial(atanh_series, s * s));
}

}  // namespace fairband::detail
