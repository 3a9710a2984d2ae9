// What a band says about a null curve, a level or a margin.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/detail/inference/regions.hpp"
#include "fairband/pvalues.hpp"

namespace fairband {

/// The stretches where the parameter is surely above or below `level`, in grid order.
inline std::vector<Stretch> stretches(const Band& band, const VectorRef& level) {
  band.check_curve(level, "level");
  return detail::find_stretches(
      band.grid, [&](Index k) { return band.side(k, level[k]); },
      [&](Index k, int sign) {
        return band.is_usable(k) ? (sign > 0 ? band.lower : band.upper)[k] - level[k]
                                 : detail::not_a_number;
      });
}

namespace detail {

inline Region summarise(const Band& band, const VectorRef& null, const TestResult& result,
                        const Vector& weights, const Stretch& stretch) {
  Index peak = stretch.first;
  double pvalue = infinity, weight = 0, estimate = 0, cohens_d = 0;
  for (Index k = stretch.first; k <= stretch.last; ++k) {
    if (std::abs(result.statistics[k]) > std::abs(result.statistics[peak])) peak = k;
    pvalue = std::min(pvalue, result.pvalues[k]);
    weight += weights[k];
    estimate += weights[k] * band.estimate[k];
    cohens_d += weights[k] * ((band.estimate[k] - null[k]) / band.deviation[k]);
  }
  const double share =
      has_local_guarantee(band.method) ? band.partition.share_of(stretch.start, stretch.stop) : 1;
  return {stretch,           band.alpha() * share, pvalue, band.grid[peak], band.estimate[peak],
          estimate / weight, cohens_d / weight};
}

}  // namespace detail

/// Tests that the parameter equals `null` at every usable point.
inline TestResult test(const Band& band, const VectorRef& null, const Heartbeat& heartbeat = {}) {
  TestResult result;
  result.statistics = statistics(band, null);
  result.pvalues = pvalues(band, null, heartbeat);
  const Vector weights = detail::point_weights(band.grid);
  for (const Stretch& stretch : stretches(band, null)) {
    result.regions.push_back(detail::summarise(band, null, result, weights, stretch));
  }
  result.intervals = detail::test_intervals(band.grid, band.partition, band.alpha(),
                                            has_local_guarantee(band.method), result.pvalues,
                                            [&](Index k) { return band.side(k, null[k]); });
  for (const IntervalTest& interval : result.intervals) {
    result.pvalue = std::fmin(result.pvalue, interval.pvalue);
  }
  result.reject = !result.regions.empty();
  return result;
}

enum class Verdict { inconclusive, equivalent, different };

namespace detail {
template <>
inline constexpr Names<3> names<Verdict> = {"inconclusive", "equivalent", "different"};
}  // namespace detail

/// At each point: equivalent if the band lies inside +-margin, different if it lies wholly outside.
inline std::vector<Verdict> equivalence(const Band& band, const VectorRef& margin) {
  if (band.alternative != Alternative::two_sided) {
    detail::fail(ErrorCode::unsupported,
                 "equivalence needs both limits; use alternative='two-sided', or "
                 "above and below for a one-sided claim");
  }
  detail::check_length(margin.size(), band.size(), "margin");
  std::vector<Verdict> verdicts;
  for (Index k = 0; k < band.size(); ++k) {
    if (!(margin[k] > 0 && std::isfinite(margin[k]))) {
      detail::fail(ErrorCode::invalid_option, "margin must be positive and finite, got ",
                   margin[k]);
    }
    const bool inside = band.lower[k] > -margin[k] && band.upper[k] < margin[k];
    const bool outside = band.lower[k] > margin[k] || band.upper[k] < -margin[k];
    verdicts.push_back(inside    ? Verdict::equivalent
                       : outside ? Verdict::different
                                 : Verdict::inconclusive);
  }
  return verdicts;
}

}  // namespace fairband
