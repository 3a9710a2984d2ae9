// The fair critical value function (Liebl and Reimherr, Algorithm 1): on each interval, the
// expected Euler characteristic equals that interval's share of the budget.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/detail/thresholds/crossings.hpp"
#include "fairband/roots.hpp"
#include "fairband/threshold.hpp"

namespace fairband::detail {

/// Heights are sought as log(1 + u), up to u = 1e100, and equations are solved for the log of
/// what is spent over what may be. Both scales make normal and heavy tails nearly straight.
inline constexpr double max_log_height = 230;
inline constexpr RootOptions height_accuracy{1e-14, 1e-16, 1e-10, 300, 2e-11};

inline double height_at(double log_height) { return std::exp(log_height) - 1; }

inline double log_ratio(double spent, double allowed) {
  return std::log(std::max(spent / allowed, 1e-30));
}

/// What a search leaves for one at a nearby level.
struct Hint {
  double log_height = not_a_number;  ///< a guess, which the caller sets
  double slope = not_a_number;       ///< of the equation in that
  double doubt = 1;                  ///< about how much of that slope may be wrong
};

struct Start {
  Probe probe;
  double stride;
};

/// The height >= 0 at which the decreasing `excess` is 0; infinite if there is none. The search
/// starts from the hint if that is whole, and otherwise from what `cold()` gives.
template <class Excess, class Cold>
double solve_height(Excess&& excess, Hint& hint, Cold&& cold) {
  Probe last{hint.log_height, 0};
  double stride = 0;
  if (hint.slope < 0 && last.x > 0 && last.x < max_log_height) {
    last.f = excess(height_at(last.x));
    if (std::abs(last.f) * (hint.doubt + 3 * std::abs(last.f)) < 1e-9)
      return height_at(last.x - last.f / hint.slope);
    stride = std::min(std::abs(last.f / hint.slope), 1.0);
  } else {
    const Start start = cold();
    last = {std::log(1 + start.probe.x), start.probe.f};
    stride = start.stride / (1 + start.probe.x);
  }
  const auto in_logs = [&](double v) {
    const Probe next{v, excess(height_at(v))};
    hint.slope = (next.f - last.f) / (next.x - last.x);
    hint.doubt = std::abs(last.f);
    last = next;
    return next.f;
  };
  const Root root = solve_decreasing(in_logs, last, stride, 0, max_log_height, height_accuracy);
  if (root.status == Status::no_bracket) return root.x > 0 ? infinity : 0;
  require_converged(root.status, "the search for a critical value");
  return height_at(root.x);
}

/// The expected Euler characteristic of a constant threshold; `roughness` is the integral.
inline double constant_euler(const LawRef& law, double height, double roughness) {
  return law.tail(height) + law.rate(height, 0, roughness);
}

/// The constant threshold that spends `budget`. With roughness 0 it is the law's quantile.
inline double constant_height(const LawRef& law, double roughness, double budget, Hint& hint) {
  const auto excess = [&](double u) {
    return log_ratio(constant_euler(law, u, roughness), budget);
  };
  return solve_height(excess, hint, [&]() -> Start {
    // For the normal law the tail is near 0.15 exp(-u^2 / 2) at usual levels.
    const double guess =
        std::sqrt(std::max(2 * std::log((0.15 + roughness / (2 * pi)) / budget), 1.0));
    const double off = excess(guess);
    return {{guess, off}, std::min(1.3 * std::abs(off) / guess, guess)};
  });
}

inline double constant_height(const LawRef& law, double roughness, double budget) {
  Hint none;
  return constant_height(law, roughness, budget, none);
}

inline void solve_steps(const LawRef& law, const Mesh& mesh, const Vector& shares, double budget,
                        Threshold& threshold) {
  threshold.reset(Shape::step, mesh.size());
  for (Index j = 0; j < mesh.size(); ++j) {
    threshold.start[j] = constant_height(law, mesh[j].roughness, budget * shares[j]);
  }
  threshold.stop = threshold.start;
}

/// The far height of the line from `start` whose crossings over interval j number `allowed`.
inline double far_height(const LawRef& law, const Mesh& mesh, Index j, double start, double allowed,
                         Hint& hint) {
  const auto excess = [&](double stop) {
    return log_ratio(law.crossings(mesh, j, {start, stop}, std::max(1e-10 * allowed, 1e-305)),
                     allowed);
  };
  // A level line costs no quadrature. Tilting it by d takes away about d / 2 times the density,
  // and thins the rest as the level rate falls at its midpoint.
  const auto cold = [&]() -> Start {
    const double level = law.rate(start, 0, mesh[j].roughness);
    const double density = law.rate(start, -1, 0);
    const double off = log_ratio(level, allowed);
    const double mean = std::abs(off) > 1e-3 ? (level - allowed) / off : allowed;
    const double thinning =
        std::log(law.rate(start, 0, 1) / law.rate(start * 1.01, 0, 1)) / (0.01 * start);
    const double stride = 2 * std::abs(off) / (density / mean + thinning);
    return {{start, off}, stride < 1 + start ? stride : 1 + start};
  };
  if (std::isnan(hint.log_height) && Sketch::pays(mesh[j])) {
    const Sketch sketch(mesh, j);
    const auto sketched = [&](double stop) {
      return log_ratio(law.crossings(sketch, {start, stop}), allowed);
    };
    hint.log_height = std::log(1 + solve_height(sketched, hint, cold));
  }
  return solve_height(excess, hint, cold);
}

/// The paper's shape: constant on the first interval, then continuous and linear. Returns the
/// first interval that has no solution, or the number of intervals. From there on the heights
/// are infinite, which is their limit as a solution ceases to exist. With `hints`, it solves
/// only as many intervals as there are of them.
inline Index solve_lines(const LawRef& law, const Mesh& mesh, const Vector& shares, double budget,
                         Threshold& threshold, std::vector<Hint>* hints = nullptr) {
  const Index count = hints != nullptr ? static_cast<Index>(hints->size()) : mesh.size();
  Hint none;
  const auto hint = [&](Index j) -> Hint& {
    return hints != nullptr ? hints->data()[j] : none = {};
  };
  threshold.reset(Shape::linear, mesh.size());
  threshold.start.setConstant(infinity);
  threshold.stop.setConstant(infinity);
  double height = constant_height(law, mesh[0].roughness, budget * shares[0], hint(0));
  if (height == infinity) return 0;
  threshold.start[0] = threshold.stop[0] = height;
  for (Index j = 1; j < count; ++j) {
    const double share = budget * shares[j];
    double allowed = share - law.tail(height);
    if (allowed < 1e-2 * share) {
      // That difference cancels. The previous equation, anchored at this knot, gives it directly.
      allowed = budget * (shares[j] - shares[j - 1]) +
                law.crossings(mesh, j - 1, {threshold.start[j - 1], height, true});
    }
    threshold.start[j] = height;
    // Where the curves move as one (but for rounding), a level line already spends the share.
    const bool settled =
        std::abs(allowed) < 1e-7 * share && law.rate(height, 0, mesh[j].roughness) < 1e-7 * share;
    if (!settled) {
      if (allowed < 1e-300) return j;
      height = far_height(law, mesh, j, height, allowed, hint(j));
      if (height == infinity) return j;
    }
    threshold.stop[j] = height;
  }
  return count;
}

inline void require_finite(const Threshold& threshold) {
  if (every(threshold.stop, is_finite)) return;
  fail(ErrorCode::no_solution,
       "no critical value below 1e100 reaches this confidence_level: the "
       "tails are too heavy (df is too close to 1); use more curves or a lower level");
}

/// Whether lines make a good default. An interval's equation leaves the next one about as much to
/// spend on crossings as it spent itself, so a far rougher successor forces the line up to several
/// times the step's height. The test does not involve the level, so bands at all levels, and with
/// them the p-values, have one shape.
inline bool suits_lines(const Mesh& mesh, const Partition& partition) {
  for (Index j = 1; j < mesh.size(); ++j) {
    if (mesh[j].roughness > std::max(20 * mesh[j - 1].roughness, 0.01)) return false;
  }
  return partition.equal_shares();
}

inline void solve_fair(const LawRef& law, const Mesh& mesh, const Partition& partition,
                       double budget, std::optional<Shape> shape, Threshold& threshold) {
  if (shape ? shape == Shape::linear : suits_lines(mesh, partition)) {
    const Index j = solve_lines(law, mesh, partition.shares, budget, threshold);
    if (j == mesh.size()) return;
    if (shape && j > 0) {
      fail(ErrorCode::no_solution, "shape='linear' has no solution on interval ", j + 1, " (",
           partition.knots[j], " to ", partition.knots[j + 1],
           "): its first point alone uses up its share; use shape='step', which always has one");
    }
  }
  solve_steps(law, mesh, partition.shares, budget, threshold);
  require_finite(threshold);
}

/// The part of one tail's budget that the whole threshold leaves unspent. Each interval's equation
/// counts the chance of starting above the threshold; joined at a knot, the higher side's is saved.
inline double unspent_budget(const LawRef& law, const Threshold& threshold) {
  double saved = 0;
  for (Index j = 1; j < threshold.start.size(); ++j) {
    saved += law.tail(std::max(threshold.stop[j - 1], threshold.start[j]));
  }
  return saved;
}

}  // namespace fairband::detail
