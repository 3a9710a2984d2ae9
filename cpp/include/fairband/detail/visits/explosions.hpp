// Points at which a smoothed band explodes. Beside a gap, a point may rest on just enough subjects
// to be usable, and its few degrees of freedom then give it limits that no visit comes near.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/detail/estimates/estimate.hpp"
#include "fairband/detail/rows.hpp"

namespace fairband::detail {

/// `unit_errors` has the standard errors that visits with a standard deviation of 1 would give, so
/// that the rule does not depend on how the spread changes in time. A band explodes where it
/// reaches over 2 such deviations, further than single visits usually lie from the mean, and also 4
/// times as far as at its median point. Beside the gap in a study of CD4 counts, one of 4 df
/// reached 7 times as far, down to a count of -540.
///
/// Marks those points as unusable, and returns whether there were any.
inline bool drop_exploded_points(const Vector& unit_errors, Estimate& band) {
  const auto reach_at = [&](Index k) { return band.critical[k] * unit_errors[k]; };
  std::vector<double> reaches;
  for (Index k = 0; k < band.size(); ++k) {
    if (band.is_usable(k)) reaches.push_back(reach_at(k));
  }
  const auto median = reaches.begin() + size_of(reaches) / 2;
  std::nth_element(reaches.begin(), median, reaches.end());
  const double furthest = std::max(2.0, 4 * *median);

  bool has_dropped = false;
  for (Index k = 0; k < band.size(); ++k) {
    if (!band.is_usable(k) || reach_at(k) <= furthest) continue;
    set_uncovered(band, k);
    band.value[k] = band.estimate[k] = band.lower[k] = band.upper[k] = not_a_number;
    has_dropped = true;
  }
  return has_dropped;
}

}  // namespace fairband::detail
