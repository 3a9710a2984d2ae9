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
#include "fairband/detail/experiments/combination_fits.hpp"
#include "fairband/detail/experiments/contrast_permutation.hpp"
#include "fairband/detail/experiments/normality.hpp"
#include "fairband/detail/models/regression.hpp"
#include "fairband/detail/pipeline.hpp"
#include "fairband/detail/weakness.hpp"

namespace fairband {

/// The subjects' own fits. It keeps no reference to the data, and no test or band changes it, so
/// threads can share it.
class Experiment {
 public:
  /// `components` has the curves of each, such as x, y and z, with a row for each row of the
  /// variables.
  Experiment(const std::vector<Curves>& components, const Variables& variables)
      : subjects_(detail::Layout(variables, rows_with_values(components))) {
    Moments moments;
    for (const Curves& y : components) {
      moments.assign(y, "y");
      const bool complete = moments.complete() && moments.empty() == 0;
      subjects_.add_component(y, complete);
      dropped_ = std::max(dropped_, moments.empty());
      if (doubts_.any()) continue;
      detail::screen(y, moments, doubts_);
      if (!complete) doubts_.dropout = dropout_in(y);
    }
  }

  Index points() const { return subjects_.points(); }
  Index components() const { return subjects_.components(); }
  Index dropped() const { return dropped_; }  ///< curves without any value
  const Doubts& doubts() const { return doubts_; }
  const detail::FittedSubjects& subjects() const { return subjects_; }  ///< Internal.

  /// Leaves a level out of all effects and averages; `band` can still give it weight. A Study does
  /// this as it is made, for a level that too few subjects have.
  void set_aside(detail::FactorLevel level) { subjects_.set_aside(level); }

  /// Every effect: the intercept, then the main effects, then ever higher interactions. A covariate
  /// of the subjects interacts with what varies within them, and the other way round. With
  /// Slopes::separate it interacts with all factors.
  std::vector<Term> terms() const {
    std::vector<Term> all;
    for (const Term within : subjects_.within().terms()) {
      for (const Term between : subjects_.between().terms()) all.push_back(between | within);
    }
    const auto order = [](Term term) { return std::pair(std::bitset<64>(term).count(), term); };
    std::sort(all.begin(), all.end(), [&](Term a, Term b) { return order(a) < order(b); });
    return all;
  }

  /// As in "group:speed".
  std::string name(Term term) const { return detail::term_name(term, subjects_.layout().names()); }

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

  /// Effect::eta_squared alone.
  Vector eta_squared(Term term, const Plan& plan, Assumptions assumptions = {}) const {
    check(plan);
    return TermFit(*this, term, plan, assumptions).eta_squared();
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
    detail::CombinationFits fits(subjects_, plan.options(), assumptions);
    Workspace workspace;
    workspace.buffers.estimate = fits.estimate(weights, component);
    return detail::finish(plan, workspace);
  }

  /// The permutation test that such a combination is 0. The plan must have Method::permutation.
  ExactTest permutation_test(const std::vector<Vector>& weights, Index component, const Plan& plan,
                             Assumptions assumptions = {}, const Heartbeat& heartbeat = {},
                             const Progress& progress = {}) const {
    check(plan);
    detail::check_honoured(plan.options(), Analysis::permutation_test);
    const detail::Combination asked(subjects_.layout(), weights, component, components());
    const detail::ComponentRange range{component, component + 1};
    const detail::Contrasts contrasts = asked.between(assumptions, "the comparison");
    detail::Responses own = subjects_.responses(asked.within(), range, &contrasts.columns);
    detail::leave_out_other_cells(contrasts, own);
    detail::ContrastFit fit(contrasts, own, plan.options());
    detail::Estimate estimate;
    fit.run(asked.design(), estimate);
    const detail::ContrastPermutation permutation(contrasts, own, fit, estimate, plan,
                                                  {heartbeat, progress});
    ExactTest test = permutation.run({asked.compares_subjects()});
    if (!asked.compares_subjects()) {
      test.doubts.spreads = spreads_of_conditions(asked.within(), range, test.status);
    }
    return test;
  }

  /// Tests that the residuals are Gaussian: those of each subject's mean, of its conditions about
  /// that mean, and of its slopes. The plan must have Method::permutation.
  ExactTest normality_test(const Plan& plan, const Heartbeat& heartbeat = {},
                           const Progress& progress = {}) const {
    detail::check_length(points(), plan.points(), "each curve of y");
    detail::check_honoured(plan.options(), Analysis::normality_test);
    const detail::Responses own = subjects_.responses(
        detail::residual_combinations(subjects_.within()), subjects_.all_components());
    ExactTest test =
        detail::NormalityTest(subjects_.between(), own).run(plan, {heartbeat, progress});
    test.doubts = doubts_;
    test.dropped = dropped_;
    return test;
  }

 private:
  /// The subjects' responses for one term, and their comparison. Its members refer to each other.
  struct TermFit {
    TermFit(const Experiment& experiment, Term term, const Plan& plan, Assumptions assumptions)
        : within(experiment.subjects_.within().contrasts_of(term)),
          responses(experiment.subjects_.responses(within, experiment.subjects_.all_components())),
          contrasts{experiment.subjects_.between(),
                    experiment.subjects_.between().contrasts_of(term),
                    experiment.assumptions_for(term, responses.contrasts, assumptions),
                    "the effect " + experiment.name(term)},
          fit(contrasts, responses, plan.options()) {
      fit.run(Design::regression, estimate);
    }
    TermFit(const TermFit&) = delete;
    TermFit& operator=(const TermFit&) = delete;

