// Whole experiments: groups, repeated measures, covariates, and curves with several components.
//
// Each subject is first reduced to contrasts of its own conditions, so no sphericity is assumed.
// Then type III contrasts between subjects are tested. Both steps fit each point to what is seen
// there. Time and memory are linear in the curves and in the points.
#pragma once

#include <algorithm>
#include <bitset>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/effect_pipeline.hpp"
#include "fairband/detail/estimates/screening.hpp"
#include "fairband/detail/experiments/contrast_fit.hpp"
#include "fairband/detail/experiments/contrast_permutation.hpp"
#include "fairband/detail/experiments/normality.hpp"
#include "fairband/detail/experiments/subject_fits.hpp"
#include "fairband/detail/models/regression.hpp"
#include "fairband/detail/pipeline.hpp"
#include "fairband/detail/weakness.hpp"

namespace fairband {

/// The subjects' own fits. It keeps no reference to the data and never changes, so threads can
/// share it.
class Experiment {
 public:
  /// `components` has the curves of each, such as x, y and z, with a row for each row of the
  /// variables.
  Experiment(const std::vector<Curves>& components, const Variables& variables)
      : layout_(variables, rows_with_values(components)) {
    Moments moments;
    for (const Curves& y : components) {
      moments.assign(y, "y");
      const bool complete = moments.complete() && moments.empty() == 0;
      fits_.push_back(detail::fit_subjects(y, complete, layout_));
      coarseness_ = std::max(coarseness_, y.coarseness());
      dropped_ = std::max(dropped_, moments.empty());
      if (!doubts_.any()) detail::screen(y, moments, doubts_);
    }
  }

  Index points() const { return fits_[0][0].rows(); }
  Index components() const { return detail::size_of(fits_); }
  Index dropped() const { return dropped_; }  ///< curves without any value
  const Doubts& doubts() const { return doubts_; }

  /// Every effect: the intercept, then the main effects, then ever higher interactions. A covariate
  /// of the subjects interacts only with what varies within them, and the other way round.
  std::vector<Term> terms() const {
    std::vector<Term> all;
    for (const Term within : layout_.within().terms()) {
      for (const Term between : layout_.between().terms()) all.push_back(between | within);
    }
    const auto order = [](Term term) { return std::pair(std::bitset<64>(term).count(), term); };
    std::sort(all.begin(), all.end(), [&](Term a, Term b) { return order(a) < order(b); });
    return all;
  }

  /// As in "group:speed".
  std::string name(Term term) const { return detail::term_name(term, layout_.names()); }

  /// Only Method::permutation takes long enough to report its `progress`.
  Effect test(Term term, const Plan& plan, Assumptions assumptions = {},
              const Heartbeat& heartbeat = {}, const Progress& progress = {}) const {
    return effect_of(term, plan, assumptions, /*decides=*/true, {heartbeat, progress});
  }

  /// The statistic and its threshold alone, without the p-values, regions and decisions that take
  /// most of a test's time.
  Effect compare(Term term, const Plan& plan, Assumptions assumptions = {}) const {
    return effect_of(term, plan, assumptions, /*decides=*/false, {});
  }

  /// The band of a combination of marginal means or slopes, for one component. `weights` has an
  /// entry for each variable, in the order of a Term's bits. For a factor that is a weight for each
  /// level, or empty to average them; for a covariate, a single 1 asks for its slope. So {1, -1, 0}
  /// gives the first level minus the second: a Welch, pooled or paired band.
  Band band(const std::vector<Vector>& weights, Index component, const Plan& plan,
            Assumptions assumptions = {}) const {
    check(plan);
    if (plan.options().method == Method::permutation) {
      detail::refuse_method(Method::permutation, Analysis::mean_band);
    }
    const Combination asked = combination_of(weights, component, assumptions, "the band");
    Workspace workspace;
    detail::ContrastFit(asked.contrasts, asked.responses, plan.options())
        .run(design_of(weights), workspace.buffers.estimate);
    return detail::finish(plan, workspace);
  }

