// The false positives that a threshold may spend.
#pragma once

namespace fairband::detail {

struct Budget {
  double alpha;
  double tails;  ///< that share alpha: 1 or 2
  double most;   ///< the largest level that has a threshold: 0.5 for one tail of a symmetric law

  double per_tail() const { return alpha / tails; }
};

}  // namespace fairband::detail