    Vector eta_squared() const {
      Vector values = fit.eta_squared();
      for (Index k = 0; k < values.size(); ++k) {
        if (!estimate.is_usable(k)) values[k] = detail::not_a_number;
      }
      return values;
    }

    Matrix within;
    detail::Responses responses;
    detail::Contrasts contrasts;
    detail::ContrastFit fit;
    detail::Estimate estimate;
  };

  /// Each curve that ends early is held against those of its own group and condition.
  Dropout dropout_in(const Curves& y) const {
    detail::Rows cells(y.rows()), owners(y.rows());
    for (Index subject = 0; subject < subjects_.count(); ++subject) {
      const Index group = subjects_.between().cell_of(subject);
      for (const Index curve : subjects_.layout().subjects()[subject]) {
        cells[curve] = group * subjects_.within().count() + subjects_.within().cell_of(curve);
        owners[curve] = subject;
      }
    }
    return detail::dropout_within_cells(y, cells, owners);
  }

  /// The assumptions that bear on a term. Sphericity is one on its within factors, and a single
  /// contrast of those needs no adjustment.
  Assumptions assumptions_for(Term term, Index within_contrasts, Assumptions given) const {
    const bool adjusts = given.adjust_sphericity && within_contrasts > 1;
    if (adjusts) check_adjustable(given);
    const bool has_within_factor = !subjects_.within().level_counts(term).empty();
    return {given.equal_variances,
            given.sphericity && !given.adjust_sphericity && has_within_factor, adjusts};
  }

  void check_adjustable(Assumptions given) const {
    if (components() == 1 || subjects_.between().count() == 1 || given.equal_variances) return;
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
    TermFit fitted(*this, term, plan, assumptions);
    const detail::Responses& own = fitted.responses;
    const detail::Contrasts& contrasts = fitted.contrasts;
    const detail::ContrastFit& fit = fitted.fit;
    detail::Estimate& estimate = fitted.estimate;

    const bool is_between = subjects_.between().has_part_in(term);
    Effect effect;
    if (plan.options().method == Method::permutation) {
      const detail::NullMoves moves{is_between, subjects_.within().level_counts(term)};
      const detail::ContrastPermutation permutation(contrasts, own, fit, estimate, plan, monitor);
      effect = detail::effect_from(permutation.run(moves), fit.shape().numerator_df());
      detail::set_roughness(plan.grid(), plan.options(), estimate, effect.roughness);
      if (!is_between) {
        effect.spreads =
            spreads_of_conditions(fitted.within, subjects_.all_components(), effect.status);
      }
    } else {
      effect = detail::RadiusTest(estimate, fit.shape(), plan).run(decides, monitor.heartbeat);
      if (fit.keeps_cells_apart()) {
        effect.small_cell = small_cell(fit, contrasts, effect.denominator_df);
      }
    }
    effect.name = name(term);
    effect.eta_squared = fitted.eta_squared();
    for (const Index subject : fit.left_out()) {
      const detail::Cells& cells = subjects_.between();
      if (cells.is_tested(cells.cell_of(subject))) effect.left_out.push_back(subject);
    }
    const bool could_pool_levels = own.contrasts > 1 && !contrasts.is_stacked();
    effect.weakness =
        detail::weakness_of(effect, {is_between, fit.keeps_cells_apart(), could_pool_levels});
    return effect;
  }

  /// The most unequal spreads among the conditions that have a part in some contrasts within
  /// subjects.
  UnequalSpreads spreads_of_conditions(const Matrix& contrasts, detail::ComponentRange range,
                                       const PointStatuses& status) const {
    const Matrix design = subjects_.between().design(detail::first_rows(subjects_.count()));
    UnequalSpreads worst;
    for (Index component = range.first; component < range.end; ++component) {
      detail::CurveGroups conditions;
      for (Index condition = 0; condition < subjects_.within().count(); ++condition) {
        if (contrasts.row(condition).isZero(0)) continue;
        const detail::Responses alone =
            subjects_.in_condition(condition, {component, component + 1});
        conditions.push_back(detail::residuals_under(design, alone).curves[0]);
      }
      const UnequalSpreads own = detail::spreads_of_conditions(conditions, status);
      if (own.ratio > worst.ratio) worst = own;
    }
    return worst;
  }

  /// The name of the smallest cell, if it is too small for a covariance of its own; else empty.
  std::string small_cell(const detail::ContrastFit& fit, const detail::Contrasts& contrasts,
                         double df) const {
    constexpr double always_too_few = 5;
    constexpr double never_too_few = 12;
    const Vector& counts = fit.whole().counts;
    const detail::Rows cells = subjects_.between().tested_cells();
    const Index smallest = *std::min_element(
        cells.begin(), cells.end(), [&](Index a, Index b) { return counts[a] < counts[b]; });
    // The df average over the contrasts, but the tail is that of the smallest cell's own contrast.
    // So several contrasts can have far more df than that cell supports.
    // Box's adjustment has df for each contrast within subjects too, so this says nothing of them.
    const bool df_overstated = contrasts.columns.cols() > 1 && !contrasts.is_stacked() &&
                               2 * df > detail::square(counts[smallest] - 1);
    const double needed = df_overstated ? never_too_few : always_too_few;
    return counts[smallest] < needed ? subjects_.between().label_of(smallest) : std::string();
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

  detail::FittedSubjects subjects_;
  Index dropped_ = 0;
  Doubts doubts_;
};

}  // namespace fairband
