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

/// A double stores its binary exponent plus 1023. Adding a small number to this constant rounds it
/// to a whole number, and leaves that plus 1023 in the lowest bits. `bits_up` then moves those into
/// the exponent, which gives 2 to that power.
inline constexpr double exponent_rounder = two_to_52 + 1023;

/// exp(x) for x up to 709, of either sign; 0 below -708, where results become subnormal. It is
/// 2^n exp(x - n log 2), with n the whole number that is nearest to x / log 2.
FAIRBAND_INLINE Pack exp_negative(Pack x) {
  constexpr std::array<double, 12> inverse_factorials = {
      1.0,       1.0,        1.0 / 2,     1.0 / 6,      1.0 / 24,      1.0 / 120,
      1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800};
  const Pack biased = mul_add(x, 1 / log2, exponent_rounder);
  const Pack reduced = mul_add(biased - exponent_rounder, -log2, x);
  return at_most(-708.0, x) & (polynomial(inverse_factorials, reduced) * bits_up(biased));
}

/// The series of 2 atanh(s) / s, in the square of s.
inline constexpr std::array<double, 8> atanh_series = {2.0,     2.0 / 3,  2.0 / 5,  2.0 / 7,
                                                       2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15};

/// log(1 + y) for finite y >= 0. It is e log 2 + 2 atanh(f / (f + 2)), where 1 + y = 2^e (1 + f)
/// and the whole number e puts 1 + f between 1 / sqrt(2) and sqrt(2).
FAIRBAND_INLINE Pack log1p_positive(Pack y) {
  // The exponent of sqrt(2) (1 + y) is e. Its bits become the lowest ones of 2^52.
  const Pack biased = bits_down(mul_add(y, sqrt2, sqrt2)) | two_to_52;
  const Pack exponent = biased - exponent_rounder;
  const Pack inverse_power = bits_up(exponent_rounder - exponent);
  // f is formed from y, and not from 1 + y, so that a tiny y keeps its digits.
  const Pack f = mul_add(y, inverse_power, inverse_power - 1.0);
  const Pack s = f / (f + 2.0);
  return mul_add(exponent, log2, s * polynomial(atanh_series, s * s));
}

/// log(1 + y) / y for finite y >= 0. Up to a half, the series needs no reduction of its range.
FAIRBAND_INLINE Pack log1p_over_argument(Pack y) {
  if (!all(at_most(y, 0.5))) {
    const Pack positive = larger(y, 1e-300);
    return log1p_positive(positive) / positive;
  }
  const Pack inverse = 1.0 / (y + 2.0);
  const Pack s = y * inverse;
  return inverse * polynomial(atanh_series, s * s);
}

}  // namespace fairband::detail
