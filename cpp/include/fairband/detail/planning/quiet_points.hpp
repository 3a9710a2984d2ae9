// Points at which curves have next to no spread, such as the ends of a stance phase. Any effect is
// found there at once, so they can make a study look far stronger than it is where it matters.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/null_model.hpp"

namespace fairband::detail {

/// The standard deviation of single curves at each point, pooled over groups and conditions.
inline Vector pooled_deviations(const std::vector<Variation>& variations, Index points) {
  Vector deviations = Vector::Zero(points);
  for (const Variation& variation : variations) {
    const Matrix& rows = variation.rows;
    const Index draws = variation.kind == ResidualKind::resampled ? rows.rows() : 1;
    const Index parts = draws * (rows.cols() / points) * size_of(variations);
    for (Index k = 0; k < rows.cols(); ++k) {
      deviations[k % points] += sum_seen(rows, k, square) / real(parts);
    }
  }
  for (Index k = 0; k < points; ++k) deviations[k] = std::sqrt(deviations[k]);
  return deviations;
}

/// `effects` has the size of the effect at each point, and 0 where none is sought. The usual effect
/// and the usual spread are means that are weighted by it. A point is quiet if it has under half
/// the usual spread, and there the effect is over twice as many standard deviations as usual. A
/// small pilot has such points by chance, so they count only if at one of them it is over seven
/// times as many. bench/power_warnings.py measures how often that leads to a warning.
inline std::vector<bool> quiet_points(const Vector& effects, const Vector& deviations) {
  double weights = 0, weighted_effects = 0, weighted_deviations = 0;
  for (Index k = 0; k < effects.size(); ++k) {
    if (deviations[k] == 0) continue;  // Such a point is never tested.
    weights += effects[k];
    weighted_effects += square(effects[k]);
    weighted_deviations += effects[k] * deviations[k];
  }
  std::vector<bool> quiet(static_cast<std::size_t>(effects.size()));
  if (weights == 0) return quiet;
  const double usual_deviation = weighted_deviations / weights;
  const double usual_d = weighted_effects / weighted_deviations;
  double largest_d = 0;
  for (Index k = 0; k < effects.size(); ++k) {
    if (deviations[k] == 0 || deviations[k] >= usual_deviation / 2) continue;
    const double d = effects[k] / deviations[k];
    quiet[k] = d > 2 * usual_d;
    largest_d = std::max(largest_d, d);
  }
  if (largest_d <= 7 * usual_d) quiet.assign(quiet.size(), false);
  return quiet;
}

}  // namespace fairband::detail
