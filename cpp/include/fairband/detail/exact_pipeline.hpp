// The way through for an exact test: scores -> maxima of the draws -> threshold -> test.
#pragma once

#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "fairband/detail/draws/exact_draws.hpp"
#include "fairband/detail/draws/sample_scores.hpp"
#include "fairband/exact_test.hpp"
#include "fairband/inference.hpp"

namespace fairband::detail {

/// Bartlett's score of an F statistic. It is close to a chi-square on the numerator's df, whatever
/// the denominator's. The square of a t statistic is an F with a numerator of 1.
struct BartlettScale {
  double numerator_df, denominator_df;

  double weight() const { return denominator_df + numerator_df / 2 - 1; }
  double score(double f) const { return weight() * std::log1p(numerator_df * f / denominator_df); }
  double f_value(double score) const {
    return denominator_df / numerator_df * std::expm1(score / weight());
  }
};

/// The data's own side of a test. A score is 0 at a point that is not tested.
struct OwnScores {
  Vector statistic, scores;
  /// The size of the statistic that has a given score at point k.
  std::function<double(Index k, double score)> statistic_at;
};

/// For the root of an F statistic, which has the sign of its contrast if there is only one.
inline OwnScores bartlett_scores(Vector roots, double numerator_df, const Vector& denominator_df,
                                 Alternative alternative) {
  Vector scores = Vector::Zero(roots.size());
  for (Index k = 0; k < roots.size(); ++k) {
    if (!lies_on_tested_side(roots[k], alternative)) continue;
    scores[k] = BartlettScale{numerator_df, denominator_df[k]}.score(square(roots[k]));
  }
  return {std::move(roots), std::move(scores), [=](Index k, double score) {
            return std::sqrt(BartlettScale{numerator_df, denominator_df[k]}.f_value(score));
          }};
}

/// Whether the rearrangements may be too few for any p-value to reach alpha.
inline bool has_few_rearrangements(const ExactTest& test) {
  return most_intervals(real(test.distinct), test.alpha()) < real(test.partition.size());
}

/// A test that has all but its threshold and its findings.
inline ExactTest start_test(Rearrangement rearrangement, const Estimate& estimate, Vector null,
                            const ExactDraws& draws) {
  ExactTest test;
  test.rearrangement = rearrangement;
  test.design = estimate.design;
  test.alternative = draws.options().alternative;
  test.confidence_level = draws.options().confidence_level;
  test.pooled = estimate.pooled;
  test.curves = estimate.curves;
  test.second_curves = estimate.second_curves;
  test.grid = draws.grid();
  test.status = estimate.status;
  test.estimate = estimate.value;
  test.null = std::move(null);
  test.local_df = estimate.local_df;
  test.partition = draws.partition();
  test.tight = is_tight(draws.options());
  test.exhaustive = draws.exhaustive();
  test.resamples = draws.exhaustive() ? draws.count() : draws.count() - 1;
  test.distinct = draws.distinct();
  test.doubts = estimate.doubts;
  test.dropped = estimate.dropped;
  return test;
}

/// Sets the critical value at point k from the threshold's height there, and compares the two.
inline void compare_exactly(Index k, double height, const OwnScores& own, ExactTest& test,
                            Comparison& comparison) {
  // A score must exceed the draws by more than rounding, since it ties with its own copies.
  test.critical[k] = own.statistic_at(k, height + tie_margin(height));
  const double statistic = own.statistic[k];
  const auto gap = [&](double toward, Alternative untested) {
    return test.alternative == untested ? -infinity : toward - test.critical[k];
  };
  comparison.gaps.above[k] = gap(statistic, Alternative::less);
  comparison.gaps.below[k] = gap(-statistic, Alternative::greater);
  if (own.scores[k] > 0) comparison.add_point(k, own.scores[k] - tie_margin(own.scores[k]));
}

/// Completes a test from the `maxima` of its draws. `deviation` is that of single curves at each
/// point, for Cohen's d, or NaN.
inline void finish_exactly(const OwnScores& own, const Vector& deviation, Matrix maxima,
                           const ExactDraws& draws, ExactTest& test) {
  draws.set_maxima(0, own.scores, maxima);
  const double sides = tails(test.alternative);
  Budget budget{test.alpha(), sides, sides / 2, test.tight};
  Threshold threshold;
  Vector draw_levels;
  budget.shared =
      solve_by_ranks(maxima, draws.ranking(), test.partition, budget, draw_levels, threshold)
          .shared;

  const auto rule = [&](const std::vector<TestedPoint>& points, Vector& pvalues) {
    pvalues_by_draws(maxima, draw_levels, draws.ranking(), test.partition, points, pvalues);
  };
  Comparison comparison{
      test.grid, test.partition, Method::permutation, budget, Gaps(test.size()), {}, rule};
  Vector heights;
  threshold.evaluate(test.partition.knots, test.grid, heights);
  test.critical.setConstant(test.size(), not_a_number);
  for (Index k = 0; k < test.size(); ++k) {
    if (test.is_usable(k)) {
      compare_exactly(k, heights[k], own, test, comparison);
    } else {
      test.local_df[k] = not_a_number;
    }
  }

  Decision decision = decide(comparison, own.statistic);
  test.statistic = own.statistic;
  test.shared_alpha = budget.shared;
  test.reject = decision.reject();
  test.pvalue = decision.pvalue;
  test.pvalues = std::move(decision.pvalues);
  test.intervals = std::move(decision.intervals);
  test.regions = regions_of(decision.findings, {test.grid, test.estimate, deviation, test.null});
}

/// The permutation test of a mean or of one contrast, by its t statistic.
inline ExactTest t_test_by_draws(Rearrangement rearrangement, const Estimate& estimate,
                                 const Vector& null, Matrix maxima, const ExactDraws& draws) {
  Vector t(estimate.size());
  for (Index k = 0; k < t.size(); ++k) {
    t[k] = estimate.is_usable(k) ? (estimate.value[k] - null[k]) / estimate.standard_error[k]
                                 : not_a_number;
  }
  ExactTest test = start_test(rearrangement, estimate, null, draws);
  finish_exactly(bartlett_scores(std::move(t), 1, estimate.local_df, test.alternative),
                 estimate.deviation, std::move(maxima), draws, test);
  return test;
}

}  // namespace fairband::detail
