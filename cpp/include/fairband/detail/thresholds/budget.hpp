// The false positives that a threshold may spend.
#pragma once

#include <algorithm>

namespace fairband::detail {

struct Budget {
  double alpha;
  double tails;  ///< How many tails share alpha: 1 or 2.
  /// The largest alpha that has a threshold, since heights are not negative. It is 0.5 for one tail
  /// of a symmetric law, and 1 otherwise.
  double most;
  bool tight = false;  ///< Whether the price of fairness is spent too.
  /// What the intervals share out. That is alpha, until a tight threshold raises it.
  double shared = alpha;

  double per_tail() const { return shared / tails; }
};

/// What a solver made of its budget.
struct Spending {
  double shared;  ///< The level that the intervals share.
  double price;   ///< The part of alpha that sharing it out leaves unspent.
};

/// The chance of a false positive on intervals that have this share of the level `shared`. It never
/// exceeds alpha, which holds for the whole domain.
inline double local_alpha(double alpha, double shared, double share) {
  return std::min(alpha, shared * share);
}

}  // namespace fairband::detail
