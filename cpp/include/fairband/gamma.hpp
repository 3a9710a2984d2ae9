// The upper tail and quantile of the gamma distribution with unit scale, for the ellipsoid band.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/roots.hpp"

namespace fairband {
namespace detail {

/// log Gamma(a) by Stirling's series. std::lgamma writes a global, so threads cannot share it.
inline double log_gamma(double a) {
  double product = 1;
  for (; a < 16; a += 1) product *= a;
  const double r = 1 / (a * a);
  const double series = (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680))) / a;
  return (a - 0.5) * std::log(a) - a + std::log(2 * pi) / 2 + series - std::log(product);
}

}  // namespace detail

/// P(X >= x), by the series below the mean and Legendre's continued fraction above it.
inline double gamma_tail(double shape, double x) {
  if (x <= 0) return 1;
  if (x == detail::infinity) return 0;
  const double front = std::exp(shape * std::log(x) - x - detail::log_gamma(shape));
  if (front == 0) return x < shape ? 1 : 0;
  double term = x < shape + 1 ? 1 / shape : 1 / (x + 1 - shape);
  double sum = term;
  double ratio = term;  // of successive denominators of the fraction
  for (int i = 1; i < 100000; ++i) {
    if (x < shape + 1) {
      term *= x / (shape + i);
    } else {
      const double b = x + 2 * i + 1 - shape;
      ratio = 1 / (b + i * (shape - i) * ratio);
      term *= b * ratio - 1;
    }
    sum += term;
    if (std::abs(term) < 1e-16 * sum) return x < shape + 1 ? 1 - front * sum : front * sum;
  }
  detail::fail(ErrorCode::no_convergence, "the gamma tail at ", x, " with shape ", shape,
               " did not converge");
}

/// The x with P(X >= x) = probability.
inline double gamma_quantile(double shape, double probability) {
  const auto excess = [&](double x) {
    return std::log(std::max(gamma_tail(shape, x), 1e-300) / probability);
  };
  const Root root = solve_decreasing(excess, {shape, excess(shape)}, std::sqrt(shape), 0, 1e300);
  detail::require_converged(root.status, "the gamma quantile");
  return root.x;
}

}  // namespace fairband