  /// The permutation test that such a combination is 0. The plan must have Method::permutation.
  ExactTest permutation_test(const std::vector<Vector>& weights, Index component, const Plan& plan,
                             Assumptions assumptions = {}, const Heartbeat& heartbeat = {},
                             const Progress& progress = {}) const {
    check(plan);
    detail::check_honoured(plan.options(), Analysis::permutation_test);
    Combination asked = combination_of(weights, component, assumptions, "the comparison");
    leave_out_other_cells(asked);
    detail::ContrastFit fit(asked.contrasts, asked.responses, plan.options());
    detail::Estimate estimate;
    fit.run(design_of(weights), estimate);
    const detail::NullMoves moves{compares_subjects(weights)};
    ExactTest test = detail::ContrastPermutation(asked.contrasts, asked.responses, fit, estimate,
                                                 plan, {heartbeat, progress})
                         .run(moves);
    if (!moves.moves_subjects) {
      test.doubts.spread_ratio = spread_ratio_of_conditions(contrasts_in(layout_.within(), weights),
                                                            component, component + 1, test.status);
    }
    return test;
  }

  /// Tests that the residuals are Gaussian: those of each subject's mean, of its conditions about
  /// that mean, and of its slopes. The plan must have Method::permutation.
  ExactTest normality_test(const Plan& plan, const Heartbeat& heartbeat = {},
                           const Progress& progress = {}) const {
    detail::check_length(points(), plan.points(), "each curve of y");
    detail::check_honoured(plan.options(), Analysis::normality_test);
    const detail::Responses own =
        responses(detail::residual_combinations(layout_.within()), 0, components());
    ExactTest test = detail::NormalityTest(layout_.between(), own).run(plan, {heartbeat, progress});
    test.doubts = doubts_;
    test.dropped = dropped_;
    return test;
  }

 private:
  static Matrix checked_weights(const Vector& weights, const detail::Cells::Member& variable) {
    if (weights.size() == 0) return {};
    const Index needed = std::max<Index>(detail::size_of(variable.levels), 1);
    const bool is_finite = detail::every(weights, detail::is_finite);
    if (weights.size() != needed || !is_finite || weights.isZero(0)) {
      detail::fail(ErrorCode::invalid_option, variable.name,
                   " needs a finite weight for each level, and not all 0");
    }
    return weights;
  }

  /// One contrast between subjects, of one response.
  struct Combination {
    detail::Contrasts contrasts;
    detail::Responses responses;
  };

  static Matrix contrasts_in(const detail::Cells& cells, const std::vector<Vector>& weights) {
    return cells.contrasts([&](const detail::Cells::Member& variable) {
      return checked_weights(weights[static_cast<std::size_t>(variable.bit)], variable);
    });
  }

  Combination combination_of(const std::vector<Vector>& weights, Index component,
                             Assumptions assumptions, const char* called) const {
    if (weights.size() != layout_.names().size() || component < 0 || component >= components()) {
      detail::fail(ErrorCode::shape_mismatch, "give weights for each of the ",
                   layout_.names().size(), " variables, and a component below ", components());
    }
    return {{layout_.between(), contrasts_in(layout_.between(), weights),
             Assumptions{assumptions.equal_variances}, called},
            responses(contrasts_in(layout_.within(), weights), component, component + 1)};
  }

  /// Other groups may have other means, so their subjects must not be moved into a comparison. With
  /// covariates they stay, since they help to fit the slopes.
  void leave_out_other_cells(Combination& asked) const {
    const detail::Cells& cells = layout_.between();
    if (!cells.covariates().empty()) return;
    for (Index subject = 0; subject < asked.responses.subjects(); ++subject) {
      if (asked.contrasts.columns(cells.cell_of(subject), 0) != 0) continue;
      detail::column(asked.responses.curves[0], subject) = detail::not_a_number;
    }
  }

