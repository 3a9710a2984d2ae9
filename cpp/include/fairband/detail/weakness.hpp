// When a test has next to no power. These rules read the threshold and the design, never the
// effect.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/band.hpp"
#include "fairband/effect.hpp"

namespace fairband::detail {

/// A test is powerless if an effect must exceed so many standard deviations to reach its threshold.
/// On rough curves the default band needs about 10 with 4 curves against 4, where it finds a bump
/// of 4 in a twentieth of samples. With 5 against 5 it needs under 5, and finds nearly half.
inline constexpr double powerless_effect = 6;

/// The effect, in standard deviations, whose t statistic is `critical`. A comparison between
/// subjects is reckoned as one of two equal groups.
inline double effect_needed(double critical, Index subjects, bool is_between) {
  return critical * (is_between ? 2 : 1) / std::sqrt(real(subjects));
}

/// The smallest of some critical values. Those of unusable points are NaN, or are passed over.
inline double lowest_critical(const Vector& critical, const PointStatuses& status) {
  double lowest = infinity;
  for (Index k = 0; k < status.size(); ++k) {
    if (status[k] == usable) lowest = std::min(lowest, critical[k]);
  }
  return lowest;
}

/// The effect that a band needs where it is most sensitive; 0 if the band does not say. More curves
/// cannot narrow a band for a new curve, so that is not judged.
inline double effect_needed(const Band& band) {
  if (band.curves == 0 || band.design == Design::prediction) return 0;
  const bool is_between = band.design == Design::difference || band.design == Design::regression;
  return effect_needed(lowest_critical(band.critical, band.status), band.curves, is_between);
}

inline bool is_powerless(const Band& band) { return effect_needed(band) > powerless_effect; }

/// What the weakness of an effect depends on, beside its threshold.
struct EffectTraits {
  bool is_between;         ///< It compares subjects.
  bool keeps_cells_apart;  ///< Each cell has its own covariance.
  bool could_pool_levels;  ///< It has several contrasts within subjects, and tests them apart.
};

/// Hotelling's test of q contrasts in n subjects has n - q degrees of freedom left. Where those are
/// fewer than q, Box's adjustment has far more power.
inline Weakness weakness_of(const Effect& effect, EffectTraits traits) {
  if (traits.could_pool_levels && effect.denominator_df < effect.numerator_df) {
    return Weakness::many_levels;
  }
  // The threshold of a permutation test rises with the effect, so it is not judged.
  if (effect.method == Method::permutation) return effect.weakness;
  // An effect adds its noncentrality over the numerator's df to F, which is near 1 without it.
  const double critical = lowest_critical(effect.critical, effect.status);
  const double radius = std::sqrt(std::max(effect.numerator_df * (critical - 1) + 1, 0.0));
  if (effect_needed(radius, effect.subjects, traits.is_between) <= powerless_effect) {
    return Weakness::none;
  }
  if (traits.could_pool_levels) return Weakness::many_levels;
  return traits.keeps_cells_apart ? Weakness::small_groups : Weakness::few_subjects;
}

}  // namespace fairband::detail
