// Copies bands and effects into the caller's structs. Their fields are fixed by the ABI, under
// names of their own, so they cannot follow the core's records.
#pragma once

#include <algorithm>
#include <cstdint>

#include "arguments.hpp"
#include "fairband/effect.hpp"

namespace fairband::capi {

/// Into an array that the caller may have left NULL.
template <class Values>
void copy_out(const Values& values, typename Values::Scalar* array) {
  if (array != nullptr) std::copy_n(values.data(), values.size(), array);
}

inline std::uint64_t flags_of(const Doubts& doubts) {
  return (doubts.skewed ? FAIRBAND_DOUBT_SKEWED : 0) +
         (doubts.zero_curves > 0 ? FAIRBAND_DOUBT_ZERO_CURVE : 0) +
         (doubts.period > 0 ? FAIRBAND_DOUBT_WRAPS : 0) +
         (doubts.dropout.is_evident ? FAIRBAND_DOUBT_DROPOUT : 0);
}

inline fairband_band checked_band(const fairband_band* band, Index points) {
  const fairband_band out = current_form(band, "band");
  check_length(out.length, points, "band");
  for (const double* array :
       {out.estimate, out.standard_error, out.lower, out.upper, out.critical, out.roughness,
        out.local_df, out.critical_lower, out.critical_upper, out.skewness}) {
    if (array != nullptr) check_address(array, alignof(double), "an array of band");
  }
  return out;
}

inline void write_band(const Band& band, fairband_band& out) {
  copy_out(band.estimate, out.estimate);
  copy_out(band.standard_error, out.standard_error);
  copy_out(band.lower, out.lower);
  copy_out(band.upper, out.upper);
  copy_out(band.critical, out.critical);
  copy_out(band.roughness, out.roughness);
  copy_out(band.local_df, out.local_df);
  static_assert(int{usable} == FAIRBAND_POINT_USABLE &&
                int{no_spread} == FAIRBAND_POINT_NO_SPREAD &&
                int{too_few_curves} == FAIRBAND_POINT_TOO_FEW_CURVES);
  copy_out(band.status, out.point_status);
  const auto fill = [&](double* array, auto value) {
    for (Index k = 0; array != nullptr && k < band.size(); ++k) array[k] = value(k);
  };
  fill(out.critical_lower, [&](Index k) { return band.critical_lower(k); });
  fill(out.critical_upper, [&](Index k) { return band.critical_upper(k); });
  fill(out.skewness,
       [&](Index k) { return k < band.skewness.size() ? band.skewness[k] : detail::not_a_number; });
  out.doubts = flags_of(band.doubts);
  out.df = band.df;
  out.price_of_fairness = band.price_of_fairness;
  out.curves = band.curves;
  out.dropped = band.dropped;
}

inline fairband_effect checked_effect(const fairband_effect* effect, Index points) {
  const fairband_effect out = current_form(effect, "effect");
  check_length(out.length, points, "effect");
  for (const double* array :
       {out.statistic, out.critical, out.pvalues, out.local_df, out.eta_squared}) {
    if (array != nullptr) check_address(array, alignof(double), "an array of effect");
  }
  items(out.regions, out.regions_capacity, max_points, "regions");
  return out;
}

inline void write_effect(const Effect& effect, const Doubts& doubts, fairband_effect& out) {
  copy_out(effect.statistic, out.statistic);
  copy_out(effect.critical, out.critical);
  copy_out(effect.pvalues, out.pvalues);
  copy_out(effect.local_df, out.local_df);
  copy_out(effect.eta_squared, out.eta_squared);
  out.regions_count = effect.regions.size();
  for (std::size_t i = 0; i < std::min(out.regions_count, out.regions_capacity); ++i) {
    const EffectRegion& r = effect.regions[i];
    out.regions[i] = {r.start, r.stop, r.level, r.pvalue, r.peak, r.peak_statistic, 0};
  }
  out.numerator_df = effect.numerator_df;
  out.denominator_df = effect.denominator_df;
  out.pvalue = effect.pvalue;
  out.subjects = effect.subjects;
  out.left_out = detail::size_of(effect.left_out);
  out.doubts = flags_of(doubts);
  if (!effect.small_cell.empty()) out.doubts += FAIRBAND_DOUBT_SMALL_GROUP;
  if (effect.spreads.ratio > 0) out.doubts += FAIRBAND_DOUBT_UNEQUAL_SPREAD;
}

}  // namespace fairband::capi