  static bool is_given(const Vector& weights) { return weights.size() > 0; }
  static bool sums_to_zero(const Vector& weights) {
    return is_given(weights) && std::abs(weights.sum()) < 1e-12 * weights.norm();
  }

  static bool any_weights(const std::vector<detail::Cells::Member>& variables,
                          const std::vector<Vector>& weights, bool (*test)(const Vector&)) {
    return std::any_of(variables.begin(), variables.end(), [&](const auto& variable) {
      return test(weights[static_cast<std::size_t>(variable.bit)]);
    });
  }

  bool compares_subjects(const std::vector<Vector>& weights) const {
    return any_weights(layout_.between().covariates(), weights, is_given) ||
           any_weights(layout_.between().factors(), weights, sums_to_zero);
  }

  /// A slope is a regression, a contrast of groups a difference, and one of conditions is paired.
  Design design_of(const std::vector<Vector>& weights) const {
    for (const detail::Cells* cells : {&layout_.within(), &layout_.between()}) {
      if (any_weights(cells->covariates(), weights, is_given)) return Design::regression;
    }
    if (compares_subjects(weights)) return Design::difference;
    return any_weights(layout_.within().factors(), weights, sums_to_zero) ? Design::paired
                                                                          : Design::mean;
  }

  /// The assumptions that bear on a term. Sphericity is one on its within factors, and a single
  /// contrast of those needs no adjustment.
  Assumptions assumptions_for(Term term, Index within_contrasts, Assumptions given) const {
    const bool adjusts = given.adjust_sphericity && within_contrasts > 1;
    if (adjusts) check_adjustable(given);
    const bool has_within_factor = !layout_.within().level_counts(term).empty();
    return {given.equal_variances,
            given.sphericity && !given.adjust_sphericity && has_within_factor, adjusts};
  }

  void check_adjustable(Assumptions given) const {
    if (components() == 1 || layout_.between().count() == 1 || given.equal_variances) return;
    detail::fail(ErrorCode::unsupported, detail::mark::choice("sphericity", "adjust"),
                 " cannot keep a covariance for each group of curves with several components; "
                 "analyse each component on its own, or if the groups vary alike, use ",
                 detail::mark::flag("equal_var", true));
  }

  Effect effect_of(Term term, const Plan& plan, Assumptions assumptions, bool decides,
                   const detail::Monitor& monitor) const {
    check(plan);
    const std::vector<Term> known = terms();
    if (std::find(known.begin(), known.end(), term) == known.end()) {
      detail::fail(ErrorCode::invalid_option, "the experiment has no effect with the bits ", term);
    }
    const Matrix within_contrasts = layout_.within().contrasts_of(term);
    const detail::Responses own = responses(within_contrasts, 0, components());
    const detail::Contrasts contrasts{layout_.between(), layout_.between().contrasts_of(term),
                                      assumptions_for(term, own.contrasts, assumptions),
                                      "the effect " + name(term)};
    detail::ContrastFit fit(contrasts, own, plan.options());
    detail::Estimate estimate;
    fit.run(Design::regression, estimate);

    const bool is_between = layout_.between().has_part_in(term);
    Effect effect;
    if (plan.options().method == Method::permutation) {
      const detail::NullMoves moves{is_between, layout_.within().level_counts(term)};
      effect = detail::effect_from(
          detail::ContrastPermutation(contrasts, own, fit, estimate, plan, monitor).run(moves),
          fit.shape().numerator_df());
      detail::set_roughness(plan.grid(), plan.options(), estimate, effect.roughness);
      if (!is_between) {
        effect.spread_ratio =
            spread_ratio_of_conditions(within_contrasts, 0, components(), effect.status);
      }
    } else {
      effect = detail::RadiusTest(estimate, fit.shape(), plan).run(decides, monitor.heartbeat);
      if (fit.keeps_cells_apart())
        effect.small_cell = small_cell(fit, contrasts, effect.denominator_df);
    }
    effect.name = name(term);
    effect.left_out = fit.left_out();
    const bool could_pool_levels = own.contrasts > 1 && !contrasts.is_stacked();
    effect.weakness =
        detail::weakness_of(effect, {is_between, fit.keeps_cells_apart(), could_pool_levels});
    return effect;
  }

