// The narrowest band: the continuous, piecewise linear threshold u that minimises the integral of
// u times the standard error, under one constraint on the whole domain. It has no local guarantee.
//
// Newton's method on the Lagrangian, in the logs of the knot heights. Every iterate is scaled back
// onto the constraint, so wherever the iteration stops, the band holds its level and is no wider
// than the constant one that it starts from.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/detail/thresholds/fair.hpp"

namespace fairband::detail {

/// What raising each knot by 1 adds to the area of the band, normalised to sum 1.
inline Vector knot_costs(const Vector& grid, const Vector& standard_error, const Vector& knots) {
  Vector costs = Vector::Zero(knots.size());
  const auto error_at = [&](Index k) {
    return std::isnan(standard_error[k]) ? 0 : standard_error[k];
  };
  for (Index j = 0; j + 1 < knots.size(); ++j) {
    double from = knots[j];
    for (Index k = cell_of(grid, from); from < knots[j + 1]; ++k) {
      const double to = std::min(grid[k + 1], knots[j + 1]);
      for (const double side : {-1.0, 1.0}) {  // two Gauss points: exact for a product of lines
        const double t = between(from, to, (1 + side * Kronrod5::nodes[1]) / 2);
        const double area = (to - from) / (last(grid) - grid[0]) *
                            between(error_at(k), error_at(k + 1), fraction_of(grid, k, t));
        costs[j] += area * (1 - fraction_of(knots, j, t));
        costs[j + 1] += area * fraction_of(knots, j, t);
      }
      from = to;
    }
  }
  // A knot amid unusable points costs nothing, and would rise without end.
  const double least = 1e-4 * costs.mean();
  for (Index j = 0; j < costs.size(); ++j) costs[j] = std::max(costs[j], least);
  return costs /= costs.sum();
}

class NarrowestSolver {
 public:
  NarrowestSolver(const LawRef& law, const Mesh& mesh, const Vector& costs, double budget)
      : law_(law), mesh_(mesh), costs_(costs), budget_(budget), knots_(costs.size()) {}

  void solve(Threshold& threshold) {
    double roughness = 0;
    for (Index j = 0; j < mesh_.size(); ++j) roughness += mesh_[j].roughness;
    const double constant = constant_height(law_, roughness, budget_);
    Vector heights = Vector::Constant(knots_, constant);
    // Without roughness the lowest point alone sets the level, and the constant is the optimum.
    if (constant < 1e90 && constant > 0 && roughness > 1e-6) {
      steepness_ = std::max(
          std::log(budget_ / constant_euler(law_, constant * 1.001, roughness)) / 1e-3, 1e-3);
      // Derivatives are taken over a small part of the tilt at which the rate bends.
      const double bend = law_.rate(constant, 0, roughness / real(mesh_.size())) /
                          (constant * law_.rate(constant, -1, 0));
      delta_ = 1e-3 * std::clamp(bend, 1e-3, 1 / std::max(steepness_, 1.0));
      for (int iteration = 0; iteration < 60 && improve(heights); ++iteration) {}
    }
    threshold.reset(Shape::linear, mesh_.size());
    std::copy_n(&heights[0], mesh_.size(), threshold.start.data());
    std::copy_n(&heights[1], mesh_.size(), threshold.stop.data());
  }

 private:
  /// Interval j's part of the expected Euler characteristic, over the budget.
  double spent(Index j, double from, double to) const {
    const double absolute = std::max(1e-12 * budget_, 1e-305);
    return (law_.crossings(mesh_, j, {from, to}, absolute) + (j == 0 ? law_.tail(from) : 0)) /
           budget_;
  }

  /// Scales the heights so that they spend the budget exactly.
  bool restore(Vector& heights) const {
    const auto excess = [&](double log_scale) {
      const double scale = std::exp(log_scale);
      double sum = 0;
      for (Index j = 0; j < mesh_.size(); ++j)
        sum += spent(j, scale * heights[j], scale * heights[j + 1]);
      return log_ratio(sum, 1);
    };
    const double off = excess(0);
    const Root root =
        solve_decreasing(excess, {0, off}, off / steepness_, -5, 5, {1e-14, 1e-16, 1e-11});
    heights *= std::exp(root.x);
    return root.status == Status::converged && heights.maxCoeff() < 1e95;
  }

