// Simulated maxima: the multiplier-t bootstrap (Telschow and Schwartzman 2022) and the parametric
// bootstrap (Degras 2011).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "fairband/detail/draws/run.hpp"
#include "fairband/detail/draws/schemes.hpp"
#include "fairband/detail/estimates/estimate.hpp"
#include "fairband/detail/numerics/each_pack.hpp"
#include "fairband/detail/numerics/products.hpp"
#include "fairband/detail/numerics/random.hpp"
#include "fairband/detail/thresholds/budget.hpp"
#include "fairband/detail/thresholds/maxima.hpp"

namespace fairband::detail {

/// Turns the sums of signed, standardised residuals into t statistics, in place of `sums`. If there
/// are two groups, `sums` are those of the first. The squared residuals at a point sum to 1 under
/// any signs. Centring a group anew takes away its squared sum over its size, and what is left is
/// the draw's variance.
inline void studentise(const Residuals& residuals, Matrix& sums, const Matrix& second_sums) {
  // With this floor, a draw that has no spread left gets a huge statistic that can still be stored.
  constexpr double least_variance = 1e-14;
  const double first_size = real(residuals.first_group);
  const double second_size = real(residuals.curves.rows()) - first_size;
  const double first_gain = residuals.gain[0];
  const double second_gain = residuals.gain[1];
  each_pack(sums.size(), [&](PackCursor at) {
    const Pack first = at(sums);
    Pack estimate = first * first_gain;
    Pack variance = 1.0 - first * first * (1 / first_size);
    if (second_size > 0) {
      const Pack second = at(second_sums);
      estimate = estimate + second * second_gain;
      variance = variance - second * second * (1 / second_size);
    }
    at.set(sums, estimate / root(larger(variance, least_variance)));
  });
}

/// Each draw is a weighted sum of the residual curves. The weights are random signs for the
/// multiplier bootstrap, and standard normal for the parametric one. A block of draws takes one
/// matrix product for each group.
struct BootstrapMaxima {
  void operator()(const DrawBlock<Word>& signs) {
    const Index curves = residuals.curves.rows();
    weights.resize(curves, signs.count);
    for (Index i = 0; i < signs.count; ++i) Signs::write_weights(signs[i], curves, &weights(0, i));
    // These draws are studentised, which needs the two groups' sums apart.
    const Index first_size = residuals.first_group;
    const Index second_size = curves - first_size;
    set_cross_product(weights.topRows(first_size), residuals.curves.topRows(first_size), sums);
    if (second_size > 0) {
      set_cross_product(weights.bottomRows(second_size), residuals.curves.bottomRows(second_size),
                        second_sums);
    }
    studentise(residuals, sums, second_sums);
    record(signs.first);
  }

  void operator()(const DrawBlock<double>& normals) {
    set_cross_product(Eigen::Map<const Matrix>(normals[0], normals.length, normals.count),
                      residuals.curves, sums);
    record(normals.first);
  }

  void record(Index first_draw) {
    if (two_sided)
      each_pack(sums.size(), [&](PackCursor at) { at.set(sums, magnitude(at(sums))); });
    take_maxima(sums, grid, partition, first_draw, maxima);
  }

  const Residuals& residuals;
  const Vector& grid;
  const Partition& partition;
  bool two_sided;
  Matrix& maxima;
  Matrix weights{}, sums{}, second_sums{};
};

/// The draws of a band: how many they are, and whether they suffice.
class Resampling {
 public:
  /// Refuses curves or draws that are too few for the budget, and draws that are too many to store.
  Resampling(const Options& options, Index curves, const Partition& partition, Budget budget)
      : multiplier_(options.method == Method::multiplier),
        two_sided_(budget.tails == 2),
        seed_(options.seed.value_or(0)),
        workers_(options.workers.value_or(1)),
        ranking_{options.n_resamples.value_or(default_draws), /*exhaustive=*/false, budget.tails} {
    if (multiplier_ && Signs::count(curves) <= real(ranking_.draws)) {
      ranking_.exhaustive = true;
      ranking_.draws = Index{1} << curves;
    }
    const double level = budget.alpha * partition.shares.minCoeff();
    if (multiplier_) check_sign_patterns(curves, level);
    check_draws(level, partition.size());
  }

  const Ranking& ranking() const { return ranking_; }

  /// Fills `maxima` from standardised residuals.
  void draw(const Residuals& residuals, const Vector& grid, const Partition& partition,
            const Heartbeat& heartbeat, Matrix& maxima) const {
    const Index curves = residuals.curves.rows();
    maxima.setZero(ranking_.draws, partition.size());
    const Monitor monitor{heartbeat};
    const DrawRun run{ranking_.draws, block_draws(curves + grid.size()), workers_, monitor};
    const BootstrapMaxima statistic{residuals, grid, partition, two_sided_, maxima};
    if (multiplier_) {
      run_draws(Signs(curves, {ranking_.exhaustive, seed_}), run, statistic);
    } else {
      run_draws(Normals(curves, seed_), run, statistic);
    }
  }

 private:
  /// n curves have 2^n sign patterns, so no p-value is below tails / 2^n.
  void check_sign_patterns(Index curves, double level) const {
    const double needed = std::ceil(std::log2(ranking_.copies / level) - Ranking::slack);
    if (real(curves) < needed) {
      fail(ErrorCode::too_little_data, "too few curves for ", mark::method(Method::multiplier),
           ": the sign patterns of ", curves, " curves cannot resolve a level of ", level,
           " on an interval; that takes ", needed, " curves, or fewer ", mark::option("intervals"),
           ", or ", mark::method(Method::fair));
    }
  }

  void check_draws(double level, Index intervals) const {
    if (ranking_.allowed(level) < 0) {
      fail(ErrorCode::too_little_data, mark::amount("n_resamples", ranking_.draws),
           " is too few to resolve a level of ", level, " on an interval; use at least ",
           Ranking::needed(level), ", and many more for a stable band");
    }
    check_stored_maxima(ranking_.draws, intervals);
  }

  bool multiplier_, two_sided_;
  std::uint64_t seed_;
  Index workers_;
  Ranking ranking_;
};

}  // namespace fairband::detail