  /// As Doubts::spread_ratio, among the conditions that have a part in some contrasts within
  /// subjects, for the components from `first` up to `end`.
  double spread_ratio_of_conditions(const Matrix& contrasts, Index first, Index end,
                                    const PointStatuses& status) const {
    const Matrix design = layout_.between().design(detail::first_rows(fits_[0][0].cols()));
    double ratio = 0;
    for (Index component = first; component < end; ++component) {
      detail::CurveGroups conditions;
      for (Index condition = 0; condition < layout_.within().count(); ++condition) {
        if (contrasts.row(condition).isZero(0)) continue;
        Matrix alone = Matrix::Zero(contrasts.rows(), 1);
        alone(condition, 0) = 1;
        conditions.push_back(
            detail::residuals_under(design, responses(alone, component, component + 1)).curves[0]);
      }
      ratio = std::max(ratio, detail::evident_spread_ratio_of_conditions(conditions, status));
    }
    return ratio;
  }

  /// The name of the smallest cell, if it is too small for a covariance of its own; else empty.
  std::string small_cell(const detail::ContrastFit& fit, const detail::Contrasts& contrasts,
                         double df) const {
    constexpr double always_too_few = 5;
    constexpr double never_too_few = 12;
    const double* const counts = fit.whole().counts.data();
    const double* const fewest = std::min_element(counts, counts + layout_.between().count());
    // The df average over the contrasts, but the tail is that of the smallest cell's own contrast.
    // So several contrasts can have far more df than that cell supports.
    // Box's adjustment has df for each contrast within subjects too, so this says nothing of them.
    const bool df_overstated = contrasts.columns.cols() > 1 && !contrasts.is_stacked() &&
                               2 * df > detail::square(*fewest - 1);
    const double needed = df_overstated ? never_too_few : always_too_few;
    return *fewest < needed ? layout_.between().label_of(fewest - counts) : std::string();
  }

  /// Checks the shapes, and says of each row whether it has a value.
  static std::vector<bool> rows_with_values(const std::vector<Curves>& components) {
    if (components.empty())
      detail::fail(ErrorCode::shape_mismatch, "y needs at least one component");
    const Curves& first = components[0];
    for (const Curves& y : components) {
      if (y.rows() != first.rows() || y.cols() != first.cols() || y.cols() < 2) {
        detail::fail(ErrorCode::shape_mismatch,
                     "every component of y needs the same curves, on the same 2 or more points");
      }
    }
    detail::check_curve_count(first.rows(), "y");
    std::vector<bool> seen(static_cast<std::size_t>(first.rows()));
    for (const Index i : detail::rows_seen(first)) seen[static_cast<std::size_t>(i)] = true;
    return seen;
  }

  void check(const Plan& plan) const {
    detail::check_length(points(), plan.points(), "each curve of y");
    detail::check_honoured(plan.options(), Analysis::anova);
  }

  /// The subjects' own contrasts, for the components from `first` up to `end`.
  detail::Responses responses(const Matrix& contrasts, Index first, Index end) const {
    detail::Responses all;
    all.coarseness = coarseness_;
    for (Index c = first; c < end; ++c)
      all.add_component(fits_[static_cast<std::size_t>(c)], contrasts);
    return all;
  }

  detail::Layout layout_;
  std::vector<std::vector<detail::SubjectCurves>> fits_;  // by component and coefficient
  double coarseness_ = 1;
  Index dropped_ = 0;
  Doubts doubts_;
};

}  // namespace fairband
