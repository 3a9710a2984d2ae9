// The degrees of freedom of Welch's difference of two means. estimates/shared_df.hpp says why its
// points do not each keep their own.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>

#include "fairband/detail/estimates/shared_df.hpp"
#include "fairband/detail/numerics/each_pack.hpp"
#include "fairband/detail/numerics/vector_math.hpp"
#include "fairband/gamma.hpp"
#include "fairband/moments.hpp"

namespace fairband::detail {

/// `part` is what the first group adds to the variance of the difference, as a fraction.
template <class Value>
Value satterthwaite(Value part, Value first_count, Value second_count) {
  const Value rest = 1.0 - part;
  return 1.0 / (part * part / (first_count - 1.0) + rest * rest / (second_count - 1.0));
}

/// Satterthwaite's df if the variance of x is `fraction` of the sum of both groups' variances.
inline double df_at_fraction(double fraction, double count_x, double count_y) {
  const double from_x = fraction * count_y;
  return satterthwaite(from_x / (from_x + (1 - fraction) * count_x), count_x, count_y);
}

inline bool both_cover_well(const Moments& x, const Moments& y, Index k) {
  return covers_well(x.count(k), real(x.curves())) && covers_well(y.count(k), real(y.curves()));
}

/// The two variances of x, as fractions of the sum of both groups', that a df must allow for.
struct FractionRange {
  double least, most;

  double df(double count_x, double count_y) const {
    return std::min(df_at_fraction(least, count_x, count_y),
                    df_at_fraction(most, count_x, count_y));
  }
};

/// The extremes among the usable points that are well covered, if there are any.
inline std::optional<FractionRange> extreme_fractions(const Moments& x, const Moments& y,
                                                      const Estimate& estimate) {
  FractionRange range{infinity, -infinity};
  for (Index k = 0; k < estimate.size(); ++k) {
    if (!estimate.is_usable(k) || !both_cover_well(x, y, k)) continue;
    const double variance_x = x.scatter(k) / (x.count(k) - 1);
    const double variance_y = y.scatter(k) / (y.count(k) - 1);
    const double fraction = variance_x / (variance_x + variance_y);
    range = {std::min(range.least, fraction), std::max(range.most, fraction)};
  }
  if (range.least == infinity) return std::nullopt;
  return range;
}

/// What chance does to the log of a sample variance. Holes leave few distinct counts, so a small
/// cache by remainder finds most.
class LogVarianceNoise {
 public:
  LogGammaMoments of(double count) {
    Entry& entry = entries_[static_cast<std::size_t>(count) % entries_.size()];
    if (entry.count != count) entry = {count, log_gamma_moments((count - 1) / 2)};
    return entry.moments;
  }

 private:
  struct Entry {
    double count;
    LogGammaMoments moments;
  };
  std::array<Entry, 16> entries_{};
};

/// Sets the log of the variance of x over that of y at each point, or NaN where one of them is 0.
inline void set_log_ratios(const Moments& x, const Moments& y, Vector& logs) {
  each_pack(x.points(), [&](PackCursor at) {
    const Pack ratio =
        at(x.scatters()) / at(y.scatters()) * ((at(y.counts()) - 1.0) / (at(x.counts()) - 1.0));
    const Pack size = log1p_positive(larger(ratio, 1.0 / ratio) - 1.0);
    const Pack in_range = at_most(1e-300, ratio) & at_most(ratio, 1e300);
    at.set(logs, select(in_range, select(at_most(1.0, ratio), size, 0.0 - size), not_a_number));
  });
}

/// The extreme ratios along the grid are mostly chance, and a df that allows for them leaves 4
/// curves against 4 next to no power. So a tight band pools the log ratio over the usable points
/// that are well covered: s is its mean less the bias of a log, and e its standard deviation beyond
/// chance. The ratio is taken to lie within exp(s +- 1.5 e). docs/validation-designs.md has the
/// evidence.
inline std::optional<FractionRange> pooled_fractions(const Moments& x, const Moments& y,
                                                     Estimate& estimate) {
  constexpr double deviations = 1.5;
  Vector& logs = estimate.scratch[0];
  set_log_ratios(x, y, logs);
  LogVarianceNoise noise;
  LogGammaMoments of_x = noise.of(real(x.curves()));
  LogGammaMoments of_y = noise.of(real(y.curves()));
  const bool has_holes = !x.complete() || !y.complete();
  double points = 0, sum = 0, squares = 0, chance = 0;
  for (Index k = 0; k < estimate.size(); ++k) {
    if (std::isnan(logs[k]) || !estimate.is_usable(k)) continue;
    if (has_holes) {
      if (!both_cover_well(x, y, k)) continue;
      of_x = noise.of(x.count(k));
      of_y = noise.of(y.count(k));
    }
    const double centred = logs[k] - of_x.mean + of_y.mean;
    points += 1;
    sum += centred;
    squares += square(centred);
    chance += of_x.variance + of_y.variance;
  }
  if (points == 0) return std::nullopt;
  const double mean = sum / points;
  const double reach =
      deviations * std::sqrt(std::max((squares - chance) / points - square(mean), 0.0));
  const auto fraction_at = [](double log_ratio) { return 1 / (1 + std::exp(-log_ratio)); };
  return FractionRange{fraction_at(mean - reach), fraction_at(mean + reach)};
}

/// Each well-covered point takes the lower of the two df that the range gives with its own counts.
inline void set_well_covered_df(const Moments& x, const Moments& y, FractionRange range,
                                Estimate& estimate) {
  const bool complete = x.complete() && y.complete();
  const double complete_df = range.df(real(x.curves()), real(y.curves()));
  for (Index k = 0; k < estimate.size(); ++k) {
    if (estimate.status[k] == too_few_curves || !both_cover_well(x, y, k)) continue;
    estimate.local_df[k] = complete ? complete_df : range.df(x.count(k), y.count(k));
  }
}

/// Replaces Satterthwaite's df at each point with one that chance cannot raise, and sets
/// Band::tight_df.
inline void guard_welch_df(const Moments& x, const Moments& y, bool tight, Estimate& estimate) {
  const bool complete = x.complete() && y.complete();
  // A default band finds the pooled range too, so that its summary can say what a tight one gains.
  const std::optional<FractionRange> pooled = pooled_fractions(x, y, estimate);
  if (pooled) estimate.tight_df = pooled->df(real(x.curves()), real(y.curves()));

  if (tight && pooled) {
    set_well_covered_df(x, y, *pooled, estimate);
  } else if (complete) {
    // With the same counts everywhere, the extremes come to the minimum over the grid.
    share_smallest_df(estimate, everywhere);
  } else if (const auto extremes = extreme_fractions(x, y, estimate)) {
    set_well_covered_df(x, y, *extremes, estimate);
  }
  if (complete) return;
  share_smallest_df(estimate, [&](Index k) {
    if (both_cover_well(x, y, k)) return false;
    return is_lopsided(std::min(x.count(k), y.count(k)), std::max(x.count(k), y.count(k)));
  });
}

}  // namespace fairband::detail
