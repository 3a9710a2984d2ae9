// The noncentral t law: T = (Z + delta) / S, where df S^2 is chi-squared.
//
// P(T >= t) is the mean of Phi(delta - t S). That integrand is log-concave in S, so breaks that
// grow away from its mode let the quadrature keep its relative accuracy far into either tail.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "fairband/gamma.hpp"
#include "fairband/quadrature.hpp"
#include "fairband/student_t.hpp"

namespace fairband::detail {

class NoncentralT {
 public:
  /// For df >= 2.
  explicit NoncentralT(double df)
      : df_(df),
        // Stirling's series, where the three large terms would cancel.
        log_front_(df > 2000 ? std::log(df / pi) / 2 - 1 / (6 * df)
                             : std::log(2.0) + df / 2 * (std::log(df / 2) - 1) - log_gamma(df / 2)),
        usual_(std::sqrt(1 - 1 / df)) {}

  double tail(double t, double delta) const {
    return delta > t * usual_ ? 1 - far_tail(-t, -delta) : far_tail(t, delta);
  }

  /// The delta at which the tail of t is `probability`, whose normal quantile is near `height`.
  double lowest_delta(double t, double probability, double height) const {
    const double spread = std::sqrt(1 + t * t / (2 * df_));
    const auto excess = [&](double z) {
      return std::log(probability / std::max(tail(t, t + z * spread), 1e-305));
    };
    const double start = excess(-height);
    const Root root =
        solve_decreasing(excess, {-height, start}, std::min(std::abs(start) / (height + 0.5), 2.0),
                         -1e120, 1e120, {1e-12, 1e-12, 1e-10, 300, 1e-10});
    require_converged(root.status, "the search for a limit of the effect size");
    return t + root.x * spread;
  }

  /// The value with the same tails under the central law.
  double central(double t, double delta) const {
    const double side = delta > t * usual_ ? -1 : 1;
    if (delta == 0) return t;
    return side * StudentT(df_).quantile(far_tail(side * t, side * delta));
  }

 private:
  double log_density(double s) const {
    return log_front_ + (df_ - 1) * std::log(s) - df_ / 2 * (s - 1) * (s + 1);
  }

  /// For delta <= t usual_. The breaks take log Phi(x) for -min(x, 0)^2 / 2.
  double far_tail(double t, double delta) const {
    if (delta < -40 && t >= 0) return 0;
    const double curvature = df_ + t * t, half = t * (delta / curvature) / 2;
    const double root = std::hypot(half, std::sqrt((df_ - 1) / curvature));
    const double mode = half > 0 ? half + root : (df_ - 1) / curvature / (root - half);
    const auto rough = [&](double s) {
      return log_density(s) - square(std::min(delta - t * s, 0.0)) / 2;
    };
    const double peak = rough(mode), width = 1 / std::sqrt(curvature + (df_ - 1) / (mode * mode));
    if (!(peak > -720)) return 0;
    constexpr std::size_t most = 60;  // breaks on each side
    std::array<double, 2 * most + 1> breaks;
    std::size_t first = most, final = most;
    breaks[most] = mode;
    for (double step = 3 * width; first > 0; step *= 3) {
      breaks[--first] = std::max(mode - step, 0.0);
      if (!(rough(breaks[first]) > peak - 32)) break;
    }
    for (double step = 3 * width; final < 2 * most; step *= 3) {
      breaks[++final] = mode + step;
      if (!(rough(breaks[final]) > peak - 32)) break;
    }
    const auto integrand = [&](double s) {
      return std::exp(log_density(s)) * std::erfc((t * s - delta) / sqrt2) / 2;
    };
    const Integral integral =
        integrate(integrand, &breaks[first], final - first + 1, {1e-6, 1e-305});
    require_converged(integral.status, "the noncentral t law");
    return integral.value;
  }

  double df_;
  double log_front_;  // of the density of S
  double usual_;      // its mode
};

}  // namespace fairband::detail