  /// Central differences. Each interval ties only its two knots, so the Hessian is tridiagonal.
  void differentiate(const Vector& heights) {
    gradient_.setZero(knots_);
    diagonal_.setZero(knots_);
    beside_.setZero(knots_);
    const double up = std::exp(delta_);
    for (Index j = 0; j < mesh_.size(); ++j) {
      const double a = heights[j];
      const double b = heights[j + 1];
      const double centre = spent(j, a, b);
      const auto bend = [&](double above, double below) {
        return (above + below - 2 * centre) / square(delta_);
      };
      const double a_up = spent(j, a * up, b), a_down = spent(j, a / up, b);
      const double b_up = spent(j, a, b * up), b_down = spent(j, a, b / up);
      gradient_[j] += (a_up - a_down) / (2 * delta_);
      gradient_[j + 1] += (b_up - b_down) / (2 * delta_);
      diagonal_[j] += bend(a_up, a_down);
      diagonal_[j + 1] += bend(b_up, b_down);
      const double both = bend(spent(j, a * up, b * up), spent(j, a / up, b / up));
      beside_[j] = (both - bend(a_up, a_down) - bend(b_up, b_down)) / 2;
    }
  }

  /// Solves the tridiagonal system in place. A pivot that is not positive is replaced, which keeps
  /// the step downhill where the problem is not convex.
  void solve_system(const Vector& floor, Vector& right) const {
    Vector pivots = diagonal_;
    for (Index i = 0; i < knots_; ++i) {
      if (i > 0) {
        const double factor = beside_[i - 1] / pivots[i - 1];
        pivots[i] -= factor * beside_[i - 1];
        right[i] -= factor * right[i - 1];
      }
      if (!(pivots[i] > 0.01 * floor[i])) pivots[i] = std::abs(diagonal_[i]) + floor[i];
    }
    for (Index i = knots_ - 1; i >= 0; --i) {
      right[i] = (right[i] - (i + 1 < knots_ ? beside_[i] * right[i + 1] : 0)) / pivots[i];
    }
  }

  /// One damped Newton step; false when no more can be gained.
  bool improve(Vector& heights) {
    differentiate(heights);
    const double area = costs_.dot(heights);
    // The area's gradient, which is also its Hessian's diagonal, over the Lagrange multiplier.
    const double multiplier = -gradient_.sum() / area;
    Vector pull(knots_), step(knots_), normal = gradient_;
    for (Index i = 0; i < knots_; ++i) {
      pull[i] = costs_[i] * heights[i] * multiplier;
      diagonal_[i] += pull[i];
      step[i] = -(pull[i] + gradient_[i]);
    }
    solve_system(pull, step);
    solve_system(pull, normal);
    const double across = gradient_.dot(step) / gradient_.dot(normal);
    for (Index i = 0; i < knots_; ++i) step[i] -= normal[i] * across;
    if (!every(step, is_finite)) return false;
    const double size = step.cwiseAbs().maxCoeff();
    if (size > 0.5) step *= 0.5 / size;
    for (int halving = 0; halving < 12; ++halving, step /= 2) {
      Vector trial = heights;
      for (Index i = 0; i < knots_; ++i) trial[i] *= std::exp(step[i]);
      // The gain of the last small step is lost in rounding, so that much loss is let through.
      if (restore(trial) && costs_.dot(trial) < area * (1 + 1e-10)) {
        heights = trial;
        return size > delta_ / 100 && (halving == 0 || costs_.dot(trial) < area * (1 - 1e-10));
      }
    }
    return false;
  }

  LawRef law_;
  const Mesh& mesh_;
  const Vector& costs_;
  double budget_;
  Index knots_;
  double steepness_ = 1;  // of the log of the Euler characteristic in the log of the height
  double delta_ = 1e-4;
  Vector gradient_, diagonal_, beside_;
};

/// Heights are infinite if no finite ones hold the level.
inline void solve_narrowest(const LawRef& law, const Mesh& mesh, const Vector& costs, double budget,
                            Threshold& threshold) {
  NarrowestSolver(law, mesh, costs, budget).solve(threshold);
}

}  // namespace fairband::detail
