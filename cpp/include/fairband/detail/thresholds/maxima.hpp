// A threshold from the maxima of draws. Each interval takes the quantile of its own maximum at its
// share of alpha, which makes the band fair.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "fairband/detail/numerics/each_pack.hpp"
#include "fairband/detail/numerics/sorting.hpp"
#include "fairband/detail/thresholds/budget.hpp"
#include "fairband/threshold.hpp"

namespace fairband::detail {

/// How a statistic ranks among draws. The data count as one more draw, unless the draws are all
/// that there are. No p-value is then below that of a single draw and its copies.
struct Ranking {
  Index draws;
  bool exhaustive;  ///< Whether the draws are all that count, as all the sign patterns are.
  /// How many exhaustive draws always tie: in a two-sided test, a pattern and its mirror image.
  double copies;

  /// A count that should be whole may miss that by rounding, as when alpha is 1 - 0.9.
  static constexpr double slack = 1e-9;

  /// How many draws may exceed the critical value at `level`; negative if that is out of reach.
  Index allowed(double level) const {
    if (exhaustive) {
      const double count = std::floor(level * real(draws) + slack);
      return count < copies ? -1 : static_cast<Index>(count);
    }
    const double count_with_data = std::floor(level * real(draws + 1) + slack);
    return std::min(static_cast<Index>(count_with_data), draws) - 1;
  }

  /// The random draws that it takes to reach `level`.
  static double needed(double level) { return std::ceil(1 / level - 1 - slack); }

  /// `sorted` holds the draws in ascending order.
  double pvalue(const double* sorted, double statistic) const {
    const double* const end = sorted + draws;
    const double as_large = real(end - std::lower_bound(sorted, end, statistic));
    return share_with_data(at_least_copies(as_large));
  }

  /// The p-value under a tight threshold, from the `shared` level at which the threshold passes
  /// through the statistic. It is the share of draws whose own level is no higher.
  double tight_pvalue(const Vector& sorted_levels, double shared) const {
    const double* const first = sorted_levels.data();
    const double as_low =
        real(std::upper_bound(first, first + draws, shared * (1 + slack)) - first);
    return std::min(share_with_data(at_least_copies(as_low)), shared);
  }

