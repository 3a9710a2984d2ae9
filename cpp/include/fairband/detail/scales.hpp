// The maps between a height of the threshold and a limit of the band: one class for each Scale.
//
// A scale turns critical values into limits on the way out. On the way back it turns a null value
// into a statistic, and that into the critical value whose limit would pass through the null.
// Nothing else knows how limits follow from critical values.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/band.hpp"
#include "fairband/detail/laws/noncentral_t.hpp"
#include "fairband/detail/numerics/each_pack.hpp"

namespace fairband::detail {

struct PlainScale {
  static void set_limits(Band& band) {
    each_pack(band.size(), [&](PackCursor at) {
      const Pack estimate = at(band.estimate);
      const Pack critical = at(band.critical);
      const Pack error = at(band.standard_error);
      at.set(band.lower, estimate - critical * error);
      at.set(band.upper, estimate + critical * error);
    });
  }

  static double statistic(const Band& band, Index k, double null) {
    return (band.estimate[k] - null) / band.standard_error[k];
  }

  static double critical_value(const Band& /*band*/, Index /*k*/, double statistic) {
    return std::abs(statistic);
  }
};

struct BentScale {
  static void set_limits(Band& band) {
    for (Index k = 0; k < band.size(); ++k) {
      const double error = band.standard_error[k];
      band.lower[k] = band.estimate[k] - bent(band.critical[k], band.bend_lower[k]) * error;
      band.upper[k] = band.estimate[k] + bent(band.critical[k], band.bend_upper[k]) * error;
    }
  }

  static double statistic(const Band& band, Index k, double null) {
    return PlainScale::statistic(band, k, null);
  }

  /// A null below the estimate, which has a positive statistic, meets the lower limit.
  static double critical_value(const Band& band, Index k, double statistic) {
    const double bend = statistic > 0 ? band.bend_lower[k] : band.bend_upper[k];
    return unbent(std::abs(statistic), bend);
  }
};

struct NoncentralScale {
  /// Each limit is the d under which the observed one has the tail probability of the threshold.
  static void set_limits(Band& band) {
    PlainScale::set_limits(band);  // These stay at the unusable points.
    for (Index k = 0; k < band.size(); ++k) {
      if (!band.is_usable(k)) continue;
      const NoncentralT law(band.local_df[k]);
      const double tail = StudentT(band.local_df[k]).tail(band.critical[k]);
      const double normal_height = StudentT(infinity).quantile(tail);
      const double scale = band.effect_scale[k];
      const double t = band.estimate[k] * scale;
      band.lower[k] = law.lowest_delta(t, tail, normal_height) / scale;
      band.upper[k] = -law.lowest_delta(-t, tail, normal_height) / scale;
    }
  }

  /// The central t statistic that lies as far into its own tail.
  static double statistic(const Band& band, Index k, double null) {
    const double scale = band.effect_scale[k];
    return NoncentralT(band.local_df[k]).central(band.estimate[k] * scale, null * scale);
  }

  static double critical_value(const Band& band, Index k, double statistic) {
    return PlainScale::critical_value(band, k, statistic);
  }
};

/// A correlation r has the t statistic sqrt(df) sinh(z), with Fisher's z = atanh(r). So a limit at
/// asinh(height / sqrt(df)) from z excludes 0 exactly where the band of the slope does.
struct FisherScale {
  static void set_limits(Band& band) {
    PlainScale::set_limits(band);  // These stay at the unusable points.
    for (Index k = 0; k < band.size(); ++k) {
      if (!band.is_usable(k)) continue;
      const double z = z_of(band, k);
      const double reach = std::asinh(band.critical[k] / std::sqrt(band.local_df[k]));
      band.lower[k] = std::min(std::tanh(z - reach), band.estimate[k]);
      band.upper[k] = std::max(std::tanh(z + reach), band.estimate[k]);
    }
  }

  static double statistic(const Band& band, Index k, double null) {
    if (std::abs(null) >= 1) {
      fail(ErrorCode::invalid_option, mark::option("null"),
           " must lie between -1 and 1 for a correlation, but is ", null, " at position ",
           mark::index(k));
    }
    return std::sqrt(band.local_df[k]) * std::sinh(z_of(band, k) - std::atanh(null));
  }

  static double critical_value(const Band& band, Index k, double statistic) {
    return PlainScale::critical_value(band, k, statistic);
  }

 private:
  /// The standard error keeps the digits of 1 - r^2 that an r near 1 has lost.
  static double z_of(const Band& band, Index k) {
    const double unexplained = band.standard_error[k] * std::sqrt(band.local_df[k]);
    return std::asinh(band.estimate[k] / std::sqrt(unexplained));
  }
};

/// The functions of one of the classes above.
struct ScaleMap {
  template <class Class>
  static constexpr ScaleMap of() {
    return {&Class::set_limits, &Class::statistic, &Class::critical_value};
  }

  void (*set_limits)(Band&);
  double (*statistic)(const Band&, Index, double);
  double (*critical_value)(const Band&, Index, double);
};

inline ScaleMap scale_of(const Band& band) {
  switch (band.scale()) {
    case Scale::bent:
      return ScaleMap::of<BentScale>();
    case Scale::noncentral_t:
      return ScaleMap::of<NoncentralScale>();
    case Scale::fisher_z:
      return ScaleMap::of<FisherScale>();
    case Scale::plain:
      break;
  }
  return ScaleMap::of<PlainScale>();
}

/// Sets both limits from the critical values, and opens the side that is not tested.
inline void set_limits(Band& band) {
  band.lower.resize(band.size());
  band.upper.resize(band.size());
  scale_of(band).set_limits(band);
  if (band.alternative == Alternative::two_sided) return;
  const double open_end = band.is_correlation() ? 1 : infinity;
  for (Index k = 0; k < band.size(); ++k) {
    if (band.status[k] == too_few_curves) continue;
    if (band.alternative == Alternative::greater) {
      band.upper[k] = open_end;
    } else {
      band.lower[k] = -open_end;
    }
  }
}

}  // namespace fairband::detail
