// Samples with other subjects at each point, as when an animal is killed to be measured.
//
// Such points have no roughness that could be estimated, and nothing is known between them. So the
// default band is Bonferroni's, which needs none.
#pragma once

#include <initializer_list>

#include "fairband/detail/estimates/estimate.hpp"
#include "fairband/honour.hpp"
#include "fairband/moments.hpp"

namespace fairband::detail {

/// Each independent point is a sample of its own, and so needs as many curves as any sample does.
inline constexpr Index independent_min_count = 3;

/// Whether no curve is seen at two neighbouring points. Whole curves on a grid with empty points
/// between theirs do not count, as the same subjects are then seen throughout.
inline bool has_independent_points(const Moments& sample) {
  bool has_seen_neighbours = false;
  double values = sample.count(0);
  for (Index k = 0; k + 1 < sample.points(); ++k) {
    if (sample.pairs(k, 1) > 0) return false;
    if (sample.count(k) > 0 && sample.count(k + 1) > 0) has_seen_neighbours = true;
    values += sample.count(k + 1);
  }
  return has_seen_neighbours || values == real(sample.curves());
}

/// How many of a sample's curves must cover a point. The estimate says if those are independent.
inline double needed_count(const Options& options, const Moments& sample,
                           const Estimate& estimate) {
  const bool is_own_sample = estimate.doubts.independent_points;
  return needed_count(options, is_own_sample ? independent_min_count : sample.curves());
}

/// Whether Bonferroni's band stands in for the default one. It does not where the options ask for
/// something that only a band with a roughness can honour.
inline bool takes_bonferroni(const Options& options, const Estimate& estimate) {
  return estimate.doubts.independent_points && options.method == Method::fair &&
         !asks_for(options, ability::roughness) && !asks_for(options, ability::lines);
}

/// Where two batches of subjects take turns over part of the grid, points k and k + 2 share their
/// curves and may be highly correlated. A central difference would then miss that the point between
/// them is independent of both. So from three such cells in a row, that correlation counts as 0.
inline void separate_alternating_points(std::initializer_list<const Moments*> samples,
                                        Estimate& estimate) {
  for (const Moments* sample : samples) {
    if (sample->complete()) return;
  }
  Index cells_apart = 0;  // in a row, up to the cell from k to k + 1
  for (Index k = 0; k + 1 < estimate.size(); ++k) {
    bool is_apart = estimate.is_usable(k) && estimate.is_usable(k + 1);
    for (const Moments* sample : samples) is_apart = is_apart && sample->pairs(k, 1) == 0;
    cells_apart = is_apart ? cells_apart + 1 : 0;
    if (cells_apart < 3) continue;
    estimate.correlation(k - 2, 1) = 0;
    estimate.correlation(k - 1, 1) = 0;
  }
}

}  // namespace fairband::detail
