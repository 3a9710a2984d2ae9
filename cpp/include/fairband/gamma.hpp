// The upper tail and quantile of the gamma distribution with unit scale, for the ellipsoid band,
// and the moments of its logarithm, for the variance ratio of a tight band.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/roots.hpp"

namespace fairband {
namespace detail {

/// log Gamma(a). std::lgamma writes a global, so threads cannot share it.
inline double log_gamma(double a) {
  // Gamma(a) = Gamma(a + 1) / a raises a to 16, from where four terms of Stirling's series leave
  // an error of about 1e-14.
  double product = 1;
  for (; a < 16; a += 1) product *= a;
  const double r = 1 / (a * a);
  const double series = (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r / 1680))) / a;
  return (a - 0.5) * std::log(a) - a + std::log(2 * pi) / 2 + series - std::log(product);
}

/// The mean and variance of log(X / a), for a gamma variable X of shape a.
struct LogGammaMoments {
  double mean;      ///< digamma(a) - log(a)
  double variance;  ///< trigamma(a)
};

inline LogGammaMoments log_gamma_moments(double shape) {
  // The recurrences raise the shape to 10, from where the asymptotic series leave about 1e-12.
  LogGammaMoments moments{0, 0};
  double a = shape;
  for (; a < 10; a += 1) {
    moments.mean -= 1 / a;
    moments.variance += 1 / (a * a);
  }
  const double r = 1 / (a * a);
  moments.mean += std::log(a / shape) - 1 / (2 * a) -
                  r * (1.0 / 12 - r * (1.0 / 120 - r * (1.0 / 252 - r / 240)));
  moments.variance +=
      (1 + 1 / (2 * a) + r * (1.0 / 6 - r * (1.0 / 30 - r * (1.0 / 42 - r / 30)))) / a;
  return moments;
}

}  // namespace detail

/// P(X >= x). Each tail is x^shape exp(-x) / Gamma(shape) times a sum. For a small x, the power
/// series of the lower tail converges quickly. For a large x, Legendre's continued fraction for the
/// upper tail does, and the terms of the sum are the differences between its convergents.
inline double gamma_tail(double shape, double x) {
  constexpr int max_terms = 100000;
  constexpr double tolerance = 1e-16;  // on the last term, as a part of the sum
  if (x <= 0) return 1;
  if (x == detail::infinity) return 0;
  const double front = std::exp(shape * std::log(x) - x - detail::log_gamma(shape));
  if (front == 0) return x < shape ? 1 : 0;  // x lies far out on one side of the mean.

  const bool by_series = x < shape + 1;
  double term = by_series ? 1 / shape : 1 / (x + 1 - shape);
  double sum = term;
  double ratio = term;  // of the denominators of successive convergents
  for (int i = 1; i < max_terms; ++i) {
    if (by_series) {
      term *= x / (shape + i);
    } else {
      const double b = x + 2 * i + 1 - shape;
      ratio = 1 / (b + i * (shape - i) * ratio);
      term *= b * ratio - 1;
    }
    sum += term;
    if (std::abs(term) < tolerance * sum) return by_series ? 1 - front * sum : front * sum;
  }
  detail::fail(ErrorCode::no_convergence, "the gamma tail at ", x, " with shape ", shape,
               " did not converge");
}

/// The x with P(X >= x) = probability.
inline double gamma_quantile(double shape, double probability) {
  const auto excess = [&](double x) {
    const double tail = std::max(gamma_tail(shape, x), 1e-300);  // so that its log is finite
    return std::log(tail / probability);
  };
  const double mean = shape;
  const double deviation = std::sqrt(shape);
  const Root root = solve_decreasing(excess, {mean, excess(mean)}, deviation, 0, 1e300);
  detail::require_converged(root.status, "the gamma quantile");
  return root.x;
}

}  // namespace fairband
