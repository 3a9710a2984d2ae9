// The permutation test of some contrasts of an experiment: an effect, or a pairwise comparison.
//
// Each draw fits the rearranged responses anew. One contrast of one or two cells is a plain sample
// or two plain groups, and takes their far quicker scores.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "fairband/detail/estimates/unequal_spreads.hpp"
#include "fairband/detail/exact_pipeline.hpp"
#include "fairband/detail/experiments/rearranged_responses.hpp"
#include "fairband/effect.hpp"

namespace fairband::detail {

/// What the null allows to be rearranged. Contrasts between subjects move the subjects. Otherwise
/// each subject's levels of the effect's factors are reordered.
struct NullMoves {
  bool moves_subjects;
  Rows levels{};  ///< How many each of those factors has.
};

/// The root of Rao's F at each point, with the sign of a single contrast, and its denominator's df.
inline OwnScores scores_of(const Estimate& estimate, RadiusShape shape) {
  Vector roots = Vector::Constant(estimate.size(), not_a_number);
  Vector denominator_df = roots;
  for (Index k = 0; k < estimate.size(); ++k) {
    if (!estimate.is_usable(k)) continue;
    const double radius = estimate.value[k] / estimate.standard_error[k];
    roots[k] = std::copysign(std::sqrt(shape.f_value(radius, estimate.local_df[k])), radius);
    denominator_df[k] = shape.denominator_df(estimate.local_df[k]);
  }
  return bartlett_scores(std::move(roots), shape.numerator_df(), denominator_df,
                         Alternative::two_sided);
}

/// Some subjects' curves of one response, in the layout of CurveGroups.
inline Matrix curves_of_subjects(const SubjectCurves& curves, const Rows& subjects) {
  Matrix own(curves.rows(), size_of(subjects));
  for (Index i = 0; i < own.cols(); ++i) column(own, i) = column(curves, subjects[i]);
  return own;
}

/// The same with all responses as one long curve, so that judging several adds no false alarms.
/// Row k q + j holds response j of q at point k.
inline Matrix joined_curves(const Responses& responses, const Rows& subjects) {
  const Index count = responses.count();
  Matrix joined(responses.points() * count, size_of(subjects));
  for (Index i = 0; i < joined.cols(); ++i) {
    for (Index row = 0; row < joined.rows(); ++row) {
      joined(row, i) = responses.curves[row % count](row / count, subjects[i]);
    }
  }
  return joined;
}

/// For a single contrast of a single response. Other groups may have other means, so their subjects
/// must not be moved into a comparison. With covariates they stay, since they help to fit the
/// slopes.
inline void leave_out_other_cells(const Contrasts& contrast, Responses& responses) {
  if (!contrast.cells.covariates().empty()) return;
  for (Index subject = 0; subject < responses.subjects(); ++subject) {
    const bool is_involved = contrast.columns(contrast.cells.cell_of(subject), 0) != 0;
    if (!is_involved) responses.leave_out(subject);
  }
}

class ContrastPermutation {
 public:
  /// `fit` has been run on the responses, and gave the estimate. All must outlive this.
  ContrastPermutation(const Contrasts& contrasts, const Responses& responses,
                      const ContrastFit& fit, const Estimate& estimate, const Plan& plan,
                      Monitor monitor)
      : contrasts_(contrasts),
        responses_(responses),
        fit_(fit),
        estimate_(estimate),
        plan_(plan),
        monitor_(std::move(monitor)) {
    std::vector<Rows> all(contrasts.cells.count());
    for (const Index subject : fit.present())
      all[contrasts.cells.cell_of(subject)].push_back(subject);
    for (Rows& subjects : all) {
      if (!subjects.empty()) cells_.push_back(std::move(subjects));
    }
  }

  /// Its statistic is the root of F.
  ExactTest run(const NullMoves& moves) const {
    const bool is_plain = contrasts_.cells.covariates().empty() && responses_.count() == 1 &&
                          size_of(cells_) == (moves.moves_subjects ? 2 : 1);
    if (!moves.moves_subjects) {
      if (is_plain) return test_one_sample();
      return test_by(LevelMoves(moves.levels, fit_.present()), Rearrangement::signs);
    }
    ExactTest test =
        is_plain ? test_two_groups()
                 : test_by(SubjectMoves(contrasts_.cells, fit_.present()), Rearrangement::labels);
    test.doubts.spreads.ratio = spread_ratio_of_cells();
    return test;
  }

 private:
  Matrix curves_of_cell(Index cell) const {
    return curves_of_subjects(responses_.curves[0], cells_[cell]);
  }

  ExactTest test_one_sample() const {
    const ExactDraws draws(orbit_of_signs(size_of(cells_[0]), Alternative::two_sided), plan_,
                           monitor_);
    return finish(Rearrangement::signs, maxima_of_signs(curves_of_cell(0), estimate_.status, draws),
                  draws);
  }

