// What the data suggest is wrong with a band. The core never prints, so its caller should tell:
// text/advice.hpp has the words.
#pragma once

#include "fairband/types.hpp"

namespace fairband {

/// Spreads that differ enough to break a permutation test, or a tight multiplier band.
struct UnequalSpreads {
  enum class Among { groups, conditions, skewed_conditions };

  double ratio = 0;  ///< The largest factor between two of them; 0 if there is no such doubt.
  Among among = Among::groups;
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

  bool any() const {
    return skewed || spreads.ratio > 0 || zero_curves > 0 || period > 0 || unequal_spread ||
           few_replicates > 0 || long_tails;
  }
};

}  // namespace fairband
