// The regularised incomplete beta function.
#pragma once

#include <cmath>

#include "fairband/gamma.hpp"

namespace fairband::detail {

inline double log_beta(double a, double b) {
  return log_gamma(a) + log_gamma(b) - log_gamma(a + b);
}

/// I_x(a, b) over x^a (1 - x)^b / B(a, b), by the continued fraction of DLMF 8.17.22. It converges
/// quickly for x below (a + 1) / (a + b + 2).
inline double beta_fraction(double a, double b, double x) {
  double top_before = 0, top = 1, bottom_before = 1, bottom = 1;
  for (double n = 0; n < 1e6; n += 1) {
    const double shared = x / ((a + 2 * n) * (a + 2 * n + 1) * (a + 2 * n + 2));
    const double odd = -(a + n) * (a + b + n) * (a + 2 * n + 2) * shared;
    const double even = (n + 1) * (b - n - 1) * (a + 2 * n) * shared;
    top_before = top + odd * top_before;
    bottom_before = bottom + odd * bottom_before;
    top = top_before + even * top;
    bottom = bottom_before + even * bottom;
    if (std::abs(top * bottom_before - top_before * bottom) <=
        1e-14 * std::abs(top * bottom_before))
      return top / bottom / a;
    if (std::abs(bottom) > 1e-100) continue;
    for (double* part : {&top_before, &top, &bottom_before, &bottom}) *part *= 1e100;
  }
  fail(ErrorCode::no_convergence, "the beta function at ", x, " with the shapes ", a, " and ", b,
       " did not converge");
}

}  // namespace fairband::detail
