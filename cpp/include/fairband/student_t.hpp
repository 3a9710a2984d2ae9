// Student's t distribution for any real df >= 1, and the normal as its limit.
//
// Upper tails are computed directly and keep about 12 digits down to the underflow threshold, at
// any df. A general incomplete beta function does not: its argument df / (df + x^2) rounds towards
// 1 as df grows.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/error.hpp"
#include "fairband/types.hpp"

namespace fairband {
namespace detail {

/// std::log1p takes three times as long as std::log, and is needed only for small y.
inline double log_of_one_plus(double y) { return y > 0.05 ? std::log(1 + y) : std::log1p(y); }

}  // namespace detail

class StudentT {
 public:
  /// From 1e18 on, the distribution differs from the normal by rounding only.
  explicit StudentT(double df) : df_(df < 1e18 ? df : detail::infinity), peak_(peak_of(df_)) {}

  double df() const { return df_; }
  bool is_normal() const { return df_ == detail::infinity; }

  /// (1 + x^2 / df)^(-(df + offset) / 2), which tends to exp(-x^2 / 2).
  double kernel(double x, double offset) const {
    return std::exp(is_normal() ? -x * x / 2
                                : -(df_ + offset) / 2 * detail::log_of_one_plus(x * x / df_));
  }

  double peak() const { return peak_; }
  double density(double x) const { return peak_ * kernel(x, 1); }

  /// P(X >= x).
  double tail(double x) const {
    if (is_normal()) return std::erfc(x / detail::sqrt2) / 2;
    if (x < 0) return 1 - tail(-x);
    if (x * x <= std::min(df_, 6.0)) return 0.5 - x * density(x) * central_series(x);
    return peak_ * kernel(x, -1) / x * tail_fraction(x);
  }

  /// E max(X - x, 0), for df > 1.
  double mean_excess(double x) const {
    if (std::abs(x) > 1e150) return std::max(-x, 0.0);
    return std::max(peak_ * kernel(x, -1) / (1 - 1 / df_) - x * tail(x), 0.0);
  }

  /// The x with P(X >= x) = probability; infinite beyond 1e150.
  double quantile(double probability) const {
    if (probability > 0.5) return -quantile(1 - probability);
    if (probability <= 0) return detail::infinity;
    // Newton's method: on the convex tail from 0 near the centre, and further out on the log of
    // the tail, which is concave in log x. Both then approach the root from one side.
    const bool central = probability > 0.2;
    double x = central ? 0 : quantile_guess(probability);
    for (int iteration = 0; iteration < 200; ++iteration) {
      const double beyond = tail(x);
      if (beyond == 0) {
        x *= 0.9;
        continue;
      }
      const double step = central ? (beyond - probability) / density(x)
                                  : std::log(beyond / probability) * (1 / (x * x) + 1 / df_) *
                                        (beyond * x / (peak_ * kernel(x, -1)));
      if (x == largest && step > 0) return detail::infinity;
      x = central ? x + step : std::min(x * std::exp(step), largest);
      if (std::abs(step) < 1e-7) return x;
    }
    detail::fail(ErrorCode::no_convergence, "the t quantile of ", probability, " with df = ", df_,
                 " did not converge");
  }

 private:
  static constexpr double largest = 1e150;

  // Gamma(a + 1/2) / (Gamma(a) sqrt(2 pi a)) with a = df / 2: Stirling's series for the ratio,
  // after raising a to where five terms suffice. std::lgamma would cancel, and writes a global.
  static double peak_of(double df) {
    double a = df / 2;
    double above = 1;
    double below = 1;
    for (; a < 16; a += 1) {
      above *= a;
      below *= a + 0.5;
    }
    const double r = 1 / (a * a);
    const double series =
        (-1.0 / 8 + r * (1.0 / 192 + r * (-1.0 / 640 + r * (17.0 / 14336 - r * 31.0 / 18432)))) / a;
    const double raised = df < 32 ? 2 * a / df : 1;
    return above / below * std::exp(series) * std::sqrt(raised / (2 * detail::pi));
  }

  // 2F1((df + 1) / 2, 1; 3/2; y) with y = x^2 / (df + x^2) <= 1/2, so the terms fall geometrically.
  double central_series(double x) const {
    const double y = x * x / (df_ + x * x);
    double term = 1;
    double sum = 1;
    for (double n = 0; term > 1e-17 * sum; n += 2) {
      term *= y * (df_ + 1 + n) / (3 + n);
      sum += term;
    }
    return sum;
  }

  // 2F1(1/2, 1; df/2 + 1; -df / x^2) by Gauss's continued fraction. All its terms are positive, so
  // successive convergents enclose the value; outside the central range 80 terms suffice.
  double tail_fraction(double x) const {
    const double a = df_ / 2;
    const double z = df_ / (x * x);
    double top_before = 0, top = 1, bottom_before = 1, bottom = 1;
    double gap = 1;  // |top * bottom_before - top_before * bottom|
    for (double n = 0; gap > 1e-16 * top * bottom_before; n += 1) {
      const double shared = z / ((a + 2 * n) * (a + 2 * n + 1) * (a + 2 * n + 2));
      const double odd = (n + 0.5) * (a + n) * (a + 2 * n + 2) * shared;
      const double even = (n + 1) * (a + n + 0.5) * (a + 2 * n) * shared;
      top_before = top + odd * top_before;
      bottom_before = bottom + odd * bottom_before;
      top = top_before + even * top;
      bottom = bottom_before + even * bottom;
      gap *= odd * even;
    }
    return top / bottom;
  }

  // Abramowitz and Stegun 26.2.22 for the normal quantile, then Wallace's (1959) transformation.
  double quantile_guess(double probability) const {
    const double t = std::sqrt(-2 * std::log(probability));
    const double z = t - (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t));
    if (is_normal()) return z;
    const double exponent =
        detail::square(z * (1 + 2 / ((8 * df_ + 1) * (1 + z * z / (4 * df_))))) / df_;
    return std::min(std::sqrt(df_ * std::expm1(exponent)), largest);
  }

  double df_;
  double peak_;
};

}  // namespace fairband