  ExactTest test_two_groups() const {
    const ExactDraws draws(
        orbit_of_splits(size_of(cells_[0]), size_of(cells_[1]), Alternative::two_sided), plan_,
        monitor_);
    return finish(Rearrangement::labels,
                  maxima_of_splits(curves_of_cell(0), curves_of_cell(1), !fit_.keeps_cells_apart(),
                                   estimate_.status, draws),
                  draws);
  }

  template <class Moves>
  ExactTest test_by(const Moves& moves, Rearrangement rearrangement) const {
    const ExactDraws draws(moves.orbit(), plan_, monitor_);
    const Responses residuals =
        residuals_under(design_without(contrasts_, responses_.subjects()), responses_);
    const auto make_statistic = [&](Matrix& maxima) {
      return [&, moved = residuals, refit = Estimate()](const DrawBlock<Index>& block) mutable {
        for (Index i = 0; i < block.count; ++i) {
          moves.apply(block[i], residuals, moved);
          ContrastFit fit(contrasts_, moved, plan_.options());
          fit.run_rearranged(refit);
          draws.set_maxima(block.first + i, scores_in_draw(refit, fit.shape()), maxima);
        }
      };
    };
    const double work = real(responses_.subjects() * responses_.points()) *
                        square(real(responses_.count() * contrasts_.columns.cols()));
    const auto block = static_cast<Index>(std::clamp(1e6 / work, 1.0, 64.0));
    return finish(rearrangement,
                  draws.maxima_of(Shuffles(moves.lists(), draws.source()), block, make_statistic),
                  draws);
  }

  /// A point without spread in the data has none in a draw either, but for rounding.
  Vector scores_in_draw(const Estimate& refit, RadiusShape shape) const {
    Vector scores = scores_of(refit, shape).scores;
    for (Index k = 0; k < scores.size(); ++k) {
      if (estimate_.status[k] == no_spread) scores[k] = 0;
    }
    return scores;
  }

  ExactTest finish(Rearrangement rearrangement, Matrix maxima, const ExactDraws& draws) const {
    ExactTest test = start_test(rearrangement, estimate_, Vector::Zero(estimate_.size()), draws);
    test.pooled = size_of(cells_) > 1 && !fit_.keeps_cells_apart();
    for (Index k = 0; k < test.size(); ++k) {
      test.local_df[k] = fit_.shape().denominator_df(estimate_.local_df[k]);
    }
    finish_exactly(scores_of(estimate_, fit_.shape()), estimate_.deviation, std::move(maxima),
                   draws, test);
    return test;
  }

  double spread_ratio_of_cells() const {
    const Responses residuals =
        residuals_under(contrasts_.cells.design(first_rows(responses_.subjects())), responses_);
    PointStatuses status(residuals.points() * residuals.count());
    for (Index row = 0; row < status.size(); ++row) {
      status[row] = estimate_.status[row / residuals.count()];
    }
    CurveGroups groups;
    for (const Rows& subjects : cells_) groups.push_back(joined_curves(residuals, subjects));
    return evident_spread_ratio(std::move(groups), status);
  }

  const Contrasts& contrasts_;
  const Responses& responses_;
  const ContrastFit& fit_;
  const Estimate& estimate_;
  const Plan& plan_;
  Monitor monitor_;
  std::vector<Rows> cells_;  // the subjects of each cell that has any
};

/// An effect from a test whose statistic is the root of its F.
inline Effect effect_from(const ExactTest& test, double numerator_df) {
  Effect effect;
  effect.statistic = test.statistic.cwiseAbs2();
  effect.critical = test.critical.cwiseAbs2();
  effect.pvalues = test.pvalues;
  effect.local_df = test.local_df;
  effect.status = test.status;
  effect.numerator_df = numerator_df;
  effect.denominator_df = infinity;
  for (Index k = 0; k < test.size(); ++k) {
    effect.denominator_df = std::fmin(effect.denominator_df, test.local_df[k]);
  }
  effect.reject = test.reject;
  effect.pvalue = test.pvalue;
  for (const Region& region : test.regions) {
    const double* const f = effect.statistic.data();
    const double peak_statistic = *std::max_element(f + region.first, f + region.last + 1);
    effect.regions.push_back(
        {region.start, region.stop, region.level, region.pvalue, region.peak, peak_statistic});
  }
  effect.intervals = test.intervals;
  effect.subjects = test.curves;
  effect.grid = test.grid;
  effect.partition = test.partition;
  effect.method = Method::permutation;
  effect.confidence_level = test.confidence_level;
  effect.tight = test.tight;
  effect.shared_alpha = test.shared_alpha;
  effect.exhaustive = test.exhaustive;
  effect.resamples = test.resamples;
  effect.spreads = test.doubts.spreads;
  if (has_few_rearrangements(test)) effect.weakness = Weakness::few_rearrangements;
  return effect;
}

}  // namespace fairband::detail
