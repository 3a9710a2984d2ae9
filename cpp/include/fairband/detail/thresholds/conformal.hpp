// Conformal prediction: a new curve ranks among the curves of the sample, each judged by the fit to
// the others. That is close to exchangeable, though not exactly so.
#pragma once

#include "fairband/detail/thresholds/maxima.hpp"

namespace fairband::detail {

/// `scores` has a row for each complete curve: its leave-one-out studentised residuals. `curves`
/// counts the incomplete ones too, which have fewer chances to stray than a new curve has.
inline Ranking conformal_maxima(Matrix& scores, Index curves, Alternative alternative,
                                const Vector& grid, const Partition& partition, double alpha,
                                Matrix& maxima) {
  const Ranking ranking{scores.rows(), false, tails(alternative)};
  const double level = alpha * partition.shares.minCoeff();
  if (ranking.allowed(level) < 0) {
    fail(ErrorCode::too_little_data, "method='conformal' needs at least ", Ranking::needed(level),
         scores.rows() < curves ? " complete" : "", " curves to resolve a level of ", level,
         partition.size() > 1 ? " on an interval" : "", ", and there are ", scores.rows(), "; use ",
         scores.rows() < curves ? "only the points that most curves cover, " : "",
         partition.size() > 1 ? "fewer intervals, " : "",
         "more curves or a lower confidence_level");
  }
  if (alternative == Alternative::two_sided) scores = scores.cwiseAbs();
  if (alternative == Alternative::greater) scores *= -1;  // only the lower limit can be crossed
  maxima.setZero(scores.rows(), partition.size());
  take_maxima(scores, grid, partition, 0, maxima);
  return ranking;
}

}  // namespace fairband::detail
