// A combination of an experiment's marginal means or slopes, from a weight for each level. It is
// one contrast within subjects, and one between them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "fairband/detail/experiments/contrast_fit.hpp"
#include "fairband/detail/experiments/layout.hpp"

namespace fairband::detail {

class Combination {
 public:
  /// The weights are those of Experiment::band, for one of so many `components`. They and the
  /// layout must outlive it.
  Combination(const Layout& layout, const std::vector<Vector>& weights, Index component,
              Index components)
      : layout_(layout), weights_(weights) {
    if (weights.size() != layout.names().size() || component < 0 || component >= components) {
      fail(ErrorCode::shape_mismatch, "give weights for each of the ", layout.names().size(),
           " variables, and a component below ", components);
    }
  }

  Matrix within() const { return contrast_in(layout_.within()); }

  /// A single response has no sphericity to assume. Messages call the contrast by this `name`.
  Contrasts between(Assumptions assumptions, const char* name) const {
    return {layout_.between(), contrast_in(layout_.between()),
            Assumptions{assumptions.equal_variances}, name};
  }

  bool compares_subjects() const {
    return any_of(layout_.between().covariates(), is_given) ||
           any_of(layout_.between().factors(), sums_to_zero);
  }

  /// A slope is a regression, a contrast of groups a difference, and one of conditions is paired.
  Design design() const {
    for (const Cells* cells : {&layout_.within(), &layout_.between()}) {
      if (any_of(cells->covariates(), is_given)) return Design::regression;
    }
    if (compares_subjects()) return Design::difference;
    return any_of(layout_.within().factors(), sums_to_zero) ? Design::paired : Design::mean;
  }

 private:
  static bool is_given(const Vector& weights) { return weights.size() > 0; }
  static bool sums_to_zero(const Vector& weights) {
    return is_given(weights) && std::abs(weights.sum()) < 1e-12 * weights.norm();
  }

  const Vector& weights_of(const Cells::Member& variable) const {
    return weights_[static_cast<std::size_t>(variable.bit)];
  }

  bool any_of(const std::vector<Cells::Member>& variables, bool (*test)(const Vector&)) const {
    return std::any_of(variables.begin(), variables.end(),
                       [&](const Cells::Member& variable) { return test(weights_of(variable)); });
  }

  Matrix contrast_in(const Cells& cells) const {
    return cells.contrasts(
        [&](const Cells::Member& variable) { return checked_weights(variable); });
  }

  Matrix checked_weights(const Cells::Member& variable) const {
    const Vector& weights = weights_of(variable);
    if (weights.size() == 0) return {};
    const Index needed = std::max<Index>(size_of(variable.levels), 1);
    if (weights.size() != needed || !every(weights, is_finite) || weights.isZero(0)) {
      fail(ErrorCode::invalid_option, variable.name,
           " needs a finite weight for each level, and not all 0");
    }
    return weights;
  }

  const Layout& layout_;
  const std::vector<Vector>& weights_;
};

}  // namespace fairband::detail