  double total() const { return real(exhaustive ? draws : draws + 1); }
  double at_least_copies(double count) const {
    return exhaustive ? std::max(count, copies) : count;
  }
  double share_with_data(double count) const { return (exhaustive ? count : count + 1) / total(); }
};

inline constexpr Index default_draws = 10000;

inline void check_stored_maxima(Index draws, Index intervals) {
  constexpr double most = 1e8;  // They take 800 MB.
  if (real(draws) * real(intervals) <= most) return;
  fail(ErrorCode::invalid_option, mark::option("n_resamples"), " times ", mark::option("intervals"),
       " is past the limit of 1e8");
}

/// `values` has a row for each draw and a column for each grid point. `maxima` has a column for
/// each interval, and these draws start at its row `first`. Each of their entries is raised to the
/// draw's largest value on that interval.
inline void take_maxima(const Matrix& values, const Vector& grid, const Partition& partition,
                        Index first, Matrix& maxima) {
  for (Index j = 0; j < partition.size(); ++j) {
    Span largest(&maxima(first, j), values.rows());
    const PointRange points = points_of(grid, partition, j);
    for (Index k = points.begin; k < points.end; ++k) {
      const ConstSpan own = column(values, k);
      each_pack(own.size(), [&](PackCursor at) { at.set(largest, larger(at(own), at(largest))); });
    }
  }
}

/// Scores that are equal but for rounding must tie. This is how far apart they may be.
inline double tie_margin(double score) { return 1e-9 * std::max(score, 1.0); }

/// The height that the sorted maxima of interval j exceed with a chance of at most `level`. Where
/// that is out of reach, it is the largest of them.
inline double height_among(const Matrix& maxima, Index j, const Ranking& ranking, double level) {
  const Index allowed = std::clamp<Index>(ranking.allowed(level), 0, ranking.draws - 1);
  return maxima(ranking.draws - 1 - allowed, j);
}

/// Sets the threshold, and sorts each column of `maxima`. There is a price of fairness, because a
/// draw that exceeds the threshold on three intervals is paid for three times, but is one false
/// positive.
inline Spending solve_maxima(Matrix& maxima, const Ranking& ranking, const Partition& partition,
                             double alpha, Threshold& threshold) {
  const Index draws = ranking.draws;
  threshold.reset(Shape::step, partition.size());
  std::vector<bool> has_exceeded(static_cast<std::size_t>(draws), false);
  Index repeats = 0;
  Sorter sorter;
  for (Index j = 0; j < partition.size(); ++j) {
    sorter.sort(&maxima(0, j), draws);
    const double height = height_among(maxima, j, ranking, alpha * partition.shares[j]);
    set_constant_piece(threshold, j, height);
    for (Index place = draws - 1; maxima(place, j) > height; --place) {
      const auto draw = static_cast<std::size_t>(sorter.origin(place));
      if (has_exceeded[draw]) ++repeats;
      has_exceeded[draw] = true;
    }
  }
  return {alpha, real(repeats) / real(draws)};
}

/// Sorts each column of `maxima`, and returns the draws' levels in ascending order. A draw's level
/// is the smallest, over the intervals, of the share of draws that reach its maximum there, divided
/// by the interval's share.
inline Vector sort_into_levels(Matrix& maxima, const Ranking& ranking, const Partition& partition) {
  const Index draws = ranking.draws;
  Vector levels = Vector::Constant(draws, infinity);
  Sorter sorter;
  for (Index j = 0; j < partition.size(); ++j) {
    double* const sorted = &maxima(0, j);
    sorter.sort(sorted, draws);
    const double level_of_one_draw = 1 / (ranking.total() * partition.shares[j]);
    Index first_tie = 0;
    for (Index place = 0; place < draws; ++place) {
      while (sorted[first_tie] < sorted[place] - tie_margin(sorted[place])) ++first_tie;
      double& level = levels[sorter.origin(place)];
      level = std::min(level, ranking.at_least_copies(real(draws - first_tie)) * level_of_one_draw);
    }
  }
  sorter.sort(levels.data(), draws);
  return levels;
}

/// Like solve_maxima, but the intervals share the largest level at which at most a share alpha of
/// the draws exceeds the threshold anywhere (the balanced sets of Beran 1988). It also sets the
/// draws' levels.
inline Spending solve_tight_maxima(Matrix& maxima, const Ranking& ranking,
                                   const Partition& partition, double alpha, Vector& draw_levels,
                                   Threshold& threshold) {
  draw_levels = sort_into_levels(maxima, ranking, partition);
  const double too_high =
      draw_levels[std::clamp<Index>(ranking.allowed(alpha), 0, ranking.draws - 1)];
  // Levels come in steps of one draw on one interval. The last step below that one is the largest.
  double shared = alpha;
  for (Index j = 0; j < partition.size(); ++j) {
    const double steps = ranking.total() * partition.shares[j];
    shared = std::max(shared, (std::ceil(too_high * steps * (1 - Ranking::slack)) - 1) / steps);
  }
  threshold.reset(Shape::step, partition.size());
  for (Index j = 0; j < partition.size(); ++j) {
    set_constant_piece(threshold, j,
                       height_among(maxima, j, ranking, shared * partition.shares[j]));
  }
  return {shared, 0};
}

/// Either of those two, as the budget asks. Only a tight threshold sets `draw_levels`.
inline Spending solve_by_ranks(Matrix& maxima, const Ranking& ranking, const Partition& partition,
                               Budget budget, Vector& draw_levels, Threshold& threshold) {
  if (!budget.tight) return solve_maxima(maxima, ranking, partition, budget.alpha, threshold);
  return solve_tight_maxima(maxima, ranking, partition, budget.alpha, draw_levels, threshold);
}

}  // namespace fairband::detail
