// What the data suggest is wrong with a band. The core never prints, so its caller should tell:
// text/advice.hpp has the words.
#pragma once

#include <optional>

#include "fairband/types.hpp"

namespace fairband {

/// Spreads that differ enough to break a permutation test, or a tight multiplier band.
struct UnequalSpreads {
  enum class Among { groups, conditions, skewed_conditions };

  double ratio = 0;  ///< The largest factor between two of them; 0 if there is no such doubt.
  Among among = Among::groups;
};

/// Curves whose values were unusually high, or low, where they ended early. Those that remain then
/// stand for the population no longer.
struct Dropout {
  bool is_evident = false;
  bool is_high = false;
  Index first_end = 0;  ///< The first grid point at which any curve ends.
};

struct Doubts {
  /// The curves are so skewed that the band may miss its level. Options::skew is the remedy for a
  /// mean, and Method::conformal for a new curve.
  bool skewed = false;

  /// Curves that are 0 wherever they are seen, among curves that are not: lost trials, perhaps.
  Index zero_curves = 0;
  Index zero_sample = 0;  ///< The sample that holds the first of them: 0 or 1.
  Index zero_curve = 0;   ///< Its row in that sample.

  /// 360 or 2 pi, if the values look like angles that wrap around at that; else 0.
  double period = 0;
  Index wrap_point = 0;  ///< A grid point at which they do.

  /// Cohen's d pools two groups whose spreads and sizes differ so much that its band is too narrow.
  bool unequal_spread = false;

  /// The number of replicates, if it is too small to take their standard error as known; else 0.
  Index few_replicates = 0;

  UnequalSpreads spreads{};

  /// The data's tails are so long that the band of a slope or a correlation may miss its level.
  bool long_tails = false;

  /// No curve is seen at two neighbouring points, so the default band is Bonferroni's. This is no
  /// flaw, and `any` leaves it out.
  bool independent_points = false;

  Dropout dropout{};

  /// The number of times in a schedule that smoothed visits keep, if it would serve better; else 0.
  Index scheduled_times = 0;
  /// A time near which a smooth fit misses its visits.
  std::optional<double> misfit_place{};

  bool any() const {
    return skewed || spreads.ratio > 0 || zero_curves > 0 || period > 0 || unequal_spread ||
           few_replicates > 0 || long_tails || dropout.is_evident || scheduled_times > 0 ||
           misfit_place.has_value();
  }
};

}  // namespace fairband
