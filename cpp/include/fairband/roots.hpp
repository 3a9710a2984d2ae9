// Root finding for any callable: Brent's method (1973, chapter 4), and a search for its bracket.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "fairband/error.hpp"
#include "fairband/types.hpp"

namespace fairband {

struct RootOptions {
  double relative = 1e-14;   ///< Stop when the bracket is narrower than this part of the root,
  double absolute = 1e-300;  ///< plus this,
  double residual = 0;       ///< or when |f| is at most this.
  int max_iterations = 300;
  /// Take a last secant step on trust when the product of the last two |f| is at most this. For a
  /// function that is close to straight, it leaves an |f| of about that product.
  double settled = 0;
};

/// A place and the function's value there.
struct Probe {
  double x;
  double f;
};

struct Root {
  double x;  ///< With Status::no_bracket, the last place tried.
  Status status;
};

namespace detail {

/// The step from `best` to the root of the secant, or of the inverse parabola through three probes.
inline double interpolated_step(Probe best, Probe previous, Probe other) {
  const double secant = (previous.x - best.x) / (previous.f - best.f);
  if (previous.x == other.x) return -best.f * secant;
  const double curvature =
      ((other.x - previous.x) / (other.f - previous.f) - secant) / (other.f - best.f);
  return -best.f * (secant - previous.f * curvature);
}

/// Brent's iteration. The root lies between `best` and `other`; `previous` is any earlier probe.
template <class Function>
Root close_bracket(Function&& f, Probe best, Probe other, Probe previous,
                   const RootOptions& options) {
  double last_step = best.x - other.x;
  double step_before = last_step;
  for (int iteration = 0; iteration < options.max_iterations; ++iteration) {
    if (std::abs(other.f) < std::abs(best.f)) {
      std::swap(best, other);
      if (previous.x == best.x) previous = other;
    }
    const double tolerance =
        (std::max(options.relative, 4 * epsilon) * std::abs(best.x) + options.absolute) / 2;
    const double half = (other.x - best.x) / 2;
    if (std::abs(best.f) <= options.residual || std::abs(half) <= tolerance) {
      return {best.x, Status::converged};
    }
    // An interpolated step must stay well inside the bracket and halve every second time. A NaN
    // step, from equal or infinite values, fails these tests and so bisects.
    const double step = interpolated_step(best, previous, other);
    const bool trusted = step / half > 0 && step / half < 1.5 &&
                         std::abs(step_before) >= tolerance &&
                         std::abs(step) < std::abs(step_before) / 2;
    if (trusted && std::abs(best.f * previous.f) < options.settled)
      return {best.x + step, Status::converged};
    step_before = trusted ? last_step : half;
    last_step = trusted ? step : half;

    previous = best;
    best.x += std::abs(last_step) > tolerance ? last_step : std::copysign(tolerance, half);
    best.f = f(best.x);
    if (std::isnan(best.f)) return {best.x, Status::not_finite};
    if ((best.f > 0) == (other.f > 0)) std::swap(other, previous);
  }
  return {best.x, Status::limit_reached};
}

}  // namespace detail

/// A root of f between two probes of opposite sign.
template <class Function>
Root brent(Function&& f, Probe a, Probe b, const RootOptions& options = {}) {
  if (std::isnan(a.f) || std::isnan(b.f)) return {a.x, Status::not_finite};
  if ((a.f > 0 && b.f > 0) || (a.f < 0 && b.f < 0)) return {b.x, Status::no_bracket};
  return detail::close_bracket(f, b, a, a, options);
}

/// The root in [lower, upper] of a decreasing f. Walks from `start` towards it, first by `stride`,
/// then a little past where the secant points, then in growing steps, until the sign changes.
template <class Function>
Root solve_decreasing(Function&& f, Probe start, double stride, double lower, double upper,
                      const RootOptions& options = {}) {
  Probe current = start;
  Probe previous = start;
  const double direction = start.f > 0 ? 1 : -1;
  for (int iteration = 0; iteration < options.max_iterations; ++iteration) {
    if (std::isnan(current.f)) return {current.x, Status::not_finite};
    if (std::abs(current.f) <= options.residual) return {current.x, Status::converged};
    stride = std::max(std::abs(stride), 4 * detail::epsilon * std::abs(current.x));
    const double x = std::clamp(current.x + direction * stride, lower, upper);
    if (x == current.x) return {x, Status::no_bracket};
    const Probe next{x, f(x)};
    if (direction * next.f <= 0) return detail::close_bracket(f, next, current, previous, options);

    const double ahead = direction * detail::interpolated_step(next, current, previous);
    if (ahead > 0 && ahead < stride && next.f * current.f < options.settled)
      return {std::clamp(x + direction * ahead, lower, upper), Status::converged};
    stride = iteration < 3 && ahead > 0 ? std::min(1.02 * ahead, 4 * stride) : 4 * stride;
    previous = current;
    current = next;
  }
  return {current.x, Status::limit_reached};
}

}  // namespace fairband
