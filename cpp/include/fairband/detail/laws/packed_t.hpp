// The tail of Student's t on packs, away from the centre. student_t.hpp has the scalar forms.
#pragma once

#include "fairband/detail/numerics/vector_math.hpp"
#include "fairband/student_t.hpp"

namespace fairband::detail {

/// The tail at x over peak (1 + x^2 / df)^((1 - df) / 2) / x, by Gauss's continued fraction. `df`
/// is a number or a pack. It takes at most 50 terms where x^2 is over about 2, or over df / 8.
template <class Df>
inline Pack tail_fraction(Df df, Pack squared) {
  const Df a = df * 0.5;
  const Pack z = Pack(df) / squared;
  Pack top_before = 0.0, top = 1.0, bottom_before = 1.0, bottom = 1.0, gap = 1.0;
  for (double n = 0; n < 100 && !all(at_most(gap, top * bottom_before * 1e-12)); n += 1) {
    const Df low = a + 2 * n, high = a + (2 * n + 2);
    const Df shared = 1.0 / (low * (a + (2 * n + 1)) * high);
    const Pack odd = z * ((a + n) * high * (n + 0.5) * shared);
    const Pack even = z * ((a + (n + 0.5)) * low * (n + 1) * shared);
    top_before = mul_add(odd, top_before, top);
    bottom_before = mul_add(odd, bottom_before, bottom);
    top = mul_add(even, top, top_before);
    bottom = mul_add(even, bottom, bottom_before);
    gap = gap * odd * even;
  }
  return top / bottom;
}

/// Turns `heights` under the law `from` into those with the same tails under larger dfs, whose
/// densities have the `peaks`. False, and nothing changes, if they are too central or too far out.
inline bool carry_tails(const StudentT& from, Pack df, Pack peaks, Pack& heights) {
  const Pack given = heights * heights;
  const Pack logs = log1p_positive(given * (1 / from.df()));
  if (!all(at_most(1.8, heights) & at_most(logs * from.df(), 400.0) & at_most(df, 1e9)))
    return false;
  // Wallace's (1959) normal deviate, sqrt(df logs) (8 df + 1) / (8 df + 3), is nearly the same for
  // both.
  const Pack ratio =
      mul_add(df, 8.0, 3.0) / mul_add(df, 8.0, 1.0) * ((8 * from.df() + 1) / (8 * from.df() + 3));
  const Pack exponent = logs * from.df() / df * ratio * ratio;
  Pack x = root(df * select(at_most(exponent, 1e-4), exponent, exp_negative(exponent) - 1.0));
  const Pack target = tail_fraction(from.df(), given) * from.peak() / (heights * peaks);
  for (int iteration = 0; iteration < 6;
       ++iteration) {  // Halley's method on log tail against log x
    const Pack squared = x * x, fraction = tail_fraction(df, squared);
    const Pack power =
        mul_add(log1p_positive(squared / df), 1.0 - df, logs * (from.df() - 1)) * 0.5;
    const Pack over = exp_negative(power) * fraction / (x * target);
    const Pack off =
        (over * over - 1.0) * 3.0 / mul_add(over, over + 4.0, 1.0);  // its log, by Pade
    const Pack part = squared / (df + squared), slope = part * df / fraction;
    const Pack step = off / mul_add(off * 0.5, slope + 1.0 - part * (df + 1.0), slope);
    x = x * exp_negative(step);
    if (all(at_most(magnitude(step), 3e-4))) {
      heights = x;
      return true;
    }
  }
  return false;
}

}  // namespace fairband::detail
