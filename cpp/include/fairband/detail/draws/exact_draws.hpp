// How many rearrangements an exact test takes, and over how many intervals it can share its level.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "fairband/detail/draws/run.hpp"
#include "fairband/detail/draws/schemes.hpp"
#include "fairband/detail/thresholds/maxima.hpp"
#include "fairband/plan.hpp"

namespace fairband::detail {

/// All the rearrangements of some data.
struct Orbit {
  double count;
  /// They come in sets of so many with one statistic, as a sign pattern and its mirror image do in
  /// a two-sided test.
  double copies;

  double distinct() const { return count < countless ? count / copies : countless; }
};

inline Orbit orbit_of_signs(Index curves, Alternative alternative) {
  return {Signs::count(curves), tails(alternative)};
}

inline Orbit orbit_of_splits(Index first_size, Index second_size, Alternative alternative) {
  return {count_splits(first_size, second_size),
          first_size == second_size ? tails(alternative) : 1};
}

/// With B distinct rearrangements, p intervals may allow no p-value below p / B. This is the most
/// intervals that are sure to allow one of alpha.
inline double most_intervals(double distinct, double alpha) {
  return std::floor(alpha * distinct + Ranking::slack);
}

/// The draws of one test. Draw 0 stands for the data: an exhaustive scheme starts with their own
/// arrangement, and of a random one that draw is set aside.
class ExactDraws {
 public:
  ExactDraws(Orbit orbit, const Plan& plan, Monitor monitor, Index by_default = default_draws)
      : plan_(plan), monitor_(std::move(monitor)) {
    const Index asked = options().n_resamples.value_or(by_default);
    exhaustive_ = orbit.count <= real(asked);
    count_ = exhaustive_ ? static_cast<Index>(orbit.count) : asked + 1;
    copies_ = exhaustive_ ? orbit.copies : 1;
    distinct_ = static_cast<Index>(std::min(orbit.distinct(), real(count_)));
    if (!exhaustive_) check_enough(asked);
    partition_ = affordable_partition();
    check_stored_maxima(asked, partition_.size());
  }

  const Options& options() const { return plan_.options(); }
  const Vector& grid() const { return plan_.grid(); }
  const Partition& partition() const { return partition_; }
  double alpha() const { return 1 - options().confidence_level; }

  Index count() const { return count_; }
  Index distinct() const { return distinct_; }
  bool exhaustive() const { return exhaustive_; }
  DrawSource source() const { return {exhaustive_, options().seed.value_or(0)}; }

  /// The data are among the draws, so these are all that count.
  Ranking ranking() const { return {count_, /*exhaustive=*/true, copies_}; }

  /// Runs the scheme in blocks of so many draws. `make(maxima)` gives the statistic, which raises
  /// each draw's row of `maxima` to its largest score on each interval.
  template <class Scheme, class Make>
  Matrix maxima_of(Scheme scheme, Index block, Make make) const {
    Matrix maxima = Matrix::Zero(count_, partition_.size());
    run_draws(std::move(scheme), {count_, block, options().workers.value_or(1), monitor_},
              make(maxima));
    return maxima;
  }

  /// Sets one draw's row of `maxima`, from its score at each point. A NaN is passed over.
  void set_maxima(Index draw, const Vector& scores, Matrix& maxima) const {
    for (Index j = 0; j < partition_.size(); ++j) {
      const PointRange points = points_of(grid(), partition_, j);
      double largest = 0;
      for (Index k = points.begin; k < points.end; ++k) largest = std::max(largest, scores[k]);
      maxima(draw, j) = largest;
    }
  }

 private:
  void check_enough(Index asked) const {
    if (most_intervals(real(count_), alpha()) > 0) return;
    fail(ErrorCode::too_little_data, mark::amount("n_resamples", asked),
         " is too few to resolve a level of ", general_format(alpha(), 6), "; use at least ",
         Ranking::needed(alpha()), ", and many more for a stable test");
  }

  /// The plan's own partition, unless that is the default and has too many intervals.
  Partition affordable_partition() const {
    const bool is_chosen =
        options().intervals || options().knots.size() > 0 || options().shares.size() > 0;
    const double most = most_intervals(real(distinct_), alpha());
    if (is_chosen || most >= real(plan_.partition().size())) return plan_.partition();
    Options fewer;
    fewer.intervals = std::max<Index>(static_cast<Index>(most), 1);
    return make_partition(grid(), fewer);
  }

  const Plan& plan_;
  Monitor monitor_;
  bool exhaustive_;
  Index count_, distinct_;
  double copies_;
  Partition partition_;
};

}  // namespace fairband::detail
